package planner_test

import (
	"cmp"
	"context"
	"flag"
	"math"
	"reflect"
	"slices"
	"testing"
	"time"

	"github.com/dbsd-project/dbsd/geo"
	"github.com/dbsd-project/dbsd/planner"
)

var allSeeds = flag.Bool("all-seeds", false, "run ten seeds on the large placement cases too")

// share is how much of a yardstick's gain over no drones a plan reaches.
func share(p planner.Plan, yardstickMbps float64) float64 {
	return (p.ServedMbps - p.NoDronesMbps) / (yardstickMbps - p.NoDronesMbps)
}

func TestPlaceReachesTheBestKnownGain(t *testing.T) {
	for _, c := range references(t, "place-*") {
		want, seeds := 0.995, uint64(10)
		if len(c.Terminals) > 20 {
			want = 0.99
		}
		if len(c.Terminals) > 50 && !*allSeeds {
			seeds = 1
		}
		worst := math.Inf(1)
		for seed := range seeds {
			worst = min(worst, share(place(t, c.Scenario, planner.Settings{Seed: seed}), cmp.Or(c.BestKnownMbps, c.BoundMbps)))
		}
		t.Logf("%s: worst of %d seeds %.2f %%", c.name, seeds, 100*worst)
		if worst < want {
			t.Errorf("%s: want %v %%", c.name, 100*want)
		}
	}
}

func TestPlaceIsLegalAndNeverWorseThanItsStart(t *testing.T) {
	for seed := range uint64(60) {
		s := wild(seed)
		settings := planner.Settings{Seed: seed, Warm: seed%2 == 0, ClearanceM: float64(seed % 3 * 15)}
		s.Airspace.Zones = []geo.Area{{Center: point(200, 100, 0), RadiusM: 250}, geo.Rectangle(point(-500, -1200, 0), point(-300, 300, 0))}
		if seed%5 == 0 && len(s.Drones) > 0 {
			s.Drones[0].Pinned = true
		}
		first := place(t, s, settings)
		s = flown(s, first)
		settings.Seed++
		if again, start := place(t, s, settings), allocate(t, s); again.Objective < start.Objective-1e-9*math.Abs(start.Objective) {
			t.Errorf("seed %d: %v, from a start of %v", seed, again.Objective, start.Objective)
		}
	}
}

func TestPlaceEdgeCases(t *testing.T) {
	for name, change := range map[string]func(*planner.Scenario){
		"no terminals":      func(s *planner.Scenario) { s.Terminals = nil },
		"no drones":         func(s *planner.Scenario) { s.Drones = nil },
		"at the station":    func(s *planner.Scenario) { s.Terminals[0].Position = geo.Point{} },
		"under a drone":     func(s *planner.Scenario) { s.Terminals[0].Position = s.Drones[0].Position.AtHeight(0) },
		"on a drone":        func(s *planner.Scenario) { s.Terminals[0].Position = s.Drones[0].Position },
		"no airtime":        func(s *planner.Scenario) { s.Drones[0].Airtime, s.Drones[1].Airtime = 0, 0 },
		"coincident":        func(s *planner.Scenario) { s.Terminals[1].Position = s.Terminals[0].Position },
		"alone and far":     func(s *planner.Scenario) { s.Terminals = s.Terminals[:1]; s.Terminals[0].Position.EastM = 50_000 },
		"no target":         func(s *planner.Scenario) { s.Terminals = s.Terminals[:1]; s.Terminals[0].TargetMbps = 0 },
		"all pinned":        func(s *planner.Scenario) { s.Drones[0].Pinned, s.Drones[1].Pinned = true, true },
		"stacked on a pad":  func(s *planner.Scenario) { s.Drones[0].Position, s.Drones[1].Position = geo.Point{}, geo.Point{} },
		"one height":        func(s *planner.Scenario) { s.Airspace.CeilingM = s.Airspace.FloorM },
		"a line":            func(s *planner.Scenario) { s.Airspace.Boundary = geo.Rectangle(point(0, -500, 0), point(0, 500, 0)) },
		"only corners fit":  func(s *planner.Scenario) { s.MinSeparationM = 2700 },
		"floor over target": func(s *planner.Scenario) { s.Terminals[0].MinMbps = 1e6 },
	} {
		t.Run(name, func(t *testing.T) {
			s := paperLike(2, 4, 2)
			s.MinSeparationM = 30
			change(&s)
			allocate(t, s)
			for _, settings := range []planner.Settings{{}, {Warm: true}} {
				if p := place(t, s, settings); p.BoundMbps != nil && p.ServedMbps < p.NoDronesMbps {
					t.Errorf("%v served, and %v without drones", p.ServedMbps, p.NoDronesMbps)
				}
			}
		})
	}
}

func TestPlanDependsOnTheSeedAlone(t *testing.T) {
	for _, s := range []planner.Scenario{fieldLike(3, 12, 3), liveLike(3, 20), paperLike(3, 60, 4)} {
		for _, warm := range []bool{false, true} {
			one := place(t, s, planner.Settings{Seed: 5, Warm: warm, Workers: 1})
			many := place(t, s, planner.Settings{Seed: 5, Warm: warm, Workers: 7, Trace: func(planner.Progress) {}})
			many.ElapsedMs = one.ElapsedMs
			if !reflect.DeepEqual(one, many) {
				t.Errorf("one worker gives %v, seven give %v", one.Drones, many.Drones)
			}
		}
	}
}

