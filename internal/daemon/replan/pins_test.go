package replan_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/dbsd-project/dbsd/geo"
)

// The pins are on d1's side of the pads, from where its way home passes no other pad.
func TestTheOthersAreArrangedRoundAPin(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for range 8 {
		r := newRuledRig(t)
		r.settle()
		north, east := math.Sincos(random.Float64() - 0.3)
		place := geo.Point{EastM: east, NorthM: north}.Scale(300 + 500*random.Float64()).AtHeight(50 + 60*random.Float64())
		r.Pins = map[string]geo.Point{"d1": place}
		r.Drones[0].Goal = &place
		result := r.plan()
		r.auditWays()
		if result.Goals["d1"] != place || len(result.Plan.NoWayHome) > 0 {
			t.Fatalf("with d1 pinned at %v the goals are %v: %s", place, result.Goals, result.Decision.Text)
		}
		if again := r.settle(); again.Goals["d1"] != place {
			t.Errorf("d1 was moved from %v to %v", place, again.Goals["d1"])
		}
	}
}

func TestAPinnedDroneStillServes(t *testing.T) {
	r := newRig(t)
	r.Drones = r.Drones[:1]
	r.Drones[0].Goal = new(square.AtHeight(100))
	r.Pins = map[string]geo.Point{"d1": square.AtHeight(100)}
	if plan := r.plan().Plan; plan.Drones[0].Local != r.Pins["d1"] || plan.ServedMbps < 1.1*plan.NoDronesMbps {
		t.Errorf("d1 is planned at %v, for %.1f Mbit/s against %.1f without it", plan.Drones[0].Local, plan.ServedMbps, plan.NoDronesMbps)
	}
}

func TestOtherSettingsAreDueAtOnce(t *testing.T) {
	r := newRig(t)
	r.plan()
	next, err := r.With(r.settings)
	if err != nil || r.Due(r.Snapshot) || !next.Due(r.Snapshot) {
		t.Errorf("a plan is not due for just the new settings (%v)", err)
	}
}
