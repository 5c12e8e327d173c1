package air

import (
	"math"
	"math/rand/v2"

	"github.com/dbsd-project/dbsd/geo"
)

// The limits of PX4's trajectory generator, at their defaults.
const (
	accelMPS2  = 3.0
	jerkMPS3   = 4.0
	climbMPS   = 3.0
	descentMPS = 1.5
	levelMPS   = 10.5
)

const (
	// cruiseShare is how much of the speed asked for is reached: the trajectory waits for the airframe.
	cruiseShare = 0.95
	// gatherMPS2 is how fast level speed is really gained, for the same reason.
	gatherMPS2 = 0.9
	fallMPS    = 15.0
	// recoverMPS is how fast a vehicle regains its path after a gust.
	recoverMPS = 2.0
)

// How far, in each axis, the airframe strays from its path and the estimate from the airframe.
var (
	trackingError = geo.Point{EastM: 0.8, NorthM: 0.8, UpM: 0.3}
	sensorError   = geo.Point{EastM: 0.3, NorthM: 0.3, UpM: 0.4}
)

// body is the airframe: a jerk-limited path, and the ways in which it is not where it should be.
type body struct {
	path, velocity, accel geo.Point
	airborne              bool
	// groundUpM is that of the bare ground below, and surfaceUpM that of whatever stands on it.
	groundUpM, surfaceUpM float64

	tracking, noise wander
	lag             geo.Point // behind the path as it speeds up, and past it as it brakes
	blown           geo.Point // by a gust
	gust            geo.Point // m/s
	gustS           float64
	buffet          buffet
	bias            geo.Point // the estimate's lasting error
	jumped          geo.Point // the part of the bias that came suddenly
	// moved is the true velocity over the last tick.
	moved geo.Point
}

func (b *body) position() geo.Point {
	return b.path.Add(b.tracking.at).Add(b.lag).Add(b.blown).Add(b.buffet.at)
}
func (b *body) estimate() geo.Point { return b.position().Add(b.noise.at).Add(b.bias) }
func (b *body) heightM() float64    { return b.position().UpM - b.surfaceUpM }

// towards returns the velocity that flies a straight line to a point of the estimate's frame, and
// slows down in time to stop there.
func (b *body) towards(to geo.Point, cruiseMPS, verticalMPS float64) geo.Point {
	way := to.Sub(b.bias).Sub(b.path)
	levelM, upM := way.AtHeight(0).NormM(), math.Abs(way.UpM)
	// The share of the way flown each second: the tighter axis sets it.
	rate := 1.0
	if levelM > 1e-3 {
		rate = min(rate, min(cruiseShare*min(cruiseMPS, levelMPS), approachMPS(levelM))/levelM)
	}
	if upM > 1e-3 {
		rate = min(rate, min(verticalMPS, approachMPS(upM))/upM)
	}
	return way.Scale(rate)
}

// approachMPS is the fastest speed from which to stop within distanceM, allowing for the time
// that it takes to reverse the acceleration.
func approachMPS(distanceM float64) float64 {
	const lead = 2 * accelMPS2 * accelMPS2 / jerkMPS3
	return math.Sqrt(lead*lead+2*accelMPS2*distanceM) - lead
}

// stopPoint returns where the autopilot expects to come to rest if it brakes now.
func (b *body) stopPoint() geo.Point {
	const reactionS = 0.8 // PX4's own 0.6 s, and the time that it takes to react
	level := b.velocity.AtHeight(0)
	return b.estimate().Add(level.Scale(level.NormM()/(2*accelMPS2) + reactionS))
}

// steer moves the path one tick on, with its velocity drawn towards want.
func (b *body) steer(want geo.Point) {
	miss := want.Sub(b.velocity)
	var push geo.Point
	if size := miss.NormM(); size > 0 {
		// Ease off early enough to reach the velocity without overshoot.
		push = miss.Scale(min(accelMPS2, math.Sqrt(jerkMPS3*size), 3*size) / size)
	}
	if level := push.AtHeight(0); level.Dot(b.velocity) >= 0 && level.NormM() > gatherMPS2 {
		gentle := push.Scale(gatherMPS2 / level.NormM())
		if push.UpM*b.velocity.UpM < 0 {
			gentle.UpM = push.UpM // ending a climb or a descent does not wait for that
		}
		push = gentle
	}
	b.accel = b.accel.Add(limit(push.Sub(b.accel), jerkMPS3*tickS))
	b.velocity = b.velocity.Add(b.accel.Scale(tickS))
	b.path = b.path.Add(b.velocity.Scale(tickS))
}

func (b *body) fall() {
	b.velocity = b.velocity.Scale(1 - tickS).AtHeight(max(-fallMPS, b.velocity.UpM-9.81*tickS))
	b.path = b.path.Add(b.velocity.Scale(tickS))
}

// disturb adds a tick of tracking error and gust.
func (b *body) disturb(random *rand.Rand) {
	reach := trackingError
	if b.path.UpM-b.surfaceUpM < 2 {
		reach.UpM = 0 // or it would touch down again as it lifts off
	}
	b.tracking.step(random, reach)
	const lagMPerMPS2, lagS, mostLagM = 3, 8, 1.2
	b.lag = limit(b.lag.Lerp(b.accel.AtHeight(0).Scale(-lagMPerMPS2), tickS/lagS), mostLagM)
	if b.gustS > 0 {
		b.gustS -= tickS
		b.blown = b.blown.Add(b.gust.Scale(tickS))
	} else if b.blown != (geo.Point{}) {
		b.blown = b.blown.Sub(limit(b.blown, recoverMPS*tickS))
	}
}

func (b *body) touchDown() {
	*b = body{
		path: b.position().AtHeight(b.surfaceUpM), groundUpM: b.groundUpM, surfaceUpM: b.surfaceUpM,
		noise: b.noise, bias: b.bias, jumped: b.jumped,
	}
}

// wander is a smooth, bounded error: it drifts towards a new random place every few seconds.
type wander struct {
	at, via, goal geo.Point
	ticksLeft     int
}

func (w *wander) step(random *rand.Rand, reach geo.Point) {
	const (
		ticksPerGoal = 80
		pull         = tickS / 1.5
	)
	w.ticksLeft--
	if w.ticksLeft < 0 {
		spread := func(m float64) float64 { return m * (2*random.Float64() - 1) }
		w.goal = geo.Point{EastM: spread(reach.EastM), NorthM: spread(reach.NorthM), UpM: spread(reach.UpM)}
		w.ticksLeft = ticksPerGoal
	}
	w.via = w.via.Lerp(w.goal, pull)
	w.at = w.at.Lerp(w.via, pull)
}

func limit(p geo.Point, most float64) geo.Point {
	if size2 := p.Dot(p); size2 > most*most {
		return p.Scale(most / math.Sqrt(size2))
	}
	return p
}
