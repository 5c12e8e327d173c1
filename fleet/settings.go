// Package fleet flies PX4 vehicles to goals without ever trusting the goals: every move passes one
// gate that keeps each vehicle's corridor short, inside the airspace and apart from all others.
package fleet

import (
	"time"

	"github.com/dbsd-project/dbsd/geo"
)

// Settings describe the fleet and the limits that it flies within.
type Settings struct {
	Site           geo.Site
	Airspace       geo.Airspace
	MinSeparationM float64
	MaxStepM       float64
	MaxSpeedMPS    float64
	// ReturnSeparationM keeps the ways by which the vehicles would return by themselves so far apart, and
	// inside the airspace. Zero switches that rule off.
	ReturnSeparationM float64
	Vehicles          []Vehicle
	// Active is how many vehicles fly at once. Zero means all.
	Active int
	// Rotate lets the fleet launch a spare by itself to relieve a tired vehicle.
	Rotate bool
	// ReservePercent is the charge that a vehicle should still have on landing.
	ReservePercent float64
	// MaxFlightTime is the time after arming by which a vehicle is down again, whatever its charge reads. One
	// whose charge is stuck or not reported gets half. Zero means no limit.
	MaxFlightTime time.Duration
	// LowBandwidth slows each vehicle's streams to fit a telemetry radio.
	LowBandwidth bool
	// StationSystemID is this station's own MAVLink id.
	StationSystemID uint8
}

// Vehicle ties a drone's name to its MAVLink system id.
type Vehicle struct {
	ID       string
	SystemID uint8
}
