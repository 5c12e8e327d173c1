package alloc

import (
	"cmp"
	"slices"
)

// Grant is one terminal's rate, and its shares of the band and the power.
type Grant struct {
	Rate, Band, Power float64
}

// Help is a share of a drone's airtime given to a terminal.
type Help struct {
	Terminal, Drone int
	Airtime         float64
}

// Allocation is a feasible answer. Helps are sorted by terminal.
type Allocation struct {
	Grants    []Grant
	Helps     []Help
	Objective float64
	// Weighted is the objective before the price of unmet floors.
	Weighted float64
	// Shortfall counts the floors that are not met.
	Shortfall int
}

// conflict is a terminal that the hull serves faster than its weakest helper can decode or,
// in a forward problem, by several routes, of which drone is then the main one.
type conflict struct {
	terminal, drone int
	loss            float64
	// keep says that most of the terminal's relayed bits go through that helper.
	keep bool
}

// rounder turns a state of the hull into an allocation, computing every rate anew from the model, so
// that feasibility does not rest on the accuracy of the simplex.
type rounder struct {
	Allocation
	keyShares []float64
	use       []float64
}

// round also returns the conflict that cost the most. Its loss is zero if there was none.
func (r *rounder) round(h *hull) (worst conflict) {
	r.collect(h)
	r.fit(h.Problem)
	r.Objective, r.Weighted, r.Shortfall = 0, 0, 0
	rest := r.Helps
	settle := r.settle
	if h.Forward {
		settle = r.settleRoute
	}
	for k := range r.Grants {
		n := 0
		for n < len(rest) && rest[n].Terminal == k {
			n++
		}
		if c := settle(h.Problem, k, rest[:n]); c.loss > worst.loss {
			worst = c
		}
		rest = rest[n:]
		r.Objective += h.worth(k, r.Grants[k].Rate)
		r.Weighted += h.Demands[k].Weight * r.Grants[k].Rate
		if h.Demands[k].Unmet(r.Grants[k].Rate) {
			r.Shortfall++
		}
	}
	r.Helps = slices.DeleteFunc(r.Helps, func(help Help) bool { return help.Airtime == 0 })
	return worst
}

// collect sums each terminal's columns, and lists its helpers from the best backhaul to the worst.
func (r *rounder) collect(h *hull) {
	r.Grants, r.Helps = zeroed(r.Grants, len(h.parts)), r.Helps[:0]
	r.use = zeroed(r.use, h.resources())
	r.keyShares = zeroed(r.keyShares, len(h.lp.keys))
	for _, b := range h.lp.basics {
		if b.set != slack {
			r.keyShares[b.set] -= max(b.share, 0)
		}
	}
	for k := range r.Grants {
		from := len(r.Helps)
		for set := 2 * k; set < 2*k+2; set++ {
			r.add(k, from, &h.lp.keys[set], 1+r.keyShares[set])
			for i := 0; r.keyShares[set] != 0 && i < len(h.lp.basics); i++ {
				if b := &h.lp.basics[i]; b.set == set {
					r.add(k, from, &b.column, b.share)
				}
			}
		}
		if len(r.Helps) > from+1 {
			slices.SortFunc(r.Helps[from:], func(a, b Help) int {
				return cmp.Compare(h.BackhaulNoise[a.Drone], h.BackhaulNoise[b.Drone])
			})
		}
	}
}

func (r *rounder) add(terminal, firstHelp int, c *column, share float64) {
	if c.rate == 0 || !(share > 1e-13) {
		return
	}
	c.addTo(r.use, share)
	g := &r.Grants[terminal]
	g.Rate, g.Band, g.Power = g.Rate+share*c.rate, g.Band+share*c.band, g.Power+share*c.power
	if c.resource == 0 {
		return
	}
	for i := firstHelp; i < len(r.Helps); i++ {
		if r.Helps[i].Drone == int(c.drone) {
			r.Helps[i].Airtime += share * c.airtime
			return
		}
	}
	r.Helps = append(r.Helps, Help{terminal, int(c.drone), share * c.airtime})
}

// fit shrinks what rounding errors have pushed past a capacity.
func (r *rounder) fit(p *Problem) {
	for i, use := range r.use {
		r.use[i] = 1 / max(use, 1)
	}
	for k := range r.Grants {
		r.Grants[k].Band *= r.use[Band]
		r.Grants[k].Power *= r.use[Power]
	}
	for i := range r.Helps {
		r.Helps[i].Airtime *= r.use[p.Air(r.Helps[i].Drone)]
	}
}

// settle gives a terminal the true rate of its resources, dropping the helpers that would lower it.
func (r *rounder) settle(p *Problem, terminal int, helps []Help) conflict {
	g := &r.Grants[terminal]
	if g.Band == 0 {
		return conflict{}
	}
	promised, density := g.Rate, g.Power/g.Band
	heard := g.Band * p.efficiency(density, p.DirectNoise[terminal])
	rate, relayed, last, kept := heard, 0.0, 0.0, 0
	for i, help := range helps {
		last = help.Airtime / p.relayRow(terminal)[help.Drone]
		relayed += last
		if with := min(heard+relayed, g.Band*p.efficiency(density, p.BackhaulNoise[help.Drone])); with > rate {
			rate, kept = with, i+1
		}
	}
	for i := kept; i < len(helps); i++ {
		helps[i].Airtime = 0
	}
	g.Rate = p.Demands[terminal].snap(rate)
	if len(helps) < 2 || rate >= promised*(1-1e-9) {
		return conflict{}
	}
	loss := p.worth(terminal, promised) - p.worth(terminal, g.Rate)
	return conflict{terminal, helps[len(helps)-1].Drone, loss, 2*last > relayed}
}

// snap makes a rate that meets the target or the floor, but for rounding, meet it exactly.
func (d Demand) snap(rate float64) float64 {
	switch {
	case rate > d.Target*(1-1e-10):
		return d.Target
	case rate < d.Floor && rate > d.Floor*(1-1e-10):
		return d.Floor
	}
	return rate
}
