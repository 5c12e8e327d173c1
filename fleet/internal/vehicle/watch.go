package vehicle

import (
	"time"

	"github.com/dbsd-project/dbsd/fleet/internal/alert"
)

const (
	// silentAfter is long enough that a lossy link at its slowest rates does not reach it by chance,
	// and short enough to clear the way before the link-loss failsafe moves.
	silentAfter = 6 * time.Second
	// noHeartbeatAfter is the same for heartbeats alone, without which nothing shows who has a vehicle.
	noHeartbeatAfter = 20 * time.Second
	// missingAfter is how long a vehicle that was airborne may stay unheard after a restart.
	missingAfter = 10 * time.Second
	// waitForMissing is how long no other moves at all. After that the others keep to their own ways home, which its way avoids.
	waitForMissing = 90 * time.Second
	// samePadM is how far from its pad a vehicle may stand and still keep it.
	samePadM = 2.5
)

// Watch looks for the faults that show as something missing, and brings the space that the vehicle
// holds up to date. Uptime is how long the fleet has run.
func (v *Vehicle) Watch(uptime time.Duration) {
	t := &v.track
	silent := t.Heard && v.quietFor() > silentAfter || t.HasHeartbeat && v.now()-t.HeartbeatAt > noHeartbeatAfter
	noPosition := t.HeardAt-t.PositionAt > silentAfter
	switch {
	case v.phase == Unseen:
		v.alerts.While(v.recalled != OnGround && uptime > missingAfter, alert.VehicleMissing, v.missingText())
	case silent:
		v.lose(alert.LinkLost, silentText)
	case v.duplicated():
		v.lose(alert.DuplicateID, v.duplicateText())
	case noPosition:
		v.lose(alert.PositionLost, noPositionText)
	}
	v.checkRecalledGrounding()
	v.watchDuplicate()
	if v.phase == Released {
		v.watchReleased(silent, noPosition)
	}
	v.unaccounted = v.Missing() && uptime < waitForMissing
	if !v.duplicated() {
		v.learnPad()
	}
	v.watchLink()
	v.passOnMessages()
	v.watchAccuracy()
	v.watchHome()
	v.protect()
}

func (v *Vehicle) missingText() string {
	const text = "was airborne when dbsd last ran and has not been heard since; "
	if v.envelope.WayHome.On() {
		return text + "the others wait 90 s for it, and then fly only home; if you see it on the ground, run `dbsd clear`"
	}
	return text + "the others wait 90 s for it, and then cannot avoid it"
}

// Missing is true for a vehicle that may be anywhere in the air, since it has given no position after a restart.
func (v *Vehicle) Missing() bool {
	return v.recalled != OnGround || v.phase > Queued && !v.track.Located && !v.loss.cleared
}

// Unaccounted is true for a vehicle that is Missing, soon after a restart.
func (v *Vehicle) Unaccounted() bool { return v.unaccounted }

func (v *Vehicle) watchDuplicate() {
	switch {
	case v.loss.cause == alert.DuplicateID:
	case !v.duplicated():
		v.alerts.Clear(alert.DuplicateID)
	case v.loss.cause == alert.DisarmedInFlight:
		v.replaceCause(alert.DuplicateID, v.duplicateText())
	default:
		v.alerts.Raise(alert.DuplicateID, v.duplicateText())
	}
}

func (v *Vehicle) watchReleased(silent, noPosition bool) {
	l := &v.loss
	l.misplaced = l.misplaced || noPosition && !silent && !l.silent
	if l.cause != alert.PositionLost {
		v.alerts.While(noPosition && !silent && !l.silent && v.Armed(), alert.PositionLost, noPositionText)
	}
	if silent {
		v.disarmedHeartbeats = 0 // they can only be a duplicate's
	}
	if silent == l.silent {
		return
	}
	l.silent = silent
	l.cleared = false
	switch {
	case silent:
		l.unheard = true
		v.replaceCause(alert.LinkLost, silentText)
	case l.failsafe && !l.byLink:
		v.replaceCause(alert.Failsafe, v.failsafeText())
	default:
		v.replaceCause(alert.LinkBack, "its link is back; resume takes it back")
	}
}

// quietFor is how long the vehicle has been silent. A duplicate's frames do not count.
func (v *Vehicle) quietFor() time.Duration {
	if v.duplicated() {
		return v.positionAge()
	}
	return v.now() - v.track.HeardAt
}

// learnPad takes the place where a vehicle stands for its pad. Where it came down without us is
// no pad until it is launched from there: it may be a duplicate that stands there.
func (v *Vehicle) learnPad() {
	t := &v.track
	standing := v.phase == Queued || v.phase == Parked && (!v.hasPad || !v.landedElsewhere)
	if standing && t.Located && !t.Doubtful() && (!v.hasPad || t.At.DistanceM(v.pad) > samePadM) {
		v.SetPad(t.At)
	}
}
