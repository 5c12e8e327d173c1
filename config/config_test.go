package config

import (
	"bytes"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"reflect"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/dbsd-project/dbsd/internal/files/document"
)

const (
	siteLine = "site: {lat: 47.397742, lon: 8.545594, alt_msl_m: 488}\n"
	minimal  = siteLine + "drones: [{id: d1, system_id: 1}, {id: d2, system_id: 2}]\n"
	drawing  = `{"type": "FeatureCollection", "features": [
		{"type": "Feature", "properties": {"role": "boundary", "ceiling_m": 90}, "geometry": {"type": "Polygon", "coordinates": [[[8.53, 47.39], [8.56, 47.39], [8.545, 47.41]]]}},
		{"type": "Feature", "properties": {"name": "mast", "radius_m": 40}, "geometry": {"type": "Point", "coordinates": [8.55, 47.395]}}]}`
)

// loadText loads text from a new folder that also holds the given pairs of name and content.
func loadText(t *testing.T, text string, files ...string) (*Config, error) {
	t.Helper()
	folder := t.TempDir()
	for pair := range slices.Chunk(append(files, "dbsd.yaml", text), 2) {
		if err := os.WriteFile(filepath.Join(folder, pair[0]), []byte(pair[1]), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	return Load(filepath.Join(folder, "dbsd.yaml"))
}

func mustLoad(t *testing.T, text string, files ...string) *Config {
	t.Helper()
	c, err := loadText(t, text, files...)
	if err != nil {
		t.Fatal(err)
	}
	return c
}

func TestReferenceEqualsTheDefaults(t *testing.T) {
	tree, err := document.ParseYAML(Reference())
	var got Config
	var problems document.Problems
	document.Decode(tree, &got, &problems)
	if err != nil || problems.Err() != nil || !reflect.DeepEqual(&got, Default()) {
		t.Errorf("%v, %v\n got %+v\nwant %+v", err, problems.Err(), &got, Default())
	}
	if err := Default().Validate(); err != nil || len(Default().Warnings()) > 0 {
		t.Errorf("the defaults give %v and %q", err, Default().Warnings())
	}
}

func TestReferenceShowsEveryKeyAndItsExamplesLoad(t *testing.T) {
	opened := regexp.MustCompile(`(?m)^( *)# ([a-z_]+: )`).ReplaceAllString(Reference(), "$1$2")
	tree, err := document.ParseYAML(opened)
	if err != nil {
		t.Fatal(err)
	}
	var problems document.Problems
	all := Default()
	document.Decode(tree, all, &problems)
	document.Check(all, &problems)
	if err := problems.Err(); err != nil {
		t.Error(err)
	}
	for _, leaf := range document.Leaves(all) {
		value := tree
		for name := range strings.SplitSeq(leaf.Key, ".") {
			value = value.(map[string]any)[name]
		}
		if value == nil {
			t.Errorf("the reference lacks %s", leaf.Key)
		}
	}
}

func TestMistakesAreNamed(t *testing.T) {
	for text, want := range map[string]string{
		"":                                     "site: missing",
		siteLine:                               "drones: missing",
		"site: {lat: 47.4, lon: 8.5}":          "site.alt_msl_m: missing",
		"site: {lat: 0, lon: 0, alt_msl_m: 0}": "open sea",
		siteLine + "drones: [{id: a, system_id: 300}]":                           "drones[0].system_id: 300 is not a whole number from 1 to 254",
		siteLine + "drones: [{id: a, system_id: 1}, {id: b, system_id: 1}]":      `drones[1].system_id: "1" is already used by drones[0].system_id`,
		siteLine + "drones: [{id: station, system_id: 1}]":                       "already used by the station",
		siteLine + "drones: [{id: a/b, system_id: 1}]":                           "MQTT topics",
		siteLine + "drones: [{id: a, system_id: 1, airtime: 1, wifi: {aps: 1}}]": "drones[0].airtime: give either",
		minimal + "version: 2":                                     "version 1, not 2",
		minimal + "planner: {period: 5}":                           `planner.period: "5" needs a unit`,
		minimal + "safety: {max_speed_mps: .nan}":                  `safety.max_speed_mps: ".nan" is not a number`,
		minimal + "safety: {min_separaton_m: 30}":                  "did you mean min_separation_m?",
		minimal + "safety: {ceiling_m: 30}":                        "did you mean airspace.ceiling_m?",
		minimal + "safety.max_step_m: 30":                          "nest it",
		minimal + "airspace: {ceiling_m: 100,5}":                   "decimal point",
		minimal + "airspace: {floor_m: 130}":                       "airspace.floor_m: 130 is not below airspace.ceiling_m, 120",
		minimal + "airspace: {radius_m: 0}":                        "airspace.radius_m: 0 leaves no room",
		minimal + "airspace: {radius_m: 500, geojson: a}":          "only one of",
		minimal + "airspace: {geojson: absent.geojson}":            "absent.geojson",
		minimal + "airspace: {zones: [{center: [1, 2]}]}":          "airspace.zones[0]: give either ring",
		minimal + "fleet: {active: 3}":                             "fleet.active: 3 is more than the 2 drones",
		minimal + "mqtt: embedded":                                 "mqtt: must be a map",
		minimal + "mqtt: {listen: '0.0.0.0:1883'}":                 "allow_anonymous",
		minimal + "mqtt: {ca_file: dbsd.yaml}":                     "no PEM certificate",
		minimal + "mavlink: {endpoints: [carrier-pigeon]}":         "carrier-pigeon",
		minimal + "http: {listen: nowhere}":                        "http.listen",
		minimal + "http: {token: aaaaaaaaaaaaaaaa, token_file: x}": "http.token_file: give either",
		minimal + "sources: [owntrack]":                            `sources[0].format: "owntrack" is not one of owntracks`,
		minimal + "sources: [json]":                                "sources",
		minimal + "http: {listen: '127.0.0.1:1883'}":               "is also mqtt.listen",
		minimal + "airspace: {floor_m: 119.5}":                     "airspace: ceiling_m must be at least",
		minimal + "safety: {max_step_m: 5}":                        "safety.max_step_m: 5 is not a number from 15",
		minimal + "data_dir: dbsd.yaml":                            "is a file",
	} {
		if _, err := loadText(t, text); !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("%s\n got %v\nwant %s", text, err, want)
		}
	}
}

func TestEveryProblemComesAtOnceAndOnce(t *testing.T) {
	t.Setenv("DBSD_LOG_LEVEL", "loud")
	_, err := loadText(t, minimal+"safeyt: {}\nairspace: {floor_m: high}\nmavlink: {endpoints: [x]}\nhttp: {listen: y}")
	for _, want := range []string{"5 problems", "safeyt", "airspace.floor_m", "mavlink", "http.listen", "log.level (from DBSD_LOG_LEVEL)"} {
		if !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("no %q in %v", want, err)
		}
	}
}

