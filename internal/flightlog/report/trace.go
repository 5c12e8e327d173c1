package report

import (
	"gonum.org/v1/plot/plotter"

	"github.com/dbsd-project/dbsd/geo"
	"github.com/dbsd-project/dbsd/internal/flightlog/record"
)

// slots is into how many parts a flight's time is cut for drawing.
const slots = 500

// trace is a value over time, thinned to the lowest and highest of each slot so that no extreme is lost.
type trace struct {
	// runs are unbroken lines.
	runs      []plotter.XYs
	lastS     float64
	slot      int
	low, high plotter.XY
	min, max  plotter.XY
	sum, sumS float64
}

// sampleTime is one state's place in the flight.
type sampleTime struct {
	atS float64
	// weightS is the time that the state stands for.
	weightS float64
	slot    int
	// contiguous is false for the first state, and after a break.
	contiguous bool
}

func (t *trace) add(m sampleTime, value float64) {
	p := plotter.XY{X: m.atS, Y: value}
	if t.empty() || value < t.min.Y {
		t.min = p
	}
	if t.empty() || value > t.max.Y {
		t.max = p
	}
	t.sum += value * m.weightS
	t.sumS += m.weightS
	if broken := t.empty() || m.atS-t.lastS > record.BreakS && m.slot != t.slot; broken {
		t.runs = append(t.runs, nil)
	}
	run := &t.runs[len(t.runs)-1]
	if len(*run) == 0 || m.slot != t.slot {
		t.slot = m.slot
		t.low = p
		t.high = p
		*run = append(*run, p, p)
	}
	if value <= t.low.Y {
		t.low = p
	}
	if value >= t.high.Y {
		t.high = p
	}
	first, second := t.low, t.high
	if first.X > second.X {
		first, second = second, first
	}
	(*run)[len(*run)-2], (*run)[len(*run)-1] = first, second
	t.lastS = m.atS
}

func (t *trace) addKnown(m sampleTime, value *float64) {
	if value != nil {
		t.add(m, *value)
	}
}

func (t *trace) empty() bool { return len(t.runs) == 0 }

func (t *trace) mean() float64 { return t.sum / t.sumS }

// maxTrackPoints bounds one drone's track. A longer one is kept more coarsely.
const maxTrackPoints = 4000

// fix is a point of a track. A leg begins with each take-off, and after each break in the record.
type fix struct {
	atS    float64
	at     geo.Point
	begins bool
}

// track is where a drone flew. It keeps the ends of each leg, and between them points at least spacingM apart.
type track struct {
	fixes    []fix
	spacingM float64
	// thinAt grows when thinning does not help, as with very many short legs.
	thinAt int
}

func (t *track) add(f fix) {
	t.spacingM = max(t.spacingM, 1)
	t.keep(f)
	if len(t.fixes) < max(maxTrackPoints, t.thinAt) {
		return
	}
	all := t.fixes
	t.fixes = nil
	t.spacingM *= 2
	for _, f := range all {
		t.keep(f)
	}
	t.thinAt = len(t.fixes) * 5 / 4
}

func (t *track) keep(f fix) {
	if n := len(t.fixes); !f.begins && !t.fixes[n-1].begins && t.fixes[n-1].at.DistanceM(t.fixes[n-2].at) < t.spacingM {
		t.fixes = t.fixes[:n-1]
	}
	t.fixes = append(t.fixes, f)
}

func (t *track) legs() (legs [][]fix) {
	for _, f := range t.fixes {
		if f.begins {
			legs = append(legs, nil)
		}
		legs[len(legs)-1] = append(legs[len(legs)-1], f)
	}
	return legs
}
