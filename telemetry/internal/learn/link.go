package learn

import (
	"math"

	"github.com/dbsd-project/dbsd/geo"
)

const (
	maxLinks = 100_000
	// linkMemoryS is the time in which an unmeasured link fades to 1/e of its own value.
	linkMemoryS = 3600.0
)

const (
	// A link's own value holds while its terminal stays within about groundReachM, and its drone
	// within airReachShare of the link's length.
	groundReachM  = 45.0
	airReachShare = 0.27
	minAirReachM  = 50.0
	// restReaches is as much as the noise of positions moves a link at rest.
	restReaches = 0.05
	// lessonsPerReach is how many independent reports on the site a link gives as it moves by its reach.
	lessonsPerReach = 3.0
	// agingDB2PerS is the variance that a link gains at rest.
	agingDB2PerS = 0.001
)

// driftDB2 is the variance that a calm link gains as it moves by its reach.
var driftDB2 = [kinds]float64{Direct: 7, Backhaul: 2, Relay: 0.7}

const (
	// A link that grazes an obstacle gains grazingDB2 more. It starts to graze grazesPerReach times
	// in a reach, and still does at the next report with grazingLasts.
	grazingDB2     = 100.0
	grazesPerReach = 0.12
	grazingLasts   = 0.7
	// jumpsPerReach is how often it passes an obstacle's edge between two reports.
	jumpsPerReach = 0.5
	outlierShare  = 0.02
	surpriseSigma = 3.0
	gainDoubt     = 0.5
)

// link is a Kalman filter on one link's loss beyond the model. It weighs two explanations of each
// report: a calm link, and one that grazes an obstacle. A report too far off for both is kept aside
// as a rival: the next one shows whether it was an outlier or a real jump.
type link struct {
	Ground, Air geo.Point
	TimeS       float64
	// Variance is zero for a link that was never measured.
	MeanDB, Variance float64
	// LastDB is the newest report, and RivalOdds the chance that it is right and MeanDB is not.
	LastDB, RivalOdds float64
	GrazingOdds       float64
	// ModelBlockDB is that of the site's expectation at Ground and Air.
	ModelBlockDB float64
	Blockage     blockage
	// Unheard says that the newest report was silence, so MeanDB is a guess.
	Unheard bool
	// Missed says that its terminal has since reported others twice without it, which is too little to call it silent.
	Missed bool
}

type outcome struct {
	// expectedDB is what was predicted before the report.
	expectedDB float64
	// novelty, from 0 to 1, is how much the report adds to what the link has already told of the site.
	novelty float64
}

func (l *link) valueDB() float64 { return l.MeanDB + l.RivalOdds*(l.LastDB-l.MeanDB) }

// outranks reports whether the link knows better than a report of that time, which would pull it back to where its ends were.
func (l *link) outranks(timeS float64) bool {
	lateS := l.TimeS - timeS
	return l.Variance > 0 && lateS > 0 && lateS <= trackSamples*trackStepS
}

// reachesTo returns how far a path's ends are from the link's.
func (l *link) reachesTo(p path) float64 {
	return p.ground.GroundDistanceM(l.Ground)/groundReachM + p.air.DistanceM(l.Air)/l.airReachM()
}

func (l *link) airReachM() float64 { return max(minAirReachM, airReachShare*l.Ground.DistanceM(l.Air)) }

// hold returns how much of its own value the link keeps with its ground end at a place and time.
func (l *link) hold(ground geo.Point, timeS float64) float64 {
	return nearness(square(ground.GroundDistanceM(l.Ground)/groundReachM)) * fade(timeS-l.TimeS, linkMemoryS)
}

// nearness falls smoothly from 1 to 0 with the square of a distance, given in reaches.
func nearness(reaches2 float64) float64 { return 1 / square(1+reaches2/2) }

// forecast is what a link and the site together say of a path.
type forecast struct {
	// meanDB and variance are for a calm link with no rival. valueDB counts the rival by its odds.
	meanDB, variance, valueDB float64
	// grazingDB2 is the further variance of a link that grazes an obstacle.
	grazingOdds, grazingDB2 float64
	jumpOdds                float64
	// reaches is how far the link's ends have moved since its last report.
	reaches float64
}

