package vehicle

import (
	"time"

	"github.com/dbsd-project/dbsd/fleet/internal/alert"
	"github.com/dbsd-project/dbsd/fleet/internal/autopilot"
	"github.com/dbsd-project/dbsd/fleet/internal/gate"
)

type landingProgress struct {
	begun      bool
	begunClock time.Duration
	tries      int
	// done is carried into the parked phase, where a late heartbeat may still show the landing.
	done    bool
	callOff callOff
}

// ReadyToLand reports whether a flying vehicle is still enough to land, or as still as the wind lets it be.
func (v *Vehicle) ReadyToLand() bool {
	const stillMPS = 0.5
	return v.Settled() && (v.SpeedMPS() <= stillMPS || v.corridor.SinceSent() >= 20*time.Second)
}

// Land lands a vehicle that is ReadyToLand where it is, if the gate allows its column.
func (v *Vehicle) Land() gate.Verdict {
	verdict := v.corridor.Land(v.groundBelow(v.track.At).UpM)
	if verdict.Allowed() {
		v.enter(Landing)
		v.descend()
	}
	return verdict
}

// descend sends the command to land. That would override a pilot, so it goes out only in the tick of a
// heartbeat that shows a hover, with the target still ours, and never again once the landing has been seen.
func (v *Vehicle) descend() {
	l := &v.landing
	v.alerts.While(v.envelope.Airspace.ClearanceM(v.track.At) < 0, alert.OutsideAirspace,
		"it is landing in a no-fly zone or outside the boundary, and goes on unless a pilot takes it")
	if l.begun {
		v.askToHover()
		return
	}
	targetSeenSince := v.track.TargetClock > v.track.Clock-v.corridor.SinceSent()
	if v.newHeartbeat && v.Commandable() && (l.tries == 0 || targetSeenSince) {
		v.sendOnHeartbeat(&l.tries, v.corridor.Permit())
	}
	v.alerts.While(v.inPhase() > unresponsiveAfter, alert.UplinkLost, unresponsiveText)
}

// takeLandingHeartbeat reports whether a heartbeat fits the landing so far.
func (v *Vehicle) takeLandingHeartbeat(b autopilot.Heartbeat) bool {
	l, t := &v.landing, &v.track
	// A report from the ground while it still sinks is that of another vehicle with its id.
	down := t.OnGround && t.Velocity.UpM > -sinkingMPS || v.HeightM(t.At) < liftedM
	calledOff := v.takeCallOffHeartbeat(b)
	switch {
	case calledOff:
		return true
	case !b.Armed && down && l.tries > 0 && !t.Doubtful():
		v.park()
		v.landing.done = true
		v.alerts.Event(alert.Landed, "has landed")
		return true
	case !b.Armed:
		return l.begun && v.disarmedHeartbeats < 3 // the landing detector's report may be lost
	case b.Activity == autopilot.Landing:
		if !l.begun {
			l.begun = true
			l.begunClock = t.Clock
			v.alerts.Clear(alert.UplinkLost)
		}
		return l.tries > 0
	}
	// A landing shows in the target before it does in a heartbeat, so a foreign target is given time.
	interrupted := l.begun || v.foreignTarget && t.Clock-v.foreignClock > gate.FrameLife
	return b.Activity == autopilot.Guided && (!interrupted || down)
}
