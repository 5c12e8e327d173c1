package planner_test

import (
	"context"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/dbsd-project/dbsd/planner"
)

func TestAllocateReachesTheReferenceOptimum(t *testing.T) {
	for _, c := range references(t, "allocate-*") {
		p := allocate(t, c.Scenario)
		if math.Abs(p.ServedMbps/c.OptimumMbps-1) > 2e-4 || *p.BoundMbps < c.OptimumMbps-1e-4 || p.Stopped != planner.StoppedOptimal {
			t.Errorf("%s: %v under a bound of %v (%s); want %v", c.name, p.ServedMbps, *p.BoundMbps, p.Stopped, c.OptimumMbps)
		}
	}
}

func TestAllocateIsNearItsBoundWhenLarge(t *testing.T) {
	for _, c := range references(t, "place-*") {
		for j := range c.Drones {
			c.Drones[j].Position = c.Positions[j]
		}
		p := allocate(t, c.Scenario)
		if p.ServedMbps < 0.999**p.BoundMbps || *p.BoundMbps > c.BoundMbps*1.0002 || math.Abs(p.NoDronesMbps/c.NoDronesMbps-1) > 2e-4 {
			t.Errorf("%s: %v under a bound of %v, and %v without drones", c.name, p.ServedMbps, *p.BoundMbps, p.NoDronesMbps)
		}
	}
}

// wild draws a scenario whose numbers span many orders of magnitude.
func wild(seed uint64) planner.Scenario {
	rng := seeded(seed + 1<<40)
	decades := func(low, high float64) float64 { return math.Pow(10, between(rng, low, high)) }
	s := fieldLike(seed, 1+rng.IntN([]int{6, 25, 70}[seed%3]), rng.IntN(6))
	s.Station.PowerW, s.Station.BandwidthMHz, s.MinSeparationM = decades(-2, 2), decades(0, 2), 20*float64(rng.IntN(3))
	spread, demand, floors, weights := decades(-1, 0.8), decades(-1.5, 1.5), rng.IntN(3), rng.IntN(3) == 0
	for k := range s.Terminals {
		term := &s.Terminals[k]
		term.Position, term.TargetMbps = term.Position.Scale(spread), term.TargetMbps*demand
		term.MinMbps = []float64{0, 0.03, rng.Float64()}[floors] * term.TargetMbps
		if weights {
			term.Weight = decades(-2, 2)
		}
		switch rng.IntN(30) {
		case 0:
			term.Position = point(50_000, 0, 0)
		case 1:
			term.Position = s.Terminals[0].Position
		case 2:
			term.TargetMbps, term.MinMbps = []float64{0, 1e-6, 1e6}[rng.IntN(3)], 0
		}
	}
	for j := range s.Drones {
		if d := &s.Drones[j]; rng.IntN(10) == 0 {
			d.Airtime = 0
		} else if rng.IntN(10) == 0 {
			d.Position = s.Drones[0].Position
		}
	}
	return s
}

func TestAllocateProperties(t *testing.T) {
	done, cancel := context.WithCancel(t.Context())
	cancel()
	loose := 0 // one case, in which five drones all help the same weak terminals, outlasts the work limit
	for seed := range uint64(600) {
		s := wild(seed)
		p := allocate(t, s)
		stake := math.Abs(p.Objective)
		for k, g := range p.Terminals {
			stake += g.RateMbps * max(s.Terminals[k].Weight, 1)
		}
		slack := 1e-3 * stake
		if bound(p)-p.Objective > slack {
			loose++
			if p.Stopped != planner.StoppedWorkLimit || loose > 1 {
				t.Errorf("seed %d: %v is far under its bound %v (%s)", seed, p.Objective, bound(p), p.Stopped)
			}
		}
		compare := func(what string, other planner.Plan) {
			t.Helper()
			if other.Objective < p.Objective-slack || bound(other) < p.Objective-1e-9*stake {
				t.Errorf("seed %d: %s gives %v under a bound of %v; it was %v", seed, what, other.Objective, bound(other), p.Objective)
			}
		}
		slices.Reverse(s.Terminals)
		slices.Reverse(s.Drones)
		compare("another order", allocate(t, s))

		cut, err := planner.Allocate(done, s)
		audit(t, s, cut)
		if err != nil || bound(cut) < p.Objective-1e-9*stake {
			t.Errorf("seed %d: cut short, the bound %v is under %v (%v)", seed, bound(cut), p.Objective, err)
		}
		switch {
		case seed%4 == 0:
			s.Station.PowerW *= 1.1
		case seed%4 == 1 || len(s.Drones) == 0:
			s.Station.BandwidthMHz *= 1.1
		default:
			s.Drones[0].Airtime += 0.1
		}
		compare("more of a resource", allocate(t, s))
	}
}

