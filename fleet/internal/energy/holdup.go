package energy

import (
	"time"

	"github.com/dbsd-project/dbsd/fleet/internal/vehicle"
)

const (
	// longestHoldUpS bounds what is allowed for, so that one jam does not ground the fleet.
	longestHoldUpS = 300.0
	// holdUpKept is the share of it that is still allowed for after each further return.
	holdUpKept = 0.8
)

// homeward is a return that the battery began, for as long as only traffic can hold it up.
type homeward struct {
	timed bool
	// dueClock is when it should have landed.
	dueClock time.Duration
}

func (d *Duty) timeReturn() {
	d.homeward = homeward{timed: true, dueClock: d.vehicle.Clock() + time.Duration(d.homeS()*float64(time.Second))}
}

// measureHoldUp lets those still at work allow for the time that this return has lost so far.
func (d *Duty) measureHoldUp() {
	r, v, h := d.roster, d.vehicle, &d.homeward
	switch {
	case !h.timed:
	case v.Phase() == vehicle.Landing:
		h.timed = false
		r.holdUpS *= holdUpKept
	case v.Phase() != vehicle.Flying || v.Order() != vehicle.GoHome || v.UplinkLost():
		h.timed = false
	default:
		lostS := (v.Clock() - h.dueClock).Seconds() + d.homeS()
		r.holdUpS = max(r.holdUpS, min(lostS, longestHoldUpS))
	}
}
