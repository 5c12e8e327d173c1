package air

import (
	"cmp"
	"math"
	"math/rand/v2"
	"time"

	"github.com/bluenviron/gomavlib/v3/pkg/message"
)

// Radio is a vehicle's telemetry radio. Frames queue for it in each direction, and then meet the Link.
type Radio struct {
	// BytesPerS is what it carries each way. Zero is no limit.
	BytesPerS float64
	// Queue is the longest that a frame waits; one that would wait longer is lost. Zero means 3.3 s.
	Queue time.Duration
	// GapEvery is the mean time between two gaps, in which it carries nothing. Zero means never.
	GapEvery time.Duration
	// LongestGap bounds them. They last from half a second, and most are short.
	LongestGap time.Duration
}

const (
	sikQueue    = 3300 * time.Millisecond
	shortestGap = 500 * time.Millisecond
)

type radio struct {
	Radio
	random *rand.Rand
	// The present gap, or the next.
	gapFrom, gapTo time.Duration
}

// newRadio returns nil for the zero Radio, which holds nothing up.
func newRadio(r Radio, random *rand.Rand, now time.Duration) *radio {
	if r == (Radio{}) {
		return nil
	}
	r.Queue = cmp.Or(r.Queue, sikQueue)
	r.LongestGap = max(r.LongestGap, shortestGap)
	return &radio{Radio: r, random: random, gapFrom: now, gapTo: now}
}

func (r *radio) step(now time.Duration) {
	if r.GapEvery <= 0 || now < r.gapTo {
		return
	}
	// Lengths follow a Pareto distribution that is cut off at the longest.
	const shape = 1.5
	beyond := math.Pow(shortestGap.Seconds()/r.LongestGap.Seconds(), shape)
	lengthS := shortestGap.Seconds() * math.Pow(between(r.random, beyond, 1), -1/shape)
	r.gapFrom = now + duration(r.random.ExpFloat64()*r.GapEvery.Seconds())
	r.gapTo = r.gapFrom + duration(lengthS)
}

func (r *radio) inGap(at time.Duration) bool { return r != nil && at >= r.gapFrom && at < r.gapTo }

// sentAt returns when a message has left a queue that is busy until busyUntil, and false if it is lost.
func (r *radio) sentAt(m message.Message, now, busyUntil time.Duration) (time.Duration, bool) {
	at := max(now, busyUntil)
	if r.inGap(at) {
		at = r.gapTo
	}
	if r.BytesPerS > 0 {
		at += duration(frameBytes(m) / r.BytesPerS)
	}
	return at, at-now <= r.Queue
}

// frameBytes takes whatever is not a stream to be as long as a command.
func frameBytes(m message.Message) float64 {
	const commandBytes = 45
	if i := streamIndex(m.GetID()); i >= 0 {
		return streamKinds[i].bytes
	}
	return commandBytes
}
