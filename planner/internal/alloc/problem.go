// Package alloc shares the station's band and power and the drones' airtime among terminals, for
// drones that stay where they are.
//
// Every resource has a capacity of 1. Rates are in nats per second per hertz of the station's band,
// so a share b of the band with a share p of the power carries b·ln(1 + (p/b)/noise). A station with a
// modem spreads its power evenly, and there it carries b/noise.
package alloc

import (
	"cmp"
	"slices"

	"github.com/dbsd-project/dbsd/planner/internal/radio"
)

// Resources are numbered: the band, the power, then each drone's airtime.
const (
	Band = iota
	Power
	FirstDrone
)

// Unusable is the noise of a link that carries nothing, and the airtime that a unit of rate takes on it.
const Unusable = 1e30

// Demand is what one terminal asks for. Floor is at most Target, and Weight is above zero.
type Demand struct {
	Floor, Target, Weight float64
}

// Unmet reports whether a rate falls short of the floor by more than rounding.
func (d Demand) Unmet(rate float64) bool { return rate < d.Floor*(1-1e-6) }

// Problem holds the demands and the links. A link's noise is the inverse of its SNR at full power
// over the full band.
type Problem struct {
	Demands []Demand
	// FloorPrice is what the objective loses for each unit of rate missing from a floor.
	FloorPrice    float64
	DirectNoise   []float64 // by terminal
	BackhaulNoise []float64 // by drone
	// RelayAirtime is the share of a drone's airtime that a unit of rate takes, by terminal and then drone.
	RelayAirtime []float64
	// Linear fixes the efficiency of the station's links. A noise is then the band that a unit of rate
	// takes, and the power is no resource.
	Linear bool
	// Forward gives each terminal one route, on which it hears either the station or a drone.
	Forward bool
	// Carriers, if not nil, names for each drone the first drone that shares its air. Only those have a resource.
	Carriers []int
	// Handovers, if not nil, is by terminal. It needs Forward.
	Handovers []Handover
}

// Handover is what the objective loses for each unit of a terminal's rate that leaves its present route.
type Handover struct {
	From  int // a drone, or Direct
	Price float64
}

func (p *Problem) handoverPrice(terminal, route int) float64 {
	if p.Handovers == nil || p.Handovers[terminal].From == route {
		return 0
	}
	return p.Handovers[terminal].Price
}

// Air returns the resource that a drone's airtime is taken from.
func (p *Problem) Air(drone int) int {
	if p.Carriers != nil {
		return FirstDrone + p.Carriers[drone]
	}
	return FirstDrone + drone
}

// efficiency is the rate that a unit of band carries on a link from the station.
func (p *Problem) efficiency(density, noise float64) float64 {
	switch {
	case noise >= Unusable:
		return 0
	case p.Linear:
		return 1 / noise
	}
	return radio.Log1p(density / noise)
}

// Ceiling is the objective with every target met.
func (p *Problem) Ceiling() float64 {
	total := 0.0
	for _, d := range p.Demands {
		total += d.Weight * d.Target
	}
	return total
}

// CeilingAt is the objective if no link took less band than one of the given efficiency, and the air were free.
func (p *Problem) CeilingAt(efficiency float64) float64 {
	var parts []part
	total := 0.0
	for k, d := range p.Demands {
		both := p.parts(k, efficiency)
		parts = append(parts, both[:]...)
		total -= p.FloorPrice * d.Floor
	}
	slices.SortFunc(parts, func(a, b part) int { return cmp.Compare(b.weight, a.weight) })
	left := efficiency
	for _, part := range parts {
		rate := min(part.rate, left)
		total += part.weight * rate
		left -= rate
	}
	return total
}

// Scale is the rough size of the weighted rate that can be served, wherever the drones are.
func (p *Problem) Scale() float64 {
	typicalRate := 10.0
	if p.Linear {
		typicalRate = 2
	}
	var weighted, rate float64
	for _, d := range p.Demands {
		weighted += d.Weight * min(d.Target, typicalRate)
		rate += min(d.Target, typicalRate)
	}
	if rate == 0 {
		return 1
	}
	return weighted * min(1, typicalRate/rate)
}

func (p *Problem) resources() int { return FirstDrone + len(p.BackhaulNoise) }

func (p *Problem) relayRow(terminal int) []float64 {
	n := len(p.BackhaulNoise)
	return p.RelayAirtime[terminal*n : (terminal+1)*n]
}

// worth is a terminal's term of the objective.
func (p *Problem) worth(terminal int, rate float64) float64 {
	d := p.Demands[terminal]
	return d.Weight*rate - p.FloorPrice*max(0, d.Floor-rate)
}

// part is a slice of a demand with one worth for each unit of rate.
type part struct {
	rate, weight float64
}

// parts splits a demand, cut off at most, into its floor and its surplus.
func (p *Problem) parts(terminal int, most float64) [2]part {
	d := &p.Demands[terminal]
	floor, target := d.Floor, d.Target
	if target > most {
		floor, target = min(floor, most), most
	}
	return [2]part{{floor, d.Weight + p.FloorPrice}, {target - floor, d.Weight}}
}
