package alloc

import "math"

// Vacancy estimates what one more drone would add at a site, with all other prices held. It takes a few
// operations for each terminal, so many sites can be compared for the cost of solving at one.
type Vacancy struct {
	market       *market
	now, perOwn  []float64 // by terminal: the cheapest cost, and the inverse of the direct one if that link adds to a relay
	gains, tolls []float64
}

// Open prepares the estimates from the prices of the last Solve.
func (v *Vacancy) Open(s *Smooth) {
	v.market = &s.market
	v.now, v.perOwn = zeroed(v.now, len(s.Demands)), zeroed(v.perOwn, len(s.Demands))
	for k := range s.Demands {
		if s.Forward {
			v.now[k] = cheapest(s.quoteRoutes(k, &s.directs[k], rule{}, Handover{}, Unusable, 2)).cost
			continue
		}
		offers := s.quote(k, &s.directs[k], 0, tier{}, math.Inf(1), 1)
		v.now[k], v.perOwn[k] = cheapest(offers).cost, 1/offers[0].cost
	}
}

// Need is how much a terminal would gain if its bits were free.
func (v *Vacancy) Need(terminal int) (need float64) {
	for _, part := range v.market.parts(terminal, searchRate) {
		need += part.rate * min(part.weight, v.now[terminal])
	}
	return need
}

// Worth returns the gain from a drone with the given links, and the price that its airtime would fetch.
// Drones that share its air already pay sharedPrice for it.
func (v *Vacancy) Worth(backhaulNoise float64, relayAirtime []float64, sharedPrice float64) (gain, price float64) {
	base := v.market.alone(backhaulNoise)
	v.gains, v.tolls = v.gains[:0], v.tolls[:0]
	high := sharedPrice
	for k, airtime := range relayAirtime {
		for _, part := range v.market.parts(k, searchRate) {
			if saved := min(part.weight, v.now[k]) - base.cost; saved > 0 && part.rate > 0 {
				gain, toll := part.rate*saved, part.rate*airtime*(1-base.cost*v.perOwn[k])
				v.gains, v.tolls = append(v.gains, gain), append(v.tolls, toll)
				high = max(high, gain/toll)
			}
		}
	}
	// A fractional knapsack: bisect for the price at which the takers use up the airtime.
	gain = math.Inf(1)
	for low, round := sharedPrice, 0; round < 8; round++ {
		price = (low + high) / 2
		total := price - sharedPrice
		used := 0.0
		for i, toll := range v.tolls {
			if left := v.gains[i] - price*toll; left > 0 {
				total, used = total+left, used+toll
			}
		}
		gain = min(gain, total)
		if used > 1 {
			low = price
		} else {
			high = price
		}
	}
	return gain, price
}
