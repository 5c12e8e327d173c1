package swarm

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/dbsd-project/dbsd/geo"
)

const (
	// firmBudget is the share of the drones' gain that a firmer placement may cost at most. A loss counts for ever
	// more beyond cheapLoss, which keeps the budget for the strains that would break the promise.
	firmBudget = 0.008
	cheapLoss  = 0.002
	// strainPrice is the share of that gain which a unit of strain is worth.
	strainPrice = 20
	// slightStrain is that of links whose steps match their curves.
	slightStrain = 1.5e-4
)

// firm trades a little of the objective for a placement whose promise holds on real radios. The objective
// is flat around its peak, so a few metres often bring a link onto the next step of its modem, or away from
// the cliff, for next to nothing. Neither has a gradient, so this is a random local search.
func (s *search) firm(ctx context.Context) {
	s.Exact.Place(s.best.At)
	strain := s.Exact.Strain(s.best.Allocation)
	gain := s.gainAt(s.best.Objective)
	least := max(s.best.Objective-firmBudget*gain, s.start.Objective)
	peak := s.best.Objective
	cost := func(objective, strain float64) float64 {
		loss := (peak - objective) / gain
		return loss + math.Pow(max(loss, 0), 3)/(cheapLoss*cheapLoss) + strainPrice*strain
	}
	rng := rand.New(rand.NewPCG(s.Seed, math.MaxUint64))
	for try := s.firmTries(); try > 0 && strain > slightStrain && ctx.Err() == nil; try-- {
		at := s.nudged(s.best.At, rng)
		if at == nil {
			continue
		}
		s.Exact.Place(at)
		r := Result{at, s.solver.Beat(ctx, &s.Exact.Problem, s.best.Prices, least)}
		if r.Objective < least || r.Shortfall > s.best.Shortfall || s.meetsTargets(s.best) && !s.meetsTargets(r) {
			continue
		}
		if next := s.Exact.Strain(r.Allocation); cost(r.Objective, next) < cost(s.best.Objective, strain) {
			s.best = r.clone()
			strain = next
		}
	}
}

// nudged returns a placement with one drone moved a little, or nil if that is too near another.
func (s *search) nudged(from []geo.Point, rng *rand.Rand) []geo.Point {
	at := slices.Clone(from)
	j := s.movable[rng.IntN(len(s.movable))]
	reachM := (50 + at[j].DistanceM(s.Network.Station)) * 0.001 * math.Pow(150, rng.Float64())
	step := geo.Point{EastM: rng.NormFloat64(), NorthM: rng.NormFloat64(), UpM: 0.05 * rng.NormFloat64()}
	to := at[j].Add(step.Scale(reachM))
	station := s.Network.Station.AtHeight(at[j].UpM)
	rangeM := station.DistanceM(at[j])
	switch rng.IntN(3) {
	case 0: // around the station, which keeps the backhaul on its step
		to = to.AtHeight(at[j].UpM)
		to = station.Lerp(to, rangeM/station.DistanceM(to))
	case 1: // straight in or out, which is the shortest way to another
		to = station.Lerp(at[j], 1+step.EastM*reachM/rangeM)
	}
	at[j] = s.Room.Step(j, at[j], to)
	if !s.Room.Apart(at, j) {
		return nil
	}
	return at
}
