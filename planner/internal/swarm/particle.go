package swarm

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/dbsd-project/dbsd/geo"
	"github.com/dbsd-project/dbsd/planner/internal/alloc"
)

// The constriction coefficients of Clerc and Kennedy, which the paper uses too.
const (
	inertia      = 0.7298
	acceleration = 1.4962
)

// A particle flies, or else changes its own best or the leader by a swap or by one or two relocations.
const (
	flyChance    = 0.25
	leaderChance = 0.4
	swapChance   = 0.4
	twiceChance  = 0.35
)

// On rugged ground a particle may also start afresh, and may climb without the wide blur.
const (
	afreshChance = 0.15
	nearbyChance = 0.4
)

// placement is a position for every drone, with the prices there and an estimate of the objective
// less the cost of flying there.
type placement struct {
	at     []geo.Point
	prices []float64
	score  float64
}

func newPlacement(drones int) placement {
	return placement{make([]geo.Point, drones), make([]float64, alloc.FirstDrone+drones), math.Inf(-1)}
}

func (p *placement) copy(from *placement) {
	copy(p.at, from.at)
	copy(p.prices, from.prices)
	p.score = from.score
}

func (p *placement) clone() placement {
	return placement{slices.Clone(p.at), slices.Clone(p.prices), p.score}
}

// particle has its own random source, so its path does not depend on the number of workers.
type particle struct {
	placement
	best     placement
	velocity []geo.Point
	rng      *rand.Rand
}

// steer is the velocity update of a particle swarm, for one drone.
func steer(velocity, at, ownBest, swarmBest geo.Point, rng *rand.Rand) geo.Point {
	pull := func(to geo.Point) geo.Point {
		d := to.Sub(at).Scale(acceleration)
		return geo.Point{EastM: d.EastM * rng.Float64(), NorthM: d.NorthM * rng.Float64(), UpM: d.UpM * rng.Float64()}
	}
	return velocity.Scale(inertia).Add(pull(ownBest)).Add(pull(swarmBest))
}

// scatter starts a particle with its drones between the station and random terminals.
func (c *climber) scatter(p *particle) {
	for j := range p.at {
		site := c.site(p.rng.IntN(len(c.needs)), p.rng)
		if c.hilly() {
			site.UpM = skyM
		}
		p.at[j] = c.Room.Step(j, p.at[j], site)
	}
	c.links.GuessPrices(p.prices)
}

// site draws a point from which a drone might serve a terminal.
func (c *climber) site(terminal int, rng *rand.Rand) geo.Point {
	to := c.Network.Terminals[terminal].Position
	p, rangeM := c.Network.Station.Lerp(to, 0.05+rng.Float64()), c.Network.Station.GroundDistanceM(to)
	jitter := geo.Point{EastM: rng.NormFloat64(), NorthM: rng.NormFloat64()}.Scale(5 + 0.05*rangeM)
	return p.Add(jitter).AtHeight(to.UpM + rangeM*(0.2+0.6*rng.Float64()))
}

// advance makes one move of a particle and climbs from where that ends.
func (c *climber) advance(ctx context.Context, p *particle, leader *placement) {
	switch {
	case c.rugged() && !c.Warm && p.rng.Float64() < afreshChance:
		c.scatter(p)
	case p.rng.Float64() < flyChance:
		c.fly(p, leader)
	case c.hilly() && c.rugged() && p.rng.Float64() < handOverChance:
		p.copy(leader)
		c.handOver(ctx, p)
	default:
		p.copy(&p.best)
		if p.rng.Float64() < leaderChance {
			p.copy(leader)
		}
		if p.rng.Float64() > swapChance || !c.swap(p) || c.rugged() && p.rng.Float64() < twiceChance {
			c.relocate(ctx, p, c.draw(ctx, p, 1+p.rng.IntN(2)))
			if p.rng.Float64() < twiceChance {
				c.relocate(ctx, p, c.draw(ctx, p, 1+p.rng.IntN(2)))
			}
		}
	}
	pace := coarse
	if c.rugged() && p.rng.Float64() < nearbyChance {
		pace = nearby // a wide blur would lead away from a narrow peak every time
	}
	c.explore(ctx, p, pace, p.best.score)
}

