package energy

import (
	"math"
	"time"

	"github.com/dbsd-project/dbsd/fleet/internal/vehicle"
)

// Memory is what a restarted daemon needs to know of a battery. It stays the same through a flight in which all is well.
type Memory struct {
	// ArmedUptime is when the flight began, and StuckUptime when its charge last moved, if that is stuck.
	ArmedUptime, StuckUptime time.Duration
	// NeedPercent is the charge that shows another battery, if one is awaited. Tired is true if the old one is of no use.
	NeedPercent float64
	Tired       bool
	// SagPercent is how far a battery that has flown reads low under load, if that is more than would be assumed.
	SagPercent float64
}

// Memory is what to remember now.
func (d *Duty) Memory() Memory {
	v, w := d.vehicle, &d.battery.watch
	if v.Custody() == vehicle.OnGround {
		m := Memory{NeedPercent: math.Ceil(d.change.needPercent), Tired: d.change.tired}
		if sagPercent := math.Ceil(d.battery.sag.percent()); sagPercent > assumedSagPercent {
			m.SagPercent = sagPercent
		}
		return m
	}
	m := Memory{StuckUptime: d.timer.stuckUptime}
	if v.Phase() != vehicle.Queued {
		m.ArmedUptime = d.timer.armedUptime
	}
	if d.timer.up && w.stuck {
		m.StuckUptime = max(time.Millisecond, v.Uptime()-(v.Clock()-w.moved.clock))
	}
	return m
}

// Recall gives a duty what an earlier daemon knew, once its vehicle has been given the same.
func (d *Duty) Recall(m Memory) {
	d.timer = timer{armedUptime: m.ArmedUptime, stuckUptime: m.StuckUptime}
	d.change = change{needPercent: max(0, m.NeedPercent), tired: m.Tired}
	if m.SagPercent > assumedSagPercent {
		d.battery.sag = sag{measured: true, fallPercent: m.SagPercent}
	}
	switch {
	case m.StuckUptime > 0:
		d.change = change{needPercent: unreachablePercent, tired: true}
	case d.vehicle.Custody() != vehicle.OnGround:
		d.change = change{needPercent: fullPercent, tired: true} // it may have landed unseen
	}
}
