package air

import (
	"math"
	"time"

	"github.com/dbsd-project/dbsd/geo"
)

// Mode is a PX4 flight mode, as in a heartbeat's custom_mode.
type Mode uint32

// The modes that are simulated.
const (
	Position Mode = 0x00030000 // a pilot's
	Takeoff  Mode = 0x02040000
	Hold     Mode = 0x03040000
	Return   Mode = 0x05040000
	Land     Mode = 0x06040000
)

func (m Mode) String() string {
	return map[Mode]string{Position: "position", Takeoff: "take-off", Hold: "hold", Return: "return", Land: "land"}[m]
}

const (
	spoolUp       = 2 * time.Second
	takeoffMPS    = 1.5
	takeoffShortM = 0.7
	// pendingFor is how long Hold still takes up a reposition that came before it.
	pendingFor = 500 * time.Millisecond
	// returnPause is the time that a return loses over home before it descends.
	returnPause = 7 * time.Second
	// landDetection is how long the autopilot takes to notice the ground.
	landDetection = 3 * time.Second
	// acceptM is how near a waypoint counts as reached.
	acceptM = 2.0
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

// homing is the stage of a return.
type homing int

const (
	climbing homing = iota
	crossing
	pausing
	descending
)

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
		heightM := v.params.get(returnHeight)
		if awayM := stop.GroundDistanceM(v.home); awayM <= acceptM {
			heightM = min(heightM, 2*awayM)
		} else if awayM <= 10 { // PX4's cone over home
			heightM = min(heightM, max(awayM, 2*acceptM))
		}
		v.homing, v.target = climbing, v.targetAt(stop.AtHeight(max(stop.UpM, v.home.UpM+heightM)))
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
			v.mode = Hold
		}
	case Return:
		here := v.body.estimate()
		if v.homing == climbing && v.target.local.UpM-here.UpM <= takeoffShortM {
			v.homing, v.target = crossing, v.targetAt(v.home.AtHeight(v.target.local.UpM))
		} else if v.homing == crossing && here.GroundDistanceM(v.target.local) <= acceptM {
			v.homing, v.descendAt = pausing, v.world.now+returnPause
		} else if v.homing == pausing && v.world.now >= v.descendAt {
			v.homing, v.target = descending, v.targetAt(v.target.local.AtHeight(v.home.UpM))
		}
	}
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
		b.steer(v.wantedVelocity())
		b.disturb(v.random)
	} else {
		b.fall()
	}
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
	if b.airborne {
		v.column = b.path
	}
	return b.airborne
}

func (v *Vehicle) wantedVelocity() geo.Point {
	b, to := &v.body, v.target.local
	switch {
	case v.landing():
		return b.towards(to.AtHeight(b.path.UpM+b.bias.UpM), v.cruise, descentMPS).AtHeight(-landingMPS(b.heightM()))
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
	if heightM < 5 {
		return crawlMPS + (slowMPS-crawlMPS)*max(0, heightM)/5
	}
	return slowMPS + (descentMPS-slowMPS)*min(1, (heightM-5)/5)
}

func finite(x float64) bool { return !math.IsNaN(x) && !math.IsInf(x, 0) }