func TestPaperSwarmConvergesAndIsNoBetter(t *testing.T) {
	s := references(t, "place-paper-b")[0].Scenario
	var trace []planner.Progress
	paper := place(t, s, planner.Settings{Algorithm: planner.Paper, Trace: func(p planner.Progress) { trace = append(trace, p) }})
	last := trace[len(trace)-1]
	if len(trace) != 101 || last.Iteration != 100 || last.Positions[0] != paper.Drones[0].Position || last.Objective < trace[0].Objective+5 {
		t.Errorf("%d entries, from %+v to %+v", len(trace), trace[0], last)
	}
	if ours := place(t, s, planner.Settings{}); share(ours, paper.ServedMbps) < 0.9995 {
		t.Errorf("%v served, and %v by the paper's swarm", ours.ServedMbps, paper.ServedMbps)
	}
}

func TestPlaceReturnsALegalPlanWhenCutShort(t *testing.T) {
	s := paperLike(1, 2000, 16)
	s.MinSeparationM = 200
	for _, algorithm := range []planner.Algorithm{"", planner.Paper} {
		for _, limit := range []time.Duration{0, 50 * time.Millisecond} {
			ctx, cancel := context.WithTimeout(t.Context(), limit)
			p, err := planner.Place(ctx, s, planner.Settings{Algorithm: algorithm})
			cancel()
			if err != nil || p.Stopped != planner.StoppedDeadline || p.ServedMbps < p.NoDronesMbps {
				t.Fatalf("stopped as %q with %v served: %v", p.Stopped, p.ServedMbps, err)
			}
			audit(t, s, p)
			auditPlacement(t, s, p, 0)
		}
	}
}

func TestGoalsAreWithinReach(t *testing.T) {
	s := paperLike(1, 6, 2)
	for k := range s.Terminals {
		s.Terminals[k].Position = point(900, 40*float64(k), 0)
	}
	s.Drones[0].Position, s.Drones[1].Position = point(-500, 0, 100), point(-500, 300, 100)
	for gapM, passable := range map[float64]bool{30: false, 60: true} {
		// A wall with a gap at its north end: once as a zone, once as a notch in the boundary.
		zoned, notched := s, s
		zoned.Airspace.Zones = []geo.Area{geo.Rectangle(point(100, -1100, 0), point(120, 1000-gapM, 0))}
		notched.Airspace.Boundary.Ring = slices.Insert(slices.Clone(s.Airspace.Boundary.Ring), 1,
			point(100, -1000, 0), point(100, 1000-gapM, 0), point(120, 1000-gapM, 0), point(120, -1000, 0))
		for _, s := range []planner.Scenario{zoned, notched} {
			p := place(t, s, planner.Settings{ClearanceM: 20})
			if crossed := max(p.Drones[0].Position.EastM, p.Drones[1].Position.EastM) > 110; crossed != passable {
				t.Errorf("with a gap of %v m the goals are %v", gapM, p.Drones)
			}
		}
	}
}

// shadow blocks the relay links of drones north of the station.
type shadow struct{ noCorrection }

func (shadow) RelayDB(_ int, at geo.Point, _ int) float64 { return 15 + 15*math.Tanh(at.NorthM/100) }

func TestCorrectionSteersThePlacement(t *testing.T) {
	s := paperLike(1, 1, 1)
	s.Terminals[0].Position, s.Correction = point(900, 0, 0), shadow{}
	p := place(t, s, planner.Settings{})
	for _, nudge := range []geo.Point{point(20, 0, 0), point(-20, 0, 0), point(0, 20, 0), point(0, -20, 0)} {
		s.Drones[0].Position = p.Drones[0].Position.Add(nudge)
		if near := allocate(t, s); near.ServedMbps > p.ServedMbps*1.0001 || p.Drones[0].Position.NorthM > -100 {
			t.Errorf("%v at %v, but %v nearby", p.ServedMbps, p.Drones[0].Position, near.ServedMbps)
		}
	}
}

func TestMinDrones(t *testing.T) {
	for targetMbps, met := range map[float64]bool{5: true, 26: true, 35: true, 200: false} {
		s := paperLike(4, 10, 1)
		for k := range s.Terminals {
			s.Terminals[k].TargetMbps = targetMbps
		}
		got, err := planner.MinDrones(t.Context(), s, planner.Settings{})
		if err != nil || got.Met != met || met != (got.Plan.GapMbps < 1e-6) || met != (got.Reason == "") {
			t.Fatalf("target %v: %d drones leave %v, %q, %v", targetMbps, got.Drones, got.Plan.GapMbps, got.Reason, err)
		}
		if met && got.Drones > 0 {
			s.Drones = paperLike(4, 10, got.Drones-1).Drones
			if fewer := place(t, s, planner.Settings{Seed: 9}); fewer.GapMbps == 0 {
				t.Errorf("target %v: fewer than %d drones are enough", targetMbps, got.Drones)
			}
		}
	}
}
