package air

import (
	"math"
	"math/rand/v2"
	"time"

	"github.com/dbsd-project/dbsd/geo"
)

// GNSS is a receiver's accuracy. The vehicle reports it, and its estimate drifts by as much.
// The zero value reports what PX4's SITL does, and does not drift.
type GNSS struct {
	// HorizontalM and VerticalM are root-mean-square errors: PX4's eph and epv.
	HorizontalM, VerticalM float64
	Satellites             uint8
}

var sitlGNSS = GNSS{HorizontalM: 0.9, VerticalM: 1.78, Satellites: 10}

const (
	// The drift is a Gauss-Markov process, drawn at knots and joined by straight lines.
	driftKnot        = 10 * time.Second
	driftCorrelation = 10 * time.Minute
	mostDeviations   = 3
)

type receiver struct {
	GNSS
	random *rand.Rand
	// deviations is the drift at the next knot, in standard deviations of each axis.
	deviations     geo.Point
	drift, perTick geo.Point
	ticksLeft      int
	drifting       bool
}

// newReceiver starts with as much drift as at any later time.
func newReceiver(g GNSS, random *rand.Rand) receiver {
	r := receiver{GNSS: g, random: random, drifting: g != GNSS{}}
	r.drift = r.nextKnot(0)
	return r
}

// nextKnot draws a drift that has the given correlation with the last one.
func (r *receiver) nextKnot(correlation float64) geo.Point {
	next := func(last float64) float64 {
		x := correlation*last + math.Sqrt(1-correlation*correlation)*r.random.NormFloat64()
		return min(mostDeviations, max(-mostDeviations, x))
	}
	r.deviations = geo.Point{EastM: next(r.deviations.EastM), NorthM: next(r.deviations.NorthM), UpM: next(r.deviations.UpM)}
	return r.deviations.Scale(r.HorizontalM / math.Sqrt2).AtHeight(r.deviations.UpM * r.VerticalM)
}

// step returns how far the estimate drifts in this tick.
func (r *receiver) step() geo.Point {
	if r.ticksLeft == 0 {
		knot := r.nextKnot(math.Exp(-driftKnot.Seconds() / driftCorrelation.Seconds()))
		r.ticksLeft = int(driftKnot / tick)
		r.perTick = knot.Sub(r.drift).Scale(1 / float64(r.ticksLeft))
	}
	r.ticksLeft--
	r.drift = r.drift.Add(r.perTick)
	return r.perTick
}

func (r *receiver) accuracy() GNSS {
	if r.GNSS == (GNSS{}) {
		return sitlGNSS
	}
	return r.GNSS
}

// filterAccuracy is what the estimator claims. As on SITL, that is far better than its receiver allows.
func (r *receiver) filterAccuracy() (horizontalM, verticalM float64) {
	return r.accuracy().HorizontalM / 3, r.accuracy().VerticalM / 12
}

// runaway is an estimate that runs off, until it is reset.
type runaway struct {
	perTick, gone geo.Point
	ticksLeft     int
}

func (v *Vehicle) misestimate() {
	if v.receiver.drifting {
		v.body.bias = v.body.bias.Add(v.receiver.step())
	}
	r := &v.runaway
	if r.ticksLeft == 0 {
		return
	}
	r.ticksLeft--
	r.gone = r.gone.Add(r.perTick)
	v.Jump(r.perTick)
	if r.ticksLeft == 0 {
		v.Jump(r.gone.Scale(-1))
		*r = runaway{}
	}
}
