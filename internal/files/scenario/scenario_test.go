package scenario

import (
	"fmt"
	"math"
	"reflect"
	"strings"
	"testing"

	"github.com/dbsd-project/dbsd/geo"
	"github.com/dbsd-project/dbsd/planner"
)

const example = `{
 "version": 1, "environment": "dense-urban", "noise_dbm_per_hz": -170, "snr_gap_db": 3, "min_separation_m": 20,
 "station": {"position": [0, 0, 10], "bandwidth_mhz": 20, "power_w": 40, "carrier_mhz": 2000, "antenna_gain_dbi": 8},
 "airspace": {"x": [-900, 1000], "y": [-800, 700], "z": [30, 120], "zones": [{"name": "mast", "center": [300, 0], "radius_m": 50}]},
 "drones": [{"id": "d1", "position": [1, 2, 60], "bandwidth_mhz": 5, "power_w": 1, "carrier_mhz": 2437, "noise_figure_db": 4, "airtime": 0.6}],
 "terminals": [{"id": "t1", "position": [500, 600, 0], "target_mbps": 40, "min_mbps": 2, "weight": 3, "antenna_gain_dbi": -1, "noise_figure_db": 7}]
}`

func TestEveryFieldArrivesHoweverItIsTyped(t *testing.T) {
	want := planner.Scenario{
		Environment: planner.DenseUrban, NoiseDBmPerHz: -170, SNRGapDB: 3, MinSeparationM: 20,
		Station: planner.Station{Position: geo.Point{UpM: 10}, Radio: planner.Radio{BandwidthMHz: 20, PowerW: 40, CarrierMHz: 2000, AntennaGainDBi: 8}},
		Airspace: geo.Airspace{
			Boundary: geo.Rectangle(geo.Point{EastM: -900, NorthM: -800}, geo.Point{EastM: 1000, NorthM: 700}),
			Zones:    []geo.Area{{Name: "mast", Center: geo.Point{EastM: 300}, RadiusM: 50}}, FloorM: 30, CeilingM: 120,
		},
		Drones: []planner.Drone{{
			ID: "d1", Position: geo.Point{EastM: 1, NorthM: 2, UpM: 60}, NoiseFigureDB: 4, Airtime: 0.6,
			Radio: planner.Radio{BandwidthMHz: 5, PowerW: 1, CarrierMHz: 2437},
		}},
		Terminals: []planner.Terminal{{
			ID: "t1", Position: geo.Point{EastM: 500, NorthM: 600}, TargetMbps: 40, MinMbps: 2, Weight: 3, AntennaGainDBi: -1, NoiseFigureDB: 7,
		}},
	}
	untidy := strings.NewReplacer("dense-urban", "Dense Urban", "position", "Position", "500", `"500"`, "0.6", `" 6e-1"`).Replace(example)
	for _, text := range []string{example, untidy} {
		if got, err := parse(text, ""); err != nil || !reflect.DeepEqual(got.Scenario, want) {
			t.Errorf("got %+v, %v\nwant %+v", got, err, want)
		}
	}
}

func TestAirspaceFromAFileBesideTheScenario(t *testing.T) {
	text := strings.NewReplacer(`"x": [-900, 1000], "y": [-800, 700]`, `"geojson": "field.geojson"`,
		`"version": 1`, `"site": {"lat": 47.397742, "lon": 8.545594}`).Replace(example)
	got, err := parse(text, "../airspace/testdata")
	if space := got.Airspace; err != nil || len(space.Boundary.Ring) != 5 || len(space.Zones) != 4 || space.CeilingM != 100 || len(got.Notes) != 2 {
		t.Errorf("got %+v, %v", got, err)
	}
}

func TestAirtimeFromWiFi(t *testing.T) {
	got, err := parse(strings.Replace(example, `"airtime": 0.6`, `"wifi": {"aps": 10, "max_collision": 0.5}`, 1), "")
	if err != nil || math.Abs(got.Drones[0].Airtime-0.1265) > 1e-4 {
		t.Errorf("got %+v, %v", got.Drones, err)
	}
}

func TestMistakesAreNamed(t *testing.T) {
	for _, c := range [][3]string{
		{`"version": 1`, `"version": 2, "new": 1`, "version: this dbsd reads scenarios of version 1, not 2"},
		{"dense-urban", "rural", `environment: "rural" is not one of suburban, urban, dense-urban, high-rise`},
		{`"target_mbps"`, `"target"`, "terminals[0].target: unknown key; did you mean target_mbps?"},
		{`"power_w": 40, `, "", "station.power_w: missing; it must be a number above 0"},
		{"0.6", "60", "drones[0].airtime: 60 is not a number from 0 to 1"},
		{`, "airtime": 0.6`, "", "drones[0].airtime: give either airtime"},
		{"[500, 600, 0]", "[500, 600]", "terminals[0].position: the number of items must be 3, not 2"},
		{`"min_mbps": 2`, `"min_mbps": 50`, "terminals[0].min_mbps: 50 is above"},
		{`"weight": 3`, `"weight": 0`, "terminals[0].weight: 0 is not a number above 0"},
		{"[30, 120]", "[120, 30]", "airspace.z: must be [lowest, highest]"},
		{`"x": [-900, 1000], "y": [-800, 700]`, `"geojson": "a"`, "site: missing"},
		{`"x": [-900, 1000], "y": [-800, 700]`, `"boundary": {"ring": [[0, 0], [9, 9], [9, 0], [0, 9]]}`, "airspace.boundary: the outline crosses itself"},
		{`"terminals": [`, `"terminals": [{"id": "t1", "position": [0, 0, 0], "target_mbps": 1},`, `terminals[1].id: "t1" is already used by terminals[0].id`},
	} {
		if _, err := parse(strings.Replace(example, c[0], c[1], 1), ""); !strings.HasPrefix(fmt.Sprint(err), c[2]) {
			t.Errorf("%s:\n got %v\nwant %s", c[1], err, c[2])
		}
	}
}

