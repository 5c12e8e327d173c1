package air

import (
	"math/bits"
	"time"
)

// action is what a failsafe does, in order of gravity.
type action int

const (
	ignore action = iota
	warn
	hold
	goHome
	land
	disarm
	terminate
)

var actionModes = [...]Mode{hold: Hold, goHome: Return, land: Land}

type failsafe struct {
	active bool
	action action
	actAt  time.Duration
	// present holds the causes already acted on. Each acts once, so a mode change can override it.
	present Cause
	// asked holds what each cause asked for when it arose.
	asked [len(causeNames)]action
	// onlyFix marks a descent for want of a position, which ends when the position returns.
	onlyFix        bool
	hadTransmitter bool
	// deferred marks a return that is not needed while the vehicle returns or lands on request.
	deferred bool
	// waited is the time lately spent in a failsafe's Hold. It shortens the next one.
	waited time.Duration
}

// rises records whether a cause is present, and reports whether it is new.
func (f *failsafe) rises(c Cause, present bool) bool {
	was := f.present&c != 0
	f.present &^= c
	if present {
		f.present |= c
	}
	return present && !was
}

// gravest returns the most that any present cause asks for.
func (f *failsafe) gravest() action {
	most := ignore
	for i, a := range f.asked {
		if f.present&(1<<i) != 0 {
			most = max(most, a)
		}
	}
	return most
}

func (v *Vehicle) watchFailsafes() {
	const slowChecksEvery = 4 * tick
	v.watchLinks()
	v.watchBattery()
	if v.world.now%slowChecksEvery == 0 {
		v.watchClock()
		v.watchFence()
	}
	if !v.armed {
		v.failsafe = failsafe{} // one of them stopped the motors
		return
	}
	v.watchFix()
	f := &v.failsafe
	if f.rises(Warned, v.warns) {
		v.raise(Warned, warn)
	}
	if f.deferred && !v.comesDownOnRequest() {
		f.deferred = false
		v.trip(f.gravest())
	}
	if f.active && f.action > hold && v.world.now < f.actAt {
		f.waited += tick
	} else {
		f.waited = max(0, f.waited-tick/4)
	}
	if f.active && v.world.now >= f.actAt {
		v.enter(actionModes[f.action])
	}
}

func (v *Vehicle) comesDownOnRequest() bool { return v.intended == Return || v.intended == Land }

func (v *Vehicle) raise(c Cause, a action) {
	v.failsafe.asked[bits.TrailingZeros16(uint16(c))] = a
	if v.exact() && a >= hold {
		a = v.failsafe.gravest() // a new cause brings back those that were overridden
	}
	v.trip(a)
}

// trip starts a failsafe, unless a graver one runs.
func (v *Vehicle) trip(a action) {
	f := &v.failsafe
	if a == goHome && !v.hasHome {
		a = land
	}
	if a < hold || !v.armed || f.active && f.action >= a {
		return
	}
	if v.exact() && a == goHome && !f.active && v.comesDownOnRequest() {
		f.deferred = true
		return
	}
	v.say("Failsafe activated")
	switch {
	case a == terminate:
		v.disarm()
		v.mode = Termination
	case a == disarm || !v.body.airborne:
		v.disarm()
	case v.exact():
		if !f.active || f.action == hold {
			v.holdFor(duration(v.params.get(failsafeDelay)) - f.waited)
		}
		v.beginFailsafe(a)
	case v.mode == Land:
		v.beginFailsafe(land) // it is already doing as much
	default:
		if !f.active && (v.mode != Return || a != goHome) {
			v.holdFor(duration(v.params.get(failsafeDelay)))
		}
		v.beginFailsafe(a)
	}
}

// holdFor puts off a failsafe's action. Nothing but system_status tells this Hold from one that was
// asked for, and a move goes on in it.
func (v *Vehicle) holdFor(wait time.Duration) {
	v.failsafe.actAt = v.world.now + wait
	if wait > 0 {
		v.enter(Hold)
	}
}

func (v *Vehicle) beginFailsafe(a action) {
	f := &v.failsafe
	f.active, f.action, f.onlyFix = true, a, false
	v.control = Failsafe
}

// showsCritical reports whether the heartbeat says CRITICAL. Before v1.15 a mere warning does that,
// and so does a failsafe that was overridden.
func (v *Vehicle) showsCritical() bool {
	return v.failsafe.active || v.spec.MinorVersion < 15 && v.failsafe.gravest() >= warn
}
