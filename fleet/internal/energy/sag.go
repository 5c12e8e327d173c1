package energy

import "time"

// assumedSagPercent is for a reading that has not been seen both at rest and under load.
const assumedSagPercent = 15

// sag is how much lower the charge reads under load than at rest.
type sag struct {
	// fallPercent is that of the last take-off that was seen from rest until the reading had settled, if measured.
	measured    bool
	fallPercent float64
	// restPercent is the last reading before a take-off, while fromRest. soFarPercent is the fall since, which may not be all.
	fromRest                  bool
	restPercent, soFarPercent float64
	// loaded is the last level in flight, if flown, and risePercent how far the reading came back after it.
	flown       bool
	loaded      reading
	risePercent float64
}

// percent goes by the recovery on the pad if the take-off was missed, as after a restart of the daemon.
func (s *sag) percent() float64 {
	if s.measured {
		return max(s.fallPercent, s.soFarPercent)
	}
	return max(assumedSagPercent, s.soFarPercent, min(s.risePercent, usualSagPercent))
}

func (s *sag) arm(fromRest bool, restPercent float64) {
	s.fromRest = fromRest
	s.restPercent = restPercent
}

// carry takes a level while armed.
func (s *sag) carry(level reading, sinceArming time.Duration) {
	s.flown = true
	s.loaded = level
	if !s.fromRest || sinceArming >= 2*settleFor {
		return
	}
	s.soFarPercent = max(0, s.restPercent-level.percent-assumedDrain*sinceArming.Seconds())
	if sinceArming >= settleFor {
		s.fromRest = false
		s.measured = true
		s.fallPercent = s.soFarPercent
	}
}

func (s *sag) rest(now reading) {
	if s.flown && now.clock-s.loaded.clock < restsIn {
		s.risePercent = max(s.risePercent, now.percent-s.loaded.percent)
	}
}
