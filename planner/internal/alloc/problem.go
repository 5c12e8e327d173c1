// Package alloc shares the station's band and power and the drones' airtime among terminals, for
// drones that stay where they are.
//
// Every resource has a capacity of 1. Rates are in nats per second per hertz of the station's band,
// so a share b of the band with a share p of the power carries b·ln(1 + (p/b)/noise).
package alloc

// Resources are numbered: the band, the power, then each drone's airtime.
const (
	Band = iota
	Power
	FirstDrone
)

// Unusable is the airtime that a unit of rate takes on a relay link that carries nothing.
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
}

// Ceiling is the objective with every target met.
func (p *Problem) Ceiling() float64 {
	total := 0.0
	for _, d := range p.Demands {
		total += d.Weight * d.Target
	}
	return total
}

// Scale is the rough size of the weighted rate that can be served, wherever the drones are.
func (p *Problem) Scale() float64 {
	const typicalRate = 10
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
