package energy

import (
	"cmp"
	"fmt"
	"math"
	"time"

	"github.com/dbsd-project/dbsd/fleet/internal/alert"
)

const (
	// settleFor is left out after arming: the reading sags under the first load.
	settleFor = 45 * time.Second
	// stepPercent is a rise between two readings on the ground that may be another battery.
	stepPercent = 6
	// sortiePercent is what a launch needs above the reserve, to climb, wait and land.
	sortiePercent = 15
	// longDrain, an hour's battery in percent a second, bounds how long one may last that has not been measured.
	longDrain = 100.0 / (60 * 60)
)

// Battery is the charge and how fast it falls, by the vehicle's clock.
type Battery struct {
	reservePercent float64

	known bool
	// latest is the last reading, and level the same without dips and spikes.
	latest, level reading
	// fittedClock is when the charge last leapt up on the ground, as with a new battery and no reboot.
	fittedClock time.Duration
	armed       bool
	armedClock  time.Duration
	filter      levelFilter
	drain       drainMeter
	watch       stuckWatch
	sag         sag
	// restarts counts the vehicle's. The first reading since the last came at firstClock.
	restarts   int
	firstClock time.Duration
}

// NewBattery returns a battery of unknown charge, which should land with a reserve.
func NewBattery(reservePercent float64) *Battery { return &Battery{reservePercent: reservePercent} }

// Forget makes the charge unknown again, as after a reboot.
func (b *Battery) Forget() { *b = Battery{reservePercent: b.reservePercent, restarts: b.restarts + 1} }

// Read takes a reading. One outside 0 to 100 means that the vehicle does not know.
func (b *Battery) Read(clock time.Duration, percent int, armed bool) {
	if percent < 0 || percent > 100 {
		b.known = b.known && armed // in flight, the last reading is better than none
		return
	}
	now := reading{clock, float64(percent)}
	if !armed && b.known && now.percent-b.latest.percent >= stepPercent {
		b.fittedClock = clock
	}
	if !b.known {
		b.firstClock = clock
	}
	if armed && !b.armed {
		b.armedClock = clock
		b.sag.arm(b.known, b.latest.percent)
	}
	if armed && !b.armed && b.known {
		b.watch = stuckWatch{}
	}
	if !armed {
		b.filter.reset()
		b.drain = drainMeter{}
		b.sag.rest(now)
	}
	b.level = reading{clock, b.filter.take(now, b.drainPerS())}
	if armed {
		b.measure()
	}
	b.known = true
	b.latest = now
	b.armed = armed
}

func (b *Battery) measure() {
	if b.level.clock-b.armedClock >= settleFor {
		b.drain.take(b.level)
	}
	b.sag.carry(b.level, b.level.clock-b.armedClock)
	b.watch.take(b.level, b.drain.measuredPerS())
}

// Percent is the last reading, if there is one.
func (b *Battery) Percent() (percent float64, known bool) { return b.latest.percent, b.known }

// EmptyInS is the flying time left, if the charge is known. It errs on the long side: the motors run on what the reading hides.
func (b *Battery) EmptyInS(clock time.Duration) (seconds float64, known bool) {
	return min(100, b.level.percent+b.sag.percent())/cmp.Or(b.drain.measuredPerS(), longDrain) - b.age(clock).Seconds(), b.known
}

// Check is the battery's part of the preflight.
func (b *Battery) Check(airborne bool) (alert.Severity, string) {
	percent := b.latest.percent
	text := fmt.Sprintf("battery at %.0f %%", percent)
	switch {
	case !b.known:
		return alert.Warning, "reports no charge, so only fleet.max_flight_time can bring it home"
	case airborne:
		return alert.Info, text
	case percent < b.launchPercent():
		return alert.Critical, fmt.Sprintf("%s; a launch needs %.0f %%", text, b.launchPercent())
	case b.watch.stuck:
		return alert.Warning, text + ", but that did not fall in its last flight"
	case !b.charged():
		return alert.Warning, text + ", enough for a short flight only"
	}
	return alert.Info, text
}

// launchPercent allows for a reading that sags again as it did in the last flight, or as most do.
func (b *Battery) launchPercent() float64 {
	return min(fullPercent, math.Ceil(b.reservePercent+sortiePercent+b.sag.percent()))
}

// charged reports whether the charge is at least halfway from the reserve to full.
func (b *Battery) charged() bool { return b.known && b.latest.percent >= (100+b.reservePercent)/2 }

func (b *Battery) drainPerS() float64 { return b.drain.perS() }

// steady reports whether the last reading is new, and in no dip.
func (b *Battery) steady(clock time.Duration) bool {
	return b.age(clock) < levelWindow/2 && b.latest.percent >= b.level.percent-oddPercent
}

// age is the time since the charge was last reported.
func (b *Battery) age(clock time.Duration) time.Duration { return clock - b.latest.clock }

// secondsTo is the flying time left until the charge is down to a level. It runs on between readings.
func (b *Battery) secondsTo(clock time.Duration, percent float64) float64 {
	return (b.level.percent-percent)/b.drainPerS() - b.age(clock).Seconds()
}
