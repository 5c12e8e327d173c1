package track

import "time"

const (
	// assumedDrain, a 20-minute battery in percent a second, counts as assumedFor of measurement.
	assumedDrain = 100.0 / (20 * 60)
	assumedFor   = 10 * time.Second
	// settleFor is left out after arming: the reading sags under the first load.
	settleFor = 45 * time.Second
	// The drain is measured over the last one to two windows.
	drainWindow = 2 * time.Minute
	// stepPercent is a change, beyond the drain between two readings, that is a new estimate of the charge.
	stepPercent = 6
)

// Battery is the charge and how fast it falls, by the vehicle's clock.
type Battery struct {
	Known   bool
	Percent float64
	// FittedClock is when the charge last leapt up on the ground, as with a new battery and no reboot.
	FittedClock time.Duration

	armed        bool
	armedClock   time.Duration
	clock        time.Duration
	older, newer reading
}

type reading struct {
	clock   time.Duration
	percent float64
}

func (b *Battery) read(clock time.Duration, percent int8, armed bool) {
	if percent < 0 || percent > 100 {
		b.Known = b.Known && armed // in flight, the last reading is better than none
		return
	}
	now := reading{clock, float64(percent)}
	if !armed && b.Known && now.percent-b.Percent >= stepPercent {
		b.FittedClock = clock
	}
	if armed && !b.armed {
		b.armedClock = clock
	}
	switch step := now.percent - b.Percent + b.DrainPerS()*(clock-b.clock).Seconds(); {
	case !b.Known || !armed || clock-b.armedClock < settleFor:
		b.older, b.newer = now, now
	case max(step, -step) >= stepPercent:
		b.older.percent += step
		b.newer.percent += step
	case clock-b.newer.clock >= drainWindow:
		b.older, b.newer = b.newer, now
	}
	b.Known, b.Percent, b.armed, b.clock = true, now.percent, armed, clock
}

// DrainPerS is the percent used each second. It is always above zero.
func (b *Battery) DrainPerS() float64 {
	used := max(0, b.older.percent-b.Percent) + assumedDrain*assumedFor.Seconds()
	return used / (b.clock - b.older.clock + assumedFor).Seconds()
}

// BatteryAge is the time since the charge was last reported.
func (t *Track) BatteryAge() time.Duration { return t.Clock - t.Battery.clock }

// SecondsTo is the flying time left until the charge is down to a level. It runs on between readings.
func (t *Track) SecondsTo(percent float64) float64 {
	return (t.Battery.Percent-percent)/t.Battery.DrainPerS() - t.BatteryAge().Seconds()
}
