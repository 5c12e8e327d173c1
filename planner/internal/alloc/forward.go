package alloc

import (
	"math"
	"math/bits"
)

// AnyRoute stands in [Smooth.Helpers] for a terminal whose route is left open.
const AnyRoute = ^uint64(0)

// quoteRoutes is quote for a forward problem, where a relayed bit costs the backhaul's band and the drone's air.
// The direct offer comes first, at a cost of Unusable if the rule bars it.
func (m *market) quoteRoutes(terminal int, own *tier, r rule, handover Handover, limit, reach float64) []offer {
	first := &m.offers[0]
	first.drone = Direct
	first.cost = own.cost
	first.airtime = 0
	first.density = own.density
	first.noise = own.noise
	first.decoded = own.rate
	first.heard = own.rate
	if handover.From != Direct {
		first.cost += handover.Price
	}
	if r.relayed {
		first.cost = Unusable
	}
	if first.cost < limit {
		limit = first.cost
	}
	row := m.relayRow(terminal)
	costs := m.chords[:len(row)]
	tolls := m.tolls[:len(row)]
	backhauls := m.backhauls[:len(row)]
	for j, airtime := range row {
		costs[j] = backhauls[j].cost + tolls[j]*airtime
	}
	if r.barred != 0 || handover.Price != 0 {
		for j := range costs {
			if r.barred>>uint(j)&1 != 0 {
				costs[j] = Unusable
			} else if j != handover.From {
				costs[j] += handover.Price
			}
		}
	}
	for _, cost := range costs {
		if cost < limit {
			limit = cost
		}
	}
	count := 1
	for j, cost := range costs {
		if cost < limit*reach && row[j] < Unusable {
			o := &m.offers[count]
			backhaul := &backhauls[j]
			o.drone = j
			o.cost = cost
			o.airtime = row[j]
			o.density = backhaul.density
			o.noise = backhaul.noise
			o.decoded = backhaul.rate
			o.heard = 0
			count++
		}
	}
	return m.offers[:count]
}

// limitRoute keeps a terminal to one route, or bars that route.
func (r *rule) limitRoute(route int, keep bool) {
	switch {
	case route == Direct && keep:
		r.barred = ^uint64(0)
	case route == Direct:
		r.relayed = true
	case keep:
		r.barred |= ^(uint64(1) << uint(route))
		r.relayed = true
	default:
		r.barred |= 1 << uint(route)
	}
}

func (s *Smooth) routeRule(terminal int) rule {
	if s.Helpers == nil {
		return rule{}
	}
	return rule{barred: ^s.Helpers[terminal], relayed: bits.OnesCount64(s.Helpers[terminal]) == 1}
}

// settleRoute gives a terminal the one route on which its resources are worth most, and the true rate there.
func (r *rounder) settleRoute(p *Problem, terminal int, helps []Help) conflict {
	g := &r.Grants[terminal]
	if g.Band == 0 {
		return conflict{}
	}
	worth := func(route int, rate float64) float64 {
		return p.worth(terminal, rate) - rate*p.handoverPrice(terminal, route)
	}
	density := g.Power / g.Band
	row := p.relayRow(terminal)
	demand := p.Demands[terminal]
	promised := p.worth(terminal, g.Rate)
	unrelayed := g.Rate
	for _, help := range helps {
		unrelayed -= help.Airtime / row[help.Drone]
	}
	// What the hull sends by each route says where to branch.
	main := Direct
	most := 0.0
	routes := len(helps)
	if unrelayed > 1e-9*g.Rate {
		most = unrelayed
		routes++
		promised -= unrelayed * p.handoverPrice(terminal, Direct)
	}
	route := Direct
	efficiency := p.efficiency(density, p.DirectNoise[terminal])
	rate := demand.snap(g.Band * efficiency)
	if routes == 1 && len(helps) == 1 {
		rate = 0
	}
	for _, help := range helps {
		relayed := help.Airtime / row[help.Drone]
		decoded := p.efficiency(density, p.BackhaulNoise[help.Drone])
		promised -= relayed * p.handoverPrice(terminal, help.Drone)
		if relayed > most {
			main = help.Drone
			most = relayed
		}
		if with := demand.snap(min(relayed, g.Band*decoded)); worth(help.Drone, with) > worth(route, rate) {
			route = help.Drone
			rate = with
			efficiency = decoded
		}
	}
	for i := range helps {
		if helps[i].Drone != route {
			helps[i].Airtime = 0
		}
	}
	g.Rate = rate
	r.Objective -= rate * p.handoverPrice(terminal, route)
	if routes < 2 {
		return conflict{}
	}
	if rate < g.Band*efficiency {
		g.Band = rate / efficiency
		g.Power = g.Band * density
	}
	return conflict{terminal, main, promised - worth(route, rate), true}
}

// RouteCost is about what a unit of rate costs a terminal on its cheapest route, at given prices.
func (p *Problem) RouteCost(terminal int, prices []float64) float64 {
	station := prices[Band] + prices[Power]
	cost := math.Inf(1)
	if efficiency := p.efficiency(1, p.DirectNoise[terminal]); efficiency > 0 {
		cost = station / efficiency
	}
	for j, airtime := range p.relayRow(terminal) {
		if efficiency := p.efficiency(1, p.BackhaulNoise[j]); efficiency > 0 && airtime < Unusable {
			cost = min(cost, station/efficiency+prices[p.Air(j)]*airtime)
		}
	}
	return cost
}
