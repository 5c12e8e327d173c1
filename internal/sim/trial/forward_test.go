package trial

import (
	"math"
	"testing"
	"time"

	"github.com/dbsd-project/dbsd/geo"
	"github.com/dbsd-project/dbsd/internal/study/cell"
	"github.com/dbsd-project/dbsd/planner"
)

func TestAPlanWithModemsOnTheTruthDeliversItsOwnRates(t *testing.T) {
	for seed := range uint64(16) {
		truth := cell.Crowds(seed, 15, 3)
		if seed%2 == 0 {
			truth.Relaying = planner.Cooperative
		}
		if seed%3 == 0 {
			truth.Drones[1].CarrierMHz = truth.Drones[0].CarrierMHz
		}
		plan, err := planner.Allocate(t.Context(), truth)
		if err != nil {
			t.Fatal(err)
		}
		for k, got := range DeliveredRates(truth, plan) {
			if want := plan.Terminals[k].RateMbps; math.Abs(got-want) > 1e-6 {
				t.Errorf("seed %d: terminal %d gets %v Mbit/s of a planned %v", seed, k, got, want)
			}
		}
	}
}

func TestOverloadedRadiosShareThemselvesOut(t *testing.T) {
	// Every link is at its modem's top rate: 73.7 Mbit/s from the station, and 0.6 of 59.54 on the drones' one carrier.
	truth := cell.Site(2, 1000)
	truth.Drones[1].CarrierMHz = truth.Drones[0].CarrierMHz
	for _, id := range []string{"a", "b", "c", "far"} {
		truth.Terminals = append(truth.Terminals, planner.Terminal{ID: id, Position: geo.Point{EastM: 45}, TargetMbps: 1000})
	}
	truth.Terminals[3].Position.EastM = 50_000
	via := func(id, drone string, mbps float64) planner.Grant {
		return planner.Grant{ID: id, RateMbps: mbps, Airtime: map[string]float64{drone: 0.1}}
	}
	const airMbps = 0.6 * 59.54
	for _, c := range []struct {
		grants []planner.Grant
		want   [4]float64
	}{
		{[]planner.Grant{{ID: "a", RateMbps: 10}, {ID: "b", RateMbps: 50}, {ID: "c", RateMbps: 90}}, [4]float64{10, 31.85, 31.85}},
		{[]planner.Grant{via("a", "d1", 15), via("b", "d2", 45)}, [4]float64{airMbps / 4, 3 * airMbps / 4}},
		{[]planner.Grant{{ID: "a", RateMbps: 70}, {ID: "far", RateMbps: 70}, via("b", "gone", 70)}, [4]float64{70}},
	} {
		for k, got := range DeliveredRates(truth, planner.Plan{Terminals: c.grants}) {
			if math.Abs(got-c.want[k]) > 1e-6 {
				t.Errorf("%+v: terminal %d gets %v Mbit/s, not %v", c.grants, k, got, c.want[k])
			}
		}
	}
}

func TestLearningPaysWithRealModems(t *testing.T) {
	s := PortableCell()
	s.Seed, s.Duration = 1, 3*time.Minute
	scores := compared(t, s, NoDrones, ModelOnly, Learning)
	if share := scores.Share(ModelOnly, NoDrones, Learning).Value; !(share > 0 && share < 0.95) {
		t.Errorf("the plain model has %.2f of learning's gain", share)
	}
}