func TestVariablesOverrideKeysPresentOrNot(t *testing.T) {
	for name, value := range map[string]string{
		"DBSD_SITE_LAT": "47.5", "DBSD_PLANNER_PERIOD": "1s", "DBSD_RADIO_DRONE_WIFI_APS": "10", "DBSD_DATA_DIR": "here",
		"DBSD_MAVLINK_ENDPOINTS": "udpin://127.0.0.1:1, udpin://127.0.0.1:2", "DBSD_MQTT_BROKR": "x", "DBSD_PX4_BIN": "x", "DBSD_MQTT_PREFIX": "",
	} {
		t.Setenv(name, value)
	}
	c := mustLoad(t, minimal+"planner: {period: 9s, seed: 7}")
	here, _ := filepath.Abs("here")
	if c.Site.LatDeg != 47.5 || c.Site.LonDeg != 8.545594 || c.Planner.Period != time.Second || c.Planner.Seed != 7 ||
		*c.Radio.Drone.WiFi.APs != 10 || c.DataDir != here || c.MAVLink.Endpoints[1] != "udpin://127.0.0.1:2" || c.MQTT.Prefix != "dbsd" {
		t.Errorf("got %+v", c)
	}
	if got := c.Warnings(); len(got) != 1 || !strings.Contains(got[0], "did you mean DBSD_MQTT_BROKER?") {
		t.Errorf("warnings: %q", got)
	}
}

