package swarm

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/dbsd-project/dbsd/geo"
)

// A terrain's shadows have no slope to climb, and the places that see both the station and a terminal are few.
// So a search over terrain looks at many more sites, and most of them at the ceiling.

// skyM is a rise that ends at any ceiling.
const skyM = 1e5

// handOverChance is that of a handOver among a particle's moves.
const handOverChance = 0.3

func (s *search) hilly() bool { return len(s.Network.Terrain) > 0 }

// vantage draws a legal point from which a drone at from might see the station and a terminal.
func (c *climber) vantage(drone int, from geo.Point, terminal int, rng *rand.Rand) (geo.Point, bool) {
	p := c.site(terminal, rng)
	switch to := c.Network.Terminals[terminal].Position; rng.IntN(4) {
	case 0:
		p = c.Room.Random(rng)
	case 1: // the shoulder of a hill may see round it
		p = p.Add(geo.Point{EastM: rng.NormFloat64(), NorthM: rng.NormFloat64()}.Scale(0.25 * c.Network.Station.GroundDistanceM(to)))
	case 2:
		return c.Room.Step(drone, from, p.AtHeight(skyM)), true
	}
	return c.Room.Admit(drone, from, p.AtHeight(skyM))
}

// handOver sends a drone far off, and lets its nearest neighbour look for a place that serves the people of both.
// Neither move gains anything alone.
func (c *climber) handOver(ctx context.Context, p *particle) {
	const awayShare = 0.8
	drone := c.movable[p.rng.IntN(len(c.movable))]
	neighbour := drone
	for _, j := range c.movable {
		if j != drone && (neighbour == drone || p.at[j].DistanceM(p.at[drone]) < p.at[neighbour].DistanceM(p.at[drone])) {
			neighbour = j
		}
	}
	c.relocateBeyond(ctx, p, drone, awayShare*math.Sqrt(p.rng.Float64()))
	if neighbour != drone {
		c.relocate(ctx, p, neighbour)
	}
}

// aside draws a point of the sky from a few steps to some hundred metres away.
func aside(p geo.Point, rng *rand.Rand) geo.Point {
	const nearM, farM = 4, 250
	reachM := nearM * math.Pow(farM/nearM, rng.Float64())
	return p.Add(geo.Point{EastM: rng.NormFloat64(), NorthM: rng.NormFloat64()}.Scale(reachM)).AtHeight(skyM)
}

// refine ends a cold search by trying places around the best. A climb stops at the first crease of the ground.
func (s *search) refine(ctx context.Context) {
	rng := rand.New(rand.NewPCG(s.Seed, math.MaxUint64-1))
	for try := s.firmTries(); try > 0 && !s.unbeatable(s.best) && ctx.Err() == nil; try-- {
		at := slices.Clone(s.best.At)
		j := s.movable[rng.IntN(len(s.movable))]
		to := aside(at[j], rng)
		if rng.IntN(4) == 0 {
			to.UpM = at[j].UpM + to.GroundDistanceM(at[j])*rng.NormFloat64()/4
		}
		at[j] = s.Room.Step(j, at[j], to)
		if s.Room.Apart(at, j) {
			s.keepIfBetter(s.challenge(ctx, at, s.best.Prices, 0))
		}
	}
}
