package px4

import (
	"math"
	"time"

	"github.com/bluenviron/gomavlib/v3/pkg/dialects/common"
	"github.com/bluenviron/gomavlib/v3/pkg/message"

	"github.com/dbsd-project/dbsd/fleet/internal/gate"
)

// This is the only file that names a command that moves a vehicle, and a test keeps it so.

var unset = float32(math.NaN())

// Send queues the command that a permit allows, for the next Tick. On a slow link it is dropped, as if it were lost.
func (a *Autopilot) Send(p gate.Permit) { a.permits = append(a.permits, p) }

func (a *Autopilot) takeCommands(now time.Duration) (send []message.Message) {
	for _, p := range a.permits {
		if m := a.command(p); m != nil && a.link.carries(now, p.Action()) {
			send = append(send, m)
		}
	}
	a.permits = a.permits[:0]
	return send
}

func (a *Autopilot) command(p gate.Permit) message.Message {
	systemID := a.settings.SystemID
	to := a.settings.Site.ToGlobal(p.Target())
	switch p.Action() {
	case gate.GoTo:
		// Param2 stays 0, so that PX4 ignores the command in every mode but Hold. It takes Z as above
		// sea level whatever the frame says.
		return &common.MessageCommandInt{
			TargetSystem: systemID, TargetComponent: Component, Frame: common.MAV_FRAME_GLOBAL,
			Command: common.MAV_CMD_DO_REPOSITION, Param1: float32(p.SpeedMPS()), Param4: unset,
			X: int32(math.Round(to.LatDeg * 1e7)), Y: int32(math.Round(to.LonDeg * 1e7)), Z: float32(to.AltMSLM),
		}
	case gate.TakeOff:
		return verticalCommand(systemID, common.MAV_CMD_NAV_TAKEOFF, float32(to.AltMSLM))
	case gate.Land:
		return verticalCommand(systemID, common.MAV_CMD_NAV_LAND, unset)
	case gate.Arm:
		return &common.MessageCommandLong{
			TargetSystem: systemID, TargetComponent: Component, Command: common.MAV_CMD_COMPONENT_ARM_DISARM, Param1: 1,
		}
	case gate.Hover:
		return &common.MessageCommandLong{
			TargetSystem: systemID, TargetComponent: Component, Command: common.MAV_CMD_DO_SET_MODE,
			Param1: float32(common.MAV_MODE_FLAG_CUSTOM_MODE_ENABLED), Param2: float32(hold.main()), Param3: float32(hold.sub()),
		}
	}
	return nil
}

func verticalCommand(systemID uint8, command common.MAV_CMD, altMSLM float32) message.Message {
	return &common.MessageCommandLong{
		TargetSystem: systemID, TargetComponent: Component, Command: command,
		Param4: unset, Param5: unset, Param6: unset, Param7: altMSLM,
	}
}

// acceptsMode reports whether an acknowledgement accepts a change of mode.
func acceptsMode(m *common.MessageCommandAck) bool {
	return m.Command == common.MAV_CMD_DO_SET_MODE && m.Result == common.MAV_RESULT_ACCEPTED
}
