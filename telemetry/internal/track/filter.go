package track

import (
	"math"

	"github.com/dbsd-project/dbsd/geo"
)

// The ways of moving. One filter cannot be both calm at rest and quick in a turn, so each has its own,
// and they are weighed by how well they foresee each fix: an interacting multiple model filter.
const (
	standing = iota
	cruising
	turning
	modes
)

var (
	// accelerationNoise is each mode's, in m²/s³.
	accelerationNoise = [modes]float64{0, 0.03, 25}
	// switchRate is how often, per second, the row's mode gives way to the column's.
	switchRate = [modes][modes]float64{{0, 0.004, 0.001}, {0.012, 0, 0.015}, {0.04, 0.2, 0}}
)

const (
	// wanderNoise, in m²/s, lets a standing estimate follow a slow drift.
	wanderNoise = 0.02
	// setOffVariance, in m²/s², is the doubt about the velocity of a terminal that starts to move.
	setOffVariance = 1.5
)

// kalman is a constant-velocity estimate over the ground. Both axes share one covariance.
type kalman struct {
	place, velocity geo.Point
	pp, pv, vv      float64
}

func (k *kalman) predict(dtS, noise float64) {
	k.place = k.place.Add(k.velocity.Scale(dtS))
	k.pp += dtS*(2*k.pv+dtS*k.vv) + noise*dtS*dtS*dtS/3 + wanderNoise*dtS
	k.pv += dtS*k.vv + noise*dtS*dtS/2
	k.vv += noise * dtS
}

// correct takes in a fix, and returns the logarithm of how likely it was.
func (k *kalman) correct(place geo.Point, variance float64) float64 {
	miss, spread := place.Sub(k.place), k.pp+variance
	placeGain, velocityGain := k.pp/spread, k.pv/spread
	k.place, k.velocity = k.place.Add(miss.Scale(placeGain)), k.velocity.Add(miss.Scale(velocityGain))
	k.pp, k.pv, k.vv = k.pp*(1-placeGain), k.pv*(1-placeGain), k.vv-k.pv*velocityGain
	return -miss.Dot(miss)/(2*spread) - math.Log(spread)
}

type filter struct {
	estimates [modes]kalman
	odds      [modes]float64
}

// newFilter starts at a place with little idea of the velocity.
func newFilter(place geo.Point, variance float64) filter {
	return filter{
		[modes]kalman{{place: place, pp: variance}, {place: place, pp: variance, vv: setOffVariance}, {place: place, pp: variance, vv: 100}},
		[modes]float64{0.7, 0.2, 0.1},
	}
}

// newMovingFilter starts from two fixes dtS apart.
func newMovingFilter(place, velocity geo.Point, variance, dtS float64) filter {
	moving := kalman{place, velocity, variance, variance / dtS, 2 * variance / (dtS * dtS)}
	return filter{[modes]kalman{{place: place, pp: variance}, moving, moving}, [modes]float64{0.01, 0.7, 0.29}}
}

// blend returns the one estimate with the mean and the spread of all, by weights that add up to 1.
func blend(estimates *[modes]kalman, weights [modes]float64) (sum kalman) {
	for i, k := range estimates {
		sum.place, sum.velocity = sum.place.Add(k.place.Scale(weights[i])), sum.velocity.Add(k.velocity.Scale(weights[i]))
	}
	for i, k := range estimates {
		dp, dv := k.place.Sub(sum.place), k.velocity.Sub(sum.velocity)
		sum.pp += weights[i] * (k.pp + dp.Dot(dp)/2)
		sum.pv += weights[i] * (k.pv + dp.Dot(dv)/2)
		sum.vv += weights[i] * (k.vv + dv.Dot(dv)/2)
	}
	return sum
}

func (f *filter) best() kalman { return blend(&f.estimates, f.odds) }

func (f *filter) update(dtS float64, place geo.Point, variance float64) {
	before := f.estimates
	before[standing].vv = setOffVariance
	var scores [modes]float64
	for mode := range modes {
		weights, prior := f.arrivals(mode, dtS)
		k := blend(&before, weights)
		if mode == standing {
			k = kalman{place: k.place, pp: k.pp}
		}
		k.predict(dtS, accelerationNoise[mode])
		scores[mode] = math.Log(prior) + k.correct(place, variance)
		f.estimates[mode] = k
	}
	top, total := max(scores[standing], scores[cruising], scores[turning]), 0.0
	for mode, score := range scores {
		f.odds[mode] = math.Exp(score-top) + 1e-9
		total += f.odds[mode]
	}
	for mode := range f.odds {
		f.odds[mode] /= total
	}
}

// arrivals returns the chance of being in a mode dtS from now, and the share of it that comes from each mode.
func (f *filter) arrivals(to int, dtS float64) (shares [modes]float64, chance float64) {
	for from, rates := range switchRate {
		leaving := rates[standing] + rates[cruising] + rates[turning]
		stays := 1 / (1 + leaving*dtS)
		shares[from] = f.odds[from] * stays
		if from != to {
			shares[from] *= rates[to] * dtS
		}
		chance += shares[from]
	}
	for from := range shares {
		shares[from] /= chance
	}
	return shares, chance
}
