package air

import (
	"math"
	"time"

	"github.com/bluenviron/gomavlib/v3/pkg/dialects/common"

	"github.com/dbsd-project/dbsd/geo"
)

// Mode is a PX4 flight mode, as in a heartbeat's custom_mode.
type Mode uint32

// The modes that are simulated.
const (
	Position Mode = 0x00030000 // a pilot's
	Takeoff  Mode = 0x02040000
	Hold     Mode = 0x03040000
	Mission  Mode = 0x04040000 // only after a take-off, by COM_TAKEOFF_ACT
	Return   Mode = 0x05040000
	Land     Mode = 0x06040000
	// Termination has the motors stopped until a reboot.
	Termination Mode = 0x000a0000
)

func (m Mode) String() string {
	return map[Mode]string{
		Position: "position", Takeoff: "take-off", Hold: "hold", Mission: "mission", Return: "return", Land: "land", Termination: "termination",
	}[m]
}

const (
	spoolUp       = 2 * time.Second
	takeoffMPS    = 1.5
	takeoffShortM = 0.7
	slowBelowM    = 5.0
	// pendingFor is how long Hold still takes up a reposition that came before it.
	pendingFor = 500 * time.Millisecond
	// landDetection is how long the autopilot takes to notice the ground.
	landDetection = 3 * time.Second
)

// target is the autopilot's position setpoint.
type target struct {
	valid  bool
	local  geo.Point
	global geo.Position
}

type pendingMove struct {
	target target
	cruise float64
	until  time.Duration
	by     Control
}

func (v *Vehicle) targetAt(p geo.Point) target {
	return target{valid: true, local: p, global: v.world.settings.Site.ToGlobal(p)}
}

// enter switches mode. Entering the present mode changes nothing, so Hold does not stop a move.
func (v *Vehicle) enter(mode Mode) {
	if mode == v.mode {
		return
	}
	v.mode, v.cruise = mode, v.params.get(cruiseSpeed)
	if !v.armed {
		return
	}
	if !v.body.airborne && mode != Takeoff {
		v.target = target{}
		return
	}
	stop := v.body.stopPoint()
	switch mode {
	case Takeoff:
		v.beginTakeoff()
	case Hold, Position:
		v.target = v.targetAt(stop)
	case Land:
		v.target = v.targetAt(stop)
		v.target.global.AltMSLM = 0
	case Return:
		v.beginReturn(stop)
	}
}

func (v *Vehicle) beginTakeoff() {
	here := v.body.estimate()
	to := here.AtHeight(here.UpM + v.params.get(takeoffHeight))
	if c := v.takeoff; c != nil {
		if c.hasPlace() {
			to = v.world.settings.Site.ToLocal(geo.Position{LatDeg: c.latDeg, LonDeg: c.lonDeg}).AtHeight(to.UpM)
		}
		if finite(c.altM) && v.spec.Kind == ArduPilot {
			to.UpM = v.home.UpM + c.altM
		} else if finite(c.altM) {
			to.UpM = max(here.UpM, c.altM-v.world.settings.Site.AltMSLM)
		}
	}
	v.target, v.cruise, v.takeoff = v.targetAt(to), v.params.get(cruiseSpeed), nil
}

// navigate moves on to the next stage of a mode when one is done.
func (v *Vehicle) navigate() {
	if v.mode == Hold && v.world.now < v.pending.until {
		v.takeUp(v.pending)
	}
	if !v.body.airborne {
		return
	}
	switch v.mode {
	case Takeoff:
		if v.target.local.UpM-v.body.estimate().UpM <= takeoffShortM {
			v.endTakeoff()
		}
	case Mission:
		if v.continueRoute() {
			v.mode, v.intended = Hold, Hold
		}
	case Return:
		v.continueReturn()
	}
}

func (v *Vehicle) endTakeoff() {
	v.mode = Hold
	if route := v.places(v.mission, common.MAV_CMD_NAV_WAYPOINT); v.params.get(takeoffAction) == 1 && len(route) > 0 {
		v.mode = Mission
		v.follow(route)
	}
	v.intended = v.mode
}

func (v *Vehicle) takeUp(m pendingMove) {
	if m.by == Station && m.target.global != v.target.global {
		v.world.tally.move(v, m.target.local)
	}
	v.target, v.cruise, v.pending = m.target, m.cruise, pendingMove{}
	if v.control != Failsafe {
		v.control = m.by
	}
}

func (v *Vehicle) landing() bool {
	return v.mode == Land || v.mode == Return && v.homing == descending
}

// fly moves the airframe one tick on.
func (v *Vehicle) fly() {
	b := &v.body
	b.noise.step(v.random, sensorError)
	if !b.airborne && !v.liftsOff() {
		return
	}
	before := b.position()
	if v.armed {
		v.steer()
	} else {
		b.fall()
	}
	v.meetGround(before)
	b.moved = b.position().Sub(before).Scale(1 / tickS)
	if v.landing() || !v.armed {
		v.column = before
	}
	if b.heightM() <= 0 && b.velocity.UpM < 0 {
		b.touchDown()
		v.target, v.landedAt = target{}, v.world.now+landDetection
		v.disarmAt = v.landedAt + landedDisarmAfter
	}
}

func (v *Vehicle) liftsOff() bool {
	b := &v.body
	b.airborne = v.armed && v.world.now >= v.armedAt+spoolUp && v.target.valid && !v.landing() &&
		v.target.local.UpM > b.estimate().UpM+0.2
	if !b.airborne {
		return false
	}
	v.column, v.liftedAt = b.path, v.world.now
	v.crashed = false
	if v.exact() {
		v.markHome()
	}
	return true
}

func (v *Vehicle) wantedVelocity() geo.Point {
	b, to := &v.body, v.target.local
	switch {
	case v.landing():
		return b.towards(to.AtHeight(b.path.UpM+b.bias.UpM), v.cruise, descentMPS).AtHeight(-landingMPS(v.landingHeightM()))
	case v.mode == Takeoff:
		return b.towards(to, v.cruise, takeoffMPS)
	case to.UpM > b.path.UpM+b.bias.UpM:
		return b.towards(to, v.cruise, climbMPS)
	default:
		return b.towards(to, v.cruise, descentMPS)
	}
}

// landingMPS is PX4's descent: full speed to 10 m, slow from 5 m, and a crawl at the ground.
func landingMPS(heightM float64) float64 {
	const slowMPS, crawlMPS = 0.7, 0.22
	if heightM < slowBelowM {
		return crawlMPS + (slowMPS-crawlMPS)*max(0, heightM)/slowBelowM
	}
	return slowMPS + (descentMPS-slowMPS)*min(1, (heightM-slowBelowM)/slowBelowM)
}

func finite(x float64) bool { return !math.IsNaN(x) && !math.IsInf(x, 0) }
