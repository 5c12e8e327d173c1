package alloc

import (
	"math"
	"slices"
)

// searchRate cuts off targets that no link reaches; they would only make the function stiff.
const searchRate = 20

// Pull is how much the objective gains for a relative rise in one relay link's rate.
type Pull struct {
	Terminal, Drone int32
	Worth           float64
}

// Smooth is the Lagrangian bound with its corners rounded, so that Newton's method finds the prices and
// the result has a gradient in the links. A terminal pays a blend of the offers within a relative width
// of the cheapest. One pass costs O(terminals × drones).
type Smooth struct {
	market
	// Helpers, if not nil, fixes the drones that each terminal may use, all at the weakest's backhaul.
	// In a forward problem a terminal with one helper has no other route.
	Helpers []uint64
	// BackhaulPulls is, by drone, the gain for a relative fall in its backhaul's noise.
	BackhaulPulls []float64
	// RelayPulls lists the relay links in use.
	RelayPulls []Pull
	// Excess estimates how far the rounding has lifted the value.
	Excess float64
	// Passes counts the evaluations since Reset.
	Passes int

	width, barrier    float64
	gradient, hessian []float64
	step, from        []float64
	directs           []tier
	blend             []blended
	mean, spread      []float64
	touched           []int
}

// blended is an offer in a blend, or with a nil offer no service at the cost of the part's weight.
type blended struct {
	*offer
	cost float64
}

// Reset starts on a problem. Its links may change between calls of Solve.
func (s *Smooth) Reset(p *Problem) {
	s.reset(p, 0.03)
	n := p.resources()
	s.Helpers, s.Passes, s.barrier = nil, 0, 1e-5*p.Scale()
	s.BackhaulPulls = zeroed(s.BackhaulPulls, len(p.BackhaulNoise))
	s.directs = zeroed(s.directs, len(p.Demands))
	s.gradient, s.hessian = zeroed(s.gradient, n), zeroed(s.hessian, n*n)
	s.step, s.from = zeroed(s.step, n), zeroed(s.from, n)
	s.mean, s.spread = zeroed(s.mean, n), zeroed(s.spread, n)
}

// evaluate returns the value at the market's prices, and fills in its derivatives. A logarithmic
// barrier keeps the prices positive, and so rewards spare capacity once every target is met.
func (s *Smooth) evaluate() float64 {
	s.Passes++
	s.reprice()
	clear(s.hessian)
	clear(s.BackhaulPulls)
	s.RelayPulls, s.Excess = s.RelayPulls[:0], 0
	value, n := 0.0, len(s.prices)
	for i, price := range s.prices {
		share := s.barrier / price
		lift := s.barrier * math.Log(share)
		value += price + lift
		s.Excess += lift + s.barrier
		s.gradient[i], s.hessian[i*n+i] = 1-share, share/price
	}
	// A loop of its own lets the processor overlap the terminals' logarithms and divisions.
	for k, noise := range s.DirectNoise {
		s.directs[k] = s.alone(noise)
	}
	for k := range s.Demands {
		parts := s.parts(k, searchRate)
		limit := parts[1].weight
		if parts[0].rate > 0 {
			limit = parts[0].weight
		}
		var offers []offer
		switch {
		case s.Forward:
			offers = s.quoteRoutes(k, &s.directs[k], s.routeRule(k), Handover{}, limit, 1+s.width)
		case s.Helpers != nil:
			offers = s.quote(k, &s.directs[k], ^s.Helpers[k], s.weakestOf(s.Helpers[k]), limit, 1+s.width)
		default:
			offers = s.quote(k, &s.directs[k], 0, tier{}, limit, 1+s.width)
		}
		for _, part := range parts {
			if part.rate > 0 {
				value += s.serve(k, part, offers) - part.rate*(part.weight-parts[1].weight)
			}
		}
	}
	return value
}

// serve returns what a part gains. Its cost c solves Σ max(0, 1 + width − cost_i/c)² = width², which is
// concave in the offers' costs, scales with them, and equals the cheapest when that has no near rival.
func (s *Smooth) serve(terminal int, part part, offers []offer) float64 {
	best := cheapest(offers)
	top := 1 + s.width
	if best.cost >= part.weight*top {
		return 0
	}
	lowest := min(best.cost, part.weight)
	blend := s.blend[:0]
	for i := range offers {
		if offers[i].cost < lowest*top {
			blend = append(blend, blended{&offers[i], offers[i].cost})
		}
	}
	if part.weight < lowest*top {
		blend = append(blend, blended{nil, part.weight})
	}
	s.blend = blend
	if len(blend) == 1 {
		s.use(terminal, best, part.rate)
		return part.rate * (part.weight - best.cost)
	}
	blend, cost := blendCost(blend, lowest, s.width)
	var norm, heights float64
	for _, b := range blend {
		height := top - b.cost/cost
		norm, heights = norm+height*b.cost/cost, heights+height
	}
	s.Excess += part.rate * cost * s.width * (heights - s.width) / norm
	s.touched = append(s.touched[:0], Band, Power)
	s.mean[Band], s.mean[Power] = 0, 0
	for _, b := range blend {
		if b.offer == nil {
			continue
		}
		share := (top - b.cost/cost) / norm
		s.use(terminal, b.offer, part.rate*share)
		s.mean[Band] += share / b.decoded
		s.mean[Power] += share * b.density / b.decoded
		if b.drone != Direct {
			air := s.Air(b.drone)
			if s.Carriers == nil || !slices.Contains(s.touched, air) {
				s.touched = append(s.touched, air)
				s.mean[air] = 0
			}
			s.mean[air] += share * b.airtime
		}
	}
	for _, b := range blend {
		s.bend(b, cost, part.rate/(cost*norm))
	}
	return part.rate * (part.weight - cost)
}

// blendCost solves for the blend's cost, and drops the members that end up outside it.
func blendCost(blend []blended, lowest, width float64) ([]blended, float64) {
	top := 1 + width
	for {
		var total, squares float64
		dearest := 0
		for i, b := range blend {
			total, squares = total+b.cost/lowest, squares+b.cost*b.cost/(lowest*lowest)
			if b.cost > blend[dearest].cost {
				dearest = i
			}
		}
		lead := float64(len(blend))*top*top - width*width
		square := top*top*total*total - lead*squares
		cost := lowest * (top*total + math.Sqrt(max(square, 0))) / lead
		if square >= 0 && blend[dearest].cost <= top*cost || len(blend) == 1 {
			return blend, cost
		}
		blend[dearest] = blend[len(blend)-1]
		blend = blend[:len(blend)-1]
	}
}

// bend adds the curvature that comes of rate shifting between one member and the rest of its blend.
func (s *Smooth) bend(b blended, cost, weight float64) {
	for _, i := range s.touched {
		s.spread[i] = -b.cost / cost * s.mean[i]
	}
	if b.offer != nil {
		s.spread[Band] += 1 / b.decoded
		s.spread[Power] += b.density / b.decoded
		if b.drone != Direct {
			s.spread[s.Air(b.drone)] += b.airtime
		}
	}
	n := len(s.prices)
	for at, i := range s.touched {
		scaled := weight * s.spread[i]
		for _, j := range s.touched[:at+1] {
			s.hessian[max(i, j)*n+min(i, j)] += scaled * s.spread[j]
		}
	}
}
