// Package px4 is all that the fleet knows of PX4: its modes, commands, parameters, streams, fence and return.
// It turns messages into the neutral reports of package autopilot, and the gate's permits into commands.
// It does no I/O, and writes to a vehicle's storage only after Provision.
package px4

import (
	"errors"
	"time"

	"github.com/bluenviron/gomavlib/v3/pkg/dialects/common"
	"github.com/bluenviron/gomavlib/v3/pkg/message"

	"github.com/dbsd-project/dbsd/fleet/internal/autopilot"
	"github.com/dbsd-project/dbsd/fleet/internal/gate"
	"github.com/dbsd-project/dbsd/fleet/internal/px4/fence"
	"github.com/dbsd-project/dbsd/geo"
)

const (
	// Component is the MAVLink component id of an autopilot.
	Component = uint8(common.MAV_COMP_ID_AUTOPILOT1)
	// retryAfter is the least wait for any answer. It covers a telemetry radio's round trip.
	retryAfter = 400 * time.Millisecond
	// quietAfter without a message, nothing more is asked until the vehicle is heard again.
	quietAfter = 3 * time.Second
	// rereadAfter the last call of Reread, reading goes on.
	rereadAfter = 2 * time.Second
)

// Settings describe the vehicle and what it should be given.
type Settings struct {
	SystemID        uint8
	StationSystemID uint8
	LowBandwidth    bool
	Site            geo.Site
	// Airspace has no zone that was added in flight, since the fence has none.
	Airspace geo.Airspace
	// Fence is FitFence of the airspace.
	Fence fence.Fence
	// ReservePercent is the charge with which the fleet lands a vehicle.
	ReservePercent float64
	// Place is the vehicle's in the fleet's list of Vehicles, from zero.
	Place, Vehicles int
	// SeparationM is kept between the return heights where they fit, unless WayHome is set.
	SeparationM float64
	// WayHome is true if the fleet relies on the shape of PX4's own return.
	WayHome bool
}

// Autopilot is the conversation with one vehicle. It is not safe for concurrent use.
type Autopilot struct {
	settings  Settings
	isPX4     bool
	armed     bool
	heardAt   time.Duration
	home      *geo.Point
	sharesPad bool
	// ground is measured when it is first needed.
	ground *groundRange
	// readAt is when reading may go on after Reread.
	readAt time.Duration

	link       link
	streams    streams
	version    version
	parameters parameters
	survey     survey
	prearm     prearm
	messages   messages
	findings   findings
	job        *job
	result     autopilot.Provisioning
	// permits wait for the next Tick.
	permits []gate.Permit
}

// New returns a conversation that says nothing until it has heard a PX4 heartbeat.
func New(s Settings) *Autopilot {
	return &Autopilot{
		settings:   s,
		link:       link{systemID: s.SystemID, stationID: s.StationSystemID},
		streams:    newStreams(s.SystemID, s.LowBandwidth),
		parameters: parameters{systemID: s.SystemID},
		survey:     survey{wanted: fenceItems(s)},
		findings:   findings{stale: true},
	}
}

// Terms returns PX4's own names.
func (*Autopilot) Terms() autopilot.Terms {
	return autopilot.Terms{
		Name: "PX4", GuidedMode: modeNames[hold], SystemIDSetting: "MAV_SYS_ID",
		DistanceSetting: fenceDistance.String(), HeightSetting: fenceHeight.String(),
	}
}

// Receive takes every message from the vehicle's autopilot, of whatever type.
func (a *Autopilot) Receive(now time.Duration, m message.Message) {
	a.heardAt = now
	switch m := m.(type) {
	case *common.MessageHeartbeat:
		a.isPX4 = m.Autopilot == common.MAV_AUTOPILOT_PX4
		a.armed = m.BaseMode&common.MAV_MODE_FLAG_SAFETY_ARMED != 0
		a.link.takeHeartbeat(now)
	case *common.MessageHomePosition:
		a.takeHome(m)
	case *common.MessageSysStatus:
		a.prearm.takeHealth(now, m, a.armed)
	case *common.MessagePing:
		a.link.takePing(now, m)
	case *common.MessageParamValue:
		a.takeParameter(now, m)
	case *common.MessageAutopilotVersion:
		a.version.receive(m)
		a.findings.stale = true
	case *common.MessageStatustext:
		a.takeChunk(now, m)
	case *common.MessageEvent:
		a.prearm.takeEvent(now, m)
	case *common.MessageMissionCurrent:
		a.takeIDs(now, m)
	}
	a.streams.receive(m, a.armed)
	if t := a.survey.transfer; t != nil {
		t.receive(now, m)
	}
}

// Reread follows a reboot. It is also called for as long as two vehicles have this id, since they would mix their answers.
func (a *Autopilot) Reread(now time.Duration) {
	if a.job != nil {
		a.failJob(errors.New("the vehicle restarted meanwhile, or another has its id"))
	}
	a.readAt = now + rereadAfter
	a.streams = newStreams(a.settings.SystemID, a.settings.LowBandwidth)
	a.version.question = question{}
	a.parameters.reread()
	a.survey.reread()
	a.findings.stale = true
}

func (a *Autopilot) takeHome(m *common.MessageHomePosition) {
	home, ok := place(a.settings.Site, m.Latitude, m.Longitude, float64(m.Altitude)/1e3)
	if ok && (a.home == nil || *a.home != home) {
		a.home = new(home)
		a.findings.stale = true
	}
}

func (a *Autopilot) takeParameter(now time.Duration, m *common.MessageParamValue) {
	news, answer := a.parameters.receive(m)
	a.findings.stale = a.findings.stale || news
	if answer {
		a.link.answered(now)
	}
}

// Tick returns the messages to send to the vehicle now, at most a few. Call it at about 10 Hz.
func (a *Autopilot) Tick(now time.Duration) []message.Message {
	send := a.takeCommands(now)
	a.closeLateText(now)
	a.watchJob(now)
	if !a.isPX4 || now-a.heardAt >= quietAfter {
		return send
	}
	send = a.link.tick(now, send)
	send = a.streams.tick(now, send)
	send = a.prearm.tick(now, a.settings.SystemID, send)
	if now < a.readAt {
		return send
	}
	send = a.askVersion(now, send)
	send = a.askParameters(now, send)
	if a.job != nil {
		return a.provision(now, send)
	}
	return a.surveyLists(now, send)
}

func (a *Autopilot) askParameters(now time.Duration, send []message.Message) []message.Message {
	send, gaveUp := a.parameters.tick(now, &a.link, &a.version, send)
	a.findings.stale = a.findings.stale || gaveUp
	if a.armed {
		return send
	}
	return a.parameters.refresh(now, send)
}
