package gate

import (
	"math"

	"github.com/bluenviron/gomavlib/v3/pkg/dialects/common"
	"github.com/bluenviron/gomavlib/v3/pkg/message"

	"github.com/dbsd-project/dbsd/geo"
)

const (
	autopilot = uint8(common.MAV_COMP_ID_AUTOPILOT1)
	// climbMPS is PX4's fastest climb. The speed in a go-to is over the ground only.
	climbMPS = 3.0
	// worthStoppingM is the least by which a stop must shorten the flight.
	worthStoppingM = 5.0
)

var unset = float32(math.NaN())

// CruiseMPS is the speed asked for, which leaves room under the limit for tracking error.
func (l Limits) CruiseMPS() float64 { return max(l.SpeedMPS/2, l.SpeedMPS-max(0.6, l.SpeedMPS/12)) }

// Check returns the verdict on a go-to, and reserves nothing.
func (c *Corridor) Check(to geo.Point) Verdict { return c.gate.judge(c, goTo, to) }

// GoTo reserves the way to a point, if the rule allows it. Command then gives the message.
func (c *Corridor) GoTo(to geo.Point) Verdict { return c.request(goTo, to) }

// TakeOff reserves the column above a vehicle on the ground, up to a height.
func (c *Corridor) TakeOff(upM float64) Verdict { return c.request(takeOff, c.at.AtHeight(upM)) }

// Land reserves the column below a vehicle at rest, down to a height.
func (c *Corridor) Land(groundUpM float64) Verdict {
	return c.request(land, c.at.AtHeight(min(groundUpM, c.at.UpM)))
}

func (c *Corridor) request(kind move, to geo.Point) Verdict {
	verdict := c.gate.judge(c, kind, to)
	if verdict.Allowed() {
		c.reserve(target{at: to, kind: kind, speedMPS: c.levelSpeedMPS(to), sentAt: c.clock})
	}
	return verdict
}

// Stop shortens the flight to what the vehicle needs to brake, leadM from now, and reports whether
// there was anything to shorten. The new target lies in the corridor, so it needs no verdict. It is
// a place rather than PX4's "pause", since a place can be confirmed and repeated.
func (c *Corridor) Stop(leadM float64) bool {
	if len(c.targets) == 0 || len(c.targets) == maxTargets || c.newest().kind != goTo {
		return false
	}
	end := c.newest().at
	leftM, needM := c.at.DistanceM(end), min(BrakingM(c.velocity.NormM())+leadM, c.gate.limits.StepM-MarginM)
	if leftM < needM+worthStoppingM {
		return false
	}
	to, promised := c.at.Lerp(end, needM/leftM), c.promised
	c.reserve(target{at: to, speedMPS: c.levelSpeedMPS(to), sentAt: c.clock})
	c.promised = promised // a stop does not excuse a vehicle that is off its way
	return true
}

func (c *Corridor) levelSpeedMPS(to geo.Point) float64 {
	cruise := c.gate.limits.CruiseMPS()
	climb := min(climbMPS, cruise*math.Abs(to.UpM-c.at.UpM)/max(1, c.at.DistanceM(to)))
	return max(cruise/2, math.Sqrt(cruise*cruise-climb*climb))
}

// Command returns the message for the newest target, to send for the first time or again.
// There must be a target.
func (c *Corridor) Command() message.Message {
	t := c.newest()
	t.sentAt = c.clock
	at := c.gate.limits.Site.ToGlobal(t.at)
	switch t.kind {
	case takeOff:
		return c.long(common.MAV_CMD_NAV_TAKEOFF, float32(at.AltMSLM))
	case land:
		return c.long(common.MAV_CMD_NAV_LAND, unset)
	}
	// Param2 stays 0, so that PX4 ignores the command in every mode but Hold. It takes Z as above
	// sea level whatever the frame says.
	return &common.MessageCommandInt{
		TargetSystem: c.SystemID, TargetComponent: autopilot, Frame: common.MAV_FRAME_GLOBAL,
		Command: common.MAV_CMD_DO_REPOSITION, Param1: float32(t.speedMPS), Param4: unset,
		X: int32(math.Round(at.LatDeg * 1e7)), Y: int32(math.Round(at.LonDeg * 1e7)), Z: float32(at.AltMSLM),
	}
}

// Arm returns the command to arm, or nil unless the column for a take-off is reserved.
func (c *Corridor) Arm() message.Message {
	if len(c.targets) == 0 || c.newest().kind != takeOff {
		return nil
	}
	c.newest().sentAt = c.clock
	return &common.MessageCommandLong{
		TargetSystem: c.SystemID, TargetComponent: autopilot, Command: common.MAV_CMD_COMPONENT_ARM_DISARM, Param1: 1,
	}
}

// HoldMode returns the command to switch to Hold, in which a vehicle brakes and stays.
func (c *Corridor) HoldMode() message.Message {
	const auto, loiter = 4, 3
	return &common.MessageCommandLong{
		TargetSystem: c.SystemID, TargetComponent: autopilot, Command: common.MAV_CMD_DO_SET_MODE,
		Param1: float32(common.MAV_MODE_FLAG_CUSTOM_MODE_ENABLED), Param2: auto, Param3: loiter,
	}
}

func (c *Corridor) long(command common.MAV_CMD, altMSLM float32) message.Message {
	return &common.MessageCommandLong{
		TargetSystem: c.SystemID, TargetComponent: autopilot, Command: command,
		Param4: unset, Param5: unset, Param6: unset, Param7: altMSLM,
	}
}
