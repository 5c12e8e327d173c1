package air

import (
	"math/rand/v2"
	"time"
)

// Transmitter is the pilot's radio control. Once PX4 has heard one, losing it is a failsafe.
type Transmitter struct {
	On bool
	// LostEvery is the mean time between two dropouts of 1 to 10 s. Zero means never.
	LostEvery time.Duration
}

type transmitter struct {
	Transmitter
	random *rand.Rand
	// The present dropout, or the next.
	lostFrom, lostTo time.Duration
	// heardAt is when its signal last arrived, if wasHeard.
	heardAt  time.Duration
	wasHeard bool
}

func (t *transmitter) step(now time.Duration) {
	if !t.On {
		return
	}
	if t.LostEvery > 0 && now >= t.lostTo {
		t.lostFrom = now + duration(t.random.ExpFloat64()*t.LostEvery.Seconds())
		t.lostTo = t.lostFrom + duration(between(t.random, 1, 10))
	}
	if now < t.lostFrom || now >= t.lostTo {
		t.heardAt, t.wasHeard = now, true
	}
}

func (v *Vehicle) hearsTransmitter() bool {
	const joystickOnly, noManualControl = 1, 4
	source := v.params.get(manualSource)
	return v.transmitter.wasHeard && source != joystickOnly && source != noManualControl &&
		v.world.now-v.transmitter.heardAt <= duration(v.params.get(transmitterLossTime))
}
