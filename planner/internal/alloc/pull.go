package alloc

import (
	"math"
	"math/bits"
)

// use books a rate on an offer: the resources, the curvature that comes of its density following the
// prices, and the pulls on its links.
func (s *Smooth) use(terminal int, o *offer, rate float64) {
	n := len(s.prices)
	perRate := 1 / o.decoded
	s.gradient[Band] -= rate * perRate
	s.gradient[Power] -= rate * perRate * o.density
	at := 0
	if o.drone != Direct {
		at = s.Air(o.drone)
		s.gradient[at] -= rate * o.airtime
		s.RelayPulls = append(s.RelayPulls, Pull{int32(terminal), int32(o.drone), rate * o.airtime * s.prices[at]})
	}
	if s.Linear {
		if o.drone != Direct {
			s.pullBackhaul(terminal, o, rate*max(o.cost-s.prices[at]*s.relayRow(terminal)[o.drone], 0))
		}
		return
	}

	// The slopes in the density of what a unit of rate takes, and the cost's second derivative, each times decoded.
	slope := 1 / (o.density + o.noise)
	band := -slope * perRate
	power := 1 + o.density*band
	curve := o.cost * slope * slope
	airtime := 0.0
	if o.drone != Direct {
		perUnit := s.relayRow(terminal)[o.drone]
		toll := s.prices[at] * perUnit
		heardSlope := 1 / (o.density + s.DirectNoise[terminal])
		if s.Forward {
			heardSlope = 0
		}
		spare := max(o.cost-toll, 0)
		curve = spare*slope*slope + toll*heardSlope*heardSlope
		airtime = -perUnit * (heardSlope + o.heard*band)
		s.pullBackhaul(terminal, o, rate*spare*o.density*slope*perRate)
	}
	weight := rate * perRate / curve
	s.hessian[Band*n+Band] += weight * band * band
	s.hessian[Power*n+Band] += weight * power * band
	s.hessian[Power*n+Power] += weight * power * power
	if o.drone != Direct {
		row := s.hessian[at*n:]
		row[Band] += weight * airtime * band
		row[Power] += weight * airtime * power
		row[at] += weight * airtime * airtime
	}
}

// weakestSharpness is the exponent of the norm that stands for the largest noise among fixed helpers.
const weakestSharpness = 48

func (s *Smooth) weakestOf(helpers uint64) tier {
	if bits.OnesCount64(helpers) < 2 {
		return tier{}
	}
	var worst tier
	for rest := helpers; rest != 0; rest &= rest - 1 {
		if t := s.backhauls[bits.TrailingZeros64(rest)]; t.noise > worst.noise {
			worst = t
		}
	}
	total := 0.0
	for rest := helpers; rest != 0; rest &= rest - 1 {
		total += math.Pow(s.BackhaulNoise[bits.TrailingZeros64(rest)]/worst.noise, weakestSharpness)
	}
	return s.alone(worst.noise * math.Pow(total, 1.0/weakestSharpness))
}

func (s *Smooth) pullBackhaul(terminal int, o *offer, pull float64) {
	if s.Helpers == nil || s.Forward || bits.OnesCount64(s.Helpers[terminal]) < 2 {
		s.BackhaulPulls[o.drone] += pull
		return
	}
	for rest := s.Helpers[terminal]; rest != 0; rest &= rest - 1 {
		j := bits.TrailingZeros64(rest)
		s.BackhaulPulls[j] += pull * math.Pow(s.BackhaulNoise[j]/o.noise, weakestSharpness)
	}
}
