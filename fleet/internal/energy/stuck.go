package energy

import "time"

const (
	// A charge in flight falls by at least movedPercent in stuckAfter, as a battery of two and a half hours would.
	movedPercent = 2
	stuckAfter   = 3 * time.Minute
	// With a measured drain it is stuck sooner: when missedPercent should have gone, and soonestStuck has passed.
	missedPercent = 8
	soonestStuck  = time.Minute
)

// stuckWatch notices a level that stays put in flight.
type stuckWatch struct {
	started, stuck bool
	// moved is the level when it last moved, and drainPerS the drain that was measured by then, or zero.
	moved     reading
	drainPerS float64
}

func (w *stuckWatch) take(level reading, drainPerS float64) {
	if !w.started {
		w.started = true
		w.moved.percent = level.percent
		if !w.stuck {
			w.moved.clock = level.clock
		}
	}
	since, fallPercent := level.clock-w.moved.clock, w.moved.percent-level.percent
	switch {
	case fallPercent >= movedPercent*max(1, since.Seconds()/stuckAfter.Seconds()), -fallPercent >= recoveredPercent:
		*w = stuckWatch{started: true, moved: level, drainPerS: drainPerS}
	case since >= stuckAfter, since >= soonestStuck && w.drainPerS*since.Seconds() >= missedPercent:
		w.stuck = true
	}
}
