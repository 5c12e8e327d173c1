package planner_test

import (
	"fmt"
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/optimize/convex/lp"

	"github.com/dbsd-project/dbsd/internal/study/cell"
	"github.com/dbsd-project/dbsd/planner"
)

func TestModemAllocationsReachTheOptimum(t *testing.T) {
	for _, c := range modemReferences(t, "allocate-*") {
		p := allocate(t, c.Scenario)
		if math.Abs(p.ServedMbps/c.OptimumMbps-1) > 1e-3 || bound(p) < c.OptimumMbps-1e-4 {
			t.Errorf("%s: %v Mbit/s under a bound of %v; the optimum is %v", c.name, p.ServedMbps, bound(p), c.OptimumMbps)
		}
	}
}

func TestModemPlacementsReachTheBestKnown(t *testing.T) {
	for _, c := range modemReferences(t, "place-*") {
		seeds, worst := uint64(10), math.Inf(1)
		if len(c.Drones) > 2 && !*allSeeds {
			seeds = 3
		}
		for seed := range seeds {
			p := place(t, c.Scenario, planner.Settings{Seed: seed})
			worst = min(worst, share(p, c.BestKnownMbps))
			if worst < 0.99 || math.Abs(p.NoDronesMbps-c.NoDronesMbps) > 1e-3 {
				t.Fatalf("%s, seed %d: %.4f of the gain over %v Mbit/s", c.name, seed, worst, p.NoDronesMbps)
			}
		}
		t.Logf("%s: worst of %d seeds %.2f %%", c.name, seeds, 100*worst)
	}
}

// bestOverRoutes tries every choice of routes, and gives each to a general LP solver.
func bestOverRoutes(t *testing.T, s planner.Scenario) float64 {
	c, terminals, drones := channelOf(s), len(s.Terminals), len(s.Drones)
	best := math.Inf(-1)
	for choice := range int(math.Pow(float64(drones+1), float64(terminals))) {
		// A floor and a surplus for each terminal, each with a row of its own; then the band, the air, and all slacks.
		rows := 2*terminals + 1 + drones
		a, limits, costs := mat.NewDense(rows, 2*terminals+rows, nil), slices.Repeat([]float64{1}, rows), make([]float64, 2*terminals+rows)
		floorPrice, floors := 0.0, 0.0
		for _, terminal := range s.Terminals {
			floorPrice = max(floorPrice, 1000*terminal.Weight)
			floors += terminal.MinMbps
		}
		for k, terminal := range s.Terminals {
			j := choice%(drones+1) - 1
			choice /= drones + 1
			stationMbps, relayMbps := s.Station.BandwidthMHz*efficiency(s, s.Station.Radio, c.direct[k]), math.Inf(1)
			if j >= 0 {
				stationMbps, relayMbps = s.Station.BandwidthMHz*efficiency(s, s.Station.Radio, c.backhaul[j]), s.Drones[j].Airtime*c.relayMbps[k][j]
			}
			if stationMbps == 0 || relayMbps == 0 {
				continue
			}
			limits[2*k], limits[2*k+1] = terminal.MinMbps, terminal.TargetMbps-terminal.MinMbps
			costs[2*k], costs[2*k+1] = -terminal.Weight-floorPrice, -terminal.Weight
			for _, part := range []int{2 * k, 2*k + 1} {
				a.Set(part, part, 1)
				a.Set(2*terminals, part, 1/stationMbps)
				if j >= 0 {
					carrier := slices.IndexFunc(s.Drones, func(d planner.Drone) bool { return d.CarrierMHz == s.Drones[j].CarrierMHz })
					a.Set(2*terminals+1+carrier, part, 1/relayMbps)
				}
			}
		}
		var slacks []int
		for row := range rows {
			a.Set(row, 2*terminals+row, 1)
			slacks = append(slacks, 2*terminals+row)
			if row < 2*terminals {
				a.Set(row, row, 1)
			}
		}
		cost, _, err := lp.Simplex(costs, a, limits, 1e-10, slacks)
		if err != nil {
			t.Fatal(err)
		}
		best = max(best, -cost-floorPrice*floors)
	}
	return best
}

func TestForwardingMatchesEveryChoiceOfRoutes(t *testing.T) {
	for seed := range uint64(40) {
		s, rng := cell.Crowds(seed, 4, 2), seeded(seed)
		s.HeadroomPercent = float64(10 * (seed % 2))
		if seed%3 == 0 {
			s.Drones[1].CarrierMHz = s.Drones[0].CarrierMHz
		}
		if seed%5 == 0 {
			s.Drones[0].Modem = nil
		}
		for k := range s.Terminals {
			s.Terminals[k].Weight, s.Terminals[k].MinMbps = between(rng, 0.5, 3), float64(seed%4)*between(rng, 0.1, 2)
		}
		p, want := allocate(t, s), bestOverRoutes(t, s)
		if math.Abs(p.Objective-want) > 1e-3*p.ServedMbps || bound(p) < want-1e-6*math.Abs(want) {
			t.Errorf("seed %d: the objective is %v under a bound of %v, and the best %v", seed, p.Objective, bound(p), want)
		}
	}
}

