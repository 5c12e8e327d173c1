package replan_test

import (
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/dbsd-project/dbsd/fleet"
	"github.com/dbsd-project/dbsd/geo"
	"github.com/dbsd-project/dbsd/internal/daemon/replan"
	"github.com/dbsd-project/dbsd/internal/daemon/view"
	"github.com/dbsd-project/dbsd/planner"
	"github.com/dbsd-project/dbsd/telemetry"
)

func TestTheAllocationIsForWhereAirborneDronesAreNow(t *testing.T) {
	r := newRig(t)
	r.plan()
	r.Drones[1].Available = false
	r.Drones = append(r.Drones, replan.Drone{ID: "d3"})
	allocation, err := r.Allocate(t.Context(), r.Snapshot)
	if err != nil || len(allocation.Drones) != 2 || allocation.Time != r.Now {
		t.Fatalf("got %+v, %v", allocation, err)
	}
	for j, d := range allocation.Drones {
		if at := r.Drones[j].Position; d.Local != at || r.settings.Site.ToLocal(d.Position).DistanceM(at) > 0.01 {
			t.Errorf("%s is at %v, and allocated for as %+v", d.ID, at, d)
		}
	}
}

func TestALiveWiFiCountSetsWindowAndAirtime(t *testing.T) {
	r := newRig(t, func(s *replan.Settings) {
		s.WiFi = map[string]replan.WiFi{"d1": {APs: new(0), MaxCollision: 0.5}, "d2": {MaxCollision: 0.5}}
	})
	for _, c := range []struct {
		live    map[string]int
		window  int
		airtime float64
	}{
		{nil, 1, 1},
		{map[string]int{"d1": 10}, 6, 0.1265},
		{map[string]int{"d1": 15}, 0, 0},
	} {
		r.WiFiAPs = c.live
		allocation, err := r.Allocate(t.Context(), r.Snapshot)
		if err != nil {
			t.Fatal(err)
		}
		for _, plan := range []*view.Plan{allocation, r.plan().Plan} {
			var granted float64
			for _, grant := range plan.Terminals {
				granted += grant.Airtime["d1"]
			}
			d, other := plan.Drones[0], plan.Drones[1]
			if *d.WiFiAPs != c.live["d1"] || *d.Window != c.window || math.Abs(d.Airtime-c.airtime) > 1e-4 || granted > d.Airtime+1e-9 {
				t.Errorf("%v: window %d and airtime %.4f, of which %.4f is granted", c.live, *d.Window, d.Airtime, granted)
			}
			if other.Airtime != 0.6 || other.Window != nil {
				t.Errorf("%v: the drone that has heard nothing has %+v", c.live, other)
			}
		}
	}
}

func TestReportsChangeTheAllocationAndTheLayer(t *testing.T) {
	r := newRig(t)
	if r.Channel(r.Now) != nil {
		t.Error("there is a layer without a learner")
	}
	plain := r.servedMbps()
	learner, err := telemetry.NewLearner(telemetry.LearnerSettings{Site: r.settings.Site, Radio: r.settings.Scenario}, nil)
	if err != nil {
		t.Fatal(err)
	}
	r.use(learner)
	if math.Abs(r.servedMbps()-plain) > 1e-6 {
		t.Errorf("a learner without reports serves %.2f Mbit/s, and the model %.2f", r.servedMbps(), plain)
	}
	for range 10 {
		r.Now = r.Now.Add(time.Second)
		for _, to := range r.Terminals {
			lossDB := planner.GroundLossDB(r.settings.Scenario.Station.Position, to.Position) + 12
			learner.Observe(r.Now, telemetry.Report{Time: r.Now, From: "station", To: to.ID, At: to.Position, PathLossDB: lossDB})
		}
	}
	if r.servedMbps() > 0.9*plain {
		t.Errorf("12 dB more loss leaves %.1f of %.1f Mbit/s", r.servedMbps(), plain)
	}
	layer := r.Channel(r.Now)
	worst := slices.Index(layer.DirectDB, slices.Max(layer.DirectDB))
	at := layer.Origin.Add(geo.Point{EastM: float64(worst % layer.Columns), NorthM: float64(worst / layer.Columns)}.Scale(layer.CellM))
	if at.DistanceM(square) > 100 || layer.DirectDB[worst] < 6 || len(layer.BackhaulDB) != layer.Columns*layer.Rows {
		t.Errorf("the layer's worst place is %v with %.1f dB, and the reports came from %v", at, layer.DirectDB[worst], square)
	}
}

func TestASilentOrUnlocatedDroneIsNoRelay(t *testing.T) {
	at := &geo.Point{UpM: 50}
	got := replan.Drones([]fleet.DroneStatus{
		{ID: "d1", Position: at, Airborne: true, Available: true, State: fleet.Flying, Goal: at},
		{ID: "d2", Position: at, Airborne: true, State: fleet.Silent},
		{ID: "d3", Airborne: true},
	})
	if want := []replan.Drone{{ID: "d1", Position: *at, Airborne: true, Available: true, Goal: at}, {ID: "d2", Position: *at}}; !slices.Equal(got, want) {
		t.Errorf("got %+v, want %+v", got, want)
	}
}

func TestSettingsAreRefusedByNameAndTakenAtTheirLimits(t *testing.T) {
	for want, spoil := range map[string]func(*replan.Settings){
		"speed":       func(s *replan.Settings) { s.SpeedMPS = math.NaN() },
		"period":      func(s *replan.Settings) { s.Period = 0 },
		"least gain":  func(s *replan.Settings) { s.MinGainPercent = -1 },
		"limit of d1": func(s *replan.Settings) { s.WiFi = map[string]replan.WiFi{"d1": {MaxCollision: 2}} },
		"environment": func(s *replan.Settings) { s.Scenario.Environment = "moon" },
	} {
		s := newSettings()
		spoil(&s)
		if _, err := replan.New(s, nil); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error with %q", err, want)
		}
	}
	newRig(t, func(s *replan.Settings) {
		s.MinGainPercent, s.WiFi = 0, map[string]replan.WiFi{"d1": {APs: new(3)}, "d2": {APs: new(3), MaxCollision: 1}}
	}).plan()
}
