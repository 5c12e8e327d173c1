package vehicle

import (
	"time"

	"github.com/dbsd-project/dbsd/fleet/internal/gate"
)

// Grounding is why only the operator may launch a vehicle. A restarted daemon needs to know it.
type Grounding struct {
	// UntilRestarted ends with a restart of the vehicle, and OffPad when it is carried back.
	UntilRestarted, OffPad bool
}

// recalledGrounding is what an earlier daemon knew, until the vehicle has given its position and its clock.
type recalledGrounding struct {
	pending bool
	offPad  bool
	uptime  time.Duration
}

// Uptime is the time since the vehicle was switched on, as last known.
func (v *Vehicle) Uptime() time.Duration {
	if !v.track.Located {
		return v.grounding.uptime
	}
	return time.Duration(v.track.BootMS) * time.Millisecond
}

// NeedsOperator is true for a vehicle that must not launch by itself.
func (v *Vehicle) NeedsOperator() bool { return v.Grounding() != Grounding{} }

// Grounding is what to remember now.
func (v *Vehicle) Grounding() Grounding {
	const besidePadM = 10
	offPad := v.phase == Parked && v.landedElsewhere && v.track.At.GroundDistanceM(v.pad) > besidePadM
	if v.grounding.pending {
		offPad = v.grounding.offPad
	}
	return Grounding{UntilRestarted: v.manualLaunchOnly, OffPad: offPad}
}

// RecallGrounding gives a vehicle that has not been heard what an earlier daemon knew at an uptime.
func (v *Vehicle) RecallGrounding(g Grounding, uptime time.Duration) {
	v.manualLaunchOnly = g.UntilRestarted
	v.grounding = recalledGrounding{pending: true, offPad: g.OffPad, uptime: uptime}
}

// checkRecalledGrounding notices a restart that no daemon saw, if the vehicle's clock shows it.
func (v *Vehicle) checkRecalledGrounding() {
	g := v.grounding
	if !g.pending || v.phase == Unseen || !v.track.Located {
		return
	}
	v.grounding.pending = false
	v.landedElsewhere = v.landedElsewhere || g.offPad
	// A late frame from before the last daemon ended is no restart.
	if v.Uptime()+gate.FrameLife < g.uptime {
		v.manualLaunchOnly = false
		v.battery.Forget()
	}
}
