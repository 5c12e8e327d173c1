package demo

import (
	"context"
	"slices"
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

// servedShare is the part of its target with which a terminal counts as served.
const servedShare = 0.9

// Summary is a demo's flight by the simulator's ground truth. Only Plans is the station's own count.
type Summary struct {
	SimulatedS float64 `json:"simulated_s"`
	Plans      int     `json:"plans"`
	air.Summary
	// PeopleServedMean is how many of the People got nine tenths of their target or more, and NoDronesPeopleMean
	// how many would have from the station alone.
	PeopleServedMean   float64 `json:"people_served_mean"`
	NoDronesPeopleMean float64 `json:"no_drones_people_mean"`
	People             int     `json:"people"`
	// ServedMbpsMean is what the published allocation delivered on the true channel, from the first second on.
	ServedMbpsMean float64 `json:"served_mbps_mean"`
	// NoDronesMbpsMean is what the station alone would deliver, even if it knew the true channel.
	NoDronesMbpsMean float64 `json:"no_drones_mbps_mean"`
	DemandMbps       float64 `json:"demand_mbps"`
	// PromisedMbpsMean is what that allocation said it would deliver.
	PromisedMbpsMean float64 `json:"promised_mbps_mean"`
	// Handovers counts the changes of a served terminal's route from one sample to the next.
	Handovers int `json:"handovers"`
}

// service sums what was delivered over the samples.
type service struct{ mbps, people float64 }

func (s *service) add(truth planner.Scenario, allocation planner.Plan) {
	for k, mbps := range trial.DeliveredRates(truth, allocation) {
		s.mbps += mbps
		if mbps >= servedShare*truth.Terminals[k].TargetMbps {
			s.people++
		}
	}
}

type judge struct {
	terminal              planner.Terminal
	people                int
	samples, promisedMbps float64
	// routes names each terminal's drone, and is empty for the direct route.
	routes           map[string]string
	handovers        int
	served, noDrones service
}

func newJudge(cfg *config.Config) *judge {
	t := cfg.Terminals
	receiver := cfg.Radio.Terminal
	return &judge{
		terminal: planner.Terminal{TargetMbps: t.TargetMbps, MinMbps: t.MinMbps, AntennaGainDBi: receiver.AntennaGainDBi, NoiseFigureDB: receiver.NoiseFigureDB},
		people:   cfg.Sim.Terminals,
	}
}

func (j *judge) sample(world *sim.World, allocation *view.Plan) {
	truth := world.Truth(j.terminal)
	// The station alone gets every advantage: it knows the true channel, so it keeps no headroom, and it spends
	// none of its band on the floors of people whom it barely reaches.
	alone := truth
	alone.Terminals = slices.Clone(truth.Terminals)
	for k := range alone.Terminals {
		alone.Terminals[k].MinMbps = 0
	}
	alone.Drones = nil
	alone.HeadroomPercent = 0
	best, err := planner.Allocate(context.Background(), alone)
	if err != nil {
		panic(err) // the scenario is a valid config's
	}
	j.samples++
	j.noDrones.add(alone, best)
	if allocation != nil {
		j.served.add(truth, allocation.Plan)
		j.promisedMbps += allocation.ServedMbps
	}
	if allocation != nil && truth.Relaying == planner.Forward {
		j.countHandovers(allocation.Terminals)
	}
}

func (j *judge) countHandovers(grants []planner.Grant) {
	routes := make(map[string]string, len(grants))
	for _, grant := range grants {
		before, known := j.routes[grant.ID]
		route := before
		if grant.RateMbps > 0 {
			route = ""
		}
		for drone := range grant.Airtime {
			route = drone
		}
		if known && route != before {
			j.handovers++
		}
		if known || grant.RateMbps > 0 {
			routes[grant.ID] = route
		}
	}
	j.routes = routes
}

func (j *judge) summary(elapsed time.Duration, plans int, flight air.Summary) Summary {
	samples := max(1, j.samples)
	return Summary{
		SimulatedS: elapsed.Seconds(), Plans: plans, Summary: flight,
		PeopleServedMean: j.served.people / samples, NoDronesPeopleMean: j.noDrones.people / samples, People: j.people,
		ServedMbpsMean: j.served.mbps / samples, NoDronesMbpsMean: j.noDrones.mbps / samples,
		DemandMbps: j.terminal.TargetMbps * float64(j.people), PromisedMbpsMean: j.promisedMbps / samples, Handovers: j.handovers,
	}
}
