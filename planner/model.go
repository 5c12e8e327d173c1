package planner

import (
	"math"

	"github.com/dbsd-project/dbsd/geo"
	"github.com/dbsd-project/dbsd/planner/internal/alloc"
	"github.com/dbsd-project/dbsd/planner/internal/network"
	"github.com/dbsd-project/dbsd/planner/internal/radio"
)

// floorPriority is the price of a Mbit/s missing from a floor, as a multiple of the largest weight. It is
// finite so that a terminal far out of range cannot take all the power for a few bits.
const floorPriority = 1000

// model is a valid scenario in the solvers' units.
type model struct {
	Scenario
	network  *network.Network
	unitMbps float64 // the solvers' unit of rate
	weighted bool    // the objective is not the plain served rate
}

func newModel(s Scenario) (*model, error) {
	if err := s.Validate(); err != nil {
		return nil, err
	}
	m := &model{Scenario: s, unitMbps: s.Station.BandwidthMHz / math.Ln2}
	m.network = &network.Network{
		Air: environments[s.Environment], Station: s.Station.Position, Correction: s.Correction,
		Drones: make([]network.Drone, len(s.Drones)), Terminals: make([]network.Terminal, len(s.Terminals)),
		Alone: &alloc.Problem{Demands: make([]alloc.Demand, len(s.Terminals)), DirectNoise: make([]float64, len(s.Terminals))},
	}
	stationDB := s.budgetDB(s.Station.Radio)
	for j, d := range s.Drones {
		m.network.Drones[j] = network.Drone{
			BackhaulSNR: ratio(stationDB + d.AntennaGainDBi - d.NoiseFigureDB - radio.CarrierLossDB(s.Station.CarrierMHz)),
			RelaySNR:    ratio(s.budgetDB(d.Radio) - radio.CarrierLossDB(d.CarrierMHz)),
			Capacity:    d.Airtime * d.BandwidthMHz / s.Station.BandwidthMHz,
		}
	}
	alone := m.network.Alone
	for k, t := range s.Terminals {
		gainDB, lossDB := t.AntennaGainDBi-t.NoiseFigureDB, GroundLossDB(s.Station.Position, t.Position)
		if s.Correction != nil {
			lossDB += network.Bounded(s.Correction.DirectDB(k))
		}
		m.network.Terminals[k] = network.Terminal{Position: t.Position, Gain: ratio(gainDB)}
		alone.DirectNoise[k] = network.Noise(ratio(stationDB + gainDB - lossDB))
		alone.Demands[k] = alloc.Demand{Floor: t.floorMbps() / m.unitMbps, Target: t.TargetMbps / m.unitMbps, Weight: t.weight()}
		alone.FloorPrice = max(alone.FloorPrice, floorPriority*t.weight())
		m.weighted = m.weighted || t.weight() != 1 || t.MinMbps > 0
	}
	return m, nil
}

// budgetDB is the SNR of a transmitter at full power over its whole band, before the path and the receiver.
func (s Scenario) budgetDB(r Radio) float64 {
	return 10*math.Log10(r.PowerW*1e3/(r.BandwidthMHz*1e6)) + r.AntennaGainDBi - s.NoiseDBmPerHz - s.SNRGapDB
}

func ratio(dB float64) float64 { return math.Exp(dB * radio.NepersPerDB) }

func (s Scenario) positions() []geo.Point {
	positions := make([]geo.Point, len(s.Drones))
	for j, d := range s.Drones {
		positions[j] = d.Position
	}
	return positions
}

func (t Terminal) floorMbps() float64 { return min(t.MinMbps, t.TargetMbps) }

func (t Terminal) weight() float64 {
	if t.Weight == 0 {
		return 1
	}
	return t.Weight
}
