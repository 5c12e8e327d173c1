package vehicle

import (
	"time"

	"github.com/dbsd-project/dbsd/fleet/internal/alert"
	"github.com/dbsd-project/dbsd/fleet/internal/envelope"
	"github.com/dbsd-project/dbsd/fleet/internal/gate"
	"github.com/dbsd-project/dbsd/geo"
)

const (
	resendAfter = 600 * time.Millisecond
	// unresponsiveAfter is how long a command may go unanswered by a vehicle that we hear.
	unresponsiveAfter = 15 * time.Second
	unresponsiveText  = "it does not take our commands: the link may be one-way, or its own fence refuses the target"
	// recoverFor is how long a vehicle that was blown off its way is left to regain it.
	recoverFor = 15 * time.Second
)

type flightProgress struct {
	// confirmedClock is when the vehicle last had the newest target.
	confirmedClock time.Duration
	offCorridor    bool
	offClock       time.Duration
	// leftAlone is set for a vehicle found after a restart, until it is given an order.
	leftAlone bool
	// reordered is set by an order or a goal that came after the newest target that the vehicle has taken.
	reordered bool
}

// fly lets the controller steer, and repeats a target until the vehicle has it.
func (v *Vehicle) fly(c Controller) {
	if v.corridor.Confirmed() || v.flight.confirmedClock == 0 {
		v.flight.confirmedClock = v.track.Clock
	}
	if v.corridor.Confirmed() {
		v.flight.reordered = false
	}
	if !v.Commandable() {
		return
	}
	c.Steer()
	switch {
	case v.phase != Flying || v.corridor.Confirmed():
	case v.unresponsive() && (v.flight.reordered || v.order == LandHere || v.alerts.Has(alert.OutsideAirspace)):
		// An autopilot may silently refuse a target outside its fence or its range. That must block no later order.
		withdrawn := v.corridor.Withdraw()
		if withdrawn {
			v.changed(TargetWithdrawn)
		}
	case v.corridor.SinceSent() >= resendAfter:
		v.autopilot.Send(v.corridor.Permit())
	}
}

// Redirect says that the vehicle is wanted elsewhere, so that a target which it refuses is given up.
func (v *Vehicle) Redirect() { v.flight.reordered = true }

// GoTo sends a flying vehicle to a point, if the gate allows it.
func (v *Vehicle) GoTo(to geo.Point) gate.Verdict {
	verdict := v.corridor.GoTo(to)
	if verdict.Allowed() {
		v.sendNewTarget()
	}
	return verdict
}

// Halt stops a flying vehicle as soon as it can brake.
func (v *Vehicle) Halt() {
	const commandTakesS = 0.7
	shortened := v.corridor.Stop(v.SpeedMPS() * commandTakesS)
	if shortened {
		v.sendNewTarget()
	}
}

func (v *Vehicle) sendNewTarget() {
	v.moves++
	v.flight.leftAlone = false
	v.autopilot.Send(v.corridor.Permit())
}

// CheckFlight raises the alerts of a flying vehicle that is not where it should be.
func (v *Vehicle) CheckFlight() {
	f := &v.flight
	if offM := v.corridor.OffM(); offM > 0 && !f.offCorridor {
		f.offCorridor = true
		f.offClock = v.track.Clock
	} else if offM < -1 {
		f.offCorridor = false
	}
	v.alerts.While(f.offCorridor, alert.OffCorridor, "it has drifted out of its corridor, and is stopped with more room")
	v.alerts.While(v.unresponsive() || v.UplinkLost() && v.alerts.Has(alert.OutsideAirspace), alert.UplinkLost, unresponsiveText)
	a, at := v.envelope.Airspace, v.track.At
	floorUpM, ceilingUpM := a.HeightsUpM(geo.Segment{From: at, To: at}, 0)
	v.alerts.While(max(at.UpM, floorUpM) > ceilingUpM || a.ClearanceM(at) < 0, alert.OutsideAirspace, "it is outside the airspace, and may only move back in")
}

func (v *Vehicle) unresponsive() bool {
	return v.track.Clock-v.flight.confirmedClock > unresponsiveAfter
}

// UplinkLost reports whether the vehicle is heard, but has long taken no command.
func (v *Vehicle) UplinkLost() bool { return v.alerts.Has(alert.UplinkLost) }

// LeftAlone is true for a vehicle that was found after a restart and has had no order or target. It needs no command.
func (v *Vehicle) LeftAlone() bool { return v.flight.leftAlone }

// Recovering is true for a while after the vehicle has drifted out of its corridor.
func (v *Vehicle) Recovering() bool {
	return v.flight.offCorridor && v.track.Clock-v.flight.offClock < recoverFor
}

// Steerable is true for a flying vehicle that goes where it is sent.
func (v *Vehicle) Steerable() bool {
	return v.phase == Flying && !v.foreignTarget && !v.unresponsive() && !v.flight.offCorridor
}

// UnderWay is true for a flying vehicle that will soon be somewhere else.
func (v *Vehicle) UnderWay() bool {
	target, ok := v.corridor.Target()
	return v.phase == Flying && ok && !v.unresponsive() && v.track.At.DistanceM(target) > envelope.ArrivedM
}
