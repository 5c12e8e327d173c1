package swarm

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/dbsd-project/dbsd/geo"
	"github.com/dbsd-project/dbsd/planner/internal/alloc"
)

// A warm plan's prices of movement, as shares of what the drones add to the objective.
const (
	defaultMoveCost = 1e-6  // for each metre
	leastFleetGain  = 0.004 // for moving at all
	leastDroneGain  = 0.001 // shared among the drones, for moving each
)

// fewTerminals is the size up to which the hull and the exact objective may peak at different places.
const fewTerminals = 40

// shortlist keeps the best few distinct placements.
func (w *swarm) shortlist(p *placement) {
	size := w.finalistCount()
	if math.IsInf(p.score, 0) || math.IsNaN(p.score) || len(w.finalists) == size && p.score <= w.finalists[size-1].score {
		return
	}
	at := slices.IndexFunc(w.finalists, func(f placement) bool { return w.sameHill(f.at, p.at) })
	switch {
	case at >= 0 && p.score <= w.finalists[at].score:
		return
	case at >= 0:
		w.finalists[at].copy(p)
	case len(w.finalists) < size:
		w.finalists = append(w.finalists, p.clone())
	default:
		w.finalists[size-1].copy(p)
	}
	slices.SortStableFunc(w.finalists, func(a, b placement) int { return cmp.Compare(b.score, a.score) })
}

func (w *swarm) sameHill(a, b []geo.Point) bool {
	paired := w.climbers[0].next
	copy(paired, b)
	w.pair(a, paired)
	for j, p := range a {
		if p.DistanceM(paired[j]) > 0.1*p.DistanceM(w.Network.Station) {
			return false
		}
	}
	return true
}

// shorten gives alike drones the nearest goals, where that cannot change the objective.
func (c *climber) shorten(p *placement) {
	if !c.interchangeable {
		return
	}
	before := c.next
	copy(before, p.at)
	if !c.nearest(p.at) {
		return
	}
	p.score += c.moveCost * (flightM(c.From, before) - flightM(c.From, p.at))
	copy(c.trial.prices, p.prices)
	for j, at := range p.at {
		p.prices[c.links.Air(j)] = c.trial.prices[c.links.Air(slices.Index(before, at))]
	}
}

// conclude judges the finalists that might beat the best so far, then spares what flights it can.
func (w *swarm) conclude(explore, ctx context.Context) {
	for i, f := range w.finalists {
		if w.Warm && (i == 2 || i == 1 && w.curved && w.settled()) {
			break
		}
		needed := w.net(w.best)
		if w.Warm {
			needed = max(needed, w.start.Objective+leastFleetGain*w.gain-w.flightCost(f.at))
		}
		// A coarse climb ends a little short of the top.
		if f.score+0.003*w.gain > needed && !w.unbeatable(w.best) && (i == 0 || explore.Err() == nil) {
			w.judge(explore, ctx, f)
		}
	}
	for left := w.shakes(); left > 0; left-- {
		if !w.shake(explore) {
			left--
		}
	}
	if w.Warm && w.best.Objective-w.start.Objective > leastFleetGain*w.gain {
		w.spare(explore)
	}
	if w.Warm && w.best.Objective-w.start.Objective <= leastFleetGain*w.gain && w.start.Shortfall <= w.best.Shortfall {
		w.best = w.start
	}
}

// judge climbs finely, allocates exactly, and keeps the result if it is the best. Where the allocation
// falls short of the hull, it climbs on with each terminal's helpers fixed, which is the exact objective.
func (w *swarm) judge(explore, ctx context.Context, p placement) {
	c := w.climbers[0]
	c.forget()
	if explore.Err() == nil {
		c.climb(explore, &p, fine, w.net(w.best)-1e-4*w.stake)
	}
	hull, last := p.score, math.Inf(-1)
	for round := 0; round < w.polishRounds() && hull > w.net(w.best) && w.Room.Separate(p.at); round++ {
		c.smooth.Helpers = nil
		c.shorten(&p)
		r := w.challenge(ctx, p.at, p.prices, 0)
		w.keepIfBetter(r)
		net := w.net(r)
		if len(r.Grants) > fewTerminals || hull-net < 3e-4*w.gain || net-last < 1e-4*w.gain || w.unbeatable(r) || explore.Err() != nil {
			break
		}
		last = net
		c.smooth.Helpers = w.helpersOf(r)
		c.climb(explore, &p, fine, math.Inf(-1))
	}
	// A correction or a channel makes alike drones differ, but often by less than the flights that pairing saves.
	if at := slices.Clone(w.best.At); !w.interchangeable && explore.Err() == nil && w.nearest(at) {
		if r := w.challenge(ctx, at, nil, 1e-4*w.stake); w.net(r) >= w.net(w.best)-1e-4*w.stake && r.Objective >= w.start.Objective {
			w.best = r.clone()
		}
	}
}

func (s *search) helpersOf(r Result) []uint64 {
	helpers := make([]uint64, len(r.Grants))
	for k, g := range r.Grants {
		if s.Exact.Forward && g.Rate == 0 {
			helpers[k] = alloc.AnyRoute
		}
	}
	for _, help := range r.Helps {
		helpers[help.Terminal] |= 1 << uint(help.Drone)
	}
	return helpers
}

// spare leaves each drone where it is if its flight earns too little.
func (w *swarm) spare(ctx context.Context) {
	c, least := w.climbers[0], leastDroneGain*w.gain/float64(len(w.movable))
	p := placement{at: slices.Clone(w.best.At), prices: slices.Clone(w.best.Prices)}
	c.forget()
	c.value(ctx, &p, w.width(fine), math.Inf(-1))
	for _, j := range w.movable {
		c.trial.copy(&p)
		c.trial.at[j] = w.start.At[j]
		if ctx.Err() != nil || !w.Room.Apart(c.trial.at, j) {
			continue
		}
		c.value(ctx, &c.trial, w.width(fine), p.score-1e-2*w.stake)
		if c.trial.score >= p.score-least {
			p.copy(&c.trial)
		}
	}
	if ctx.Err() != nil || slices.Equal(p.at, w.best.At) {
		return
	}
	r := w.challenge(ctx, p.at, p.prices, leastDroneGain*w.gain)
	if w.net(r) >= w.net(w.best)-leastDroneGain*w.gain && r.Shortfall <= w.best.Shortfall && (w.unbeatable(r) || !w.unbeatable(w.best)) {
		w.best = r.clone()
	}
}

// end gives the chosen allocation the work that it was spared during the search.
func (s *search) end(ctx, explore context.Context, outcome Outcome) (Result, Outcome) {
	hasty := s.best.Outcome == alloc.OutOfWork && !slices.Equal(s.best.At, s.start.At) && len(s.best.Grants) <= fewTerminals
	if (hasty || s.best.Outcome == alloc.OutOfTime) && ctx.Err() == nil {
		if r := s.allocate(ctx, s.best.At, s.best.Prices); r.Objective >= s.best.Objective {
			s.best = r
		}
	}
	if s.Trace != nil {
		s.Trace(s.best.At, s.best.Objective)
	}
	switch {
	case s.meetsTargets(s.best):
		outcome = TargetsMet
	case explore.Err() != nil:
		outcome = OutOfTime
	}
	return s.best, outcome
}
