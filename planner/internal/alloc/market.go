package alloc

import (
	"math"

	"github.com/dbsd-project/dbsd/planner/internal/radio"
)

// Direct stands in place of a drone's index for the route from the station alone.
const Direct = -1

// offer is the cheapest way to bring a terminal a unit of rate by one route, at given prices.
type offer struct {
	drone   int
	cost    float64
	density float64 // share of power over share of band
	noise   float64 // of the link that must decode the whole rate: the backhaul, or the direct link
	decoded float64 // rate on that link for each unit of band
	heard   float64 // the part of decoded that the terminal hears from the station itself
	airtime float64
}

// tier is a link from the station, with the cost of a unit of rate on it alone.
type tier struct {
	noise, cost, density, rate float64
}

// market prices routes. Only the resource prices couple the terminals, so each is quoted alone.
type market struct {
	*Problem
	prices []float64
	ratio  float64 // of the band's price to the power's
	// precision is the relative step at which the search for a relay's cost ends. The cost is good to its square.
	precision float64
	backhauls []tier    // by drone
	tolls     []float64 // by drone: the price of its air
	offers    []offer
	chords    []float64
}

func (m *market) reset(p *Problem, precision float64) {
	n := len(p.BackhaulNoise)
	m.Problem, m.precision = p, precision
	m.prices = zeroed(m.prices, p.resources())
	m.backhauls = zeroed(m.backhauls, n)
	m.tolls = zeroed(m.tolls, n)
	m.offers = zeroed(m.offers, n+1)
	m.chords = zeroed(m.chords, n)
}

// reprice must follow every change of the prices. Those of band and power must be above zero.
func (m *market) reprice() {
	m.ratio = m.prices[Band] / m.prices[Power]
	for j, noise := range m.BackhaulNoise {
		m.backhauls[j] = m.alone(noise)
		m.tolls[j] = m.prices[m.Air(j)]
	}
}

// alone prices a link from the station at its cheapest density.
func (m *market) alone(noise float64) tier {
	if noise >= Unusable {
		return tier{noise, Unusable, 0, 1 / Unusable}
	}
	if m.Linear {
		return tier{noise, m.prices[Band] * noise, 0, 1 / noise}
	}
	snr := bestSNR(m.ratio / noise)
	density, rate := snr*noise, radio.Log1p(snr)
	return tier{noise, (m.prices[Band] + m.prices[Power]*density) / rate, density, rate}
}

// quote returns the offers to a terminal, whose direct link is own, that cost less than reach times the cheapest, leaving out
// relays that cost more than reach times limit. The direct offer comes first. Drones in barred are
// not used, and no backhaul counts as better than weakest. The result lasts until the next call.
func (m *market) quote(terminal int, own *tier, barred uint64, weakest tier, limit, reach float64) []offer {
	m.offers[0] = offer{drone: Direct, cost: own.cost, density: own.density, noise: own.noise, decoded: own.rate, heard: own.rate}

	// A relay's cost is concave in the price of its airtime: from the backhaul's own cost when that is
	// free, to the direct cost when it is as dear. The chord rules out most drones with no logarithm.
	row := m.relayRow(terminal)
	tolls := m.tolls
	chords := m.chords
	perOwn := 1 / own.cost
	first := Direct
	lowest := math.Inf(1)
	for j, airtime := range row {
		base := m.backhauls[j].cost
		if base < weakest.cost {
			base = weakest.cost
		}
		chord := base + tolls[j]*airtime*(1-base*perOwn)
		if base >= own.cost || barred>>uint(j)&1 != 0 || airtime >= Unusable {
			chord = math.Inf(1)
		}
		chords[j] = chord
		if chord < lowest {
			first, lowest = j, chord
		}
	}
	if own.cost < limit {
		limit = own.cost
	}
	count := 1
	for j := first; lowest < limit*reach; count++ {
		o := &m.offers[count]
		*o = offer{drone: j, noise: m.BackhaulNoise[j]}
		if o.noise < weakest.noise {
			o.noise = weakest.noise
		}
		m.relayed(o, own, row[j], lowest)
		if o.cost < limit {
			limit = o.cost
		}
		chords[j], lowest = math.Inf(1), math.Inf(1)
		for i, chord := range chords {
			if chord < lowest {
				j, lowest = i, chord
			}
		}
	}
	return m.offers[:count]
}

// relayed completes an offer through a drone, from a first guess of its cost. Each of Dinkelbach's
// steps is the root of a quadratic.
func (m *market) relayed(o *offer, own *tier, airtime, cost float64) {
	band, power := m.prices[Band], m.prices[Power]
	toll := m.tolls[o.drone] * airtime
	perPower := 1 / power
	if m.Linear {
		o.decoded = 1 / o.noise
		o.heard = own.rate
		o.airtime = airtime * (1 - o.heard*o.noise)
		o.cost = band*o.noise + m.tolls[o.drone]*o.airtime
		return
	}
	backhaulGain, directGain := 1/o.noise, 1/own.noise
	for range 60 {
		q := own.density // with airtime this dear the offer only matters as a near rival of the direct one
		if toll < own.cost {
			t, s := toll*perPower, (cost-toll)*perPower
			b, c := own.noise+o.noise-t-s, own.noise*o.noise-t*o.noise-s*own.noise
			root := math.Sqrt(math.Abs(b*b - 4*c))
			q = (root - b) / 2
			if b > 0 {
				q = -2 * c / (root + b)
			}
			if !(q > 0) {
				q = own.density
			}
		}
		o.density, o.decoded, o.heard = q, radio.Log1p(q*backhaulGain), radio.Log1p(q*directGain)
		perRate := 1 / o.decoded
		o.airtime = airtime * (1 - o.heard*perRate)
		o.cost = toll + (band+power*q-toll*o.heard)*perRate
		if toll >= own.cost || !(math.Abs(o.cost-cost) > m.precision*(o.cost-toll)) {
			return
		}
		cost = o.cost
	}
}

func cheapest(offers []offer) *offer {
	best := &offers[0]
	for i := 1; i < len(offers); i++ {
		if offers[i].cost < best.cost {
			best = &offers[i]
		}
	}
	return best
}

// zeroed returns n zero values, in s if they fit.
func zeroed[T any](s []T, n int) []T {
	if cap(s) < n {
		return make([]T, n)
	}
	clear(s[:n])
	return s[:n]
}
