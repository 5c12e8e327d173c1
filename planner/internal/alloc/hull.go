package alloc

import (
	"cmp"
	"context"
	"math"
	"slices"
)

const (
	// enterTolerance is the share of its cost that a column must save to be worth a pivot.
	enterTolerance = 1e-5
	// trustRatio limits how far one round may move the ratio of the prices of band and power. The
	// simplex passes through wild prices, and columns made for those would only have to be undone.
	trustRatio = 1.5
	maxRounds  = 300
)

// rule limits a terminal's helpers. The zero rule allows all.
type rule struct {
	barred  uint64
	weakest int // FirstDrone plus a drone whose backhaul the terminal must keep to; 0 for none
	// relayed bars the direct route of a forward problem.
	relayed bool
}

// hull solves the convex hull of the problem, in which each helper's bits need only fit that helper's
// own backhaul, by generating columns for the simplex one terminal at a time.
type hull struct {
	market
	lp     simplex
	rules  []rule
	parts  [][2]part
	centre float64 // of the trust region
	trust  float64 // its radius, as a factor
	least  float64 // a price that is as good as zero
	floors float64 // what the objective would lose with no floor met
	quotes int     // a measure of the work done
	queue  []queued
}

type queued struct {
	set    int32
	margin float32
}

func (h *hull) reset(p *Problem) {
	h.market.reset(p, 1e-4)
	h.lp.reset(2*len(p.Demands), p.resources())
	h.rules = zeroed(h.rules, len(p.Demands))
	h.parts = zeroed(h.parts, len(p.Demands))
	h.floors, h.quotes, h.least, h.trust = 0, 0, 1, trustRatio
	if len(p.Demands) >= manyTerminals {
		h.trust = 1.01 // Newton's method has found the ratio already
	}
	most := 0.0
	if len(p.BackhaulNoise) > 0 {
		most = p.efficiency(1, slices.Min(p.BackhaulNoise))
	}
	for k, d := range p.Demands {
		// No rate exceeds the best link's, and leaving the rest out keeps the matrix well scaled.
		reach := most
		if d.Target > most {
			reach = max(most, p.efficiency(1, p.DirectNoise[k]))
		}
		h.parts[k] = p.parts(k, reach)
		h.floors += p.FloorPrice * d.Floor
		if d.Target > 0 && reach > 0 {
			h.least = min(h.least, 1e-9*d.Weight*min(reach, d.Target))
		}
	}
}

// start serves the demands that are most worth it at the given prices, and returns their bound.
func (h *hull) start(ctx context.Context, prices []float64) float64 {
	h.centre = max(prices[Band], h.least) / max(prices[Power], h.least)
	h.adopt(prices)
	h.queue = h.queue[:0]
	surplus := 0.0
	for k, parts := range h.parts {
		cost := h.best(k).cost
		for i, part := range parts {
			if part.rate > 0 && cost < part.weight {
				surplus += part.rate * (part.weight - cost)
				h.queue = append(h.queue, queued{int32(2*k + i), float32(cost / part.weight)})
			}
		}
	}
	slices.SortFunc(h.queue, func(a, b queued) int { return cmp.Compare(a.margin, b.margin) })
	hurried := false
	for i, q := range h.queue {
		hurried = hurried || i%128 == 127 && ctx.Err() != nil
		o := h.best(int(q.set / 2))
		// In a hurry, fill what is free and trade nothing, since only trades take pivots.
		if hurried && h.lp.duals[Band]+h.lp.duals[Power] > h.least {
			break
		}
		if hurried && o.drone != Direct && h.lp.duals[h.Air(o.drone)] > h.least {
			o = &h.offers[0]
		}
		if h.offerTo(int(q.set), o) && !hurried {
			h.lp.release(h.least)
		}
	}
	return h.bound(surplus)
}

// adopt quotes at the given prices from now on, pulled into the trust region. It reports whether they were in it.
func (h *hull) adopt(prices []float64) bool {
	for i, price := range prices {
		h.prices[i] = max(price, 0)
	}
	if h.Linear {
		h.prices[Band] = max(prices[Band], h.least)
		h.prices[Power] = 0
		// Where air is to spare, a trace of a price still picks the better relay link.
		for i := FirstDrone; i < len(h.prices); i++ {
			h.prices[i] = max(h.prices[i], 1e-8*h.prices[Band])
		}
		h.reprice()
		return true
	}
	band, power := max(prices[Band], h.least*min(1, h.centre)), max(prices[Power], h.least*min(1, 1/h.centre))
	h.prices[Band], h.prices[Power] = max(band, power*h.centre/h.trust), max(power, band/(h.centre*h.trust))
	h.reprice()
	return h.prices[Band]+h.prices[Power] <= (band+power)*(1+1e-9)
}

