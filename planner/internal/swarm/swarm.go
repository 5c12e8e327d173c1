package swarm

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/dbsd-project/dbsd/geo"
)

// swarm moves in lockstep: particles see the leader of the iteration before, so they can run in any order.
type swarm struct {
	*search
	particles []particle
	climbers  []*climber
	leader    placement
	finalists []placement // by falling score
	// startScore is the start's objective or, with modems or terrain, its score. There the hull can lie so far above the
	// exact objective that the start would seem to be beaten by itself.
	startScore float64
}

// Search returns the best placement that it finds, and never one worse than the room's start.
func Search(ctx context.Context, task Task) (Result, Outcome) {
	s, explore, conclude, cancel := begin(ctx, task)
	defer cancel()
	outcome := Converged
	s.traced = s.start
	for round := 0; round < s.rounds() && !s.unbeatable(s.best) && !s.hopeless() && (round == 0 || explore.Err() == nil && !s.matchesFree()); round++ {
		w := newSwarm(s, round)
		outcome = w.run(explore)
		w.conclude(explore, conclude)
	}
	if len(s.movable) > 0 && s.hilly() && !s.Warm {
		s.refine(explore)
	}
	if len(s.movable) > 0 && s.curved && !s.Warm {
		s.firm(explore)
	}
	return s.end(conclude, explore, outcome)
}

func newSwarm(s *search, round int) *swarm {
	n := len(s.From)
	w := &swarm{search: s, particles: make([]particle, s.particleCount()), startScore: s.start.Objective}
	w.leader = placement{slices.Clone(s.start.At), slices.Clone(s.start.Prices), math.Inf(-1)}
	for i := range w.particles {
		w.particles[i] = particle{
			placement: w.leader.clone(), best: w.leader.clone(), velocity: make([]geo.Point, n),
			rng: rand.New(rand.NewPCG(s.Seed, uint64(round*len(w.particles)+i))),
		}
	}
	for range min(s.Workers, len(w.particles)) {
		w.climbers = append(w.climbers, s.newClimber())
	}
	return w
}

func (w *swarm) run(ctx context.Context) Outcome {
	w.launch(ctx)
	mark, idle := math.Inf(-1), 0
	for iteration := 0; ; iteration++ {
		w.elect(ctx)
		if iteration == 0 && w.ruled() && !w.Warm && ctx.Err() == nil {
			w.judge(ctx, ctx, w.leader.clone())
		}
		w.trace(ctx)
		idle++
		if w.leader.score > mark+5e-4*w.gain {
			mark, idle = w.leader.score, 0
		}
		switch {
		case w.unbeatable(w.best), w.matchesFree():
			return Converged
		case ctx.Err() != nil:
			return OutOfTime
		case idle >= w.patience():
			return Converged
		case iteration == maxIterations:
			return OutOfIterations
		}
		w.each(func(c *climber, i int) { c.advance(ctx, &w.particles[i], &w.leader) })
	}
}

// launch climbs from the start and from random placements. A warm swarm first climbs from the start
// alone, to learn what the drones are worth and so what a flight should cost.
func (w *swarm) launch(ctx context.Context) {
	if w.Warm {
		c, first := w.climbers[0], &w.particles[0]
		w.moveCost = w.MoveCost
		c.forget()
		if w.curved || w.hilly() {
			c.value(ctx, &first.placement, w.width(nearby), math.Inf(-1))
			w.startScore = first.score
		}
		c.climb(ctx, &first.placement, nearby, math.Inf(-1))
		w.gain = w.gainAt(first.score)
		if w.MoveCost == 0 {
			w.moveCost = defaultMoveCost * w.gain
			first.score -= w.flightCost(first.at)
		}
		w.leader.copy(&first.placement)
	}
	w.each(func(c *climber, i int) {
		p := &w.particles[i]
		for j := range p.velocity {
			p.velocity[j] = c.site(p.rng.IntN(len(c.needs)), p.rng).Sub(c.Network.Station).Scale(0.3).AtHeight(0)
		}
		switch {
		case w.Warm && i == 0, ctx.Err() != nil:
			return
		case w.adopts(i):
			c.adopt(ctx, p, w.leader.score)
			return
		case w.settled():
			p.copy(&w.leader)
			among := 1
			if i == 1 { // almost surely the drone that earns least, which is the one whose crowd has left
				among = 6 * len(c.movable)
			}
			if i == 2 && w.hilly() && w.rugged() && (!w.mixed() || p.rng.IntN(2) == 0) {
				c.handOver(ctx, p)
			} else if i != 2 || !w.curved || !c.swap(p) {
				c.relocate(ctx, p, c.draw(ctx, p, among))
			}
			pace := coarse
			if w.hilly() && w.rugged() {
				pace = nearby // the site is near its peak already
			}
			c.explore(ctx, p, pace, w.leader.score)
			return
		case i != 0:
			c.scatter(p)
			c.nearest(p.at)
		}
		c.explore(ctx, p, coarse, math.Inf(-1))
	})
}

// hopeless reports a warm start so near to the ceiling that no move is worth a flight.
func (s *search) hopeless() bool {
	return s.Warm && s.curved && s.start.Shortfall == 0 && s.ceiling-s.start.Objective <= leastFleetGain*s.gainAt(s.start.Objective)
}

// gainAt is the gain over no drones, limited so that the price of floors does not swell the tolerances.
func (s *search) gainAt(objective float64) float64 {
	return min(max(objective-s.Alone, 0.01*s.stake), s.stake)
}

// each runs a job for every particle, on all workers.
func (w *swarm) each(job func(c *climber, particle int)) {
	var next atomic.Int32
	work := func(c *climber) {
		for i := int(next.Add(1)) - 1; i < len(w.particles); i = int(next.Add(1)) - 1 {
			c.forget()
			job(c, i)
			c.shorten(&w.particles[i].placement)
		}
	}
	var workers sync.WaitGroup
	for _, c := range w.climbers[1:] {
		workers.Go(func() { work(c) })
	}
	work(w.climbers[0])
	workers.Wait()
}

// elect updates the particles' bests, the leader and the finalists.
func (w *swarm) elect(ctx context.Context) {
	for i := range w.particles {
		p := &w.particles[i]
		if p.score > p.best.score {
			p.best.copy(&p.placement)
		}
		if p.score > w.leader.score {
			w.leader.copy(&p.placement)
		}
		w.shortlist(&p.placement)
	}
	w.gain = w.gainAt(w.leader.score)
	if w.Warm && w.curved && w.settled() {
		return // the finalists are judged next in any case
	}
	// Where the hull meets every target its scores say no more, and only an exact allocation can tell.
	for i := range w.particles {
		p := &w.particles[i]
		if p.score+w.flightCost(p.at) > w.ceiling-2e-4*w.stake && p.score+2e-4*w.stake > w.net(w.best) &&
			!w.unbeatable(w.best) && ctx.Err() == nil {
			w.judge(ctx, ctx, p.clone())
		}
	}
}

// trace reports the best exact objective among the leaders so far.
func (w *swarm) trace(ctx context.Context) {
	if w.Trace == nil {
		return
	}
	if at := slices.Clone(w.leader.at); ctx.Err() == nil && !slices.Equal(at, w.traced.At) && w.Room.Separate(at) {
		if r := w.allocate(ctx, at, w.leader.prices); r.Objective > w.traced.Objective {
			w.traced = r
		}
	}
	w.Trace(w.traced.At, w.traced.Objective)
}
