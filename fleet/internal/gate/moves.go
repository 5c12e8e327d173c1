package gate

import (
	"math"

	"github.com/dbsd-project/dbsd/geo"
)

const (
	// climbMPS is a vehicle's fastest climb. The speed in a go-to is over the ground only.
	climbMPS = 3.0
	// worthStoppingM is the least by which a stop must shorten the flight.
	worthStoppingM = 5.0
)

// CruiseMPS is the speed asked for, which leaves room under the limit for tracking error.
func (l Limits) CruiseMPS() float64 { return max(l.SpeedMPS/2, l.SpeedMPS-max(0.6, l.SpeedMPS/12)) }

// Check returns the verdict on a go-to, and reserves nothing.
func (c *Corridor) Check(to geo.Point) Verdict { return c.gate.judge(c, GoTo, to) }

// GoTo reserves the way to a point, if the rule allows it. Permit then gives leave to send it.
func (c *Corridor) GoTo(to geo.Point) Verdict { return c.request(GoTo, to) }

// TakeOff reserves the column above a vehicle on the ground, up to a height.
func (c *Corridor) TakeOff(upM float64) Verdict { return c.request(TakeOff, c.at.AtHeight(upM)) }

// Land reserves the column below a vehicle at rest, down to a height.
func (c *Corridor) Land(groundUpM float64) Verdict {
	return c.request(Land, c.at.AtHeight(min(groundUpM, c.at.UpM)))
}

func (c *Corridor) request(kind Action, to geo.Point) Verdict {
	verdict := c.gate.judge(c, kind, to)
	if verdict.Allowed() {
		c.reserve(target{at: to, kind: kind, speedMPS: c.levelSpeedMPS(to), sentAt: c.clock})
	}
	return verdict
}

// Stop shortens the flight to what the vehicle needs to brake, leadM from now, and reports whether
// there was anything to shorten. The new target lies in the corridor, so it needs no verdict. It is
// a place rather than a command to pause, since a place can be confirmed and repeated.
func (c *Corridor) Stop(leadM float64) bool {
	if len(c.targets) == 0 || len(c.targets) == maxTargets || c.newest().kind != GoTo {
		return false
	}
	end := c.newest().at
	leftM := c.at.DistanceM(end)
	needM := min(BrakingM(c.velocity.NormM())+leadM, c.gate.limits.ReachM(c.err))
	if leftM < needM+worthStoppingM {
		return false
	}
	to := c.at.Lerp(end, needM/leftM)
	promised := c.promised
	c.reserve(target{at: to, kind: GoTo, speedMPS: c.levelSpeedMPS(to), sentAt: c.clock})
	c.promised = promised // a stop does not excuse a vehicle that is off its way
	return true
}

func (c *Corridor) levelSpeedMPS(to geo.Point) float64 {
	cruise := c.gate.limits.CruiseMPS()
	climb := min(climbMPS, cruise*math.Abs(to.UpM-c.at.UpM)/max(1, c.at.DistanceM(to)))
	return max(cruise/2, math.Sqrt(cruise*cruise-climb*climb))
}
