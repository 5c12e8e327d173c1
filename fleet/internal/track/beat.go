package track

import (
	"fmt"
	"strings"

	"github.com/bluenviron/gomavlib/v3/pkg/dialects/common"
)

// Mode is a PX4 flight mode, as in a heartbeat's custom_mode.
type Mode uint32

// The modes that the fleet tells apart.
const (
	Takeoff Mode = 0x02040000
	Hold    Mode = 0x03040000
	Return  Mode = 0x05040000
	Land    Mode = 0x06040000
)

var modeNames = map[Mode]string{
	Takeoff: "Takeoff", Hold: "Hold", Return: "Return", Land: "Land", 0x04040000: "Mission", 0x01030000: "Orbit",
	0x10000: "Manual", 0x20000: "Altitude", 0x30000: "Position", 0x50000: "Acro", 0x60000: "Offboard", 0x70000: "Stabilized",
}

func (m Mode) String() string {
	if name, ok := modeNames[m]; ok {
		return name
	}
	return fmt.Sprintf("%#x", uint32(m))
}

// Beat is what a heartbeat says.
type Beat struct {
	Armed bool
	// Failsafe is all that tells a failsafe's Hold from ours.
	Failsafe bool
	Mode     Mode

	autopilot common.MAV_AUTOPILOT
	airframe  common.MAV_TYPE
}

func beatOf(m *common.MessageHeartbeat) Beat {
	armed := m.BaseMode&common.MAV_MODE_FLAG_SAFETY_ARMED != 0
	return Beat{
		Armed: armed, Failsafe: armed && m.SystemStatus >= common.MAV_STATE_CRITICAL, Mode: Mode(m.CustomMode),
		autopilot: m.Autopilot, airframe: m.Type,
	}
}

// IsAircraft is false for the heartbeat of a ground station, a camera, a gimbal and the like.
func IsAircraft(m *common.MessageHeartbeat) bool {
	return m.Autopilot != common.MAV_AUTOPILOT_INVALID && m.Type != common.MAV_TYPE_GCS && m.Type != common.MAV_TYPE_ANTENNA_TRACKER
}

// Supported reports whether the vehicle is a PX4 multicopter.
func (b Beat) Supported() bool {
	switch b.airframe {
	case common.MAV_TYPE_QUADROTOR, common.MAV_TYPE_HEXAROTOR, common.MAV_TYPE_OCTOROTOR, common.MAV_TYPE_TRICOPTER,
		common.MAV_TYPE_DECAROTOR, common.MAV_TYPE_DODECAROTOR, common.MAV_TYPE_GENERIC_MULTIROTOR:
		return b.autopilot == common.MAV_AUTOPILOT_PX4
	}
	return false
}

// Kind names the autopilot and the airframe, such as "PX4 fixed wing".
func (b Beat) Kind() string {
	words := func(name, prefix string) string {
		return strings.ToLower(strings.ReplaceAll(strings.TrimPrefix(name, prefix), "_", " "))
	}
	autopilot := words(b.autopilot.String(), "MAV_AUTOPILOT_")
	switch b.autopilot {
	case common.MAV_AUTOPILOT_PX4:
		autopilot = "PX4"
	case common.MAV_AUTOPILOT_ARDUPILOTMEGA:
		autopilot = "ArduPilot"
	}
	return autopilot + " " + words(b.airframe.String(), "MAV_TYPE_")
}

// Automatic reports whether the autopilot flies to its own targets in this mode.
func (m Mode) Automatic() bool { return m&0xff0000 == Hold&0xff0000 }
