package planner

import (
	"math"
	"slices"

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
	exact    *network.Links // wherever the drones were last put
	unitMbps float64        // the solvers' unit of rate
	weighted bool           // the objective is not the plain served rate
	// confined says that fixed routes may keep a plan under what the station alone would serve.
	confined bool
	// unknownGround is as in a [Plan].
	unknownGround []string
	// directShadesDB is the diffraction loss from the station, by terminal. It is nil on flat ground.
	directShadesDB []float64
}

func newModel(s Scenario) (*model, error) {
	if err := s.Validate(); err != nil {
		return nil, err
	}
	m := &model{Scenario: s, unitMbps: s.Station.BandwidthMHz / math.Ln2}
	m.network = &network.Network{
		Air: environments[s.Environment], Station: s.Station.Position, Correction: s.Correction,
		Terrain: radio.Terrain(s.RadioTerrain()), StationCarrierMHz: s.Station.CarrierMHz,
		Drones: make([]network.Drone, len(s.Drones)), Terminals: make([]network.Terminal, len(s.Terminals)),
		DirectSNRs: make([]float64, len(s.Terminals)),
		Alone:      &alloc.Problem{Demands: make([]alloc.Demand, len(s.Terminals)), DirectNoise: make([]float64, len(s.Terminals))},
	}
	stationDB := s.budgetDB(s.Station.Radio)
	directModem := m.modem(s.Station.Modem, 0)
	m.network.BackhaulModem = m.modem(s.Station.Modem, s.MarginDB)
	for j, d := range s.Drones {
		m.network.Drones[j] = network.Drone{
			BackhaulSNR: ratio(stationDB + d.AntennaGainDBi - d.NoiseFigureDB - radio.CarrierLossDB(s.Station.CarrierMHz)),
			RelaySNR:    ratio(s.budgetDB(d.Radio) - radio.CarrierLossDB(d.CarrierMHz)),
			Capacity:    d.Airtime * d.BandwidthMHz / s.Station.BandwidthMHz,
			Modem:       m.relayModem(j), BackhaulFactor: s.backhaulFactor(j),
		}
		m.network.CarriersMHz = append(m.network.CarriersMHz, d.CarrierMHz)
	}
	alone := m.network.Alone
	alone.Linear = directModem != nil
	alone.Forward = s.Relaying == Forward
	for k, t := range s.Terminals {
		gainDB := t.AntennaGainDBi - t.NoiseFigureDB
		lossDB := m.directLossDB(t)
		if s.Correction != nil {
			lossDB += network.Bounded(s.Correction.DirectDB(k))
		}
		m.network.Terminals[k] = network.Terminal{Position: t.Position, Gain: ratio(gainDB)}
		m.network.DirectSNRs[k] = ratio(stationDB + gainDB - lossDB)
		alone.DirectNoise[k] = network.StationNoise(directModem, m.network.DirectSNRs[k], s.directFactor(k))
		alone.Demands[k] = alloc.Demand{Floor: t.floorMbps() / m.unitMbps, Target: t.TargetMbps / m.unitMbps, Weight: t.weight()}
		alone.FloorPrice = max(alone.FloorPrice, floorPriority*t.weight())
		m.weighted = m.weighted || t.weight() != 1 || t.MinMbps > 0
	}
	if alone.Forward || m.network.HasModems() {
		m.network.Carriers = s.carriers()
	}
	m.derateRelays()
	m.fixRoutes()
	m.exact = m.network.Links(nil)
	return m, nil
}

// directLossDB is [Scenario.DirectLossDB], and notes what the terrain does to each terminal in turn.
func (m *model) directLossDB(t Terminal) float64 {
	lossDB := GroundLossDB(m.Station.Position, t.Position)
	if len(m.network.Terrain) == 0 {
		return lossDB
	}
	diffractionDB, known := m.network.Terrain.DiffractionDB(m.Station.Position, t.Position, m.Station.CarrierMHz)
	if !known {
		m.unknownGround = append(m.unknownGround, t.ID)
	}
	m.directShadesDB = append(m.directShadesDB, diffractionDB)
	return lossDB + diffractionDB
}

func (m *model) modem(modem *Modem, marginDB float64) *network.Modem {
	if modem == nil {
		return nil
	}
	const footDB = 0.5
	return network.NewModem(modem.curve(), modem.steps(), 1-m.HeadroomPercent/100, marginDB, min(m.MarginDB, footDB))
}

// relayModem returns an earlier drone's modem if the curves are equal, which lets the search see that they are alike.
func (m *model) relayModem(drone int) *network.Modem {
	own := m.Drones[drone].Modem
	for j, d := range m.Drones[:drone] {
		if own != nil && d.Modem != nil && slices.Equal(d.Modem.Curve, own.Curve) {
			return m.network.Drones[j].Modem
		}
	}
	return m.modem(own, m.MarginDB)
}

// carriers names the first drone on each drone's carrier. It is nil if no two share one.
func (s Scenario) carriers() []int {
	carriers := make([]int, len(s.Drones))
	shared := false
	for j, d := range s.Drones {
		carriers[j] = slices.IndexFunc(s.Drones, func(other Drone) bool { return other.CarrierMHz == d.CarrierMHz })
		shared = shared || carriers[j] != j
	}
	if !shared {
		return nil
	}
	return carriers
}

// budgetDB is the SNR of a transmitter at full power over its whole band, before the path and the receiver.
func (s Scenario) budgetDB(r Radio) float64 {
	budgetDB := 10*math.Log10(r.PowerW*1e3/(r.BandwidthMHz*1e6)) + r.AntennaGainDBi - s.NoiseDBmPerHz
	if r.Modem != nil {
		return budgetDB
	}
	return budgetDB - s.SNRGapDB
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
