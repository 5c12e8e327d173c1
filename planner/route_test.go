package planner_test

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/dbsd-project/dbsd/internal/study/cell"
	"github.com/dbsd-project/dbsd/planner"
)

// routed gives each served terminal the route that it has in a plan.
func routed(s planner.Scenario, p planner.Plan, fixed bool) planner.Scenario {
	s.Terminals = slices.Clone(s.Terminals)
	for k, g := range p.Terminals {
		if g.RateMbps > 0 {
			s.Terminals[k].Route = &planner.Route{Drone: relayOf(g), Fixed: fixed}
		}
	}
	return s
}

func relayOf(g planner.Grant) string {
	for id := range g.Airtime {
		return id
	}
	return ""
}

func handovers(s planner.Scenario, p planner.Plan) (count int) {
	for k, g := range p.Terminals {
		if route := s.Terminals[k].Route; route != nil && g.RateMbps > 0 && route.Drone != relayOf(g) {
			count++
		}
	}
	return count
}

func TestFixedRoutesAreKeptHoweverPoor(t *testing.T) {
	for seed := range uint64(20) {
		s, rng := cell.Crowds(seed, 15, 3), seeded(seed)
		if seed%4 == 0 {
			s.Station.Modem = nil
		}
		alone := allocate(t, s).NoDronesMbps
		for k := range s.Terminals {
			s.Terminals[k].Route = &planner.Route{Drone: []string{"", "d1", "d2", "d3"}[rng.IntN(4)], Fixed: true}
		}
		for _, p := range []planner.Plan{allocate(t, s), place(t, s, planner.Settings{Warm: true})} {
			p.Terminals = slices.Clone(p.Terminals)
			for k, g := range p.Terminals {
				p.Terminals[k].RateMbps = math.Floor(g.RateMbps * 1e9)
			}
			if handovers(s, p) > 0 || p.NoDronesMbps != alone || p.Objective < 0.999*bound(p) {
				t.Errorf("seed %d: %d routes changed; %v under a bound of %v, and %v alone", seed, handovers(s, p), p.Objective, bound(p), p.NoDronesMbps)
			}
		}
	}
}

func TestAPriceOnHandoversKeepsRoutesAtLittleCost(t *testing.T) {
	for _, floorMbps := range []float64{0, 0.5, 5} {
		var changes [2]int
		var served [2]float64
		for i, percent := range []float64{0, 15} {
			for seed := range uint64(4) {
				s := cell.Crowds(seed, 20, 3)
				s.HandoverPercent = percent
				for k := range s.Terminals {
					s.Terminals[k].MinMbps = floorMbps
				}
				for step := range uint64(30) {
					p := allocate(t, s)
					changes[i] += handovers(s, p)
					served[i] += p.ServedMbps
					s = walked(routed(s, p, false), step, 15)
				}
			}
		}
		if changes[1] > changes[0]/2 || served[1] < 0.98*served[0] {
			t.Errorf("with floors of %v, free and priced: %v hand-overs and %v Mbit/s", floorMbps, changes, served)
		}
	}
}

func TestARouteThatHasDiedIsLeft(t *testing.T) {
	s := cell.Crowds(1, 20, 3)
	s.HandoverPercent = 15
	s = routed(s, allocate(t, s), false)
	s.Drones[0].Position, s.Drones[1].Position = s.Drones[1].Position, s.Drones[0].Position
	kept := allocate(t, s)
	s.HandoverPercent = 0
	if free := allocate(t, s); handovers(s, kept) == 0 || kept.ServedMbps < 0.97*free.ServedMbps {
		t.Errorf("%d hand-overs serve %v of %v Mbit/s", handovers(s, kept), kept.ServedMbps, free.ServedMbps)
	}
}

type derating struct{ direct, backhaul, relay float64 }

func (d derating) DirectFactor(int) float64     { return d.direct }
func (d derating) BackhaulFactor(int) float64   { return d.backhaul }
func (d derating) RelayFactor(int, int) float64 { return d.relay }

func TestDeratingEveryLinkIsHeadroom(t *testing.T) {
	s := cell.Crowds(5, 20, 3)
	whole := allocate(t, s)
	s.Derating = derating{math.NaN(), 7, math.Inf(1)}
	if p := allocate(t, s); p.ServedMbps != whole.ServedMbps {
		t.Errorf("factors over 1 change %v to %v", whole.ServedMbps, p.ServedMbps)
	}
	s.Derating = derating{0.7, 0.7, 0.7}
	derated := allocate(t, s)
	s.Derating, s.HeadroomPercent = nil, 30
	if p := allocate(t, s); math.Abs(p.ServedMbps/derated.ServedMbps-1) > 1e-3 || p.ServedMbps > 0.9*whole.ServedMbps {
		t.Errorf("%v whole, %v derated and %v with headroom", whole.ServedMbps, derated.ServedMbps, p.ServedMbps)
	}
}

func TestARouteThroughAnUnknownDroneIsNamed(t *testing.T) {
	s := cell.Crowds(1, 3, 1)
	s.Terminals[2].Route = &planner.Route{Drone: "d9"}
	if got := fmt.Sprint(s.Validate()); !strings.Contains(got, `terminals[2].route is through "d9"`) {
		t.Error(got)
	}
}
