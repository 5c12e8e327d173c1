package px4

import (
	"fmt"
	"strings"

	"github.com/bluenviron/gomavlib/v3/pkg/dialects/common"
	"github.com/bluenviron/gomavlib/v3/pkg/message"

	"github.com/dbsd-project/dbsd/fleet/internal/autopilot"
)

// mode is a flight mode, as in a heartbeat's custom_mode.
type mode uint32

const (
	takeoff        mode = 0x02040000
	hold           mode = 0x03040000
	returnToLaunch mode = 0x05040000
	land           mode = 0x06040000
)

var activities = map[mode]autopilot.Activity{
	takeoff: autopilot.TakingOff, hold: autopilot.Guided, returnToLaunch: autopilot.Returning, land: autopilot.Landing,
}

var modeNames = map[mode]string{
	takeoff: "Takeoff", hold: "Hold", returnToLaunch: "Return", land: "Land", 0x04040000: "Mission", 0x01030000: "Orbit",
	0x10000: "Manual", 0x20000: "Altitude", 0x30000: "Position", 0x50000: "Acro", 0x60000: "Offboard", 0x70000: "Stabilized",
	0x08040000: "Follow target", 0x09040000: "Precision land", 0x02030000: "Position slow", 0xa0000: "Termination", 0xb0000: "Altitude cruise",
}

func (m mode) main() uint8 { return uint8(m >> 16) }

func (m mode) sub() uint8 { return uint8(m >> 24) }

func (m mode) String() string {
	if name, ok := modeNames[m]; ok {
		return name
	}
	return fmt.Sprintf("%#x", uint32(m))
}

// StationHeartbeat is the heartbeat that keeps a vehicle's link-loss failsafe from acting.
func StationHeartbeat() message.Message {
	return &common.MessageHeartbeat{
		Type: common.MAV_TYPE_GCS, Autopilot: common.MAV_AUTOPILOT_INVALID, SystemStatus: common.MAV_STATE_ACTIVE, MavlinkVersion: 3,
	}
}

func decodeHeartbeat(m *common.MessageHeartbeat) autopilot.Heartbeat {
	armed := m.BaseMode&common.MAV_MODE_FLAG_SAFETY_ARMED != 0
	current := mode(m.CustomMode)
	return autopilot.Heartbeat{
		Armed:     armed,
		Failsafe:  armed && m.SystemStatus >= common.MAV_STATE_CRITICAL,
		Activity:  activities[current],
		ModeName:  current.String(),
		Automatic: current.main() == hold.main(),
		Supported: m.Autopilot == common.MAV_AUTOPILOT_PX4 && isMulticopter(m.Type),
		Kind:      kindOf(m),
	}
}

func isMulticopter(airframe common.MAV_TYPE) bool {
	switch airframe {
	case common.MAV_TYPE_QUADROTOR, common.MAV_TYPE_HEXAROTOR, common.MAV_TYPE_OCTOROTOR, common.MAV_TYPE_TRICOPTER,
		common.MAV_TYPE_DECAROTOR, common.MAV_TYPE_DODECAROTOR, common.MAV_TYPE_GENERIC_MULTIROTOR:
		return true
	}
	return false
}

// kindOf names the autopilot and the airframe, such as "PX4 fixed wing".
func kindOf(m *common.MessageHeartbeat) string {
	words := func(name, prefix string) string {
		return strings.ToLower(strings.ReplaceAll(strings.TrimPrefix(name, prefix), "_", " "))
	}
	airframe := words(m.Type.String(), "MAV_TYPE_")
	switch m.Autopilot {
	case common.MAV_AUTOPILOT_PX4:
		return "PX4 " + airframe
	case common.MAV_AUTOPILOT_ARDUPILOTMEGA:
		return "ArduPilot " + airframe
	}
	return words(m.Autopilot.String(), "MAV_AUTOPILOT_") + " " + airframe
}
