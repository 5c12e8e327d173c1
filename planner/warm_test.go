package planner_test

import (
	"slices"
	"testing"

	"github.com/dbsd-project/dbsd/planner"
)

func flightM(s planner.Scenario, p planner.Plan) (total float64) {
	for j, d := range s.Drones {
		total += d.Position.DistanceM(p.Drones[j].Position)
	}
	return total
}

func TestWarmPlanIgnoresJitter(t *testing.T) {
	scenarios := []planner.Scenario{liveLike(1, 12), liveLike(2, 30)}
	for _, c := range references(t, "place-[fpt]*") {
		scenarios = append(scenarios, c.Scenario)
	}
	for i, s := range scenarios {
		s = flown(s, place(t, s, planner.Settings{}))
		for seed := range uint64(4) {
			if p := place(t, walked(s, seed, 3), planner.Settings{Warm: true, Seed: seed}); flightM(s, p) > 0 {
				t.Errorf("scenario %d, seed %d: flies %v m", i, seed, flightM(s, p))
			}
		}
	}
}

func TestWarmPlanStaysWhenTargetsAreMet(t *testing.T) {
	s := references(t, "allocate-06")[0].Scenario
	if p := place(t, s, planner.Settings{Warm: true}); flightM(s, p) > 0 || p.Stopped != planner.StoppedTargetsMet {
		t.Errorf("flies %v m, and stopped as %q", flightM(s, p), p.Stopped)
	}
}

func TestWarmPlanKeepsUpWithAColdOne(t *testing.T) {
	for seed := range uint64(8) {
		s := liveLike(seed, 24)
		for _, start := range []string{"above the pads", "where the crowds were"} {
			cold, warm := place(t, s, planner.Settings{}), place(t, s, planner.Settings{Warm: true, Seed: seed})
			if got := share(warm, cold.ServedMbps); got < 0.99 {
				t.Errorf("seed %d, from %s: %.2f %% of the gain", seed, start, 100*got)
			}
			s = flown(liveLike(seed+50, 24), warm)
		}
	}
}

func TestMoveCostHoldsDronesBack(t *testing.T) {
	s := paperLike(1, 10, 3)
	start, previous := allocate(t, s), 1e9
	for _, cost := range []float64{0.001, 0.03, 10} {
		p := place(t, s, planner.Settings{Warm: true, MoveCostPerM: cost})
		if flown := flightM(s, p); flown >= previous || p.Objective-start.Objective < cost*flown {
			t.Errorf("at %v a metre, %v m of flight gain %v", cost, flown, p.Objective-start.Objective)
		}
		previous = flightM(s, p)
	}
}

func TestAlikeDronesTakeTheNearestGoals(t *testing.T) {
	for seed := range uint64(10) {
		s := paperLike(seed, 12, 4)
		p := place(t, s, planner.Settings{Warm: seed%2 == 0})
		for rng := seeded(seed); rng.IntN(200) > 0; {
			other := p
			other.Drones = slices.Clone(p.Drones)
			rng.Shuffle(len(other.Drones), func(i, j int) { other.Drones[i], other.Drones[j] = other.Drones[j], other.Drones[i] })
			if flightM(s, other) < flightM(s, p)-1e-6 {
				t.Fatalf("seed %d: flies %v m where %v m would do", seed, flightM(s, p), flightM(s, other))
			}
		}
	}
}
