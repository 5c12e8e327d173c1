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

// Drone holds a drone's link budgets.
type Drone struct {
	// BackhaulSNR and RelaySNR are the SNRs at an air gain of 1.
	BackhaulSNR, RelaySNR float64
	// Capacity is the rate that its whole airtime carries for each nat of spectral efficiency.
	Capacity float64
	// Modem is nil for Shannon's limit.
	Modem *Modem
	// BackhaulFactor multiplies the rate of its backhaul.
	BackhaulFactor float64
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
	// Terrain is empty on flat ground. Its losses depend on the station's carrier, and on each drone's.
	Terrain           radio.Terrain
	StationCarrierMHz float64
	CarriersMHz       []float64
	// Alone is the problem without drones.
	Alone *alloc.Problem
	// DirectSNRs is by terminal, at an even spread of the power.
	DirectSNRs []float64
	// BackhaulModem is the station's modem as the drones count on it, or nil for Shannon's limit.
	BackhaulModem *Modem
	// Carriers is as in [alloc.Problem].
	Carriers []int
	// DirectNoise, if not nil, stands in for that of Alone once there are drones.
	DirectNoise []float64
	// RelayFactors, if not nil, multiplies the relay links' rates, by drone and then terminal.
	RelayFactors [][]float64
}

// HasModems reports whether any link follows a modem's curve.
func (n *Network) HasModems() bool {
	return n.BackhaulModem != nil || slices.ContainsFunc(n.Drones, func(d Drone) bool { return d.Modem != nil })
}

// Ceiling is an objective that no placement can beat: every target met, or the station's modem at its top rate.
func (n *Network) Ceiling() float64 {
	if m := n.BackhaulModem; m != nil {
		return n.Alone.CeilingAt(m.efficiency(math.Inf(1)))
	}
	return n.Alone.Ceiling()
}

// SharesAir reports whether another drone is on a drone's carrier.
func (n *Network) SharesAir(drone int) bool {
	return n.Carriers != nil && (n.Carriers[drone] != drone || slices.Contains(n.Carriers[drone+1:], drone))
}

// Alike reports whether two drones do about as well in each other's places. With modems that includes
// drones on neighbouring channels.
func (n *Network) Alike(i, j int) bool {
	const nearDB = 0.3
	a := n.Drones[i]
	b := n.Drones[j]
	if a.Modem != nil && math.Abs(math.Log(a.RelaySNR/b.RelaySNR)) < nearDB*radio.NepersPerDB {
		b.RelaySNR = a.RelaySNR
	}
	return a == b && (n.Carriers == nil || n.Carriers[i] == n.Carriers[j] || !n.SharesAir(i) && !n.SharesAir(j))
}

// Interchangeable reports whether alike drones can change places with no effect at all.
func (n *Network) Interchangeable() bool {
	for i, a := range n.Drones {
		for j, b := range n.Drones[:i] {
			if (a != b || len(n.Terrain) > 0 && n.CarriersMHz[i] != n.CarriersMHz[j]) && n.Alike(i, j) {
				return false
			}
		}
	}
	return n.Correction == nil && n.RelayFactors == nil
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
