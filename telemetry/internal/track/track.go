// Package track follows one terminal through noisy fixes, and remembers where it has lately been.
package track

import (
	"cmp"
	"math"
	"time"

	"github.com/dbsd-project/dbsd/geo"
)

const (
	defaultAccuracyM, bestAccuracyM = 5.0, 0.3
	// noiseSigmas is how far a fix may stray and still be noise.
	noiseSigmas = 4.5
	// slowestMPS is the least speed that is told from a receiver's drift.
	slowestMPS = 0.4
	// restAfter is how long the very same coordinates must repeat to mean rest, and not a fix that was sent twice.
	restAfter = 1500 * time.Millisecond
)

// Fix is one measured position.
type Fix struct {
	// At is when it was measured, on our clock. Stamp is the device's word for that, if any, and tells duplicates.
	At    time.Duration
	Stamp time.Time
	Place geo.Point
	// AccuracyM is taken as one standard deviation on each axis. It is 0 if unknown.
	AccuracyM float64
}

func (f Fix) claimedVariance() float64 {
	sigmaM := max(cmp.Or(f.AccuracyM, defaultAccuracyM), bestAccuracyM)
	return sigmaM * sigmaM
}

func (f Fix) duplicates(g Fix) bool {
	return !f.Stamp.IsZero() && f.Stamp.Equal(g.Stamp) && f.Place == g.Place
}

// Verdict says what became of a fix.
type Verdict int

// The verdicts. Only Taken changes the estimate.
const (
	Taken Verdict = iota
	Duplicate
	Late
	// Jump is a fix too far away for the time that has passed. It is believed if the next one agrees.
	Jump
)

// Track is one terminal. It has a fixed size.
type Track struct {
	maxSpeedMPS float64
	maxCoast    time.Duration

	started, doubting bool
	last, doubted     Fix
	// filtered is the time of the filter's state, and interval the usual time between fixes.
	filtered, interval time.Duration
	filter             filter
	noise              noiseGauge
	// leap is the velocity that the last fix implied, if the filter had to start again from it.
	leap geo.Point
	// movingFixes counts the fixes in a row that showed movement.
	movingFixes     int
	place, velocity geo.Point
	history         history
}

// New returns an empty track, which carries a silent terminal forward for maxCoast at most.
func New(maxSpeedMPS float64, maxCoast time.Duration) Track {
	return Track{maxSpeedMPS: maxSpeedMPS, maxCoast: maxCoast}
}

// Newest returns the time of the newest fix that was taken.
func (t *Track) Newest() time.Duration { return t.last.At }

// Repeats reports whether a fix is the newest one in other words: at its place, and no later but for rounding.
func (t *Track) Repeats(f Fix) bool {
	const roundingM, rounding = 1, 40 * time.Millisecond
	stamped := !f.Stamp.IsZero() && !t.last.Stamp.IsZero()
	return stamped && f.Place.GroundDistanceM(t.last.Place) < roundingM && f.Stamp.Sub(t.last.Stamp) < rounding && f.At-t.last.At < time.Second
}

// Add judges a fix, and takes it if it can be believed.
func (t *Track) Add(f Fix) Verdict {
	switch {
	case !t.started:
		t.started = true
		t.restart(f, false)
	case f.duplicates(t.last) || t.doubting && f.duplicates(t.doubted):
		return Duplicate
	case t.late(f):
		return Late
	default:
		f.At = max(f.At, t.last.At)
		if !t.follow(f) {
			t.doubting, t.doubted = true, f
			return Jump
		}
	}
	t.doubting, t.last = false, f
	return Taken
}

// late goes by the stamps where it can, since two stamps may come to the same moment on our clock, or cross.
func (t *Track) late(f Fix) bool {
	if f.Stamp.IsZero() {
		return false
	}
	if t.last.Stamp.IsZero() {
		return f.At < t.last.At-time.Second
	}
	return f.Stamp.Before(t.last.Stamp) && f.At <= t.last.At
}