func TestFloorsComeBeforeSurplus(t *testing.T) {
	s := paperLike(1, 10, 3)
	s.Terminals[0].Position, s.Terminals[1].Weight = point(2500, 0, 0), 50
	if p := allocate(t, s); p.Terminals[0].RateMbps > 0 || p.Terminals[1].RateMbps != 40 {
		t.Fatalf("without a floor the far terminal should starve and the weighty one be served: %+v", p.Terminals[:2])
	}
	s.Terminals[0].MinMbps = 10
	if p := allocate(t, s); p.Terminals[0].RateMbps < 10 || p.UnmetFloors != nil || p.BoundMbps != nil {
		t.Errorf("rate %v, unmet %v, plain bound %v", p.Terminals[0].RateMbps, p.UnmetFloors, p.BoundMbps)
	}
}

func TestAHopelessFloorIsReportedAndStarvesNobody(t *testing.T) {
	s := paperLike(1, 10, 0)
	s.Terminals[0].Position = point(50_000, 0, 0)
	before := allocate(t, s)
	s.Terminals[0].MinMbps = 1
	if p := allocate(t, s); !slices.Equal(p.UnmetFloors, []string{"t1"}) || p.ServedMbps < 0.999*before.ServedMbps {
		t.Errorf("unmet %v; %v served, and %v without the floor", p.UnmetFloors, p.ServedMbps, before.ServedMbps)
	}
}

func TestLimitNamesTheScarceResource(t *testing.T) {
	for want, change := range map[planner.Limit]func(*planner.Scenario){
		{Resource: "bandwidth"}: func(*planner.Scenario) {},
		{Resource: "none"}:      func(s *planner.Scenario) { s.Terminals[0].TargetMbps = 1 },
		{Resource: "power"}:     func(s *planner.Scenario) { s.Station.PowerW, s.Drones = 1e-4, nil },
		{Resource: "airtime", Drone: "d1"}: func(s *planner.Scenario) {
			s.Terminals[0].Position, s.Drones[0].Position = point(9000, 0, 0), point(900, 0, 400)
		},
	} {
		s := paperLike(1, 1, 1)
		change(&s)
		if got := allocate(t, s).Limit; got != want {
			t.Errorf("limit %+v; want %+v", got, want)
		}
	}
}

func TestBadInputIsNamed(t *testing.T) {
	for want, change := range map[string]func(*planner.Scenario, *planner.Settings){
		`environment is "moon"`:          func(s *planner.Scenario, _ *planner.Settings) { s.Environment = "moon" },
		"station.power_w is 0":           func(s *planner.Scenario, _ *planner.Settings) { s.Station.PowerW = 0 },
		"drones[1].airtime is 2":         func(s *planner.Scenario, _ *planner.Settings) { s.Drones[1].Airtime = 2 },
		`terminals[2].id is "t1"`:        func(s *planner.Scenario, _ *planner.Settings) { s.Terminals[2].ID = "t1" },
		"terminals[0].position is [NaN":  func(s *planner.Scenario, _ *planner.Settings) { s.Terminals[0].Position.EastM = math.NaN() },
		"airspace.ceiling_m is 1":        func(s *planner.Scenario, _ *planner.Settings) { s.Airspace.CeilingM = 1 },
		"airspace.boundary needs a ring": func(s *planner.Scenario, _ *planner.Settings) { s.Airspace.Boundary.Ring = nil },
		`algorithm is "magic"`:           func(_ *planner.Scenario, s *planner.Settings) { s.Algorithm = "magic" },
		"clearance_m is -1":              func(_ *planner.Scenario, s *planner.Settings) { s.ClearanceM = -1 },
		"do not fit":                     func(s *planner.Scenario, _ *planner.Settings) { s.MinSeparationM = 5000 },
	} {
		s, settings := paperLike(1, 3, 2), planner.Settings{}
		change(&s, &settings)
		if _, err := planner.Place(t.Context(), s, settings); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("error %v; want %s", err, want)
		}
	}
}
