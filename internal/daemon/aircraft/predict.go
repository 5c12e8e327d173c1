package aircraft

import (
	"math"
	"slices"
	"time"

	"github.com/dbsd-project/dbsd/geo"
)

const (
	// lookAheadS is how long before an aircraft is near that its alert begins.
	lookAheadS = 60
	// nearM and nearUpM are 2,000 ft and 250 ft, the usual "well clear" between a small drone and an aircraft.
	nearM   = 610
	nearUpM = 76

	// pressureErrorM is how far a pressure altitude reads too high at sea level with the barometer at 977 hPa.
	// Air that is 14 K colder than the standard adds coldErrorShare of the altitude.
	pressureErrorM = 300
	coldErrorShare = 0.05
	// geoidErrorM is more than the sea lies from the ellipsoid anywhere.
	geoidErrorM = 110

	// strayMPS is how fast an aircraft is taken to stray from its predicted path, or from its hover.
	strayMPS = 5
	// unheardSinkMPS is how fast it is taken to have sunk since its last altitude.
	unheardSinkMPS = 5
	// unknownSpeedMPS, in any direction, stands for a velocity that has not come within velocityWait of the first position.
	unknownSpeedMPS = 70
	velocityWait    = 3 * time.Second
	// rollOutStepS spaces the moments at which a turning aircraft is taken to fly straight on.
	rollOutStepS = 2
)

// lowestUpM is the least height that the aircraft may have, so long from now. A climb is not counted on.
func (t *track) lowestUpM(site geo.Site, now time.Duration, aheadS float64) float64 {
	if !t.altitude.known {
		return math.Inf(-1)
	}
	altitude := t.altitude.value
	errorM := pressureErrorM + coldErrorShare*max(0, site.AltMSLM)
	if altitude.Geometric {
		errorM = geoidErrorM
	}
	sinkMPS := max(0, -t.climb().value)
	sunkM := max(sinkMPS, unheardSinkMPS) * (now - t.altitude.at).Seconds()
	return altitude.M - errorM - sunkM - sinkMPS*aheadS - site.AltMSLM
}

// isLow reports whether the aircraft may come down to any of the spaces within the look-ahead, wherever it is.
func (t *track) isLow(site geo.Site, now time.Duration, spaces []space) bool {
	lowestUpM := t.lowestUpM(site, now, lookAheadS)
	return !t.staysOnGround() && slices.ContainsFunc(spaces, func(s space) bool { return lowestUpM <= s.topUpM+nearUpM })
}

// path is one way that an aircraft may fly from its last position: a turn for a time, and then straight on.
type path struct {
	from                  geo.Point
	speedMPS, courseDeg   float64
	turnDegPerS, turnForS float64
}

func (p path) after(s float64) geo.Point {
	turnS := min(s, p.turnForS)
	turnedDeg := p.turnDegPerS * turnS
	chordM := p.speedMPS * turnS
	if halfRad := turnedDeg * math.Pi / 360; halfRad != 0 {
		chordM *= math.Sin(halfRad) / halfRad
	}
	rolledOut := p.from.Add(toward(p.courseDeg + turnedDeg/2).Scale(chordM))
	return rolledOut.Add(toward(p.courseDeg + turnedDeg).Scale(p.speedMPS * (s - turnS)))
}

// paths returns the ways that the aircraft may take within a time, and how fast it may stray from each.
func (t *track) paths(now time.Duration, withinS float64) (paths []path, strayingMPS float64) {
	velocity := t.velocity()
	straight := path{from: t.position.value, speedMPS: velocity.value.NormM(), courseDeg: bearingDeg(velocity.value)}
	paths = []path{straight}
	switch {
	case velocity.known:
	case t.speedMPS.fresh(t.position.at) && (t.speedMPS.value < minCourseMPS || now-t.placedAt >= velocityWait):
		return paths, t.speedMPS.value + strayMPS
	case now-t.placedAt >= velocityWait:
		return paths, unknownSpeedMPS
	}
	turnDegPerS := t.turn()
	if turnDegPerS == 0 {
		return paths, strayMPS
	}
	for turnForS := float64(rollOutStepS); turnForS <= min(withinS, 360/math.Abs(turnDegPerS)); turnForS += rollOutStepS {
		paths = append(paths, path{straight.from, straight.speedMPS, straight.courseDeg, turnDegPerS, turnForS})
	}
	return paths, strayMPS
}

// nearIn returns the first second of the look-ahead at which the aircraft may be both low and near one of the spaces.
func (t *track) nearIn(site geo.Site, now time.Duration, spaces []space) (aheadS float64, comes bool) {
	if !t.position.known || !t.isLow(site, now, spaces) {
		return 0, false
	}
	ageS := (now - t.position.at).Seconds()
	paths, strayingMPS := t.paths(now, ageS+lookAheadS)
	reachM := nearM + (paths[0].speedMPS+strayingMPS)*(ageS+lookAheadS)
	spaces = slices.DeleteFunc(slices.Clone(spaces), func(s space) bool { return s.distanceM(t.position.value) > reachM })
	for ; aheadS <= lookAheadS && len(spaces) > 0; aheadS++ {
		lowestUpM := t.lowestUpM(site, now, aheadS)
		withinM := nearM + strayingMPS*(ageS+aheadS)
		for _, p := range paths {
			at := p.after(ageS + aheadS)
			if slices.ContainsFunc(spaces, func(s space) bool { return lowestUpM <= s.topUpM+nearUpM && s.distanceM(at) <= withinM }) {
				return aheadS, true
			}
		}
	}
	return 0, false
}
