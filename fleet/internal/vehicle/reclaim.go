package vehicle

import (
	"fmt"
	"math"
	"time"

	"github.com/dbsd-project/dbsd/fleet/internal/alert"
	"github.com/dbsd-project/dbsd/fleet/internal/autopilot"
	"github.com/dbsd-project/dbsd/fleet/internal/gate"
	"github.com/dbsd-project/dbsd/geo"
)

const (
	// reclaimWithin is how long a resume keeps asking for a hover.
	reclaimWithin = 10 * time.Second
	// modeShowsIn is how long after a heartbeat a target report is surely of the same mode.
	modeShowsIn = time.Second
	sameTargetM = 0.1
	// locatedWithin of a heartbeat, a position shows that its failsafe is not for the want of one.
	locatedWithin = 500 * time.Millisecond
	// lateHeartbeat is how long after a handover a heartbeat may still be from before it.
	lateHeartbeat = 2 * time.Second
)

// reclaimProgress is the taking back of an airborne vehicle.
type reclaimProgress struct {
	// afterRestart is true for a vehicle that an earlier daemon was flying. It is sent nothing.
	afterRestart bool
	// from is the heartbeat that the operator chose to override, heard at fromAt. Once that is outdated, one that
	// looks the same may be of a new failsafe or a new takeover, which the operator has not seen.
	from               autopilot.Heartbeat
	fromAt, outdatedAt time.Duration
	outdated           bool
	// askAt is when the last request for a hover would have shown.
	askAt      time.Duration
	hovering   bool
	hoverClock time.Duration
	// steady is the target that it has had since it hovers, and before the one that it had at the resume.
	steady, before seenTarget
	// latest is the target that it last reported. No request goes out until doubtEndsAt, after that has changed.
	latest      seenTarget
	doubtEndsAt time.Duration
	tries       int
}

func (r *reclaimProgress) outdate(now time.Duration) {
	if !r.outdated {
		r.outdated = true
		r.outdatedAt = now
	}
}

// seenTarget is a target that the vehicle reported, if known.
type seenTarget struct {
	known bool
	at    geo.Point
	clock time.Duration
}

func (v *Vehicle) reportedTarget() seenTarget {
	return seenTarget{known: v.track.HasTarget, at: v.track.Target, clock: v.track.TargetClock}
}

// discover sorts a vehicle by its first heartbeat.
func (v *Vehicle) discover(b autopilot.Heartbeat) {
	was := v.recalled
	v.recalled = OnGround
	asWeLeftIt := b.Activity == autopilot.Guided || b.Activity == autopilot.TakingOff || b.Activity == autopilot.Landing
	switch {
	case !b.Armed:
		v.enter(Parked)
		v.asExpected = true
		v.landedElsewhere = was != OnGround
		return
	case was == OursInFlight && b.Supported && !b.Failsafe && asWeLeftIt:
		v.enter(Reclaiming)
		v.asExpected = true
		v.order = Stay
		v.reclaiming = reclaimProgress{afterRestart: true, from: b, hovering: hovers(b), hoverClock: v.track.Clock}
		v.alerts.Event(alert.FoundAirborne, "was found in flight after a restart, and holds until resume")
	case b.Failsafe:
		v.release(alert.Failsafe, "was found in flight, and "+v.failsafeText())
	default:
		v.release(alert.FoundAirborne, "was found armed, and is left alone until resume")
	}
	v.track.PositionAt = max(v.track.PositionAt, v.now()-freshPosition) // it has had no time to report one
}

// beginReclaim starts to take back a released vehicle, which then follows an order.
func (v *Vehicle) beginReclaim(then Order) {
	was, target := v.loss, v.reportedTarget()
	v.enter(Reclaiming)
	v.order = then
	v.reclaiming = reclaimProgress{from: v.track.Heartbeat, fromAt: v.track.HeartbeatAt, hovering: was.hovering, hoverClock: was.hoverClock}
	v.reclaiming.before = target // after a gap it may be old, and a new one is then not taken on trust
	v.reclaiming.latest = target
	if was.hovering && target.clock > was.hoverClock+modeShowsIn {
		v.reclaiming.steady = target // the operator overrides this target, and not one that comes later
	}
}

// takeReclaimingHeartbeat reports whether a heartbeat shows a hover, or still what the operator overrode.
func (v *Vehicle) takeReclaimingHeartbeat(b autopilot.Heartbeat) bool {
	r := &v.reclaiming
	if !hovers(b) {
		isNew := r.outdated && !r.afterRestart && v.now()-r.outdatedAt > lateHeartbeat
		return b == r.from && !r.hovering && !isNew
	}
	if !r.hovering {
		r.hovering = true
		r.hoverClock = v.track.Clock
	}
	return true
}

// takeReclaimingTarget notices a new target. It may be the next stage of a return, or another station's, and only a
// heartbeat from after it tells which.
func (v *Vehicle) takeReclaimingTarget() {
	r := &v.reclaiming
	if !r.latest.known || r.latest.at.DistanceM(v.track.Target) > sameTargetM {
		r.doubtEndsAt = v.now() + lateHeartbeat
	}
	r.latest = v.reportedTarget()
}

