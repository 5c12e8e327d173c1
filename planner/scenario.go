// Package planner turns a scenario into a plan: where relay drones should hover, and how the
// station's bandwidth and power and each drone's airtime are shared among the terminals.
package planner

import "github.com/dbsd-project/dbsd/geo"

// Scenario is the problem: one station, its drones and its terminals, in the site's frame.
type Scenario struct {
	Environment   Environment
	NoiseDBmPerHz float64
	// SNRGapDB is how far real modems fall short of the Shannon rate.
	SNRGapDB       float64
	Station        Station
	Airspace       geo.Airspace
	MinSeparationM float64
	Drones         []Drone
	Terminals      []Terminal
	// Correction, if not nil, adds to the model's path losses.
	Correction Correction
}

// Environment names a set of air-to-ground path loss parameters.
type Environment string

// The four environments of the air-to-ground model.
const (
	Suburban   Environment = "suburban"
	Urban      Environment = "urban"
	DenseUrban Environment = "dense-urban"
	HighRise   Environment = "high-rise"
)

// Radio is a transmitter and its band.
type Radio struct {
	BandwidthMHz   float64
	PowerW         float64
	CarrierMHz     float64
	AntennaGainDBi float64
}

// Station sends to terminals and drones on the licensed band.
type Station struct {
	Position geo.Point
	Radio
}

// Drone overhears the station and forwards on its own unlicensed band.
type Drone struct {
	ID       string
	Position geo.Point
	Radio
	NoiseFigureDB float64
	// Airtime is the share of time, from 0 to 1, that the drone may send. Coexist derives it from a Wi-Fi count.
	Airtime float64
	// Pinned keeps the drone where it is while the others are placed.
	Pinned bool
}

// Terminal is a receiver on the ground.
type Terminal struct {
	ID         string
	Position   geo.Point
	TargetMbps float64
	// MinMbps is a floor, met before any terminal's surplus. One above the target counts as the target.
	MinMbps float64
	// Weight is the worth of this terminal's bits. Zero means 1.
	Weight         float64
	AntennaGainDBi float64
	NoiseFigureDB  float64
}

// Correction gives the loss that a site adds to the model's, in dB. Drones and terminals are named by
// their index in the scenario. The methods are called often and from several goroutines at once.
type Correction interface {
	DirectDB(terminal int) float64
	BackhaulDB(drone int, at geo.Point) float64
	RelayDB(drone int, at geo.Point, terminal int) float64
}