func (f forecast) deviationDB() float64 { return math.Sqrt(f.variance + f.grazingOdds*f.grazingDB2) }

func (l *link) forecast(p path, timeS float64, site expectation, trust float64) forecast {
	siteDB := trust * site.meanDB()
	f := forecast{meanDB: siteDB, variance: 0.1 + trust*site.variance(), valueDB: siteDB, jumpOdds: 1, reaches: 1}
	if l.Variance == 0 {
		return f
	}
	ageS, airReaches := math.Abs(timeS-l.TimeS), p.air.DistanceM(l.Air)/l.airReachM()
	f.reaches = l.reachesTo(p)
	kept := l.hold(p.ground, timeS) * nearness(square(airReaches))
	// A line of sight changes where the map of obstacles says so, and not with the model's odds.
	shiftDB := trust * (l.ModelBlockDB - site.modelBlockDB + site.blockedByDB*l.Blockage.changeAfter(f.reaches, site.blocked))
	f.meanDB += kept * (l.MeanDB + shiftDB - siteDB)
	f.valueDB += kept * (l.valueDB() + shiftDB - siteDB)
	f.variance += kept * kept * (l.Variance + trust*driftDB2[p.kind]*min(1, f.reaches) + agingDB2PerS*min(ageS, 1000) - f.variance)
	f.grazingOdds = min(0.9, grazingLasts*l.GrazingOdds+trust*grazesPerReach*f.reaches)
	f.grazingDB2 = trust * grazingDB2 * min(1, f.reaches+restReaches)
	f.jumpOdds = min(1, trust*jumpsPerReach*f.reaches+ageS/2000)
	return f
}

// absorb returns the estimate after a report that misses the forecast, and the odds that the link grazes.
func (f forecast) absorb(missDB, noise float64) (meanDB, variance, grazingOdds float64) {
	density := func(variance float64) float64 { return math.Exp(-missDB*missDB/variance/2) / math.Sqrt(variance) }
	calm, grazing := f.variance+noise, f.variance+f.grazingDB2+noise
	ifGrazing := f.grazingOdds * density(grazing)
	if ifGrazing > 0 {
		grazingOdds = ifGrazing / (ifGrazing + (1-f.grazingOdds)*density(calm))
	}
	moreGain := noise/calm - noise/grazing
	gain := 1 - noise/calm + grazingOdds*moreGain
	return f.meanDB + gain*missDB, gain*noise + grazingOdds*(1-grazingOdds)*square(moreGain*missDB), grazingOdds
}

func (l *link) observe(p path, timeS, extraDB float64, site expectation, stats *stats) outcome {
	if l.Unheard {
		*l = link{} // one measurement is worth more than any guess
	}
	f, noise, ageS := l.forecast(p, timeS, site, stats.trust()), stats.noiseDB2(), math.Abs(timeS-l.TimeS)
	result := outcome{f.valueDB, min(1, lessonsPerReach*f.reaches+ageS/300)}
	if l.Variance > 0 {
		stats.addPair(l.LastDB, extraDB, f.reaches < restReaches && ageS < 30)
	}

	next := link{
		Ground: p.ground, Air: p.air, TimeS: timeS, MeanDB: f.meanDB, Variance: f.variance, LastDB: extraDB, ModelBlockDB: site.modelBlockDB,
	}
	switch miss := extraDB - f.meanDB; {
	case l.RivalOdds > 0 && square(extraDB-l.LastDB) < min(square(surpriseSigma)*2*noise, miss*miss):
		next.MeanDB, next.Variance, next.GrazingOdds, result.novelty = (extraDB+l.LastDB)/2, noise/2, 1, 1
	case miss*miss > square(surpriseSigma)*(f.variance+f.grazingDB2+noise):
		// Counting on a link that is not there costs more than overlooking one that is.
		if miss < 0 {
			f.jumpOdds *= gainDoubt
		}
		next.RivalOdds, result.novelty = min(0.85, max(0.01, f.jumpOdds/(f.jumpOdds+outlierShare))), 0
		next.GrazingOdds = next.RivalOdds
	default:
		next.MeanDB, next.Variance, next.GrazingOdds = f.absorb(miss, noise)
	}
	next.Blockage = newBlockage(next.valueDB(), site)
	if !l.outranks(timeS) {
		*l = next
	}
	return result
}
