package vehicle

import (
	"time"

	"github.com/dbsd-project/dbsd/fleet/internal/envelope"
	"github.com/dbsd-project/dbsd/fleet/internal/gate"
	"github.com/dbsd-project/dbsd/geo"
)

// A command needs a heartbeat and a position no older than these, on either clock.
const (
	freshHeartbeat = 3500 * time.Millisecond
	freshPosition  = 1500 * time.Millisecond
)

// ID is the drone's name.
func (v *Vehicle) ID() string { return v.id }

// SystemID is its address on the link.
func (v *Vehicle) SystemID() uint8 { return v.systemID }

// Phase is what it is doing.
func (v *Vehicle) Phase() Phase { return v.phase }

// Order is what was last asked of it.
func (v *Vehicle) Order() Order { return v.order }

// Clock is the vehicle's own time. It stands still while no position arrives.
func (v *Vehicle) Clock() time.Duration { return v.track.Clock }

// Located reports whether it has ever given a position.
func (v *Vehicle) Located() bool { return v.track.Located }

// Position is where it last was.
func (v *Vehicle) Position() geo.Point { return v.track.At }

// SpeedMPS is how fast it last moved.
func (v *Vehicle) SpeedMPS() float64 { return v.track.Velocity.NormM() }

// HasPad reports whether Pad is known.
func (v *Vehicle) HasPad() bool { return v.hasPad }

// Pad is where it was launched from, and returns to.
func (v *Vehicle) Pad() geo.Point { return v.pad }

// Corridor is the space that it holds.
func (v *Vehicle) Corridor() gate.View { return v.corridor }

// Moves counts the targets sent, without repeats.
func (v *Vehicle) Moves() int { return v.moves }

// Armed is what its last heartbeat said.
func (v *Vehicle) Armed() bool { return v.track.Heartbeat.Armed }

// ReportsHealth is true once the report that would hold its charge has come.
func (v *Vehicle) ReportsHealth() bool { return v.track.HasHealth }

// LinkAge is the time since it was last heard, if it ever was.
func (v *Vehicle) LinkAge() (age time.Duration, heard bool) {
	return v.now() - v.track.HeardAt, v.track.Heard
}

// Unheard reports whether it has sent nothing for so long that its link counts as lost.
func (v *Vehicle) Unheard() bool { return v.now()-v.track.HeardAt > silentAfter }

func (v *Vehicle) positionAge() time.Duration { return v.now() - v.track.PositionAt }

func (v *Vehicle) duplicated() bool { return v.track.Duplicated(v.now()) }

// PositionFresh reports whether its position is new enough to act on.
func (v *Vehicle) PositionFresh() bool { return v.positionAge() < freshPosition }

// PositionKnown reports whether it has a position that does not yet count as lost.
func (v *Vehicle) PositionKnown() bool { return v.track.Located && v.positionAge() <= silentAfter }

// Commandable reports whether it is, on fresh evidence, still doing what we told it.
func (v *Vehicle) Commandable() bool {
	t := &v.track
	located := t.Located && !t.Doubtful() && v.positionAge() <= freshPosition
	beating := v.now()-t.HeartbeatAt <= freshHeartbeat && t.Clock-t.HeartbeatClock <= freshHeartbeat
	return v.asExpected && !v.foreignTarget && !v.oddTarget && located && beating && !v.linkSlow()
}

// Settled reports whether it hovers at its newest target.
func (v *Vehicle) Settled() bool {
	target, ok := v.corridor.Target()
	return ok && v.corridor.Confirmed() && v.track.At.DistanceM(target) <= envelope.ArrivedM && v.SpeedMPS() <= envelope.ArrivedMPS
}

// AtRest reports whether the vehicle needs no further command to end on the ground or in a hover.
func (v *Vehicle) AtRest() bool {
	switch v.phase {
	case Arming:
		return false
	case Flying:
		return v.Settled()
	case Landing:
		return v.landing.begun
	case Reclaiming:
		return v.reclaiming.afterRestart
	}
	return true
}

// Airborne errs on the side of yes.
func (v *Vehicle) Airborne() bool {
	switch v.phase {
	case Unseen, Parked, Queued, Arming:
		return false
	case Released:
		return !v.track.OnGround || !v.track.Located || v.aloft(v.track.At) || v.SpeedMPS() > 1
	}
	return true
}

// OnDuty is true for a vehicle that flies for the fleet, is about to, or may again after a resume.
func (v *Vehicle) OnDuty() bool {
	return v.phase == Released || v.phase.Ours() && v.phase != Landing && !v.order.EndsFlight() && !v.launch.cancelled
}
