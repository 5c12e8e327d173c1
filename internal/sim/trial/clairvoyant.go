package trial

import (
	"context"
	"math/rand/v2"

	"github.com/dbsd-project/dbsd/internal/daemon/replan"
	"github.com/dbsd-project/dbsd/planner"
)

// runClairvoyant knows the true channel and the true positions, moves its drones in no time, and needs no ways home.
func runClairvoyant(ctx context.Context, s Settings, _ Policy) (Score, error) {
	var sum, samples float64
	met := floors{}
	world, places, random := s.world(), s.pads(), rand.New(rand.NewPCG(s.Seed, 0))
	for elapsed := step; elapsed <= s.Warmup+s.Duration && ctx.Err() == nil; elapsed += step {
		world.Step(step)
		if !s.judged(elapsed) || int(elapsed/judgeEvery)%(1+s.ClairvoyantSkips) != 0 {
			continue
		}
		plan, err := s.search(ctx, s.withinRoom(s.truth(world, places)), random)
		if err != nil {
			return Score{}, err
		}
		places = replan.Places(plan)
		sum += DeliveredMbps(s.truth(world, places), plan)
		met.note(elapsed, s.truth(world, places), plan)
		samples++
	}
	return Score{DeliveredMbps: sum / max(1, samples), PlacedMbps: sum / max(1, samples), floors: met, placedFloors: met}, nil
}

// search takes the better of a plan from scratch and one from the last best places, with flight free.
func (s Settings) search(ctx context.Context, truth planner.Scenario, random *rand.Rand) (planner.Plan, error) {
	settings := planner.Settings{Seed: random.Uint64(), Workers: 1, ClearanceM: s.Station.Room.ClearanceM, MoveCostPerM: 1e-9}
	cold, err := planner.Place(ctx, truth, settings)
	if err != nil {
		return cold, err
	}
	settings.Warm = true
	warm, err := planner.Place(ctx, truth, settings)
	if cold.Objective > warm.Objective {
		return cold, err
	}
	return warm, err
}

// withinRoom gives a scenario the limits that the replanner's goals keep.
func (s Settings) withinRoom(scenario planner.Scenario) planner.Scenario {
	scenario.MinSeparationM = s.Station.Room.SeparationM
	scenario.Airspace = s.Station.Room.Narrow(scenario.Airspace)
	return scenario
}
