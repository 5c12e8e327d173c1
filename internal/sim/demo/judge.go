package demo

import (
	"context"
	"time"

	"github.com/dbsd-project/dbsd/config"
	"github.com/dbsd-project/dbsd/internal/daemon/view"
	"github.com/dbsd-project/dbsd/internal/sim"
	"github.com/dbsd-project/dbsd/internal/sim/air"
	"github.com/dbsd-project/dbsd/internal/sim/trial"
	"github.com/dbsd-project/dbsd/planner"
)

// judgePeriod shares no factor with the allocation's second, so it meets allocations of every age.
const judgePeriod = 23 * step

// Summary is a demo's flight by the simulator's ground truth. Only Plans is the station's own count.
type Summary struct {
	SimulatedS float64 `json:"simulated_s"`
	Plans      int     `json:"plans"`
	air.Summary
	// ServedMbpsMean is what the published allocation delivered on the true channel, from the first second on.
	ServedMbpsMean float64 `json:"served_mbps_mean"`
	// NoDronesMbpsMean is what the station alone would deliver, even if it knew the true channel.
	NoDronesMbpsMean float64 `json:"no_drones_mbps_mean"`
	DemandMbps       float64 `json:"demand_mbps"`
}

type judge struct {
	terminal                          planner.Terminal
	demandMbps                        float64
	samples, servedMbps, noDronesMbps float64
}

func newJudge(cfg *config.Config) *judge {
	t, receiver := cfg.Terminals, cfg.Radio.Terminal
	return &judge{
		terminal:   planner.Terminal{TargetMbps: t.TargetMbps, MinMbps: t.MinMbps, AntennaGainDBi: receiver.AntennaGainDBi, NoiseFigureDB: receiver.NoiseFigureDB},
		demandMbps: t.TargetMbps * float64(cfg.Sim.Terminals),
	}
}

func (j *judge) sample(world *sim.World, allocation *view.Plan) {
	truth := world.Truth(j.terminal)
	alone := truth
	alone.Drones = nil
	best, err := planner.Allocate(context.Background(), alone)
	if err != nil {
		panic(err) // the scenario is a valid config's
	}
	j.samples++
	j.noDronesMbps += trial.DeliveredMbps(alone, best)
	if allocation != nil {
		j.servedMbps += trial.DeliveredMbps(truth, allocation.Plan)
	}
}

func (j *judge) summary(elapsed time.Duration, plans int, flight air.Summary) Summary {
	samples := max(1, j.samples)
	return Summary{
		SimulatedS: elapsed.Seconds(), Plans: plans, Summary: flight,
		ServedMbpsMean: j.servedMbps / samples, NoDronesMbpsMean: j.noDronesMbps / samples, DemandMbps: j.demandMbps,
	}
}
