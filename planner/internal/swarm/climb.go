package swarm

import (
	"context"
	"math"

	"github.com/dbsd-project/dbsd/geo"
	"github.com/dbsd-project/dbsd/planner/internal/alloc"
	"github.com/dbsd-project/dbsd/planner/internal/network"
	"github.com/dbsd-project/dbsd/planner/internal/room"
)

// pace says how carefully to climb.
type pace struct {
	width     float64 // of the smoothing, as a share of the widest
	firstM    float64 // length of the first step
	steps     int
	tolerance float64 // a rise over three steps that is too small to go on for, as a share of the gain
	// blurs are those of the modems' curves, with one climb on each.
	blurs []network.Blur
}

var (
	coarse = pace{width: 1, firstM: 60, steps: 60, tolerance: 8e-4, blurs: []network.Blur{network.Wide, network.Narrow}}
	nearby = pace{width: 1, firstM: 60, steps: 60, tolerance: 8e-4, blurs: []network.Blur{network.Narrow}}
	wary   = pace{width: 0.15, firstM: 40, steps: 40, tolerance: 5e-5, blurs: []network.Blur{network.Narrow}}
	fine   = pace{width: 0.15, firstM: 8, steps: 80, tolerance: 3e-5, blurs: []network.Blur{network.Narrow, network.Sharp}}
)

// climber is one goroutine's workspace. It climbs the smoothed bound by projected L-BFGS.
type climber struct {
	*search
	links     *network.Links
	smooth    alloc.Smooth
	vacancy   alloc.Vacancy
	memory    curvature
	trial     placement
	holds     []hold
	needs     []float64
	looseness []float64

	gradient, next, direction []geo.Point
	stiffness                 float64

	// stands is nil without the way-home rule, and loose sets the rule between drones aside.
	stands       *room.Stands
	wayStiffness float64
	loose        bool
}

// hold is what stops a drone from following the gradient.
type hold struct {
	room.Hold
	pinned bool
}

func (h hold) allow(v geo.Point) geo.Point {
	if h.pinned {
		return geo.Point{}
	}
	return h.Allow(v)
}

func (s *search) newClimber() *climber {
	n := len(s.From)
	c := &climber{
		search: s, links: s.Network.Links(s.Network.Air.Table()), memory: newCurvature(n), trial: newPlacement(n),
		holds: make([]hold, n), looseness: make([]float64, n), needs: make([]float64, len(s.Network.Terminals)),
		gradient: make([]geo.Point, n), next: make([]geo.Point, n), direction: make([]geo.Point, n),
	}
	if s.ruled() {
		c.stands = s.Room.NewStands(wayCushionM)
	}
	return c
}

// forget clears what earlier work has left, so that a result does not depend on which worker got it.
func (c *climber) forget() {
	c.smooth.Reset(&c.links.Problem)
	c.wayStiffness = 0
	if c.curved {
		c.links.SetBlur(network.Sharp)
	}
}

// value solves the smoothed problem at p, less the penalties. A result under bar is only a ceiling.
func (c *climber) value(ctx context.Context, p *placement, width, bar float64) float64 {
	c.links.Place(p.at)
	penalty := c.penalty(p.at, nil)
	value := c.smooth.Solve(ctx, p.prices, width, bar+penalty) - penalty
	p.score = value - c.smooth.Excess
	return value
}

// penalty prices flight and lack of room, and takes its slopes off gradient unless that is nil.
func (c *climber) penalty(at, gradient []geo.Point) (total float64) {
	const roundingM = 5
	for i, p := range at {
		flight := p.Sub(c.From[i])
		length := math.Sqrt(flight.Dot(flight) + roundingM*roundingM)
		total += c.moveCost * (length - roundingM)
		if gradient != nil {
			gradient[i] = gradient[i].Sub(flight.Scale(c.moveCost / length))
		}
		for j := 0; j < i && c.Room.SeparationM > 0; j++ {
			offset := p.Sub(at[j])
			lack := c.Room.SeparationM - offset.NormM()
			if lack <= 0 || c.Room.Pinned[i] && c.Room.Pinned[j] {
				continue
			}
			total += c.stiffness * lack * lack
			if gradient != nil {
				push := offset.Scale(2 * c.stiffness * lack / max(offset.NormM(), 1e-9))
				gradient[i], gradient[j] = gradient[i].Add(push), gradient[j].Sub(push)
			}
		}
	}
	if c.wayStiffness > 0 && !c.loose {
		total += c.stands.Penalty(at, gradient, c.wayStiffness)
	}
	return total
}

