package aircraft

import (
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/bluenviron/gomavlib/v3/pkg/dialects/common"

	"github.com/dbsd-project/dbsd/geo"
)

// brief names what a report has.
func brief(r Report) string {
	text := strings.TrimSpace(r.ID + " " + r.Callsign)
	if r.Place != nil {
		text += fmt.Sprintf(" at %.5f,%.5f", r.Place.LatDeg, r.Place.LonDeg)
	}
	if r.Altitude != nil {
		text += fmt.Sprintf(" %.1f m geometric=%v", r.Altitude.M, r.Altitude.Geometric)
	}
	for i, value := range []*float64{r.SpeedMPS, r.CourseDeg, r.ClimbMPS} {
		if value != nil {
			text += fmt.Sprintf(" %s=%.1f", []string{"speed", "course", "climb"}[i], *value)
		}
	}
	if r.OnGround != nil {
		text += fmt.Sprint(" ground=", *r.OnGround)
	}
	return text
}

const positionLine = "MSG,3,1,1,4B1A2C,1,2026/06/01,12:00:00.000,2026/06/01,12:00:00.000,,2000,,,47.40000,8.50500,,,0,,0,0"

func TestParseSBS(t *testing.T) {
	for line, want := range map[string]string{
		positionLine: "4B1A2C at 47.40000,8.50500 609.6 m geometric=false ground=false",
		"MSG,3,,,4b1a2c,,,,,,,-100H,,,-33.5,-70.25,,,,,,":   "4B1A2C at -33.50000,-70.25000 -30.5 m geometric=true ground=false",
		"MSG,4,,,~00A2C,,,,,,,,100,270.5,,,-600H,,,,,":      "~000A2C speed=51.4 course=270.5 climb=-3.0 ground=false",
		"MSG,1,,,4B1A2C,,,,,,<b>rega 1\x1b ,,,,,,,,0,0,0,0": "4B1A2C BREGA1",
		"MSG,2,,,4B1A2C,,,,,,,,0,,47.4,8.5":                 "4B1A2C at 47.40000,8.50000 speed=0.0 ground=true",
		"MSG,5,,,4B1A2C,,,,,,,0,,,,,,,0,,0,-1":              "4B1A2C 0.0 m geometric=false ground=true",
		"MSG,3,,,4B1A2C,,,,,,,NaN,-5,400,0,0,1e9,,,,,":      "4B1A2C ground=false",
		"MSG,3,,,4B1A2C,,,,,,,Inf,,,91,8,,,,,,":             "4B1A2C ground=false",
		"MSG,3,,,4B1A2C,,,,,,,2000,,,47,4,8,5,,,0,0,0,0":    "it has over 22 fields, as with commas in its numbers",
		"MSG,3,,,4B1A2C,,,,,,,2,000,,,47.4,8.5,,,0,0,0,0":   "it has over 22 fields, as with commas in its numbers",
		"MSG,3,,,4B1A2C,,,,,,,2000 ft,,,47.4,8.5,,,0,0,0,0": "field 12 is no number",
		"MSG,3,,,,,,,,,,2000,,,47.4,8.5,,,0,0,0,0":          `"" is no ICAO address, which is six hexadecimal digits such as 4B1A2C`,
		"MSG,3,,,4B1A2C":                                       "it has 5 fields of 22",
		"*8D4840D6202CC371C32CE0576098;":                       "it does not begin with MSG and a comma",
		"STA,,5,179,400AE7,10103,2008/11/28,14:58:51.153,,,RM": "",
		"": "",
	} {
		r, err := ParseSBS(line)
		got := brief(r)
		if err != nil {
			got += err.Error()
		}
		if got != want {
			t.Errorf("%q gives %q, want %q", line, got, want)
		}
	}
}