func TestSecretsAreReadExactlyAndNeverShown(t *testing.T) {
	t.Setenv("DBSD_HTTP_READ_TOKEN", "sesame-from-a-variable")
	c := mustLoad(t, minimal+`
mqtt: {broker: "tcp://me:sesame%40url@localhost:1883"}
mavlink: {signing_key: 01234567012345670}
http: {token_file: token, read_token_file: absent, tiles: "https://tiles.example/{z}/{x}/{y}.png?key=sesame"}`,
		"token", "\ufeffsesame-from-a-file\r\n")
	got := []string{c.BrokerSettings().URL, c.BrokerSettings().Username, c.BrokerSettings().Password, c.LinkSettings().SigningKey, string(c.HTTP.Token), string(c.HTTP.ReadToken)}
	if want := []string{"tcp://localhost:1883", "me", "sesame@url", "01234567012345670", "sesame-from-a-file", "sesame-from-a-variable"}; !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
	record, _ := c.Redacted()
	shown := bytes.NewBuffer(record)
	c.HTTP.Tiles = ""
	fmt.Fprintf(shown, "%v %+v %#v %q", c, c, c, c.HTTP.Token)
	for _, c.Log.Format = range []string{"text", "json"} {
		c.Logger(shown).Info("loaded", "config", c, "token", c.HTTP.Token)
	}
	for _, bad := range []string{"http: {token: sesame}", "http: {tokn: sesame}", "http: sesame", "mqtt: {broker: 'tcp://me:sesame/@x'}", "mqtt: {password: sesame}"} {
		_, err := loadText(t, minimal+bad)
		fmt.Fprintln(shown, err)
	}
	if text := shown.String(); strings.Contains(text, "sesame") || strings.Contains(text, "1234567012") {
		t.Errorf("a secret shows in %s", text)
	}
}

func TestTheRecordedCopyLoadsElsewhere(t *testing.T) {
	c := mustLoad(t, siteLine+`
drones: [{id: "007", system_id: 7, pci: 0, power_w: 0.05}]
airspace: {geojson: field.geojson}
mqtt: {listen: "0.0.0.0:1883", username: me, password_file: password}
sources: [OwnTracks, {format: json, topic: gps/+, fields: {lat: Fix.Y, lon: Fix.X}}]`, "field.geojson", drawing, "password", "sesame")
	if space := c.FleetSettings().Airspace; len(space.Boundary.Ring) != 3 || len(space.Zones) != 1 || space.CeilingM != 90 {
		t.Errorf("airspace: %+v", space)
	}
	record, err := c.Redacted()
	if err != nil {
		t.Fatal(err)
	}
	again := mustLoad(t, string(record))
	c.MQTT = Default().MQTT
	if !reflect.DeepEqual(again, c) {
		t.Errorf("got %+v\nwant %+v", again, c)
	}
}

func TestADronesRadioOverridesTheFleets(t *testing.T) {
	c := mustLoad(t, siteLine+`
radio: {drone: {carrier_mhz: 2412, wifi: {aps: 10}}, station: {pci: 5}}
drones:
  - {id: a, system_id: 1}
  - {id: b, system_id: 2, airtime: 0.3, antenna_gain_dbi: 6, reference_dbm: -3}
  - {id: c, system_id: 3, wifi: {aps: 2, max_collision: 0.3}}`)
	for j, want := range []float64{0.1265, 0.3, 0.1825} {
		if d := c.Scenario().Drones[j]; math.Abs(d.Airtime-want) > 1e-4 || d.CarrierMHz != 2412 || d.PowerW != 0.1 {
			t.Errorf("got %+v, want airtime %g", d, want)
		}
	}
	radios := c.StoreSettings().Transmitters
	if station := radios[0]; *station.PCI != 5 || math.Abs(station.ReferenceDBm-12.22) > 0.01 || radios[2].ReferenceDBm != -3 || radios[2].PowerDBm != 20 {
		t.Errorf("transmitters: %+v", radios)
	}
	if got := c.Warnings(); len(got) != 1 || !strings.HasPrefix(got[0], "drones[1].power_w: 0.398 W EIRP") {
		t.Errorf("warnings: %q", got)
	}
}

func TestValidateHoldsCodeToTheSameRules(t *testing.T) {
	c := Default()
	c.Safety.MaxStepM, c.Drones[2].SystemID, c.HTTP.TokenFile = math.NaN(), 300, "token"
	if err := c.Validate(); !strings.HasPrefix(fmt.Sprint(err), "3 problems") {
		t.Error(err)
	}
}

func FuzzLoad(f *testing.F) {
	f.Add(Reference())
	f.Add(minimal + "airspace: {boundary: {ring: [[-500, -500], [500, -500], [0, 800]]}}\nsources: [nmea]")
	f.Fuzz(func(t *testing.T, text string) {
		if strings.Contains(strings.ToLower(text), "_file: /") {
			t.Skip("would read outside the test's folder")
		}
		c, err := load(text, filepath.Join(t.TempDir(), "dbsd.yaml"))
		if err != nil {
			return
		}
		c.Warnings()
		record, _ := c.Redacted()
		if _, err := load(string(record), "dbsd.yaml"); err != nil {
			t.Errorf("the record of a valid config gives %v", err)
		}
	})
}
