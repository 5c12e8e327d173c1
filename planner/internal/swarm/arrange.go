package swarm

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/dbsd-project/dbsd/geo"
)

// site is a place that a drone should be near, with an estimate of what it costs to be elsewhere.
type site struct {
	at, outward geo.Point
	// The loss grows with the square of the distance across and along the line from the station, and nearly
	// in proportion to the change of height.
	acrossPerM2, alongPerM2, perLayer float64
	// reachM is the distance at which the level losses were measured.
	reachM float64
}

func (s *site) loss(p geo.Point, layerM float64) float64 {
	off := p.Sub(s.at)
	layers := math.Abs(off.UpM) / layerM
	off.UpM = 0
	along := off.Dot(s.outward)
	return s.alongPerM2*along*along + s.acrossPerM2*(off.Dot(off)-along*along) + s.perLayer*layers*(0.8+0.2*layers)
}

// survey measures what each drone of p would lose by leaving its place.
func (c *climber) survey(ctx context.Context, p *placement) []site {
	width := c.width(coarse)
	worth := func(q *placement) float64 { return c.value(ctx, q, width, math.Inf(-1)) + c.penalty(q.at, nil) }
	top := worth(p)
	least := 2e-4 * c.gain
	sites := make([]site, len(p.at))
	for _, j := range c.movable {
		lossAt := func(step geo.Point) float64 {
			c.trial.copy(p)
			c.trial.at[j] = p.at[j].Add(step)
			return max(top-worth(&c.trial), least)
		}
		s := &sites[j]
		s.at = p.at[j]
		offset := s.at.Sub(c.Network.Station).AtHeight(0).Add(geo.Point{EastM: 1e-3})
		s.outward = offset.Scale(1 / offset.NormM())
		s.reachM = 30 + 0.15*offset.NormM()
		across := geo.Point{EastM: -s.outward.NorthM, NorthM: s.outward.EastM}
		s.acrossPerM2 = lossAt(across.Scale(s.reachM)) / (s.reachM * s.reachM)
		s.alongPerM2 = lossAt(s.outward.Scale(-s.reachM)) / (s.reachM * s.reachM)
		s.perLayer = lossAt(geo.Point{UpM: -c.Room.Ways.LayerM()})
	}
	return sites
}

// arrangement is the state of a simulated annealing that decides which drone takes which site, in which layer,
// and on which side of the others' columns. A climb can change none of these, since ways cannot pass through
// each other.
type arrangement struct {
	*climber
	*placement
	rng *rand.Rand
	// sites is by drone.
	sites []site
	// price is that of a metre by which the rule is missed, and allowance is by how much the next move may be worse.
	price, allowance float64
}

// arrange moves the drones of p, which ignore each other's ways, to nearby places that about keep the rule.
func (c *climber) arrange(ctx context.Context, p *particle) {
	if c.stands.Penalty(p.at, nil, 1) == 0 {
		return
	}
	a := arrangement{climber: c, placement: &p.placement, rng: p.rng, sites: c.survey(ctx, &p.placement)}
	// Unit is about what it costs one drone to give way.
	unit := 0.0
	for _, s := range a.sites {
		unit += (s.perLayer + s.acrossPerM2*s.reachM*s.reachM) / float64(2*len(c.movable))
	}
	moves := c.arrangeMoves()
	for move := 0; move < moves && (move%64 != 0 || ctx.Err() == nil); move++ {
		done := float64(move) / float64(moves)
		a.price = unit / 12 * math.Pow(30, done*done)
		a.allowance = 0.6 * unit * math.Pow(0.05, done) * a.rng.ExpFloat64()
		j := c.movable[a.rng.IntN(len(c.movable))]
		if a.rng.Float64() < 0.7 || !a.exchange(j) {
			a.shift(j)
		}
	}
}

func (a *arrangement) cost(drone int, s *site, p geo.Point) float64 {
	return s.loss(p, a.Room.Ways.LayerM()) + a.moveCost*p.DistanceM(a.From[drone])
}

// shift tries one drone at another place.
func (a *arrangement) shift(j int) {
	from, s := a.at[j], &a.sites[j]
	to := a.Room.Step(j, from, a.propose(j))
	spare := a.allowance + a.cost(j, s, from) - a.cost(j, s, to)
	limitM := a.stands.LackM(j, math.Inf(1)) + spare/a.price
	if limitM < 0 {
		return
	}
	a.stands.Move(j, to)
	if a.stands.LackM(j, limitM) <= limitM {
		a.at[j] = to
	}
	a.stands.Move(j, a.at[j])
}

func (a *arrangement) propose(j int) geo.Point {
	p, s := a.at[j], &a.sites[j]
	switch a.rng.IntN(6) {
	case 0:
		return s.at.AtHeight(p.UpM)
	case 1:
		return p.AtHeight(a.layer(j))
	case 2:
		return s.at.AtHeight(a.layer(j))
	case 3:
		p.UpM = a.layer(j)
	}
	step := geo.Point{EastM: a.rng.NormFloat64(), NorthM: a.rng.NormFloat64()}
	return p.Add(step.Scale(2 * s.reachM * math.Pow(0.05, a.rng.Float64())))
}

// layer draws a height: that of a drone's site, or one just above or below another drone.
func (a *arrangement) layer(j int) float64 {
	other := a.rng.IntN(len(a.at))
	if other == j || a.rng.IntN(3) == 0 {
		return a.sites[j].at.UpM
	}
	return a.at[other].UpM + (a.Room.Ways.LayerM()+wayCushionM)*float64(2*a.rng.IntN(2)-1)
}

// exchange tries a drone and one that is like it at each other's sites. It reports whether there is such a one.
func (a *arrangement) exchange(i int) bool {
	group := slices.IndexFunc(a.alike, func(group []int) bool { return slices.Contains(group, i) })
	if group < 0 {
		return false
	}
	j := a.alike[group][a.rng.IntN(len(a.alike[group]))]
	if j == i {
		return false
	}
	toI, toJ := a.at[j], a.at[i]
	if a.rng.IntN(2) == 0 { // each stays in its layer
		toI.UpM, toJ.UpM = toJ.UpM, toI.UpM
	}
	toI = a.Room.Step(i, a.at[i], toI)
	toJ = a.Room.Step(j, a.at[j], toJ)
	before := a.cost(i, &a.sites[i], a.at[i]) + a.cost(j, &a.sites[j], a.at[j])
	after := a.cost(i, &a.sites[j], toI) + a.cost(j, &a.sites[i], toJ)
	lackM := func() float64 {
		return a.stands.LackM(i, math.Inf(1)) + a.stands.LackM(j, math.Inf(1)) - a.stands.PairLackM(i, j)
	}
	limitM := lackM() + (a.allowance+before-after)/a.price
	a.stands.Move(i, toI)
	a.stands.Move(j, toJ)
	if limitM >= 0 && lackM() <= limitM {
		a.at[i], a.at[j] = toI, toJ
		a.sites[i], a.sites[j] = a.sites[j], a.sites[i]
		airI, airJ := a.links.Air(i), a.links.Air(j)
		a.prices[airI], a.prices[airJ] = a.prices[airJ], a.prices[airI]
	}
	a.stands.Place(a.at)
	return true
}