// reclaim waits until the vehicle hovers with a steady target, and makes that target ours.
func (v *Vehicle) reclaim() {
	r, t := &v.reclaiming, &v.track
	if !v.hasPad && t.HasHome {
		v.SetPad(t.Home)
	}
	mode := v.autopilot.Terms().GuidedMode
	switch {
	case r.afterRestart && r.from.Activity == autopilot.Landing && !r.hovering && t.Located:
		v.adoptLanding()
	case !r.afterRestart && v.inPhase() > reclaimWithin+gate.FrameLife:
		v.release(alert.ResumeFailed, v.resumeFailedText())
	case v.inPhase() > v.takeOffWithin():
		v.release(alert.FoundAirborne, fmt.Sprintf("was found in flight, but did not come to rest in %s; it is left alone until resume", mode))
	case !v.Commandable():
	case !r.hovering:
		v.override()
	case !t.HasTarget || t.TargetClock <= r.hoverClock+modeShowsIn:
		// An earlier report may be of the mode before.
	case v.targetIsAnothers():
		v.release(alert.OtherStation, otherStationText)
	default:
		v.adoptSteadyTarget()
	}
}

// override asks for a hover, as long as nothing shows that what the operator overrode has ended.
func (v *Vehicle) override() {
	r := &v.reclaiming
	if r.from.Failsafe && v.locatedAgainAt > r.fromAt {
		r.outdate(v.now()) // a failsafe comes and goes with the position
	}
	located := !r.from.Failsafe || v.positionAge() <= locatedWithin
	if v.touchingDown() {
		return
	}
	if r.afterRestart || r.outdated || !v.newHeartbeat || !located || v.inPhase() > reclaimWithin || v.now() < max(r.askAt, r.doubtEndsAt) {
		return
	}
	delay, _ := v.LinkDelay()
	r.askAt = v.now() + delay // two requests under way could end two failsafes
	v.sendOnHeartbeat(&r.tries, v.corridor.PermitHover())
}

// touchingDown is true in the last metres of a landing, where a hover could meet the ground with its motors at full power.
func (v *Vehicle) touchingDown() bool {
	t := &v.track
	descends := t.Heartbeat.Activity == autopilot.Landing || t.Heartbeat.Activity == autopilot.Returning && t.Velocity.UpM < sinkingMPS
	return descends && v.HeightM(t.At) < committedM
}

func (v *Vehicle) resumeFailedText() string {
	if v.linkSlow() {
		return "was not taken back: " + v.slowText()
	}
	mode := v.autopilot.Terms().GuidedMode
	return fmt.Sprintf("did not come to %s; switch it to %s by hand, then resume", mode, mode)
}

func (v *Vehicle) adoptLanding() {
	v.enter(Landing)
	v.order = LandHere
	v.landing = landingProgress{begun: true, begunClock: v.track.Clock - gate.FrameLife, tries: 1}
	v.corridor.Adopt(v.groundBelow(v.track.At))
}

func (v *Vehicle) adoptSteadyTarget() {
	const steadyFor = time.Second
	r := &v.reclaiming
	if !r.steady.known {
		r.steady = v.reportedTarget()
	}
	// After FrameLife nothing that was sent to it earlier, by us or by the last daemon, is still on its way.
	if v.track.TargetClock-r.steady.clock < steadyFor || v.inPhase() < gate.FrameLife || !v.hasPad {
		return
	}
	afterRestart := r.afterRestart
	v.enter(Flying)
	v.corridor.Adopt(v.track.Target)
	if afterRestart {
		v.flight.leftAlone = v.order == Stay // it comes to rest by itself, at a target that passed the gate
		return
	}
	v.Halt() // another station's target has not passed the gate
	v.alerts.Event(alert.Resumed, "is under our command again")
}

func (v *Vehicle) targetIsAnothers() bool {
	if steady := v.reclaiming.steady; steady.known {
		return steady.at.DistanceM(v.track.Target) > sameTargetM
	}
	return v.track.At.DistanceM(v.track.Target) > v.ownTargetM()
}

// ownTargetM is how far off a target can be that no other station gave: a step of the last daemon's,
// or else the place where the vehicle brakes to.
func (v *Vehicle) ownTargetM() float64 {
	r := &v.reclaiming
	switch {
	case r.afterRestart && r.from.Activity != autopilot.TakingOff:
		return v.envelope.StepM
	case r.from.Activity == autopilot.Guided && (!r.before.known || r.before.at.DistanceM(v.track.Target) <= sameTargetM):
		return math.Inf(1) // it flies on to whatever target it had
	}
	slackM := 15.0
	if r.from.Activity == autopilot.TakingOff {
		slackM = 5 // a take-off ends where it is
	}
	return 2*gate.BrakingM(v.SpeedMPS()) + slackM
}
