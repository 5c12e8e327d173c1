// Package planner turns a scenario into a plan: where relay drones should hover, and how the
// station's bandwidth and power and each drone's airtime are shared among the terminals.
package planner

import "github.com/dbsd-project/dbsd/geo"

// Scenario is the problem: one station, its drones and its terminals, in the site's frame.
type Scenario struct {
	Environment   Environment
	NoiseDBmPerHz float64
	// SNRGapDB is how far a radio without a [Modem] falls short of the Shannon rate.
	SNRGapDB       float64
	Station        Station
	Airspace       geo.Airspace
	MinSeparationM float64
	Drones         []Drone
	Terminals      []Terminal
	// Correction, if not nil, adds to the model's path losses.
	Correction Correction

	// Relaying is how drones pass bits on. Empty means [Cooperative].
	Relaying Relaying
	// HeadroomPercent is the part of every modem's rate that is not promised.
	HeadroomPercent float64
	// MarginDB keeps a plan from counting on a drone's link that is this near to where its modem loses it.
	// A direct link is left out within the first half decibel of it.
	MarginDB float64
	// HandoverPercent is what a change from a terminal's present [Route] must gain, as a part of its own rate.
	HandoverPercent float64
	// Derating, if not nil, lowers the links' rates.
	Derating Derating
	// Terrain adds diffraction to every link. If it is empty, the airspace's terrain does. Positions stay in the
	// site's frame, so stand the station and the terminals on it with [Terrain.Above].
	Terrain Terrain
}

// Relaying names a way to pass bits on.
type Relaying string

// The ways to relay. With [Forward] or any [Modem], drones on one carrier share its air.
const (
	// Cooperative is the paper's: a terminal adds up what it hears from the station and from any drones.
	Cooperative Relaying = "cooperative"
	// Forward makes a drone a client of the station and an access point, and gives each terminal one route.
	Forward Relaying = "forward"
)

// Route is the way by which a terminal is served now. Only [Forward] relaying has routes.
type Route struct {
	// Drone is the id of the drone that relays, or empty for the station itself.
	Drone string
	// Fixed allows no other route, and bounds then hold for that route alone.
	// Otherwise the terminal keeps it unless a change gains the scenario's HandoverPercent.
	Fixed bool
}

// Derating gives the factor, from 0 to 1, by which each link falls short of its modelled rate. Drones and
// terminals are named by their index in the scenario. What is no number counts as 1.
type Derating interface {
	DirectFactor(terminal int) float64
	BackhaulFactor(drone int) float64
	RelayFactor(drone, terminal int) float64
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
	// Modem is nil for Shannon's limit, which no real radio reaches. A station with one spreads its power evenly.
	Modem *Modem
}

// Station sends to terminals and drones on the licensed band.
type Station struct {
	Position geo.Point
	Radio
}

// Drone hears the station and relays on an unlicensed band.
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
	// Route, if not nil, is how it is served now.
	Route *Route
}

// Correction gives the loss that a site adds to the model's, in dB. Drones and terminals are named by
// their index in the scenario. The methods are called often and from several goroutines at once.
type Correction interface {
	DirectDB(terminal int) float64
	BackhaulDB(drone int, at geo.Point) float64
	RelayDB(drone int, at geo.Point, terminal int) float64
}