// bound is the Lagrangian bound at the quoted prices, given what the terminals gain at them.
// The margin covers the error of the quotes and of the sum.
func (h *hull) bound(surplus float64) float64 {
	spent := sum(h.prices)
	return spent + surplus - h.floors + 1e-7*spent + 1e-12*surplus
}

func (h *hull) best(terminal int) *offer {
	h.quotes++
	var weakest tier
	r := h.rules[terminal]
	if r.weakest != 0 {
		weakest = h.backhauls[r.weakest-FirstDrone]
	}
	parts := &h.parts[terminal]
	limit := parts[1].weight
	if parts[0].rate > 0 {
		limit = parts[0].weight
	}
	own := h.alone(h.DirectNoise[terminal])
	if h.Forward {
		var handover Handover
		if h.Handovers != nil {
			handover = h.Handovers[terminal]
		}
		return cheapest(h.quoteRoutes(terminal, &own, r, handover, limit, 1+1e-15))
	}
	return cheapest(h.quote(terminal, &own, r.barred, weakest, limit, 1))
}

// offerTo enters an offer, or no service, into a set if that gains. It reports whether the duals changed.
func (h *hull) offerTo(set int, o *offer) bool {
	part := h.parts[set/2][set%2]
	if part.rate == 0 {
		return false
	}
	band := part.rate / o.decoded
	c := column{band: band, power: band * o.density, rate: part.rate, value: part.rate * (part.weight - h.handoverPrice(set/2, o.drone))}
	if o.drone != Direct {
		c.airtime = part.rate * o.airtime
		c.noise = o.noise
		c.resource = int32(h.Air(o.drone))
		c.drone = int32(o.drone)
	}
	profit, worth := c.profit(h.lp.duals), c.value
	spent := min(worth, math.Abs(worth-profit))
	if !(profit > 0) || o.cost >= Unusable {
		c, profit = column{}, 0
	}
	if profit-h.lp.keys[set].profit(h.lp.duals) <= enterTolerance*spent+1e-11*worth {
		return false
	}
	return h.lp.enter(set, &c)
}

// solve goes round the terminals, from first, until a whole round leaves the prices as they are, and
// returns the bound at those prices. It stops sooner if ctx ends or the objective reaches enough, and
// the bound may then be infinite.
func (h *hull) solve(ctx context.Context, first int, enough float64) float64 {
	count := len(h.parts)
	h.lp.release(h.least)
	trusted := h.adopt(h.lp.duals)
	quiet, surplus, bound, before := 0, 0.0, math.Inf(1), math.Inf(-1)
	for visit, k := 1, first; visit <= maxRounds*count; visit++ {
		if visit%256 == 0 && ctx.Err() != nil {
			break
		}
		if visit%max(count/2, 32) == 0 {
			// With many terminals the last hundredth of a per cent takes dozens of rounds.
			value, little := h.lp.value()-h.floors, 2e-5*sum(h.prices)
			if value >= enough || count >= manyTerminals && value < before+little && value > enough-10*little {
				break
			}
			before = value
		}
		o := h.best(k)
		for _, part := range h.parts[k] {
			if o.cost < part.weight {
				surplus += part.rate * (part.weight - o.cost)
			}
		}
		quiet++
		moved := h.offerTo(2*k, o)
		if h.offerTo(2*k+1, o) || moved {
			h.lp.release(h.least)
			trusted, quiet, surplus = h.adopt(h.lp.duals), 0, 0
		}
		if quiet == count {
			bound = min(bound, h.bound(surplus))
			if trusted {
				break
			}
		}
		if visit%count == 0 && (trusted || quiet > 0) || quiet == count {
			h.centre = h.ratio
			if !trusted {
				if quiet == count {
					h.trust = min(h.trust*h.trust, trustRatio)
				}
				trusted, quiet, surplus = h.adopt(h.lp.duals), 0, 0
			}
		}
		k++
		if k == count {
			k = 0
		}
	}
	return bound
}

// enforce strips the columns that break a terminal's rule of their worth. They stay in the basis, which
// so remains feasible, until the simplex drives them out.
func (h *hull) enforce(terminal int) {
	r := h.rules[terminal]
	check := func(c *column) {
		broken := r.relayed
		if c.resource != 0 {
			broken = r.barred>>uint(c.drone)&1 != 0 || r.weakest != 0 && c.noise < h.BackhaulNoise[r.weakest-FirstDrone]
		}
		if broken {
			c.rate, c.value = 0, 0
		}
	}
	check(&h.lp.keys[2*terminal])
	check(&h.lp.keys[2*terminal+1])
	for i := range h.lp.basics {
		if b := &h.lp.basics[i]; b.set != slack && b.set/2 == terminal {
			check(&b.column)
		}
	}
}