func TestEveryMixOfRadiosIsPlacedAndAllocated(t *testing.T) {
	dataSheet := &planner.Modem{Curve: []planner.CurvePoint{{SNRDB: 6, BitsPerHz: 0.5}, {SNRDB: 24, BitsPerHz: 2.5}}}
	for mix := range 24 {
		s := cell.Crowds(uint64(mix), []int{8, 60}[mix/12], 2)
		s.SNRGapDB, s.Correction = 3, waves{}
		s.Relaying = []planner.Relaying{planner.Forward, planner.Cooperative}[mix%2]
		if mix/2%2 == 0 {
			s.Station.Modem = nil
		}
		s.Drones[0].Modem = []*planner.Modem{nil, dataSheet, planner.ModemNamed("wifi6")}[mix/4%3]
		if mix%5 < 2 {
			s.Drones[1].CarrierMHz = s.Drones[0].CarrierMHz
		}
		for k := range s.Terminals {
			s.Terminals[k].TargetMbps *= 2
		}
		fixed, placed := allocate(t, s), place(t, s, planner.Settings{Warm: mix%3 > 0})
		if fixed.Objective < 0.998*bound(fixed) || placed.Objective < 0.999*fixed.Objective || placed.ServedMbps <= placed.NoDronesMbps {
			t.Errorf("mix %d: %v alone, %v under a bound of %v, and %v placed", mix, fixed.NoDronesMbps, fixed.Objective, bound(fixed), placed.Objective)
		}
	}
}

func TestNothingInReachServesNothing(t *testing.T) {
	s := cell.Crowds(1, 6, 2)
	for k := range s.Terminals {
		s.Terminals[k].Position, s.Terminals[k].MinMbps = point(90_000, float64(k), 0), 1
	}
	if p := place(t, s, planner.Settings{}); p.ServedMbps != 0 || len(p.UnmetFloors) != 6 || p.Limit.Resource != "reach" {
		t.Errorf("%+v", p)
	}
	s.Terminals[0].Position = point(100, 0, 0)
	if p := allocate(t, s); p.ServedMbps == 0 || p.Limit.String() != "the radios' reach" {
		t.Errorf("%+v", p)
	}
	s.Terminals = nil
	place(t, s, planner.Settings{})
}

func TestTheSNRGapLeavesModemsAlone(t *testing.T) {
	s := cell.Crowds(2, 12, 2)
	plain := allocate(t, s)
	s.SNRGapDB = 6
	if p := allocate(t, s); p.ServedMbps != plain.ServedMbps {
		t.Errorf("%v with a gap, and %v without", p.ServedMbps, plain.ServedMbps)
	}
}

func TestTheIdealModelGivesEachDroneItsOwnAir(t *testing.T) {
	s := paperLike(1, 10, 3)
	s = flown(s, place(t, s, planner.Settings{}))
	p, used := allocate(t, s), 0.0
	for _, g := range p.Terminals {
		for _, share := range g.Airtime {
			used += share / s.Drones[0].Airtime
		}
	}
	s.Relaying, s.HeadroomPercent, s.MarginDB, s.HandoverPercent = planner.Cooperative, 20, 3, 20
	if again := allocate(t, s); used < 1.5 || again.ServedMbps != p.ServedMbps {
		t.Errorf("three drones on one carrier use %v of its air for %v Mbit/s, and serve %v with the modems' settings", used, p.ServedMbps, again.ServedMbps)
	}
}

func TestAMarginKeepsLinksFromTheCliff(t *testing.T) {
	const cliffDB = 4
	weakestDB := func(s planner.Scenario, p planner.Plan) float64 {
		weakest := math.Inf(1)
		for k, g := range p.Terminals {
			for j, d := range s.Drones {
				if g.Airtime[d.ID] > 0 {
					lossDB := s.Environment.AirLossDB(s.Terminals[k].Position, p.Drones[j].Position, d.CarrierMHz)
					weakest = min(weakest, 10*math.Log10(d.PowerW*1e3/(d.BandwidthMHz*1e6))-s.NoiseDBmPerHz-lossDB)
				}
			}
		}
		return weakest
	}
	without := math.Inf(1)
	for seed := range uint64(6) {
		s := cell.Crowds(seed, 20, 3)
		without = min(without, weakestDB(s, place(t, s, planner.Settings{Warm: true})))
		s.MarginDB = 3
		if got := weakestDB(s, place(t, s, planner.Settings{Warm: true})); got < cliffDB+3 {
			t.Errorf("seed %d: a link in use has %v dB", seed, got)
		}
	}
	if without >= cliffDB+3 {
		t.Errorf("without a margin the weakest link has %v dB, so the test shows nothing", without)
	}
}

