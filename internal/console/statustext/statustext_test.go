package statustext

import (
	"strings"
	"testing"
	"time"
	"unicode"

	"github.com/dbsd-project/dbsd/fleet"
	"github.com/dbsd-project/dbsd/geo"
	"github.com/dbsd-project/dbsd/internal/daemon/view"
	"github.com/dbsd-project/dbsd/planner"
)

// example uses name wherever a user's text can appear.
func example(name string) *view.State {
	noon := time.Date(2026, 6, 1, 12, 0, 0, 0, time.UTC)
	return &view.State{
		Time: noon, Mode: view.Live, Site: geo.Site{LatDeg: 47, LonDeg: 8}, DemandMbps: 40, BrokerConnected: true,
		Allocation: &view.Plan{Plan: planner.Plan{ServedMbps: 30, NoDronesMbps: 12, Limit: planner.Limit{Resource: "airtime", Drone: name}}},
		Decision:   &view.Decision{Text: "moving " + name + " gains 4 Mbit/s"},
		Terminals:  []view.Terminal{{TargetMbps: 20, RateMbps: 19.999}, {TargetMbps: 20, RateMbps: 10, Stale: true}},
		Drones: []fleet.DroneStatus{
			{ID: "d1", State: fleet.Flying, Airborne: true, Position: &geo.Point{EastM: 120.4, NorthM: -0.2, UpM: 80}, SpeedMPS: 7.5, BatteryPercent: new(64.0), LinkAgeS: new(0.1),
				MinutesLeft: new(12.9), WayHome: "it comes too near " + name, Mode: "Hold", LinkDelayS: new(0.04),
				GNSS:     &fleet.GNSS{Fix3D: true, Satellites: 14, PositionAccuracyM: 0.8},
				Messages: []fleet.AutopilotMessage{{Severity: fleet.Warning, Text: "High wind near " + name, AgeS: 12}}},
			{ID: name, State: fleet.Grounded, Detail: "waits for " + name, Preflight: []fleet.Notice{
				{Severity: fleet.Info, Text: "has a fix"}, {Severity: fleet.Warning, Text: "no fence"}, {Severity: fleet.Critical, Text: name + " has no home"},
			}},
		},
		Alerts:   []fleet.Notice{{Severity: fleet.Warning, Text: "the disk is full"}, {Severity: fleet.Critical, Drone: name, Text: "battery low"}},
		Events:   []view.Event{{}, {Time: noon, Notice: fleet.Notice{Severity: fleet.Info, Drone: name, Text: name + " has landed"}}},
		Messages: []view.Outcome{{Outcome: "accepted", Count: 9}, {Outcome: "no_fix", Count: 2, Example: name}},
	}
}

func TestRender(t *testing.T) {
	const want = `Time       12:00:00 (live)
Service    30 of 40 Mbit/s (75 %), 12 without drones
Terminals  1 of 2 at their target rate, 1 stale
Limit      the airtime of d2
Last plan  moving d2 gains 4 Mbit/s
Fleet      1 of 2 airborne

DRONE  STATE     EAST, NORTH  HEIGHT  SPEED    BATTERY  LEFT    LAST HEARD  WAY HOME
d1     flying    120, 0 m     80 m    7.5 m/s  64 %     12 min  just now    NOT CLEAR
d2     grounded  -            -       -        -        -       never       -          waits for d2

No clear way home
  d1  it comes too near d2

Alerts
  CRITICAL d2: battery low
  WARNING the disk is full

DRONE  MODE  LAT, LON             ANSWERS IN  GNSS
d1     Hold  46.999998, 8.001583  40 ms       3D fix, 14 satellites, within 0.8 m

The autopilots say
  12 s ago  WARNING d1: High wind near d2

Preflight of d2: may not launch
  FAIL  d2 has no home
  WARN  no fence
  ok    has a fix

Refused MQTT messages
  2  no_fix  d2

Events
  12:00:00  d2 has landed
`
	if got := Render(example("d2"), Options{Preflight: true, Events: 1}); got != want {
		t.Errorf("got\n%s\nwant\n%s", got, want)
	}
}

func TestAWayHomeIsOnlyJudgedWhereItIsKnown(t *testing.T) {
	for _, c := range []struct {
		drone fleet.DroneStatus
		want  string
	}{
		{fleet.DroneStatus{Airborne: true, WayHome: "clear"}, "clear"},
		{fleet.DroneStatus{Airborne: true}, "-"},
		{fleet.DroneStatus{WayHome: "its home is not known"}, "-"},
	} {
		got := Render(&view.State{Drones: []fleet.DroneStatus{c.drone}}, Options{})
		if !strings.HasSuffix(got, "  "+c.want+"\n\nNo alerts.\n") {
			t.Errorf("%+v gives\n%s", c.drone, got)
		}
	}
}

func TestAnEmptyStateSaysWhatIsMissing(t *testing.T) {
	got := Render(&view.State{}, Options{Preflight: true, Events: 5})
	for _, want := range []string{"nobody to serve", "none heard; the MQTT broker is not connected", "No alerts."} {
		if !strings.Contains(got, want) {
			t.Errorf("no %q in\n%s", want, got)
		}
	}
}

func TestUsersTextCannotDriveTheTerminal(t *testing.T) {
	state, options := example("a\x1b[2J\r\n\t\u009b\u202e\xff"), Options{Preflight: true, Events: 1}
	got := Render(state, options)
	if want := Render(example("a"), options); strings.Count(got, "\n") != strings.Count(want, "\n") {
		t.Errorf("the text added lines:\n%s", got)
	}
	all := strings.ReplaceAll(got, "\n", "") + Line(state) + Event(state.Events[1])
	if i := strings.IndexFunc(all, func(r rune) bool { return !unicode.IsGraphic(r) }); i >= 0 {
		t.Errorf("a control character survives at %q", all[i:])
	}
	if got, want := Clean("Zoë's\x1b\n"), `Zoë's\x1b\n`; got != want {
		t.Errorf("Clean = %s, want %s", got, want)
	}
}

func TestCutCountsColumns(t *testing.T) {
	for line, want := range map[string]string{"abcd": "abcd", "abcde": "abc…", "éééé": "éééé", "無人機": "無…", "a無人機": "a無…"} {
		if got := truncate(line, 4); got != want {
			t.Errorf("cut(%q, 4) = %q, want %q", line, got, want)
		}
	}
}