// rise is a climb that leaves the penalties as they are.
func (c *climber) rise(ctx context.Context, p *placement, pace pace, bar float64) {
	if !c.curved {
		c.ascend(ctx, p, pace, bar)
		return
	}
	// A blur rounds off the very corners at which the best places lie, so it scores them too low.
	shortfall := [...]float64{network.Wide: 0.03, network.Narrow: 0.006, network.Sharp: 0}
	for _, blur := range pace.blurs {
		c.links.SetBlur(blur)
		stage := pace
		lowered := bar - shortfall[blur]*c.stake
		if blur == network.Wide {
			stage.tolerance *= 4
		}
		if c.Warm { // the next plan climbs on from here, and a live channel is known only to some dB
			stage.tolerance = max(3*stage.tolerance, leastFleetGain/4)
		}
		c.ascend(ctx, p, stage, lowered)
		if p.score < lowered {
			return
		}
		pace.firstM /= 3
	}
	c.links.SetBlur(network.Sharp)
	c.value(ctx, p, c.width(pace), math.Inf(-1))
}

// ascend is one climb on the links as they are blurred.
func (c *climber) ascend(ctx context.Context, p *placement, pace pace, bar float64) {
	const softnessM = 200
	c.stiffness = c.stake / (softnessM * softnessM)
	c.memory.clear()
	width := c.width(pace)
	value := c.value(ctx, p, width, math.Inf(-1))
	c.slope(p, c.gradient)
	recent := [3]float64{math.Inf(-1), math.Inf(-1), math.Inf(-1)}
	for step := 0; step < pace.steps && ctx.Err() == nil; step++ {
		rise := value - recent[step%3]
		if rise < pace.tolerance*c.gainAt(p.score) || p.score+3*rise < bar {
			return
		}
		recent[step%3] = value
		c.aim(p, pace.firstM)
		next, found := c.lineSearch(ctx, p, width, value)
		if !found {
			if c.memory.count == 0 {
				return
			}
			c.memory.clear()
			continue
		}
		c.slope(&c.trial, c.next)
		c.memory.add(p.at, c.trial.at, c.gradient, c.next, c.holds)
		p.copy(&c.trial)
		value, c.gradient, c.next = next, c.next, c.gradient
	}
}

// slope must follow the value of the same placement.
func (c *climber) slope(p *placement, gradient []geo.Point) {
	c.links.Gradient(&c.smooth, gradient)
	c.penalty(p.at, gradient)
}

// aim sets the direction: the quasi-Newton step among the moves that the walls allow.
func (c *climber) aim(p *placement, firstM float64) {
	const longestM = 300
	for j, g := range c.gradient {
		c.holds[j].pinned = c.Room.Pinned[j]
		c.holds[j].Hold = c.Room.Blocked(j, p.at[j], g)
		c.direction[j] = c.holds[j].allow(g)
		// Near the station a metre changes the backhaul most.
		c.looseness[j] = 10 + p.at[j].DistanceM(c.Network.Station)
	}
	c.memory.apply(c.direction, c.looseness)
	longest := 1e-300
	for j, d := range c.direction {
		c.direction[j] = c.holds[j].allow(d)
		longest = max(longest, c.direction[j].NormM())
	}
	if c.memory.count == 0 {
		scale(c.direction, firstM/longest)
	} else if longest > longestM {
		scale(c.direction, longestM/longest)
	}
}

// lineSearch backs off along the direction until the trial placement is better.
func (c *climber) lineSearch(ctx context.Context, p *placement, width, value float64) (float64, bool) {
	length := 1.0
	for range 5 {
		promise := 0.0
		copy(c.trial.prices, p.prices)
		for j, from := range p.at {
			to := from.Add(c.direction[j].Scale(length))
			if c.holds[j].Level && c.Room.HasTerrain() && to != from { // it stays with the floor or ceiling, however that bends
				to.UpM += math.Copysign(skyM, c.gradient[j].UpM)
			}
			c.trial.at[j] = c.Room.Step(j, from, to)
			rise := c.gradient[j].Dot(c.trial.at[j].Sub(from))
			promise += rise
			// Most of what a move gains shows up in the price of that drone's airtime.
			c.trial.prices[c.links.Air(j)] += 0.7 * max(rise, 0)
		}
		if !(promise > 0) {
			length /= 4
			continue
		}
		bar := value + 1e-3*promise
		next := c.value(ctx, &c.trial, width, bar)
		if ctx.Err() != nil {
			break
		}
		if next >= bar {
			return next, true
		}
		length *= min(max(promise/(2*(promise+value-next)), 0.1), 0.35)
	}
	return 0, false
}