func (t *Track) follow(f Fix) bool {
	dt := f.At - t.filtered
	if f.Place == t.last.Place && f.AccuracyM <= 5*defaultAccuracyM {
		if dt >= restAfter {
			t.restart(f, false)
		}
		return true
	}
	dtS, ground, best := dt.Seconds(), f.Place.AtHeight(0), t.filter.best()
	noiseM := noiseSigmas * math.Sqrt(t.noise.variance(f)+best.pp)
	step := ground.Sub(best.place)
	switch {
	case step.NormM() > t.maxSpeedMPS*dtS+noiseM:
		if !t.doubting || !t.reachable(t.doubted, f) {
			return false
		}
		t.restart(f, true)
		return true
	case t.repeatsLeap(step, dtS, noiseM):
		t.filter = newMovingFilter(ground, step.Scale(1/dtS), t.noise.variance(f), dtS)
		t.movingFixes = 1
	case step.DistanceM(best.velocity.Scale(dtS)) > noiseM+1.5*t.velocity.NormM()*dtS:
		t.noteInterval(dt)
		t.restart(f, true)
		if dt > 0 {
			t.leap = step.Scale(1 / dtS)
		}
		return true
	default:
		t.noise.observe(f)
		t.filter.update(dtS, ground, t.noise.variance(f))
	}
	t.noteInterval(dt)
	t.conclude(f)
	return true
}

// repeatsLeap reports a second long step like the last. That is travel, where one alone may be a terminal put somewhere else.
func (t *Track) repeatsLeap(step geo.Point, dtS, noiseM float64) bool {
	stepM := step.NormM()
	return stepM > noiseM/2 && step.DistanceM(t.leap.Scale(dtS)) < min(noiseM, stepM/2)+stepM/3
}

func (t *Track) reachable(from, to Fix) bool {
	slackM := noiseSigmas * math.Sqrt(t.noise.variance(from)+t.noise.variance(to))
	return from.Place.GroundDistanceM(to.Place) <= t.maxSpeedMPS*(to.At-from.At).Abs().Seconds()+slackM
}

// noteInterval rises at once and falls slowly, so that fixes in bursts do not seem overdue between them.
func (t *Track) noteInterval(dt time.Duration) { t.interval = max(dt, t.interval-t.interval/8) }

// restart puts the terminal exactly at a fix, at rest.
func (t *Track) restart(f Fix, leapt bool) {
	t.filter, t.filtered = newFilter(f.Place.AtHeight(0), t.noise.variance(f)), f.At
	t.place, t.velocity, t.leap, t.movingFixes = f.Place, geo.Point{}, geo.Point{}, 0
	t.history.add(f.At, t.place, leapt)
}

// conclude draws the place and the velocity from the filter.
func (t *Track) conclude(f Fix) {
	const heightGain = 0.2
	best := t.filter.best()
	speedMPS := best.velocity.NormM()
	// It takes more to start moving than to go on.
	doubt := 0.1
	if t.velocity != (geo.Point{}) {
		doubt = 0.5
	}
	t.movingFixes++
	if t.filter.odds[standing] > doubt || speedMPS < slowestMPS {
		t.movingFixes = 0
	}
	t.velocity = geo.Point{}
	if t.movingFixes >= 2 {
		t.velocity = best.velocity.Scale(min(1, t.maxSpeedMPS/speedMPS))
	}
	t.place = best.place.AtHeight(t.place.UpM + heightGain*(f.Place.UpM-t.place.UpM))
	t.filtered, t.leap = f.At, geo.Point{}
	t.history.add(f.At, t.place, false)
}

// Estimate returns the place and velocity at a moment from the newest fix on.
// Once the next fix is overdue nothing is guessed: the terminal stands where it was last known to be.
func (t *Track) Estimate(at time.Duration) (place, velocityMPS geo.Point) {
	if t.overdue(at) {
		return t.place, geo.Point{}
	}
	return t.place.Add(t.velocity.Scale(max(0, at-t.filtered).Seconds())), t.velocity
}

func (t *Track) overdue(at time.Duration) bool {
	return at-t.filtered > min(t.maxCoast, 2*t.interval+3*time.Second)
}

// Where returns the place at a moment, past or present, if that is known.
func (t *Track) Where(at time.Duration) (geo.Point, bool) {
	if at < t.filtered {
		return t.history.find(at)
	}
	place, _ := t.Estimate(at)
	lost := t.overdue(at) && t.velocity != geo.Point{} || t.doubting && at > t.last.At
	return place, !lost
}
