// Package trial judges ways of placing drones in closed loop, by the rate that they deliver on a simulated true channel.
package trial

import (
	"context"
	"fmt"
	"time"

	"github.com/dbsd-project/dbsd/geo"
	"github.com/dbsd-project/dbsd/internal/daemon/replan"
	"github.com/dbsd-project/dbsd/internal/sim/ground"
	"github.com/dbsd-project/dbsd/internal/wayhome"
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
	City bool
	// Rays, if not nil, stand in for the town and its people.
	Rays      *Rays
	Terminals int
	// TargetMbps and MinMbps apply to every terminal.
	TargetMbps, MinMbps float64
	Station             replan.Settings
	// Warmup is the time in which the drones leave their pads. It is not judged; Duration, after it, is.
	Warmup, Duration time.Duration
	// ClairvoyantSkips is how many judged times the clairvoyant leaves out after each that it takes, since its searches are slow.
	ClairvoyantSkips int
}

// Score is what a policy achieved in one world.
type Score struct {
	DeliveredMbps float64
	// PlacedMbps is what the same places would deliver with an allocation made on the truth.
	PlacedMbps float64
	// FlownM is by all drones together, in the judged time. It is zero for instant moves.
	FlownM float64
	// The errors are the learner's at the end, and zero without one.
	ModelErrorDB, LearnedErrorDB, UnvisitedErrorDB float64
	// floors go with DeliveredMbps, and placedFloors with PlacedMbps.
	floors, placedFloors floors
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

// world is what the station cannot see.
type world interface {
	Step(dt time.Duration)
	Terminals() []ground.Terminal
	Truth(s planner.Scenario) planner.Scenario
	Messages(now time.Time, airborne map[string]geo.Point) []ground.Message
}

func (s Settings) world() world {
	if s.Rays != nil {
		return newStreets(s)
	}
	radio := s.Station.Scenario
	radio.Terrain = s.trueGround()
	low, high := radio.Airspace.Bounds()
	return ground.NewWorld(ground.Settings{
		Seed: s.Seed, Site: s.Station.Site, Prefix: prefix, Terminals: s.Terminals, City: s.City,
		RangeM: 0.8 * (high.EastM - low.EastM) / 2, Radio: radio,
		TerminalGainDBi: s.Station.TerminalGainDBi, TerminalNoiseFigureDB: s.Station.TerminalNoiseFigureDB,
	})
}

// judged reports whether the rate is measured at this time.
func (s Settings) judged(elapsed time.Duration) bool {
	return elapsed > s.Warmup && elapsed%judgeEvery == step
}

// truth returns the world as it is, with the first drones at the given places and no others.
func (s Settings) truth(world world, places []geo.Point) planner.Scenario {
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

// pads returns where the drones start: at the floor, in a ring round the station.
func (s Settings) pads() []geo.Point {
	const spacingM = 40
	count := len(s.Station.Scenario.Drones)
	pads := wayhome.Ring(count, max(spacingM/2, wayhome.RingRadiusM(count, spacingM)))
	for j := range pads {
		pads[j].UpM = s.groundUpM(pads[j]) + s.Station.Room.FloorM
	}
	return pads
}

func (s Settings) groundUpM(p geo.Point) float64 {
	upM, _ := s.Station.Scenario.Airspace.GroundUpM(p)
	return upM
}

// homes returns each drone's return to the ground under its start.
func (s Settings) homes() (members []wayhome.Member) {
	for j, pad := range s.pads() {
		members = append(members, wayhome.Member{
			ID: s.Station.Scenario.Drones[j].ID, Return: wayhome.Return{Home: pad.AtHeight(s.groundUpM(pad)), UpM: pad.UpM, DirectWithinM: wayhome.ConeM},
		})
	}
	return members
}
