package ideal

import (
	"context"
	"strings"
	"testing"

	"github.com/dbsd-project/dbsd/geo"
	"github.com/dbsd-project/dbsd/planner"
)

func field(targetMbps float64) planner.Scenario {
	radio := planner.Radio{BandwidthMHz: 20, PowerW: 1, CarrierMHz: 2000}
	return planner.Scenario{
		Environment: planner.Suburban, NoiseDBmPerHz: -174, Station: planner.Station{Radio: radio},
		Airspace: geo.Airspace{Boundary: geo.Area{RadiusM: 1000}, CeilingM: 120},
		Drones:   []planner.Drone{{ID: "d1", Position: geo.Point{EastM: 300, UpM: 100}, Radio: radio, Airtime: 1}},
		Terminals: []planner.Terminal{
			{ID: "a", Position: geo.Point{EastM: 500}, TargetMbps: targetMbps}, {ID: "b", Position: geo.Point{NorthM: 200}, TargetMbps: targetMbps},
		},
	}
}

func warning(ctx context.Context, t *testing.T, s planner.Scenario) string {
	t.Helper()
	plan, err := planner.Allocate(t.Context(), s)
	if err != nil {
		t.Fatal(err)
	}
	return PlanWarning(ctx, s, plan)
}

func TestOnlyAPlanBeyondRealModemsIsWarnedOf(t *testing.T) {
	if got := warning(t.Context(), t, field(100)); !strings.Contains(got, "200.0 Mbit/s are the paper's ideal") || !strings.Contains(got, "at most 73.7") {
		t.Errorf("a plan of 10 bit/s/Hz gives %q", got)
	}
	ended, cancel := context.WithCancel(t.Context())
	cancel()
	for _, ctx := range []context.Context{t.Context(), ended} {
		if got := warning(ctx, t, field(5)); got != "" {
			t.Errorf("a modest plan gives %q", got)
		}
	}
	s := field(100)
	s.Station.Modem = planner.ModemNamed("wifi6")
	s.Drones[0].Modem = planner.ModemNamed("wifi6")
	if got := warning(t.Context(), t, s) + ConfigWarning(s); got != "" {
		t.Errorf("real modems give %q", got)
	}
}

func TestAConfigIsToldWhichModemItLacks(t *testing.T) {
	s := field(1)
	if got := ConfigWarning(s); !strings.HasPrefix(got, "radio.station.modem") || !strings.Contains(got, "74 Mbit/s in 20 MHz") {
		t.Error(got)
	}
	s.Station.Modem = planner.ModemNamed("lte")
	if got := ConfigWarning(s); !strings.HasPrefix(got, "radio.drone.modem") {
		t.Error(got)
	}
}
