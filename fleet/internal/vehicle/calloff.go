package vehicle

import (
	"time"

	"github.com/dbsd-project/dbsd/fleet/internal/autopilot"
	"github.com/dbsd-project/dbsd/fleet/internal/gate"
)

const (
	// committedM is the height above the ground under which a landing is finished: the command might find it on the ground.
	committedM = 10.0
	// sinkingMPS shows that a vehicle has not come to stand on higher ground.
	sinkingMPS = 0.3
	// callOffLasts is how long CallOffLanding holds unless it is repeated.
	callOffLasts = 2 * time.Second
	// mostCallOffs bounds the time in which a pilot's own change to a hover could be taken for ours.
	mostCallOffs = 8
)

// callOff is the ending of a landing that has begun.
type callOff struct {
	// forbidden is set once the operator has told the landing vehicle to land, or to hold.
	forbidden  bool
	untilClock time.Duration
	tries      int
	// pending is true while the command that went out at sentClock may still show.
	pending   bool
	sentClock time.Duration
}

// CallOffLanding asks a landing vehicle to hover, for as long as that is safe and this is repeated. It then
// passes through Reclaiming, with the order GoHome.
func (v *Vehicle) CallOffLanding() { v.landing.callOff.untilClock = v.track.Clock + callOffLasts }

// askToHover would override a pilot, so it sends only in the tick of a heartbeat that shows our own landing.
func (v *Vehicle) askToHover() {
	c, t := &v.landing.callOff, &v.track
	v.foreignTarget = false // a landing reports a target of its own
	wanted := !c.forbidden && t.Clock < c.untilClock && c.tries < mostCallOffs
	stillOurs := v.newHeartbeat && v.Commandable() && t.Heartbeat.Armed && t.Heartbeat.Activity == autopilot.Landing
	aloft := !t.OnGround && v.HeightM(t.At) > committedM && t.Velocity.UpM < -sinkingMPS
	// A late copy of the command to land would begin the landing again.
	if !wanted || !stillOurs || !aloft || v.corridor.SinceSent() <= gate.FrameLife {
		return
	}
	if permit := v.corridor.PermitCallOff(); permit.Action() == gate.Hover {
		v.sendOnHeartbeat(&c.tries, permit)
		c.pending = true
		c.sentClock = t.Clock
	}
}

// takeCallOffHeartbeat reports whether a heartbeat shows the hover that we asked for, and then takes the vehicle back.
func (v *Vehicle) takeCallOffHeartbeat(b autopilot.Heartbeat) bool {
	c := v.landing.callOff
	if !c.pending || !hovers(b) || v.track.OnGround {
		if v.track.Clock-c.sentClock > gate.FrameLife {
			v.landing.callOff.pending = false // a hover after this is someone else's
		}
		return false
	}
	if !c.forbidden {
		v.order = GoHome
	}
	v.enter(Reclaiming)
	v.reclaiming = reclaimProgress{hovering: true, hoverClock: v.track.Clock}
	return true
}