var (
	site     = geo.Site{LatDeg: -33.9, LonDeg: 18.4, AltMSLM: 20}
	template = planner.Terminal{TargetMbps: 20, MinMbps: 1}
)

func TestSpreadsheetsGiveTheSameTerminals(t *testing.T) {
	at := func(lat, lon float64) geo.Point {
		return site.ToLocal(geo.Position{LatDeg: lat, LonDeg: lon, AltMSLM: 20})
	}
	want := []planner.Terminal{
		{ID: "Café", Position: at(-33.91, 18.41), TargetMbps: 2.5, MinMbps: 1},
		{ID: "t2", Position: at(-33.9, 18.405), TargetMbps: 20, MinMbps: 1},
	}
	for _, text := range []string{
		"id,lat,lon,target_mbps\nCafé,-33.91,18.41,2.5\n,-33.9,18.405,\n",
		"sep=;\nSurvey \"North\", May;;\n;;\nName;Latitude (°);Longitude (°);Target (Mbit/s);Notes\nCafé;-33,91;18,41;2,500;\"two\nlines\"\n;;;;\n;-33,9;18,405\n",
		"lng\tLAT\tid\tmbps\n18.41 E\t33.91° S\t Café \t2.5\nlng\tLAT\tid\tmbps\n18°24'18\"E\t−33°54'\t\t\n",
		"id,lat,lon,Target （Mbit/s）\nCafe\u0301,－３３．９１,18.41,2.5\n,-33.9,18.405\n",
		"id, lat, lon, target,\nCafé, \"-33,91\", \"18,41\", \"2,5\",\n, S33.9, +18.405, ,\n",
	} {
		sheet, err := parseSheet(text, site, template)
		for i := range min(len(want), len(sheet.Terminals)) {
			if sheet.Terminals[i].Position.DistanceM(want[i].Position) < 1e-3 {
				sheet.Terminals[i].Position = want[i].Position
			}
		}
		if err != nil || !reflect.DeepEqual(sheet.Terminals, want) {
			t.Errorf("%q: got %+v, %v", text, sheet.Terminals, err)
		}
	}
}

func TestDoubtfulSpreadsheetsAreRefused(t *testing.T) {
	for text, want := range map[string]string{
		"-33.9,18.4":                                   "no header row",
		"lat,lon\n":                                    "no rows",
		"Title\nlat,lon\n\n18.4,-33.9":                 "line 4: lat 18.4 and lon -33.9 seem to be swapped",
		"lat,lon\n0,0":                                 "km from the site",
		"lat,lon\n-33,9,18,4":                          "line 2: 4 cells under 2 headings",
		"lat,lon\n-33.9,":                              "line 2: lon is empty",
		"lat,lon\n-33.9 S,18.4":                        `lat "-33.9 S" is not degrees`,
		"lat;lon;target\n-33,9;18,4;1.000":             "may be thousands",
		"lat,lon,target (kbit/s)\n-33.9,18.4,500":      "must be in Mbit/s",
		"lat,lon,latitude\n":                           "both give lat",
		"id,lat,lon\na,-33.9,18.4\na,-33.9,18.4":       `line 3: "a" is already used by line 2`,
		"lat,lon,id\n-33.9,18.4,\"a\n-33.9,18.4,b\n":   "line 2: a quote is never closed",
		"lat,lon,weight\n-33.9,18.4,NaN\n-33.9,18.4,0": "2 problems",
	} {
		if _, err := parseSheet(text, site, template); !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("%q:\n got %v\nwant %s", text, err, want)
		}
	}
}

func FuzzScenario(f *testing.F) {
	f.Add(example)
	f.Fuzz(func(t *testing.T, text string) {
		if got, err := parse(text, t.TempDir()); err == nil && !(got.Station.PowerW > 0 && got.Station.Position.Finite()) {
			t.Errorf("accepted %+v", got)
		}
	})
}

func FuzzSheet(f *testing.F) {
	f.Add("Title\nid;lat;lon;target;weight\na;-33,91;18°24'18\"E;2,5;1\n")
	f.Fuzz(func(t *testing.T, text string) {
		sheet, err := parseSheet(text, site, template)
		for _, terminal := range sheet.Terminals {
			if err == nil && !(terminal.Position.NormM() <= maxRangeM && terminal.MinMbps <= terminal.TargetMbps) {
				t.Errorf("accepted %+v", terminal)
			}
		}
	})
}
