package trial

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/dbsd-project/dbsd/geo"
	"github.com/dbsd-project/dbsd/planner"
)

// drawn returns a seeded world with radios that differ, and its best allocation.
func drawn(t *testing.T, seed uint64) (planner.Scenario, planner.Plan) {
	t.Helper()
	s, random := Defaults(), rand.New(rand.NewPCG(seed, 0))
	s.Seed, s.Terminals, s.City, s.TargetMbps = seed, 8, seed%4 != 0, 30+100*random.Float64()
	s.Station.TerminalGainDBi, s.Station.Scenario.Station.AntennaGainDBi = 3*random.Float64(), 3*random.Float64()
	places := s.pads()
	for j := range places {
		places[j] = geo.Point{EastM: 300 * random.NormFloat64(), NorthM: 300 * random.NormFloat64(), UpM: 115}
		d := &s.Station.Scenario.Drones[j]
		d.AntennaGainDBi, d.BandwidthMHz, d.Airtime = 5*random.Float64(), 10+30*random.Float64(), random.Float64()
	}
	truth := s.truth(s.world(), places)
	plan, err := planner.Allocate(t.Context(), truth)
	if err != nil {
		t.Fatal(err)
	}
	return truth, plan
}

func TestAnAllocationOnTheTruthDeliversThePlannersOwnRates(t *testing.T) {
	var relayedMbps float64
	for seed := range uint64(24) {
		truth, plan := drawn(t, seed)
		relayedMbps += plan.ServedMbps - plan.NoDronesMbps
		for _, grant := range plan.Terminals {
			got := DeliveredMbps(truth, planner.Plan{Terminals: []planner.Grant{grant}})
			if math.Abs(got-grant.RateMbps) > 1e-3*grant.RateMbps+1e-6 {
				t.Errorf("seed %d: %s gets %.4f Mbit/s of a planned %.4f", seed, grant.ID, got, grant.RateMbps)
			}
		}
	}
	if relayedMbps < 500 {
		t.Errorf("the drones add only %.0f Mbit/s in all, which tests too little", relayedMbps)
	}
}

func TestAWrongBeliefNeverDeliversMoreThanTheTruth(t *testing.T) {
	for seed := range uint64(12) {
		truth, _ := drawn(t, seed)
		for k := range truth.Terminals {
			truth.Terminals[k].MinMbps = 0
		}
		belief := truth
		belief.Correction, belief.Environment = nil, planner.Urban
		best, _ := planner.Allocate(t.Context(), truth)
		wrong, _ := planner.Allocate(t.Context(), belief)
		if got := DeliveredMbps(truth, wrong); got > *best.BoundMbps+1e-6 || got <= 0 {
			t.Errorf("seed %d: %.2f Mbit/s, and the bound is %.2f", seed, got, *best.BoundMbps)
		}
	}
}

type noBackhaul struct{ plainModel }

func (noBackhaul) BackhaulDB(int, geo.Point) float64 { return 150 }

func TestADroneThatCannotDecodeIsAsGoodAsNone(t *testing.T) {
	truth, plan := drawn(t, 4)
	deaf, gone := truth, truth
	deaf.Correction, gone.Drones = noBackhaul{}, nil
	if got, want := DeliveredMbps(deaf, plan), DeliveredMbps(gone, plan); got != want || got >= plan.ServedMbps-1 {
		t.Errorf("%.2f Mbit/s with deaf drones, %.2f with none, and %.2f planned", got, want, plan.ServedMbps)
	}
}
