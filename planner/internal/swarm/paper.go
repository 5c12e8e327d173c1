package swarm

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/dbsd-project/dbsd/geo"
)

const (
	paperParticles  = 30
	paperIterations = 100
)

// Paper is Algorithm 1 of arXiv:1804.04818: 3,030 exact allocations, one after the other, since each
// particle sees the best of those before it. Its particles may leave the airspace, so each is judged at
// the legal placement nearest to it.
func Paper(ctx context.Context, task Task) (Result, Outcome) {
	s, explore, conclude, cancel := begin(ctx, task)
	defer cancel()
	if len(s.movable) == 0 {
		return s.end(conclude, explore, Converged)
	}
	rng, n := rand.New(rand.NewPCG(s.Seed, 0)), len(s.From)
	particles := make([]particle, paperParticles)
	leader, legal := s.start, make([]geo.Point, n)
	leader.Objective = math.Inf(-1)
	for iteration := 0; iteration <= paperIterations && explore.Err() == nil; iteration++ {
		for i := 0; i < len(particles) && explore.Err() == nil; i++ {
			p := &particles[i]
			if iteration == 0 {
				*p = s.uniformParticle(rng)
			}
			for j := range p.at {
				if iteration > 0 {
					p.velocity[j] = steer(p.velocity[j], p.at[j], p.best.at[j], leader.At[j], rng)
					p.at[j] = p.at[j].Add(p.velocity[j])
				}
				legal[j] = s.Room.Step(j, s.start.At[j], p.at[j])
			}
			if !s.Room.Separate(legal) {
				continue
			}
			if r := s.allocate(explore, legal, nil); r.Objective > p.best.score {
				copy(p.best.at, legal)
				p.best.score = r.Objective
				if r.Objective > leader.Objective {
					leader = r.clone()
				}
			}
		}
		s.keepIfBetter(leader)
		if s.Trace != nil && iteration < paperIterations {
			s.Trace(s.best.At, s.best.Objective)
		}
	}
	if at := slices.Clone(s.best.At); s.interchangeable && explore.Err() == nil && s.pair(s.From, at) {
		s.best = s.allocate(conclude, at, nil)
	}
	return s.end(conclude, explore, OutOfIterations)
}

func (s *search) uniformParticle(rng *rand.Rand) particle {
	n, size := len(s.From), s.Room.Size()
	p := particle{placement: newPlacement(n), best: newPlacement(n), velocity: make([]geo.Point, n)}
	signed := func(limit float64) float64 { return limit * (2*rng.Float64() - 1) }
	for j := range n {
		p.at[j] = s.Room.Random(rng)
		p.best.at[j] = p.at[j]
		p.velocity[j] = geo.Point{EastM: signed(size.EastM), NorthM: signed(size.NorthM), UpM: signed(size.UpM)}
	}
	return p
}
