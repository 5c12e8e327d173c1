package planner

import (
	"math"
	"slices"
)

func (s Scenario) directFactor(terminal int) float64 {
	if s.Derating == nil {
		return 1
	}
	return boundedFactor(s.Derating.DirectFactor(terminal))
}

func (s Scenario) backhaulFactor(drone int) float64 {
	if s.Derating == nil {
		return 1
	}
	return boundedFactor(s.Derating.BackhaulFactor(drone))
}

func (m *model) derateRelays() {
	if m.Derating == nil {
		return
	}
	for j := range m.Drones {
		for k := range m.Terminals {
			m.scaleRelay(j, k, boundedFactor(m.Derating.RelayFactor(j, k)))
		}
	}
}

// scaleRelay multiplies the rate of a relay link.
func (m *model) scaleRelay(drone, terminal int, factor float64) {
	if factor == 1 {
		return
	}
	if m.network.RelayFactors == nil {
		for range m.Drones {
			m.network.RelayFactors = append(m.network.RelayFactors, slices.Repeat([]float64{1}, len(m.Terminals)))
		}
	}
	m.network.RelayFactors[drone][terminal] *= factor
}

func boundedFactor(factor float64) float64 {
	if math.IsNaN(factor) {
		return 1
	}
	return min(max(factor, 0), 1)
}
