package energy

import (
	"math"
	"time"

	"github.com/dbsd-project/dbsd/fleet/internal/vehicle"
)

// blindShare is the part of the limit on flight time that a full battery is trusted for, when its charge tells nothing.
const blindShare = 0.5

// timer knows how long a vehicle has been up, on its own clock.
type timer struct {
	up bool
	// armedUptime is zero, its start, for a vehicle that was found in flight and not remembered.
	armedUptime time.Duration
	// stuckUptime is when its charge last moved, from an earlier daemon and until the vehicle is heard.
	stuckUptime time.Duration
	// seenClock is since when this daemon has known it to be up.
	seenClock time.Duration
}

func (d *Duty) watchTimer() {
	v, t := d.vehicle, &d.timer
	switch {
	case v.Phase() <= vehicle.Queued:
		*t = timer{armedUptime: v.Uptime()}
	case !t.up:
		if t.stuckUptime > 0 {
			d.battery.watch.stuck = true
			d.battery.watch.moved.clock = v.Clock() - max(0, v.Uptime()-t.stuckUptime)
		}
		*t = timer{up: true, armedUptime: t.armedUptime, seenClock: v.Clock()}
	}
}

func (d *Duty) flownS() float64 {
	uptime := d.vehicle.Uptime()
	if uptime < d.timer.armedUptime {
		return uptime.Seconds()
	}
	return (uptime - d.timer.armedUptime).Seconds()
}

// reportsNoCharge leaves a vehicle that was found in flight the time to report one.
func (d *Duty) reportsNoCharge() bool {
	return !d.battery.known && d.vehicle.Clock()-d.timer.seenClock > staleAfter
}

// secondsTo is the flying time left until the charge is down to a level, or infinite if nothing tells.
func (d *Duty) secondsTo(percent float64) float64 {
	return min(d.readSecondsTo(percent), d.blindSecondsTo(percent))
}

func (d *Duty) readSecondsTo(percent float64) float64 {
	b := d.battery
	if !b.known || b.watch.stuck && b.level.percent > percent {
		return math.Inf(1)
	}
	return b.secondsTo(d.vehicle.Clock(), percent)
}

// blindSecondsTo goes by the clock, for a charge that is stuck or was never reported.
func (d *Duty) blindSecondsTo(percent float64) float64 {
	w, limitS := &d.battery.watch, d.roster.maxFlightTime.Seconds()
	if limitS == 0 {
		return math.Inf(1)
	}
	drainPerS := (100 - d.battery.reservePercent) / (blindShare * limitS)
	switch {
	case d.reportsNoCharge():
		return (100-percent)/drainPerS - d.flownS()
	case w.stuck && w.started:
		return (w.moved.percent-percent)/max(drainPerS, w.drainPerS) - (d.vehicle.Clock() - w.moved.clock).Seconds()
	}
	return math.Inf(1)
}

// limitS is the time left under the limit on flight time.
func (d *Duty) limitS() float64 {
	if d.roster.maxFlightTime == 0 {
		return math.Inf(1)
	}
	return d.roster.maxFlightTime.Seconds() - d.flownS()
}

// downInS is the time in which the vehicle should be on the ground.
func (d *Duty) downInS() float64 { return min(d.secondsTo(d.battery.reservePercent), d.limitS()) }

// MinutesLeft is the time until an airborne vehicle must leave for its pad or, once it is on its way down, until
// it should be there.
func (d *Duty) MinutesLeft() (minutes float64, known bool) {
	v, leftS := d.vehicle, d.downInS()
	if !v.Airborne() || math.IsInf(leftS, 0) {
		return 0, false
	}
	if !d.low && !v.Order().EndsFlight() && v.Phase() != vehicle.Landing {
		leftS -= d.homeS() + d.waitS
	}
	return math.Round(max(0, leftS)/6) / 10, true
}