func TestADSBVehicle(t *testing.T) {
	m := common.MessageAdsbVehicle{
		IcaoAddress: 0x4B1A2C, Lat: 474000000, Lon: -85000000, Altitude: 609600, AltitudeType: common.ADSB_ALTITUDE_TYPE_GEOMETRIC,
		Heading: 27050, HorVelocity: 5140, VerVelocity: -300, Callsign: "REGA1   ", Flags: 63,
	}
	if got := brief(reportOf(&m)); got != "4B1A2C REGA1 at 47.40000,-8.50000 609.6 m geometric=false speed=51.4 course=270.5 climb=-3.0" {
		t.Error(got)
	}
	m.Flags = 0
	m.VerVelocity = 32767
	m.EmitterType = common.ADSB_EMITTER_TYPE_SERVICE_SURFACE
	if got := brief(reportOf(&m)); got != "4B1A2C ground=true" {
		t.Error(got)
	}
}

func FuzzSBS(f *testing.F) {
	f.Add(positionLine, "MSG,4,,,4B1A2C,,,,,,,,100,270.5,,,-600,,,,,")
	f.Add(positionLine, "MSG,3,,,4B1A2C,,,,,,,100,1,1,-47.4,-171.5,,,,,,")
	f.Fuzz(func(t *testing.T, first, second string) {
		sky := NewSky(testSite, nil)
		for i, line := range []string{first, second, first} {
			now := time.Duration(i) * 5 * time.Second
			if r, err := ParseSBS(line); err == nil && r.ID != "" {
				sky.Add(now, r)
			}
			if _, err := json.Marshal(sky.Look(now, fleetAt())); err != nil {
				t.Fatal(err)
			}
		}
	})
}

// The recording has airliners, and low aircraft that give no position. The site is put under three of the airliners in turn.
func TestRecordingRaisesNothing(t *testing.T) {
	folder := os.Getenv("DBSD_OUTSIDE_DATA")
	if folder == "" {
		t.Skip("DBSD_OUTSIDE_DATA does not name the folder with traffic/sbs.log")
	}
	data, err := os.ReadFile(filepath.Join(folder, "traffic", "sbs.log"))
	if err != nil {
		t.Fatal(err)
	}
	for _, site := range []geo.Site{{LatDeg: 42.6795, LonDeg: -83.9, AltMSLM: 280}, {LatDeg: 42.377, LonDeg: -84.03, AltMSLM: 280}, {LatDeg: 42.04, LonDeg: -83.94, AltMSLM: 280}} {
		sky := NewSky(site, nil)
		r := &sbsReceiver{connected: true}
		placed, unplaced := map[string]bool{}, map[string]bool{}
		nearestM := float64(shownRangeM)
		var began, now time.Duration
		for line := range strings.Lines(string(data)) {
			stamp, line, _ := strings.Cut(line, ",")
			ns, err := strconv.ParseInt(stamp, 10, 64)
			if err != nil { // the recorder starts anew
				began = now
				continue
			}
			for ; now < began+time.Duration(ns); now += time.Second {
				p := sky.Look(now, fleetAt(geo.Point{UpM: 120}))
				if problem := r.status(now).Problem; len(p.Alerts)+len(p.Events) > 0 || problem != "" {
					t.Fatalf("at %v: %v %v %s", now, p.Alerts, p.Events, problem)
				}
				for _, a := range p.Aircraft {
					if a.Position == nil {
						unplaced[a.ID] = true
						continue
					}
					placed[a.ID] = true
					nearestM = min(nearestM, *a.DistanceM)
				}
			}
			if report, ok := r.read(now, line); ok {
				sky.Add(now, report)
			}
		}
		t.Logf("%v, %d messages: %d aircraft with a position, the nearest %.0f m off; %d low with none", now, r.messages, len(placed), nearestM, len(unplaced))
		if r.messages != 11908 || r.unread != 0 || len(placed) < 12 || nearestM > nearM {
			t.Errorf("%d lines were not read, or the aircraft are not those of the file", r.unread)
		}
	}
}
