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
	groundReachM  = 25.0
	airReachShare = 0.15
	minAirReachM  = 30.0
	// driftDB2 is the variance that a link gains as it moves by its reach.
	driftDB2 = 12.0
	// jumpsPerReach is how often it then passes the edge of an obstacle.
	jumpsPerReach = 1.0
	outlierShare  = 0.02
	surpriseSigma = 3.0
	gainDoubt     = 0.5
)

// link is a Kalman filter on one link's loss beyond the model. A report too far off for noise is
// kept aside as a rival: the next one shows whether it was an outlier or a real jump.
type link struct {
	Ground, Air geo.Point
	TimeS       float64
	// Variance is zero for a link that was never measured.
	MeanDB, Variance float64
	// LastDB is the newest report, and RivalOdds the chance that it is right and MeanDB is not.
	LastDB, RivalOdds float64
}

type outcome struct {
	// expectedDB is what was predicted before the report.
	expectedDB float64
	// novelty, from 0 to 1, is how much the report adds to what the link has already told of the site.
	novelty float64
}

func (l *link) valueDB() float64 { return l.MeanDB + l.RivalOdds*(l.LastDB-l.MeanDB) }

func (l *link) airReachM() float64 { return max(minAirReachM, airReachShare*l.Ground.DistanceM(l.Air)) }

// hold returns how much of its own value the link keeps with its ground end at a place and time.
func (l *link) hold(ground geo.Point, timeS float64) float64 {
	return nearness(square(ground.GroundDistanceM(l.Ground)/groundReachM)) * fade(timeS-l.TimeS, linkMemoryS)
}

// nearness falls smoothly from 1 to 0 with the square of a distance, given in reaches.
func nearness(reaches2 float64) float64 { return 1 / square(1+reaches2/2) }

func (l *link) observe(p path, timeS, extraDB float64, site expectation, stats *stats) outcome {
	trust, noise := stats.trust(), stats.noiseDB2()
	mean, variance := trust*site.meanDB(), 0.1+trust*site.variance()
	result := outcome{expectedDB: mean, novelty: 1}
	jump, confirmed := 1.0, false

	if l.Variance > 0 {
		ageS := math.Abs(timeS - l.TimeS)
		airReaches := p.air.DistanceM(l.Air) / l.airReachM()
		reaches := p.ground.GroundDistanceM(l.Ground)/groundReachM + airReaches
		kept := l.hold(p.ground, timeS) * nearness(square(airReaches))
		result = outcome{mean + kept*(l.valueDB()-mean), min(1, reaches+ageS/300)}
		mean += kept * (l.MeanDB - mean)
		variance += kept * kept * (l.Variance + trust*driftDB2*min(1, reaches) + 0.002*min(ageS, 1000) - variance)
		jump = min(1, trust*jumpsPerReach*reaches+ageS/2000)
		confirmed = l.RivalOdds > 0 && square(extraDB-l.LastDB) < square(surpriseSigma)*2*noise &&
			math.Abs(extraDB-l.LastDB) < math.Abs(extraDB-mean)
		stats.addPair(l.LastDB, extraDB, reaches < 0.1 && ageS < 30)
	}

	next := link{Ground: p.ground, Air: p.air, TimeS: timeS, MeanDB: mean, Variance: variance, LastDB: extraDB}
	switch miss := extraDB - mean; {
	case confirmed:
		next.MeanDB, next.Variance, result.novelty = (extraDB+l.LastDB)/2, noise/2, 1
	case miss*miss > square(surpriseSigma)*(variance+noise):
		// Counting on a link that is not there costs more than overlooking one that is.
		if miss < 0 {
			jump *= gainDoubt
		}
		next.RivalOdds, result.novelty = min(0.85, max(0.01, jump/(jump+outlierShare))), 0
	default:
		gain := variance / (variance + noise)
		next.MeanDB, next.Variance = mean+gain*miss, gain*noise
	}
	// A late report must not pull the link back to where its ends were.
	if lateS := l.TimeS - timeS; l.Variance == 0 || lateS <= 0 || lateS > trackSamples*trackStepS {
		*l = next
	}
	return result
}
