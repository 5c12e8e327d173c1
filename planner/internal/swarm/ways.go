package swarm

import (
	"context"
	"math"

	"github.com/dbsd-project/dbsd/geo"
)

// Under the way-home rule a particle first climbs as if the ways could cross, is then arranged so that they
// do not, and climbs again with the rule as a penalty.

const (
	// wayCushionM is what the penalty asks beyond the rule, since a climb ends a little inside a penalty.
	wayCushionM = 0.5
	// waySoftnessM is the lack that costs all of the drones' gain.
	waySoftnessM = 30
	// looseChance is that of the first climb. Without it a particle can find hills that only the rule makes.
	looseChance = 0.75
	// negligibleCost is the share of the gain that is not worth a longer search.
	negligibleCost = 0.003
)

func (s *search) ruled() bool { return s.Room.Ways != nil }

// flightCost is the price of the flights to a placement, with what the rule adds to them.
func (s *search) flightCost(at []geo.Point) float64 {
	if s.moveCost == 0 {
		return 0
	}
	return s.moveCost * (flightM(s.From, at) + s.Room.DetourM(s.From, at))
}

// matchesFree reports whether the best placement is about as good as that without the rule.
func (s *search) matchesFree() bool {
	return s.Free != nil && s.net(s.best) >= s.Free.Objective-s.moveCost*flightM(s.From, s.Free.At)-negligibleCost*s.gain
}

// explore climbs from a place that a particle has jumped to.
func (c *climber) explore(ctx context.Context, p *particle, pace pace, bar float64) {
	if !c.ruled() {
		c.climb(ctx, &p.placement, pace, bar)
		return
	}
	if p.rng.Float64() < looseChance {
		c.loose = true
		c.rise(ctx, &p.placement, pace, bar)
		c.loose = false
		if p.score < bar {
			p.score = math.Inf(-1)
			return
		}
	}
	c.arrangeAndClimb(ctx, p, bar)
}

func (c *climber) arrangeAndClimb(ctx context.Context, p *particle, bar float64) {
	c.loose = true
	c.arrange(ctx, p)
	c.loose = false
	c.climb(ctx, &p.placement, nearby, bar)
}

// adopt starts a particle from the best placement without the rule.
func (c *climber) adopt(ctx context.Context, p *particle, bar float64) {
	for j, at := range c.Free.At {
		p.at[j] = c.Room.Step(j, c.start.At[j], at)
	}
	copy(p.prices, c.Free.Prices)
	c.arrangeAndClimb(ctx, p, bar)
}

// climb takes p uphill. It gives up early when its score looks unable to reach bar. Under the way-home rule
// a placement that reaches bar is legal.
func (c *climber) climb(ctx context.Context, p *placement, pace pace, bar float64) {
	if !c.ruled() {
		c.rise(ctx, p, pace, bar)
		return
	}
	// Where the rule leaves a floor unmet, far more than the gain pulls against it.
	c.loose = true
	lost := c.Free.Objective - c.value(ctx, p, c.width(pace), math.Inf(-1))
	c.loose = false
	c.wayStiffness = max(c.gain, 5*lost) / (waySoftnessM * waySoftnessM)
	c.rise(ctx, p, pace, bar)
	if p.score < bar {
		return
	}
	if !c.Room.Separate(p.at) {
		copy(p.at, c.start.At)
	}
	c.wayStiffness = 0
	c.value(ctx, p, c.width(pace), math.Inf(-1))
	if c.moveCost > 0 {
		p.score -= c.moveCost * c.Room.DetourM(c.From, p.at)
	}
}

// nearest gives alike drones the goals that are nearest to them, unless the rule has a say in that.
// It reports whether the order changed.
func (s *search) nearest(goals []geo.Point) bool { return !s.ruled() && s.pair(s.From, goals) }
