package vehicle

import (
	"fmt"
	"strings"
	"time"

	"github.com/dbsd-project/dbsd/fleet/internal/alert"
	"github.com/dbsd-project/dbsd/fleet/internal/autopilot"
	"github.com/dbsd-project/dbsd/fleet/internal/gate"
)

const (
	// armWithin is how long a vehicle has to arm and begin its take-off.
	armWithin = 40 * time.Second
	// liftingMPS and then liftedM show a take-off whose heartbeats were all lost.
	liftingMPS = 0.5
	liftedM    = 2.0
)

type launchProgress struct {
	fromUpM float64
	// guided, armSent and armed record how far the launch has come.
	guided, armSent, armed bool
	armedClock             time.Duration
	cancelled              bool
	tries                  int
}

// QueueLaunch makes a parked vehicle wait for its column.
func (v *Vehicle) QueueLaunch() {
	v.enter(Queued)
	v.order = Follow
	v.manualLaunchOnly = false
	v.learnPad()
}

// Launch reserves the column of a queued vehicle. If the gate allows that, the vehicle goes on to
// arm, unless its preflight fails now.
func (v *Vehicle) Launch() gate.Verdict {
	at := v.track.At
	// A floor more than a step away is reached with go-tos, straight up.
	verdict := v.corridor.TakeOff(min(v.envelope.ColumnTop(at).UpM, at.UpM+v.envelope.LongestStepM()))
	if !verdict.Allowed() {
		return verdict
	}
	if reasons := v.LaunchBlockers(); reasons != nil {
		v.FailLaunch(strings.Join(reasons, "; "))
		return verdict
	}
	v.enter(Arming)
	v.launch = launchProgress{fromUpM: at.UpM, guided: v.track.Heartbeat.Activity == autopilot.Guided}
	return verdict
}

// ZonesChanged calls off a launch from a pad that is now closed, if that has not left the ground.
func (v *Vehicle) ZonesChanged() {
	if v.envelope.Airspace.ClearanceM(v.pad) < v.Error().MarginM() {
		v.cancelLaunch()
	}
	v.Redirect()
}

// LaunchCancelled is true while a vehicle whose launch is off has yet to be seen disarmed.
func (v *Vehicle) LaunchCancelled() bool { return v.launch.cancelled }

// IdleFor reports whether it has been parked and switched on for so long, with no doubt of where it stands.
func (v *Vehicle) IdleFor(d time.Duration) bool {
	return v.phase == Parked && !v.track.Doubtful() && min(v.inPhase(), v.track.Clock-v.bootClock) >= d
}

// takeArmingHeartbeat reports whether a heartbeat fits the launch so far.
func (v *Vehicle) takeArmingHeartbeat(b autopilot.Heartbeat) bool {
	l := &v.launch
	ourMode := b.Activity == autopilot.Guided || b.Activity == autopilot.TakingOff
	switch {
	case b.Armed && (!l.armSent || !ourMode):
		return false
	case b.Armed && !l.armed:
		l.armed = true
		l.armedClock = v.track.Clock
		l.tries = 0
	case !b.Armed && l.armed:
		v.failArming("it disarmed before it took off")
	case !b.Armed && l.guided && !ourMode && v.inPhase() > gate.FrameLife:
		v.failArming(fmt.Sprintf("someone switched it to %s mode", b.ModeName))
	}
	l.guided = l.guided || b.Activity == autopilot.Guided
	return true
}

// arm sends the change of mode, arm and take-off in turn. These would override a pilot, so each goes
// out only in the tick of a heartbeat that calls for it.
func (v *Vehicle) arm() {
	l, t := &v.launch, &v.track
	b := t.Heartbeat
	switch {
	case v.asExpected && b.Armed && (b.Activity == autopilot.TakingOff || t.At.UpM > l.fromUpM+liftedM):
		v.enter(Climbing)
	case l.cancelled:
		// The column stays reserved until no command of ours can lift it. The autopilot disarms by itself.
		if v.newHeartbeat && !b.Armed && (!l.armSent || v.corridor.SinceSent() > gate.FrameLife+freshHeartbeat) {
			v.park()
		}
	case v.inPhase() > armWithin:
		v.failArming(v.stalledArmingText())
	case !v.newHeartbeat || !v.Commandable():
	case v.corridor.Threat() != 0:
		// A vehicle that we do not steer has come near since the column was reserved.
	case b.Armed:
		// Idle on the ground, it has no target. One that moves or has a target is guided by someone's will.
		taken := l.tries > 0 && t.HasTarget && t.TargetClock > l.armedClock
		if !taken && v.SpeedMPS() < liftingMPS {
			v.sendOnHeartbeat(&l.tries, v.corridor.Permit())
		}
	case b.Activity == autopilot.Guided:
		l.armSent = true
		v.sendOnHeartbeat(&l.tries, v.corridor.PermitArming())
	case !l.guided:
		// Armed in another mode, it might start a mission or follow a stick.
		v.autopilot.Send(v.corridor.PermitHover())
	}
}

func (v *Vehicle) stalledArmingText() string {
	switch {
	case v.linkSlow():
		return v.slowText()
	case v.corridor.Threat() != 0:
		return "another vehicle came too near its pad"
	case !v.Armed() && !v.track.Health.Armable:
		return "it " + v.notArmableText()
	}
	return "it did not arm and take off; see its own messages"
}

// takeOffWithin ends the wait for a vehicle to hover. Until then nothing can bring it home.
func (v *Vehicle) takeOffWithin() time.Duration {
	return time.Minute + time.Duration(2*v.envelope.LaunchS(v.pad)*float64(time.Second))
}

func (v *Vehicle) climb() {
	const nearTopM = 3.0
	if v.inPhase() > v.takeOffWithin() {
		v.release(alert.TakeoffStalled, "its take-off was not seen to end; resume it by name, or take it over")
		return
	}
	t := &v.track
	// Its mode is believed once no heartbeat from before the take-off can still arrive.
	guided := t.Heartbeat.Activity == autopilot.Guided && v.inPhase() >= gate.FrameLife
	if !v.Commandable() || !guided || !t.HasTarget || t.Clock-t.TargetClock > freshPosition {
		return
	}
	if top, _ := v.corridor.Target(); t.Target.DistanceM(top) > nearTopM {
		v.release(alert.OtherStation, "someone else stopped its take-off")
		return
	}
	v.enter(Flying)
	v.corridor.Adopt(t.Target)
	v.alerts.Event(alert.Launched, "is airborne")
}

func (v *Vehicle) failArming(why string) {
	if v.launch.cancelled {
		return
	}
	v.launch.cancelled = true
	v.manualLaunchOnly = true
	v.order = Stay
	v.changed(ArmingFailed)
	v.alerts.Event(alert.LaunchFailed, "did not launch: "+why)
}

// FailLaunch parks a queued vehicle, and says why.
func (v *Vehicle) FailLaunch(why string) {
	v.park()
	v.manualLaunchOnly = true
	v.alerts.Event(alert.LaunchFailed, "did not launch: "+why)
}

// cancelLaunch ends a launch at the operator's command. A take-off that has begun runs to its top.
func (v *Vehicle) cancelLaunch() {
	switch {
	case v.phase == Queued:
		v.park()
	case v.phase == Arming && !v.launch.cancelled:
		v.launch.cancelled = true
	default:
		return
	}
	v.alerts.Event(alert.LaunchCancelled, "its launch is called off")
}
