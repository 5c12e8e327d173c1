package air

import (
	"math"

	"github.com/bluenviron/gomavlib/v3/pkg/dialects/common"
	"github.com/bluenviron/gomavlib/v3/pkg/message"
)

const (
	latestMinorVersion = 17
	versionID          = 148
)

func (v *Vehicle) version() message.Message {
	const capabilities = common.MAV_PROTOCOL_CAPABILITY_MISSION_INT | common.MAV_PROTOCOL_CAPABILITY_COMMAND_INT |
		common.MAV_PROTOCOL_CAPABILITY_PARAM_ENCODE_BYTEWISE | common.MAV_PROTOCOL_CAPABILITY_MAVLINK2 |
		common.MAV_PROTOCOL_CAPABILITY_MISSION_FENCE | common.MAV_PROTOCOL_CAPABILITY_MISSION_RALLY
	number := 1<<24 | uint32(v.spec.MinorVersion)<<16 | uint32(common.FIRMWARE_VERSION_TYPE_OFFICIAL)
	return &common.MessageAutopilotVersion{
		Capabilities: capabilities, FlightSwVersion: number, MiddlewareSwVersion: number, Uid: uint64(v.index + 1),
	}
}

// answerTimesync ignores the addressee. PX4 leaves that of its answer uninitialized; SITL sent 255.
func (v *Vehicle) answerTimesync(p packet, m *common.MessageTimesync) {
	if m.Tc1 == 0 {
		p.port.send(&common.MessageTimesync{Tc1: v.uptime().Nanoseconds(), Ts1: m.Ts1, TargetSystem: 255, TargetComponent: 255})
	}
}

// answerPing answers only a ping to all: one with an addressee is itself an answer.
func (v *Vehicle) answerPing(p packet, m *common.MessagePing) {
	if m.TargetSystem == 0 && m.TargetComponent == 0 {
		p.port.send(&common.MessagePing{TimeUsec: m.TimeUsec, Seq: m.Seq, TargetSystem: p.SystemID, TargetComponent: p.ComponentID})
	}
}

func (v *Vehicle) ping() message.Message {
	v.pings++
	return &common.MessagePing{TimeUsec: v.bootUS(), Seq: v.pings}
}

// remoteID is what PX4 hands to a Remote ID transmitter.
func (v *Vehicle) remoteID() message.Message {
	const unknownM, unknownDirection, unknownSpeed, unknownClimb, unknownTime = -1000, 36100, 25500, 6300, 0xffff
	m := &common.MessageOpenDroneIdLocation{
		Status: common.MAV_ODID_STATUS_GROUND, AltitudeGeodetic: unknownM, Height: unknownM, AltitudeBarometric: v.altMSLM(),
		Direction: unknownDirection, SpeedHorizontal: unknownSpeed, SpeedVertical: unknownClimb, Timestamp: unknownTime,
	}
	if v.showsCritical() {
		m.Status = common.MAV_ODID_STATUS_EMERGENCY
	} else if v.body.airborne {
		m.Status = common.MAV_ODID_STATUS_AIRBORNE
	}
	if !v.hasFix() {
		return m
	}
	here, cmPerS := v.body.estimate(), v.body.moved.Scale(100)
	m.Latitude, m.Longitude, _ = v.wire(here)
	m.AltitudeGeodetic = v.altMSLM()
	m.Direction = uint16(int(math.Atan2(cmPerS.EastM, cmPerS.NorthM)*180/math.Pi+360) % 360 * 100)
	m.SpeedHorizontal, m.SpeedVertical = uint16(cmPerS.AtHeight(0).NormM()), int16(cmPerS.UpM)
	if v.hasHome {
		m.Height = float32(here.UpM - v.home.UpM)
	}
	return m
}
