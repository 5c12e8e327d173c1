package ground

import (
	"math"
	"math/rand/v2"
	"time"

	"github.com/dbsd-project/dbsd/geo"
)

const (
	walkSpeedMPS   = 1.4
	hurrySpeedMPS  = 15
	convoySpeedMPS = 5
	carSpacingM    = 25

	gathering        = 5 * time.Minute
	dispersing       = 2 * time.Minute
	gatheredRadiusM  = 45
	dispersedRadiusM = 200
)

// A mover returns where a terminal is after seconds more.
type mover interface {
	step(at geo.Point, seconds float64, random *rand.Rand) geo.Point
}

// toward goes from one point to another, but no farther than reachM.
func toward(from, to geo.Point, reachM float64) geo.Point {
	if distance := from.DistanceM(to); distance > reachM {
		return from.Lerp(to, reachM/distance)
	}
	return to
}

// inRing draws evenly from the ground between two distances from the origin.
func inRing(innerM, outerM float64, random *rand.Rand) geo.Point {
	sin, cos := math.Sincos(2 * math.Pi * random.Float64())
	radius := math.Sqrt(innerM*innerM + random.Float64()*(outerM*outerM-innerM*innerM))
	return geo.Point{EastM: radius * cos, NorthM: radius * sin}
}

// A walker follows the streets to one crossing after another, and rests at each.
type walker struct {
	rangeM float64
	goal   geo.Point
	restS  float64
}

func newWalker(rangeM float64, random *rand.Rand) (mover, geo.Point) {
	start := crossing(inRing(0, rangeM, random))
	return &walker{rangeM: rangeM, goal: start}, start
}

func (w *walker) step(at geo.Point, seconds float64, random *rand.Rand) geo.Point {
	switch {
	case w.restS > 0:
		w.restS -= seconds
		return at
	case at == w.goal:
		w.goal, w.restS = crossing(inRing(0, w.rangeM, random)), 30*random.Float64()
		return at
	case at.EastM != w.goal.EastM:
		return toward(at, geo.Point{EastM: w.goal.EastM, NorthM: at.NorthM}, walkSpeedMPS*seconds)
	}
	return toward(at, w.goal, walkSpeedMPS*seconds)
}

// A convoy drives round a loop of streets.
type convoy struct {
	corners [4]geo.Point
	drivenM float64
}

func newConvoy(rangeM float64, random *rand.Rand) convoy {
	center := inRing(0.3*rangeM, 0.5*rangeM, random)
	half := max(blockPitchM, 0.3*rangeM)
	reach := geo.Point{EastM: half, NorthM: half}
	loop := geo.Rectangle(crossing(center.Sub(reach)), crossing(center.Add(reach)))
	return convoy{corners: [4]geo.Point(loop.Ring), drivenM: 8 * half * random.Float64()}
}

type car struct {
	convoy *convoy
	aheadM float64
}

func (c car) step(geo.Point, float64, *rand.Rand) geo.Point {
	corners := c.convoy.corners
	lapM := 2 * (corners[0].DistanceM(corners[1]) + corners[1].DistanceM(corners[2]))
	leftM := math.Mod(c.convoy.drivenM+c.aheadM, lapM)
	for i := 0; ; i++ {
		from, to := corners[i%4], corners[(i+1)%4]
		if leftM <= from.DistanceM(to) {
			return toward(from, to, leftM)
		}
		leftM -= from.DistanceM(to)
	}
}

// A crowd gathers in a square, disperses, and gathers in another.
type crowd struct {
	center             geo.Point
	left               time.Duration
	dispersed, hurried bool
}

func (c *crowd) step(dt time.Duration, town *town, random *rand.Rand) {
	c.left -= dt
	if c.left > 0 {
		return
	}
	if !c.dispersed {
		*c = crowd{center: c.center, left: dispersing, dispersed: true}
		return
	}
	next := town.square(random)
	walk := time.Duration(next.DistanceM(c.center) / walkSpeedMPS * float64(time.Second))
	*c = crowd{center: next, left: walk + gathering}
}

type member struct {
	crowd *crowd
	// spot is this person's place in a crowd of radius 1 m.
	spot geo.Point
	pace float64
}

func newMember(c *crowd, random *rand.Rand) (mover, geo.Point) {
	m := member{crowd: c, spot: inRing(0, 1, random), pace: 0.8 + 0.4*random.Float64()}
	return m, c.center.Add(m.spot.Scale(dispersedRadiusM))
}

func (m member) step(at geo.Point, seconds float64, _ *rand.Rand) geo.Point {
	radiusM, speedMPS := float64(gatheredRadiusM), walkSpeedMPS
	if m.crowd.dispersed {
		radiusM = dispersedRadiusM
	}
	if m.crowd.hurried {
		speedMPS = hurrySpeedMPS
	}
	return toward(at, m.crowd.center.Add(m.spot.Scale(radiusM)), m.pace*speedMPS*seconds)
}
