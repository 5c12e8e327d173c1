// Package air simulates PX4 multicopters as a ground station meets them, unkind habits included,
// and keeps the ground truth by which a station is judged. World is pure; Field adds sockets.
package air

import (
	"time"

	"github.com/bluenviron/gomavlib/v3/pkg/message"

	"github.com/dbsd-project/dbsd/geo"
)

// Settings describe a simulated flying field.
type Settings struct {
	Site geo.Site
	// Airspace is only what Summary judges by: a vehicle knows no fence but the one uploaded to it.
	Airspace geo.Airspace
	// Ground is what vehicles stand on, land on and crash into. With nil it is level with each one's pad.
	Ground   Ground
	Vehicles []Spec
	Seed     uint64
	// BatterySwapAfter is how long a drained vehicle stands before it is given a fresh battery,
	// which reboots it. Zero means never.
	BatterySwapAfter time.Duration
	// StationSystemID is the MAVLink id of the station under test. With zero, World.Send speaks as
	// DefaultStationID, and a Field takes every sender on the daemon's endpoint for the station.
	StationSystemID uint8
	// Link is every vehicle's link to the station at the start. The zero value is perfect.
	Link Link
	// FullStreams also sends attitude and other messages that a station has no need of, at PX4's rates.
	FullStreams bool
	// Wind is the steady, level velocity of the air, in m/s.
	Wind geo.Point

	// SigningKey, a passphrase or 64 hex digits, makes a Field sign its frames to the daemon and
	// ignore unsigned ones.
	SigningKey string
	// Observer is a UDP host:port to which a Field sends a second, faultless and unsigned stream
	// from each vehicle. Commands that come back count as another station's.
	Observer string
}

// DefaultStationID is the sender of what is given to World.Send, unless Settings name another.
const DefaultStationID = 254

// Spec describes one vehicle.
type Spec struct {
	SystemID uint8
	// Pad is where it stands. With a Ground, its height is that of the surface there.
	Pad geo.Point
	// Endurance is how long a full battery lasts in a hover. With zero it never drains.
	Endurance time.Duration
	// BatteryPercent is the charge at the start. Zero means full.
	BatteryPercent float64
	// Params override PX4's defaults, by name.
	Params map[string]float64
	Kind   Kind
	// MinorVersion is that of its PX4, from 14 for v1.14. Zero means 17.
	MinorVersion int
	Conditions   Conditions
	// Rally and Mission are the rally points and waypoints that an earlier user left on it.
	Rally, Mission []geo.Point
	// AltitudeErrorM is how much too high the vehicle believes itself to be, at all times.
	AltitudeErrorM float64
	// RadioBytesPerS caps the streams as a telemetry port does (1200 on PX4). Zero is no cap.
	RadioBytesPerS float64
	// Stranger keeps the vehicle out of Summary: it is not one of the station's.
	Stranger bool
	// Origin labels its frames. By default each vehicle has its own, as if it had its own socket.
	Origin string
}

// Kind is what a vehicle says it is. Every kind flies like a multicopter.
type Kind int

// The kinds of vehicle.
const (
	Multicopter Kind = iota // PX4
	FixedWing               // PX4
	ArduPilot               // takes a take-off altitude as relative to home
)

// FailsafeParams returns the parameters of a vehicle that returns on link loss and on low battery.
func FailsafeParams() map[string]float64 {
	return map[string]float64{"NAV_DLL_ACT": 2, "COM_LOW_BAT_ACT": 3}
}

// Frame is a message of the common dialect with its sender, or on its way up its addressee (zero
// for all). It converts to and from fleet.Frame.
type Frame struct {
	SystemID    uint8
	ComponentID uint8
	Sequence    uint8
	Origin      string
	Message     message.Message
}
