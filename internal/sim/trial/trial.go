// Package trial judges ways of placing drones in closed loop, by the rate that they deliver on a simulated true channel.
package trial

import (
	"context"
	"fmt"
	"time"

	"github.com/dbsd-project/dbsd/geo"
	"github.com/dbsd-project/dbsd/internal/daemon/replan"
	"github.com/dbsd-project/dbsd/internal/sim/ground"
	"github.com/dbsd-project/dbsd/planner"
)

const (
	// step is also the age of an allocation when it is judged: half of the second for which it holds.
	step = 500 * time.Millisecond
	// judgeEvery shares no factor with the periods of plans and reports, so it meets every phase of them.
	judgeEvery = 7 * time.Second
	prefix     = "dbsd"
)

// Policy is a way to place the drones and to share the radio resources.
type Policy string

// The policies. Only Learning and Clairvoyant allocate on anything but the plain model.
const (
	NoDrones    Policy = "no drones"
	Static      Policy = "static placement"
	KMeans      Policy = "k-means following"
	ModelOnly   Policy = "model only"
	Learning    Policy = "learning"
	Clairvoyant Policy = "clairvoyant"
)

// Settings describe one world and the station in it.
type Settings struct {
	Seed uint64
	// City adds buildings, shadowing and device offsets. Without it the model is right.
	City      bool
	Terminals int
	// TargetMbps and MinMbps apply to every terminal.
	TargetMbps, MinMbps float64
	Station             replan.Settings
	// Warmup is the time in which the drones leave their pads. It is not judged; Duration, after it, is.
	Warmup, Duration time.Duration
}

// Score is what a policy achieved in one world.
type Score struct {
	DeliveredMbps float64
	// PlacedMbps is what the same places would deliver with an allocation made on the truth.
	PlacedMbps float64
	// FlownM is by all drones together, in the judged time. It is zero for instant moves.
	FlownM float64
	// The errors are the learner's at the end, and zero without one.
	ModelErrorDB, LearnedErrorDB float64
}

// Run flies one policy through one world. The same settings give the same score.
func Run(ctx context.Context, s Settings, policy Policy) (Score, error) {
	s.Station.Seed = s.Seed
	s.Station.Workers = 1
	run := runStation
	if policy == Clairvoyant {
		run = runClairvoyant
	}
	score, err := run(ctx, s, policy)
	if err != nil {
		return Score{}, fmt.Errorf("%s, seed %d: %w", policy, s.Seed, err)
	}
	return score, ctx.Err()
}

func (s Settings) world() *ground.World {
	low, high := s.Station.Scenario.Airspace.Bounds()
	return ground.NewWorld(ground.Settings{
		Seed: s.Seed, Site: s.Station.Site, Prefix: prefix, Terminals: s.Terminals, City: s.City,
		RangeM: 0.8 * (high.EastM - low.EastM) / 2, Radio: s.Station.Scenario,
	})
}

// judged reports whether the rate is measured at this time.
func (s Settings) judged(elapsed time.Duration) bool {
	return elapsed > s.Warmup && elapsed%judgeEvery == step
}

// truth returns the world as it is, with the first drones at the given places and no others.
func (s Settings) truth(world *ground.World, places []geo.Point) planner.Scenario {
	scenario := s.Station.Scenario
	scenario.MarginDB = min(scenario.MarginDB, replan.AllocationMarginDB)
	scenario.Drones = append([]planner.Drone(nil), scenario.Drones[:len(places)]...)
	for j, at := range places {
		scenario.Drones[j].Position = at
	}
	for _, t := range world.Terminals() {
		scenario.Terminals = append(scenario.Terminals, planner.Terminal{
			ID: t.ID, TargetMbps: s.TargetMbps, MinMbps: s.MinMbps,
			AntennaGainDBi: s.Station.TerminalGainDBi, NoiseFigureDB: s.Station.TerminalNoiseFigureDB,
		})
	}
	return world.Truth(scenario)
}

// pads returns where the drones start: in a row beside the station, at the floor.
func (s Settings) pads() []geo.Point {
	const spacingM = 40
	pads := make([]geo.Point, len(s.Station.Scenario.Drones))
	for j := range pads {
		pads[j] = geo.Point{EastM: spacingM * float64(j+1), UpM: s.Station.Room.FloorM}
	}
	return pads
}
