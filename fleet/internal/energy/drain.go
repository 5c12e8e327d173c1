package energy

import (
	"math"
	"slices"
	"time"
)

const (
	// assumedDrain, a 20-minute battery in percent a second, counts as one span of measurement.
	assumedDrain = 100.0 / (20 * 60)
	// The drain is measured over the last mostSpans spans.
	spanLasts = 10 * time.Second
	mostSpans = 24
	// oddPercent is how far a span's fall may be from the usual one. More is a change of load, or a new estimate.
	oddPercent = 2.5
	// A fall that goes on for collapseSpans is no such step, however steep it is.
	collapseSpans = 3
)

// drainMeter measures how fast the level falls.
type drainMeter struct {
	started bool
	from    reading
	spans   []span
	// usualPerS leaves the odd spans out, and collapsePerS is the least of the last few.
	usualPerS, collapsePerS float64
}

type span struct{ seconds, fallPercent float64 }

func (s span) perS() float64 { return s.fallPercent / s.seconds }

// perS is the percent used each second. It is always above zero.
func (m *drainMeter) perS() float64 {
	if len(m.spans) == 0 {
		return assumedDrain
	}
	return max(m.usualPerS, m.collapsePerS)
}

// measuredPerS is the usual drain, or zero in the first minute of measuring.
func (m *drainMeter) measuredPerS() float64 {
	if len(m.spans) < int(time.Minute/spanLasts) {
		return 0
	}
	return m.usualPerS
}

func (m *drainMeter) take(level reading) {
	if !m.started {
		m.started = true
		m.from = level
	}
	if level.clock-m.from.clock < spanLasts {
		return
	}
	if len(m.spans) == mostSpans {
		m.spans = slices.Delete(m.spans, 0, 1)
	}
	m.spans = append(m.spans, span{(level.clock - m.from.clock).Seconds(), m.from.percent - level.percent})
	m.from = level
	m.usualPerS = usualDrain(m.spans)
	m.collapsePerS = collapseDrain(m.spans, m.usualPerS)
}

func usualDrain(spans []span) float64 {
	rates := []float64{assumedDrain}
	for _, s := range spans {
		rates = append(rates, s.perS())
	}
	slices.Sort(rates)
	median := rates[(len(rates)-1)/2]
	var total span
	for _, s := range spans {
		if math.Abs(s.perS()-median)*spanLasts.Seconds() <= oddPercent {
			total.seconds += s.seconds
			total.fallPercent += s.fallPercent
		}
	}
	return (max(0, total.fallPercent) + assumedDrain*spanLasts.Seconds()) / (total.seconds + spanLasts.Seconds())
}

// collapseDrain is zero unless each of the last spans fell faster than usual by more than rounding explains.
func collapseDrain(spans []span, usualPerS float64) float64 {
	const roundingPercent = 1
	if len(spans) < collapseSpans {
		return 0
	}
	least := math.Inf(1)
	for _, s := range spans[len(spans)-collapseSpans:] {
		if s.fallPercent-roundingPercent <= usualPerS*s.seconds {
			return 0
		}
		least = min(least, s.perS())
	}
	return least
}
