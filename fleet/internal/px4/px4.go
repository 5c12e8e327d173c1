// Package px4 is all that the fleet knows of PX4: its modes, commands, parameters, streams, fence and return.
// It turns messages into the neutral reports of package autopilot, and the gate's permits into commands.
// It does no I/O, and writes to a vehicle's storage only after Provision.
package px4

import (
	"time"

	"github.com/bluenviron/gomavlib/v3/pkg/dialects/common"
	"github.com/bluenviron/gomavlib/v3/pkg/message"

	"github.com/dbsd-project/dbsd/fleet/internal/autopilot"
	"github.com/dbsd-project/dbsd/geo"
)

const (
	// Component is the MAVLink component id of an autopilot.
	Component = uint8(common.MAV_COMP_ID_AUTOPILOT1)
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
	// WayHome is true if the fleet relies on the shape of PX4's own return.
	WayHome bool
}

// Autopilot is the conversation with one vehicle. It is not safe for concurrent use.
type Autopilot struct {
	settings Settings
	isPX4    bool
	armed    bool
	heardAt  time.Duration
	bootMS   uint32
	home     *geo.Point

	streams    streams
	parameters parameters
	job        *job
	result     autopilot.Provisioning
	// commands wait for the next Tick.
	commands []message.Message
}

// New returns a conversation that says nothing until it has heard a PX4 heartbeat.
func New(s Settings) *Autopilot {
	return &Autopilot{settings: s, streams: newStreams(s.SystemID, s.LowBandwidth), parameters: parameters{systemID: s.SystemID}}
}

// Terms returns PX4's own names.
func (*Autopilot) Terms() autopilot.Terms {
	return autopilot.Terms{Name: "PX4", GuidedMode: modeNames[hold], SystemIDSetting: "MAV_SYS_ID"}
}

// Receive takes every message from the vehicle's autopilot, of whatever type.
func (a *Autopilot) Receive(now time.Duration, m message.Message) {
	a.heardAt = now
	switch m := m.(type) {
	case *common.MessageHeartbeat:
		a.isPX4 = m.Autopilot == common.MAV_AUTOPILOT_PX4
		a.armed = m.BaseMode&common.MAV_MODE_FLAG_SAFETY_ARMED != 0
	case *common.MessageGlobalPositionInt:
		if m.TimeBootMs+rebootDropMS < a.bootMS {
			a.streams = newStreams(a.settings.SystemID, a.settings.LowBandwidth)
			a.parameters.reread()
		}
		a.bootMS = m.TimeBootMs
	case *common.MessageHomePosition:
		home := a.settings.Site.ToLocal(geo.Position{
			LatDeg: float64(m.Latitude) / 1e7, LonDeg: float64(m.Longitude) / 1e7, AltMSLM: float64(m.Altitude) / 1e3,
		})
		a.home = &home
	case *common.MessageParamValue:
		a.parameters.receive(m)
	}
	a.streams.receive(m, a.armed)
	if a.job != nil {
		a.job.fence.receive(now, m)
	}
}

// Tick returns the messages to send to the vehicle now, at most a few. Call it at about 10 Hz.
func (a *Autopilot) Tick(now time.Duration) []message.Message {
	send := a.commands
	a.commands = nil
	if a.job != nil {
		send = append(send, a.provision(now)...)
	}
	if a.isPX4 && now-a.heardAt < quietAfter {
		send = a.streams.tick(now, send)
		send = a.parameters.tick(now, a.armed, send)
	}
	return send
}
