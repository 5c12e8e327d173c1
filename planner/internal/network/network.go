// Package network turns drone positions into the links of an allocation problem, and the pulls on
// those links back into gradients in the positions.
package network

import (
	"math"
	"slices"

	"github.com/dbsd-project/dbsd/geo"
	"github.com/dbsd-project/dbsd/planner/internal/alloc"
	"github.com/dbsd-project/dbsd/planner/internal/radio"
)

// Correction adds to the model's losses on the links of a drone, in dB.
type Correction interface {
	BackhaulDB(drone int, at geo.Point) float64
	RelayDB(drone int, at geo.Point, terminal int) float64
}

// Drone holds a drone's link budgets. Drones with equal values are interchangeable, corrections aside.
type Drone struct {
	// BackhaulSNR and RelaySNR are the SNRs at an air gain of 1.
	BackhaulSNR, RelaySNR float64
	// Capacity is the rate that its whole airtime carries for each nat of spectral efficiency.
	Capacity float64
}

// Terminal is a receiver, with the factor by which its antenna and noise figure change an SNR.
type Terminal struct {
	Position geo.Point
	Gain     float64
}

// Network is all that does not depend on where the drones are. It is only read.
type Network struct {
	Air        radio.Air
	Station    geo.Point
	Drones     []Drone
	Terminals  []Terminal
	Correction Correction // may be nil
	// Alone is the problem without drones.
	Alone *alloc.Problem
}

// Noise returns the inverse of an SNR, kept within what the solvers' arithmetic can take.
func Noise(snr float64) float64 { return 1 / min(max(snr, 1e-15), 1e30) }

// Bounded makes a correction safe to use: no number counts as none, and the size is limited.
func Bounded(correctionDB float64) float64 {
	if correctionDB > -200 && correctionDB < 200 {
		return correctionDB
	}
	if math.IsNaN(correctionDB) {
		return 0
	}
	return math.Copysign(200, correctionDB)
}

// Links is the problem at one placement. It belongs to one goroutine.
type Links struct {
	alloc.Problem
	network  *Network
	rough    *radio.Table // nil for exact gains
	at       []geo.Point
	relaySNR []float64 // by drone, then terminal
	column   []float64
}

// Links returns links with no drone placed yet. With a table their gains are rough and quick.
func (n *Network) Links(rough *radio.Table) *Links {
	drones, terminals := len(n.Drones), len(n.Terminals)
	l := &Links{
		Problem: *n.Alone, network: n, rough: rough,
		at:       slices.Repeat([]geo.Point{{UpM: math.NaN()}}, drones),
		relaySNR: make([]float64, drones*terminals), column: make([]float64, terminals),
	}
	l.BackhaulNoise, l.RelayAirtime = make([]float64, drones), make([]float64, drones*terminals)
	return l
}

// Place computes the links of the drones that have moved.
func (l *Links) Place(positions []geo.Point) {
	for j, at := range positions {
		if at == l.at[j] {
			continue
		}
		noise, airtimes := l.Probe(j, at)
		l.at[j], l.BackhaulNoise[j] = at, noise
		for k, airtime := range airtimes {
			l.RelayAirtime[k*len(positions)+j] = airtime
		}
	}
}

// Remove takes a drone out of the problem until the next Place.
func (l *Links) Remove(drone int) {
	l.at[drone].UpM = math.NaN()
	for k := range l.column {
		l.RelayAirtime[k*len(l.at)+drone] = alloc.Unusable
	}
}

// Probe returns the links that a drone would have at a point. The slice lasts until the next call, and
// Gradient needs a Place first.
func (l *Links) Probe(drone int, at geo.Point) (backhaulNoise float64, relayAirtime []float64) {
	n, d := l.network, l.network.Drones[drone]
	l.at[drone].UpM = math.NaN()
	snrs := l.relaySNR[drone*len(l.column):][:len(l.column)]
	for k := range snrs {
		t := &n.Terminals[k]
		snrs[k] = d.RelaySNR * t.Gain * l.gain(at.Sub(t.Position))
	}
	backhaul := d.BackhaulSNR * l.gain(at.Sub(n.Station))
	if n.Correction != nil {
		backhaul *= math.Exp(-radio.NepersPerDB * Bounded(n.Correction.BackhaulDB(drone, at)))
		for k := range snrs {
			snrs[k] *= math.Exp(-radio.NepersPerDB * Bounded(n.Correction.RelayDB(drone, at, k)))
		}
	}
	for k, snr := range snrs {
		l.column[k] = alloc.Unusable
		if rate := d.Capacity * radio.Log1p(snr); rate > 1e-14 {
			l.column[k] = 1 / rate
		}
	}
	return Noise(backhaul), l.column
}

func (l *Links) gain(offset geo.Point) float64 {
	if l.rough != nil {
		return l.rough.Gain(offset)
	}
	return l.network.Air.Gain(offset)
}

// Gradient fills in the slope of a solved objective in each drone's position. By the envelope theorem
// the prices may be held still, so only the links in use count. The links must be rough ones.
func (l *Links) Gradient(s *alloc.Smooth, gradient []geo.Point) {
	n := l.network
	for j, pull := range s.BackhaulPulls {
		slope := l.rough.Slope(l.at[j].Sub(n.Station))
		if n.Correction != nil && pull != 0 {
			slope = slope.Add(lossSlope(l.at[j], func(p geo.Point) float64 { return n.Correction.BackhaulDB(j, p) }))
		}
		gradient[j] = slope.Scale(pull)
	}
	for _, pull := range s.RelayPulls {
		j, k := int(pull.Drone), int(pull.Terminal)
		slope := l.rough.Slope(l.at[j].Sub(n.Terminals[k].Position))
		if n.Correction != nil {
			slope = slope.Add(lossSlope(l.at[j], func(p geo.Point) float64 { return n.Correction.RelayDB(j, p, k) }))
		}
		snr := l.relaySNR[j*len(l.column)+k]
		elasticity := snr / (1 + snr) * n.Drones[j].Capacity * l.RelayAirtime[k*len(l.at)+j]
		gradient[j] = gradient[j].Add(slope.Scale(pull.Worth * elasticity))
	}
}

// lossSlope is the gradient of the logarithm of the gain that a loss leaves, by differences over a metre.
func lossSlope(at geo.Point, lossDB func(geo.Point) float64) geo.Point {
	here := Bounded(lossDB(at))
	return geo.Point{
		EastM:  here - Bounded(lossDB(at.Add(geo.Point{EastM: 1}))),
		NorthM: here - Bounded(lossDB(at.Add(geo.Point{NorthM: 1}))),
		UpM:    here - Bounded(lossDB(at.Add(geo.Point{UpM: 1}))),
	}.Scale(radio.NepersPerDB)
}