func TestMinDronesWithModems(t *testing.T) {
	s := cell.Crowds(3, 9, 4)
	for k := range s.Terminals {
		s.Terminals[k].TargetMbps = 4
	}
	sizing, err := planner.MinDrones(t.Context(), s, planner.Settings{})
	if err != nil || !sizing.Met || sizing.Drones == 0 {
		t.Fatalf("%+v, %v", sizing, err)
	}
	fleet := s.Drones
	s.Drones = fleet[:sizing.Drones]
	audit(t, s, sizing.Plan)
	s.Drones = fleet[:sizing.Drones-1]
	if p := place(t, s, planner.Settings{Seed: 9}); p.GapMbps < 1e-6 {
		t.Errorf("%d drones would do", len(s.Drones))
	}
}

func TestAModemPlanDependsOnItsSeedAlone(t *testing.T) {
	s := cell.Crowds(4, 12, 3)
	one, four := place(t, s, planner.Settings{Seed: 5, Workers: 1}), place(t, s, planner.Settings{Seed: 5, Workers: 4})
	if !reflect.DeepEqual(one.Drones, four.Drones) || !reflect.DeepEqual(one.Terminals, four.Terminals) {
		t.Errorf("one worker gives %v, and four %v", one.Drones, four.Drones)
	}
}

func TestWarmModemPlansSettleNearTheBest(t *testing.T) {
	for _, c := range modemReferences(t, "place-*") {
		s, moves := c.Scenario, 0
		var p planner.Plan
		for seed := range uint64(40) {
			p = place(t, s, planner.Settings{Warm: true, Seed: seed})
			if next := flown(s, p); !slices.Equal(next.Drones, s.Drones) {
				s = next
				moves++
			}
		}
		if got := share(p, c.BestKnownMbps); got < 0.95 || moves > 8 {
			t.Errorf("%s: %.3f of the gain after %d moves", c.name, got, moves)
		}
	}
}

func TestBadModemsAreNamed(t *testing.T) {
	for want, curve := range map[string][]planner.CurvePoint{
		"has 0 points":       nil,
		"the SNRs must rise": {{SNRDB: 5, BitsPerHz: 1}, {SNRDB: 5, BitsPerHz: 2}},
		"falls from 2 to 1":  {{SNRDB: 5, BitsPerHz: 2}, {SNRDB: 9, BitsPerHz: 1}},
		"SNR of NaN":         {{SNRDB: math.NaN(), BitsPerHz: 2}},
		"divide a rate":      {{SNRDB: 5, BitsPerHz: 150}},
		"delivers nothing":   {{SNRDB: 5}},
	} {
		s := cell.Crowds(1, 3, 1)
		s.Drones[0].Modem = &planner.Modem{Curve: curve}
		if got := fmt.Sprint(s.Validate()); !strings.Contains(got, "drones[0].modem.curve") || !strings.Contains(got, want) {
			t.Errorf("%q lacks %q", got, want)
		}
	}
}

// With air to spare, only the flight's price shapes the last metres, and it pulls the drone to the edge of its reach.
func TestAWarmPlanStopsWhereItsLinksStillCount(t *testing.T) {
	s := withModems(liveLike(1, 0))
	s.Environment, s.Correction, s.MarginDB, s.Drones = planner.Suburban, nil, 3, s.Drones[:1]
	s.Station.Position, s.Station.BandwidthMHz, s.Station.PowerW = point(0, 0, 10), 5, 0.1
	s.Drones[0].PowerW, s.Drones[0].Airtime, s.Drones[0].NoiseFigureDB = 0.001, 0.6, 5
	s.Terminals = []planner.Terminal{
		{ID: "far", Position: point(700, -300, 0), TargetMbps: 3, Weight: 100, NoiseFigureDB: 7},
		{ID: "near", Position: point(0, 40, 0), TargetMbps: 100, NoiseFigureDB: 7},
	}
	// A warm plan only glances around, so not every seed finds the one small patch from which the drone can relay.
	const seeds = 40
	found := 0
	for seed := range uint64(seeds) {
		if p := place(t, s, planner.Settings{Warm: true, Seed: seed, MoveCostPerM: 0.01}); p.Terminals[0].Airtime["d1"] > 0 {
			found++
		}
	}
	if found < seeds/3 {
		t.Errorf("the drone relays with %d of %d seeds", found, seeds)
	}
}
