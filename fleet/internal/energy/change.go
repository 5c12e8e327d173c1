package energy

import (
	"time"

	"github.com/dbsd-project/dbsd/fleet/internal/vehicle"
)

const (
	// usualSagPercent is how far a battery is taken to recover after a flight, unless it sagged more.
	usualSagPercent = 35
	// Another battery reads clearlyPercent above that. One that reads fullPercent need only be barelyPercent above
	// what the old one was seen to reach.
	clearlyPercent, barelyPercent = 10, 3
	fullPercent                   = 95
	// unreachablePercent is asked of a vehicle whose charge tells nothing.
	unreachablePercent = 101
	// restsIn is how long after a landing any rise is the old battery's.
	restsIn = time.Minute
	// startsIn is left for the reading to settle after a restart.
	startsIn = 20 * time.Second
)

// change is the wait for another battery. A reading that recovers on the pad looks like one, and the crew is
// then on its way to the vehicle, so a vehicle that has flown is no spare without a restart and a clearly higher charge.
type change struct {
	// needPercent is that charge, or zero if there is no wait.
	needPercent float64
	// tired is false after a flight that left enough for another.
	tired bool
	// flownClock is when the vehicle was last seen flying, if seenFlying.
	seenFlying bool
	flownClock time.Duration
	// restarts counts those that have been judged.
	restarts int
}

// AwaitsBattery is true for a vehicle that has flown, until there is evidence of another battery.
func (d *Duty) AwaitsBattery() bool { return d.change.needPercent > 0 }

// watchBattery follows the vehicle through its flights and the changes of battery between them.
func (d *Duty) watchBattery() {
	v, b := d.vehicle, d.battery
	if v.Phase() == vehicle.Unseen || !v.Located() {
		return
	}
	d.watchTimer()
	switch {
	case v.Airborne() && v.Armed():
		d.noteFlying()
	case !d.AwaitsBattery() || !b.known || !v.PositionFresh():
		// A restart shows only in the position, which comes later than the new battery's first readings.
	case b.restarts == d.change.restarts:
		d.noteResting()
	case b.latest.clock-b.firstClock >= startsIn:
		d.change.restarts = b.restarts
		d.change.seenFlying = false
		if b.latest.percent >= d.change.needPercent {
			d.change = change{}
		}
	}
}

func (d *Duty) noteFlying() {
	if !d.vehicle.PositionFresh() && d.AwaitsBattery() {
		return // it may have been switched off, and what it reports now be another battery's
	}
	b := d.battery
	blind := !b.known || b.watch.stuck
	d.change = change{
		needPercent: min(fullPercent, b.level.percent+max(usualSagPercent, b.sag.percent())+clearlyPercent),
		tired:       d.low || blind || !b.charged(),
		seenFlying:  true, flownClock: d.vehicle.Clock(), restarts: b.restarts,
	}
	if blind {
		d.change.needPercent = unreachablePercent
	}
}

// noteResting keeps the charge that is needed above the old battery's, as that recovers.
func (d *Duty) noteResting() {
	c, percent := &d.change, d.battery.latest.percent
	justLanded := c.seenFlying && d.vehicle.Clock()-c.flownClock < restsIn
	if justLanded || percent < c.needPercent {
		c.needPercent = max(c.needPercent, min(percent+clearlyPercent, max(fullPercent, percent+barelyPercent)))
	}
}

// trustBatteries takes the operator's launch in place of a restart, and as leave to use a battery that is still good.
func (r *Roster) trustBatteries() {
	for _, d := range r.duties {
		c, b := d.change, d.battery
		if d.vehicle.Phase() == vehicle.Parked && b.known && (!c.tired || b.latest.percent >= c.needPercent) {
			d.change = change{}
		}
	}
}