// fly follows the velocity. Interchangeable drones are first paired with their nearest counterparts in
// the two bests; otherwise equal placements would pull each other apart.
func (c *climber) fly(p *particle, leader *placement) {
	own, lead := c.next, c.direction
	copy(own, p.best.at)
	copy(lead, leader.at)
	c.pair(p.at, own)
	c.pair(p.at, lead)
	for j, at := range p.at {
		p.velocity[j] = steer(p.velocity[j], at, own[j], lead[j], p.rng)
		p.at[j] = c.Room.Step(j, at, at.Add(p.velocity[j]))
	}
}

// swap exchanges two drones that differ, if it draws such a pair.
func (c *climber) swap(p *particle) bool {
	for range 4 {
		i, j := c.movable[p.rng.IntN(len(c.movable))], c.movable[p.rng.IntN(len(c.movable))]
		if !c.Network.Alike(i, j) || !c.Room.SameRange(i, j) || i != j && !c.interchangeable && p.rng.IntN(8) == 0 {
			p.at[i], p.at[j] = c.Room.Step(i, p.at[i], p.at[j]), c.Room.Step(j, p.at[j], p.at[i])
			return true
		}
	}
	return false
}

// draw picks a movable drone: the one that earns least among some random ones.
func (c *climber) draw(ctx context.Context, p *particle, among int) int {
	drone := c.movable[p.rng.IntN(len(c.movable))]
	if among > 1 && c.curved {
		c.value(ctx, &p.placement, c.width(coarse), math.Inf(-1))
	}
	for range among - 1 {
		if rival := c.movable[p.rng.IntN(len(c.movable))]; c.earnings(p, rival) < c.earnings(p, drone) {
			drone = rival
		}
	}
	return drone
}

// earnings is the price of a drone's air. With modems the air is often to spare or shared, so there it is
// what the drone's bits pay for band and air at the last value.
func (c *climber) earnings(p *particle, drone int) float64 {
	if !c.curved {
		return p.prices[c.links.Air(drone)]
	}
	paid := c.smooth.BackhaulPulls[drone]
	for _, pull := range c.smooth.RelayPulls {
		if int(pull.Drone) == drone {
			paid += pull.Worth
		}
	}
	return paid
}

// newSite draws a legal place for a drone that has left another, and reports whether there is one.
func (c *climber) newSite(p *particle, drone int, old geo.Point, terminal, try int) (geo.Point, bool) {
	switch {
	case c.hilly() && c.rugged() && 3*try > 2*c.siteCount(): // the best site so far may be on the flank of a narrow peak
		return c.Room.Admit(drone, p.at[drone], aside(p.at[drone], p.rng))
	case c.hilly() && try > 0:
		return c.vantage(drone, old, terminal, p.rng)
	}
	site := c.site(terminal, p.rng)
	if try == 0 { // where one drone does well, two often do
		site = p.at[p.rng.IntN(len(p.at))].Lerp(site, 0.1)
	}
	return c.Room.Step(drone, old, site), true
}

// relocate is relocateBeyond for any site from which a climb would not lead back. Over a terrain that is every one.
func (c *climber) relocate(ctx context.Context, p *particle, drone int) {
	awayShare := 0.25
	if c.hilly() {
		awayShare = 0
	}
	c.relocateBeyond(ctx, p, drone, awayShare)
}

// relocateBeyond takes out a drone and puts it at the best of a few sites, judged at the prices that hold without it.
// They are at least a share of its range from where it was.
func (c *climber) relocateBeyond(ctx context.Context, p *particle, drone int, awayShare float64) {
	c.links.Place(p.at)
	c.links.Remove(drone)
	air := c.links.Air(drone)
	shared := c.Network.SharesAir(drone)
	if !shared {
		p.prices[air] = 0
	}
	c.smooth.Solve(ctx, p.prices, 0.1, math.Inf(-1))
	sharedPrice := 0.0
	if shared {
		sharedPrice = p.prices[air]
	}
	c.vacancy.Open(&c.smooth)
	total := 0.0
	for k := range c.needs {
		total += c.vacancy.Need(k)
		c.needs[k] = total
	}
	old, best := p.at[drone], math.Inf(-1)
	for i := 0; i < c.siteCount() && ctx.Err() == nil; i++ {
		terminal, _ := slices.BinarySearch(c.needs, total*p.rng.Float64())
		site, legal := c.newSite(p, drone, old, terminal, i)
		if !legal || site.DistanceM(old) < awayShare*old.DistanceM(c.Network.Station) {
			continue
		}
		noise, airtimes := c.links.Probe(drone, site)
		if worth, price := c.vacancy.Worth(noise, airtimes, sharedPrice); worth > best {
			best = worth
			p.at[drone] = site
			p.prices[air] = price
		}
	}
}
