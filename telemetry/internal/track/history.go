package track

import (
	"time"

	"github.com/dbsd-project/dbsd/geo"
)

const (
	historyLength = 32
	// spacing thins out fast receivers, so that the history always spans about half a minute or more.
	spacing = 900 * time.Millisecond
	// nearby is how long a sample speaks for the time beside it, where nothing else does.
	nearby = 2 * time.Second
)

type sample struct {
	at                 time.Duration
	eastM, northM, upM float32
	// leapt is set if the way from the sample before is not known.
	leapt bool
}

func (s sample) place() geo.Point {
	return geo.Point{EastM: float64(s.eastM), NorthM: float64(s.northM), UpM: float64(s.upM)}
}

// history holds the latest places, oldest first.
type history struct {
	samples [historyLength]sample
	n       int
}

func (h *history) add(at time.Duration, p geo.Point, leapt bool) {
	switch {
	case h.n >= 2 && !leapt && !h.samples[h.n-1].leapt && h.samples[h.n-1].at-h.samples[h.n-2].at < spacing:
		h.n--
	case h.n == historyLength:
		h.n = copy(h.samples[:], h.samples[1:])
	}
	h.samples[h.n] = sample{at, float32(p.EastM), float32(p.NorthM), float32(p.UpM), leapt}
	h.n++
}

// find returns the place at a moment before the newest sample.
func (h *history) find(at time.Duration) (geo.Point, bool) {
	i := h.n - 1
	for i > 0 && h.samples[i-1].at > at {
		i--
	}
	after := h.samples[i]
	if i == 0 {
		return after.place(), after.at-at <= nearby
	}
	before := h.samples[i-1]
	if after.leapt {
		return before.place(), at == before.at
	}
	return before.place().Lerp(after.place(), float64(at-before.at)/float64(after.at-before.at)), true
}
