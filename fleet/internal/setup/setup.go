// Package setup prepares one PX4 vehicle for the fleet: its telemetry streams, its failsafe
// parameters and its fence. It does no I/O, sends nothing that moves a vehicle, and writes to a
// vehicle's storage only after Provision.
package setup

import (
	"time"

	"github.com/bluenviron/gomavlib/v3/pkg/dialects/common"
	"github.com/bluenviron/gomavlib/v3/pkg/message"

	"github.com/dbsd-project/dbsd/geo"
)

const (
	autopilot = uint8(common.MAV_COMP_ID_AUTOPILOT1)
	// retryAfter is the wait for any answer. It covers a telemetry radio's round trip.
	retryAfter = 400 * time.Millisecond
	// quietAfter without a message, nothing more is asked until the vehicle is heard again.
	quietAfter = 3 * time.Second
	// rebootDropMS tells a restarted clock from a late frame.
	rebootDropMS = 3000
)

// Settings describe the vehicle and what it should be given.
type Settings struct {
	SystemID        uint8
	StationSystemID uint8
	LowBandwidth    bool
	Site            geo.Site
	Airspace        geo.Airspace
	// ReturnUpM is the height above the site at which PX4 should fly its own return. See ReturnHeightsM.
	ReturnUpM float64
}

// Vehicle is the conversation with one autopilot. It is not safe for concurrent use.
type Vehicle struct {
	settings Settings
	isPX4    bool
	armed    bool
	heardAt  time.Duration
	bootMS   uint32
	home     *geo.Point

	streams    streams
	parameters parameters
	job        *job
	result     Result
}

// New returns a vehicle that says nothing until it has heard a PX4 heartbeat.
func New(s Settings) *Vehicle {
	return &Vehicle{settings: s, streams: newStreams(s.SystemID, s.LowBandwidth), parameters: parameters{systemID: s.SystemID}}
}

// Receive takes every message from the vehicle's autopilot, of whatever type.
func (v *Vehicle) Receive(now time.Duration, m message.Message) {
	v.heardAt = now
	switch m := m.(type) {
	case *common.MessageHeartbeat:
		v.isPX4 = m.Autopilot == common.MAV_AUTOPILOT_PX4
		v.armed = m.BaseMode&common.MAV_MODE_FLAG_SAFETY_ARMED != 0
	case *common.MessageGlobalPositionInt:
		if m.TimeBootMs+rebootDropMS < v.bootMS {
			v.streams = newStreams(v.settings.SystemID, v.settings.LowBandwidth)
			v.parameters.reread()
		}
		v.bootMS = m.TimeBootMs
	case *common.MessageHomePosition:
		home := v.settings.Site.ToLocal(geo.Position{
			LatDeg: float64(m.Latitude) / 1e7, LonDeg: float64(m.Longitude) / 1e7, AltMSLM: float64(m.Altitude) / 1e3,
		})
		v.home = &home
	case *common.MessageParamValue:
		v.parameters.receive(m)
	}
	v.streams.receive(m, v.armed)
	if v.job != nil {
		v.job.fence.receive(now, m)
	}
}

// Tick returns the messages to send to the vehicle now, at most a few. Call it at about 10 Hz.
func (v *Vehicle) Tick(now time.Duration) []message.Message {
	var send []message.Message
	if v.job != nil {
		send = v.provision(now)
	}
	if v.isPX4 && now-v.heardAt < quietAfter {
		send = v.streams.tick(now, send)
		send = v.parameters.tick(now, v.armed, send)
	}
	return send
}
