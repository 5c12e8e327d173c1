package energy

import (
	"slices"
	"time"
)

const (
	// A fall shows in the level after two thirds of levelWindow, which outlasts a dip, and a rise after one third.
	levelWindow = 12 * time.Second
	// leastReadings are kept however old they are, so that a dip after a gap in the link is still outvoted.
	leastReadings = 5
	// readEvery bounds the readings in the window.
	readEvery = 500 * time.Millisecond
)

type reading struct {
	clock   time.Duration
	percent float64
}

// levelFilter finds the charge behind readings that dip and spike, as those judged by voltage do.
type levelFilter struct {
	readings []reading
}

func (f *levelFilter) reset() { f.readings = f.readings[:0] }

// take adds a reading and returns the level: what a third of the recent readings reach, less the drain since.
func (f *levelFilter) take(now reading, drainPerS float64) float64 {
	if n := len(f.readings); n > 0 && now.clock-f.readings[n-1].clock < readEvery {
		f.readings[n-1].percent = now.percent
	} else {
		f.readings = append(f.readings, now)
	}
	for len(f.readings) > leastReadings && now.clock-f.readings[0].clock >= levelWindow {
		f.readings = slices.Delete(f.readings, 0, 1)
	}
	percents := make([]float64, 0, levelWindow/readEvery+1)
	for _, r := range f.readings {
		percents = append(percents, r.percent-drainPerS*(now.clock-r.clock).Seconds())
	}
	slices.Sort(percents)
	return max(0, percents[len(percents)*2/3])
}
