package vehicle

import (
	"time"

	"github.com/dbsd-project/dbsd/fleet/internal/alert"
	"github.com/dbsd-project/dbsd/fleet/internal/autopilot"
)

const (
	silentText       = "its link is lost; it may hover, or return by itself"
	noPositionText   = "it reports no position"
	otherStationText = "it has a target that we did not send: another station is commanding it"
)

func (v *Vehicle) failsafeText() string { return "a " + v.autopilot.Terms().Name + " failsafe has it" }

func (v *Vehicle) duplicateText() string {
	return "two vehicles use its system id; give each its own " + v.autopilot.Terms().SystemIDSetting
}

// loss is why a vehicle is not ours.
type loss struct {
	cause  alert.Code
	silent bool
	// failsafeClock is when a failsafe was first seen, if failsafe.
	failsafe      bool
	failsafeClock time.Duration
	// unheard is true from a silence to the next heartbeat, and byLink for a failsafe that began then.
	unheard, byLink bool
	// wasLanding is true for as long as nothing shows that a landing of ours has ended in the air.
	wasLanding bool
	// misplaced is true once its position has jumped or been lost.
	misplaced bool
	// cleared is true once the operator has vouched that a silent vehicle is down.
	cleared bool
	// hoverClock is since when it hovers with no failsafe, if hovering.
	hovering   bool
	hoverClock time.Duration
}

// Silent is true for a released vehicle whose link is lost.
func (v *Vehicle) Silent() bool { return v.loss.silent }

// ReleaseReason says why a released vehicle is not ours.
func (v *Vehicle) ReleaseReason() string { return v.alerts.Text(v.loss.cause) }

// lose gives up a vehicle for a fault, if it is ours.
func (v *Vehicle) lose(cause alert.Code, text string) {
	switch {
	case v.phase == Queued:
		v.FailLaunch(text)
	case v.phase.Ours():
		v.release(cause, text)
	}
}

// release stops all commands to a vehicle until the operator resumes it.
func (v *Vehicle) release(cause alert.Code, text string) {
	wasLanding := v.phase == Landing && v.landing.begun && !v.landing.callOff.pending && mayBeLanding(v.track.Heartbeat)
	v.enter(Released)
	v.asExpected = false
	v.order = Stay
	v.loss = loss{cause: cause, failsafe: v.track.Heartbeat.Failsafe, failsafeClock: v.track.Clock, wasLanding: wasLanding}
	v.alerts.Raise(cause, text)
}

func mayBeLanding(b autopilot.Heartbeat) bool { return !b.Armed || b.Activity == autopilot.Landing }

// replaceCause replaces the cause of a release with a later or better one.
func (v *Vehicle) replaceCause(cause alert.Code, text string) {
	if cause != v.loss.cause {
		v.alerts.Clear(v.loss.cause)
		v.loss.cause = cause
		v.alerts.Raise(cause, text)
	}
}

func (v *Vehicle) takeReleasedHeartbeat(b autopilot.Heartbeat) {
	l := &v.loss
	if b.Failsafe && !l.failsafe {
		l.failsafeClock = v.track.Clock
		l.byLink = l.unheard
		if l.cause == alert.OtherStation || l.cause == alert.LinkBack && !l.byLink {
			v.replaceCause(alert.Failsafe, v.failsafeText())
		} else if l.cause != alert.Failsafe {
			v.alerts.Event(alert.Failsafe, v.failsafeText())
		}
	}
	if !l.hovering {
		l.hoverClock = v.track.Clock
	}
	l.unheard = false
	l.wasLanding = l.wasLanding && mayBeLanding(b)
	l.failsafe = b.Failsafe
	l.hovering = hovers(b)
	if v.seenDown() {
		v.park()
		v.manualLaunchOnly = v.track.Clock-v.bootClock > time.Minute
		v.alerts.Event(alert.Landed, "is on the ground and disarmed")
	}
}

// seenDown reports whether a released vehicle has been disarmed and still for long enough.
func (v *Vehicle) seenDown() bool {
	t := &v.track
	// One heartbeat is not enough: it may be a duplicate's, or that of a vehicle that is falling.
	needed := 4
	if v.duplicated() || v.aloft(t.At) {
		needed = 15
	}
	still := !t.Doubtful() && (v.SpeedMPS() < 1 || v.positionAge() > silentAfter)
	aboveDuplicate := v.duplicated() && v.HeightM(t.At) > v.HeightM(t.DuplicatePosition().At)+aloftM
	return v.disarmedHeartbeats >= needed && still && !aboveDuplicate
}
