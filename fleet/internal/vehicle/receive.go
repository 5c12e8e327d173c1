package vehicle

import (
	"fmt"
	"time"

	"github.com/dbsd-project/dbsd/fleet/internal/alert"
	"github.com/dbsd-project/dbsd/fleet/internal/autopilot"
	"github.com/dbsd-project/dbsd/fleet/internal/gate"
	"github.com/dbsd-project/dbsd/fleet/internal/vehicle/internal/track"
)

// Receive takes a report, or nil for any other sign of life. It reacts at once, so that no report is
// hidden by the next, but sends nothing.
func (v *Vehicle) Receive(report autopilot.Report) {
	t := &v.track
	if _, isHandover := report.(autopilot.Handover); isHandover {
		v.reclaiming.outdate(v.now())
	}
	unlocated := t.Located && !v.PositionFresh()
	t.SeenDown = v.loss.cleared
	news := t.Receive(v.now(), report)
	if unlocated && v.PositionFresh() {
		v.locatedAgainAt = v.now()
	}
	if news == track.Rebooted || v.duplicated() {
		v.autopilot.Reread(v.now())
	}
	switch news {
	case track.NewHeartbeat:
		v.takeHeartbeat()
	case track.NewHealth:
		if !v.duplicated() {
			v.battery.Read(t.Clock, t.Health.BatteryPercent, t.Heartbeat.Armed)
		}
	case track.NewPosition:
		v.observe()
	case track.NewTarget:
		v.takeTarget()
	case track.Jumped:
		v.observe()
		v.lose(alert.PositionJump, fmt.Sprintf("its position jumped by %.0f m; check it by eye before you resume", t.JumpM))
		v.loss.misplaced = v.phase == Released
	case track.Rebooted:
		v.observe()
		v.takeReboot()
	}
}

func (v *Vehicle) observe() {
	v.corridor.Observe(v.track.Clock, v.track.At, v.track.Velocity)
	v.autopilot.TakeClock(v.now(), v.track.BootMS)
}

func (v *Vehicle) takeReboot() {
	const text = "its autopilot restarted"
	v.battery.Forget()
	v.bootClock = v.track.Clock
	v.manualLaunchOnly = false
	switch v.phase {
	case Parked:
		v.alerts.Event(alert.Restarted, text+" on the ground")
	case Released:
		v.replaceCause(alert.Rebooted, text)
	default:
		v.lose(alert.Rebooted, text)
	}
}

func (v *Vehicle) takeHeartbeat() {
	b := v.track.Heartbeat
	v.disarmedHeartbeats++
	if b.Armed {
		v.disarmedHeartbeats = 0
	}
	v.asExpected = false
	if v.mayBeLate(b) {
		return
	}
	expected := false
	switch v.phase {
	case Unseen:
		v.discover(b)
		return
	case Parked, Queued:
		expected = !b.Armed
	case Arming:
		expected = v.takeArmingHeartbeat(b)
	case Climbing:
		expected = b.Armed && (b.Activity == autopilot.TakingOff || b.Activity == autopilot.Guided)
	case Flying:
		if hovers(b) && v.foreignTarget && v.track.Clock-v.foreignClock >= time.Second {
			v.release(alert.OtherStation, otherStationText)
			return
		}
		expected = hovers(b)
	case Landing:
		expected = v.takeLandingHeartbeat(b)
	case Reclaiming:
		expected = v.takeReclaimingHeartbeat(b)
	case Released:
		v.takeReleasedHeartbeat(b)
		return
	}
	if !expected || b.Failsafe && v.phase != Reclaiming {
		v.release(v.whoHasIt(b))
		return
	}
	v.asExpected = true
	v.newHeartbeat = true
}

// hovers is true for the heartbeat of an armed vehicle that takes targets, with no failsafe up.
func hovers(b autopilot.Heartbeat) bool {
	return b.Armed && b.Activity == autopilot.Guided && !b.Failsafe
}

// mayBeLate reports whether a heartbeat may be from the phase before. It then proves nothing.
func (v *Vehicle) mayBeLate(b autopilot.Heartbeat) bool {
	if b.Failsafe {
		return false
	}
	justAfter := func(clock time.Duration) bool { return v.track.Clock-clock < gate.FrameLife }
	switch v.phase {
	case Parked:
		return justAfter(v.phaseClock) && v.landing.done && b.Armed && b.Activity == autopilot.Landing
	case Arming:
		return v.launch.armed && justAfter(v.launch.armedClock) && !b.Armed
	case Climbing:
		return justAfter(v.phaseClock) && !b.Armed
	case Flying:
		return justAfter(v.phaseClock) && b.Armed && b.Activity == autopilot.TakingOff
	case Landing:
		return v.landing.begun && justAfter(v.landing.begunClock) && hovers(b)
	}
	return false
}

// whoHasIt names the cause of a heartbeat that we did not expect.
func (v *Vehicle) whoHasIt(b autopilot.Heartbeat) (alert.Code, string) {
	switch {
	case !b.Armed:
		return alert.DisarmedInFlight, "it reports that its motors are off"
	case b.Failsafe:
		return alert.Failsafe, v.failsafeText()
	}
	return alert.PilotTakeover, fmt.Sprintf("a pilot has it, in %s mode", b.ModeName)
}

func (v *Vehicle) takeTarget() {
	if v.phase == Reclaiming {
		v.takeReclaimingTarget()
	}
	if v.phase != Flying && v.phase != Landing {
		return
	}
	ours := v.corridor.Report(v.track.TargetClock, v.track.Target)
	v.oddTarget = !ours && v.phase == Flying
	// Who set a foreign target shows only in a later heartbeat. Until then nothing is sent.
	if !ours && !v.foreignTarget && v.track.TargetClock > v.phaseClock {
		v.foreignTarget = true
		v.foreignClock = v.track.Clock
	}
}
