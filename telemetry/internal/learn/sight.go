package learn

import (
	"math"

	"github.com/dbsd-project/dbsd/geo"
	"github.com/dbsd-project/dbsd/planner"
)

// sight is the environment's own chance of a blocked line of sight, read off its path loss.
type sight struct {
	environment planner.Environment
	overheadDB  float64
	// blockedDB is what a blocked line of sight costs.
	blockedDB float64
}

func newSight(environment planner.Environment) sight {
	s := sight{environment: environment}
	s.overheadDB = s.lossDB(geo.Point{UpM: 1})
	s.blockedDB = s.lossDB(geo.Point{UpM: -1}) - s.overheadDB
	return s
}

// lossDB is taken at a fixed range and carrier, which cancel out of every difference.
func (s sight) lossDB(direction geo.Point) float64 {
	return s.environment.AirLossDB(geo.Point{}, direction.Scale(1000), 1000)
}

func (s sight) blockedOdds(elevation float64) float64 {
	return (s.lossDB(directionAt(elevation)) - s.overheadDB) / s.blockedDB
}

// blockCurve returns the part of the model's loss that stands for blocked lines of sight.
func (s sight) blockCurve() (c curve) {
	for i := range c {
		c[i] = float32(s.blockedOdds(float64(i)/elevations) * s.blockedDB)
	}
	return c
}

// elevationOf returns the root of the sine of a direction's elevation. That runs from 0 at the horizon
// to 1 overhead, is cheap, and is finest at the low angles where buildings matter.
func elevationOf(direction geo.Point) float64 {
	if direction.UpM <= 0 {
		return 0
	}
	return math.Sqrt(min(1, direction.UpM/direction.NormM()))
}

// directionAt returns the unit vector to the east at an elevation.
func directionAt(elevation float64) geo.Point {
	sine := elevation * elevation
	return geo.Point{EastM: math.Sqrt(1 - sine*sine), UpM: sine}
}

// bearingOf is a cheap stand-in for an angle: it runs from 0 to 4 in a turn that starts at east.
func bearingOf(direction geo.Point) float64 {
	sum := math.Abs(direction.EastM) + math.Abs(direction.NorthM)
	if sum == 0 {
		return 0
	}
	if direction.NorthM >= 0 {
		return 1 - direction.EastM/sum
	}
	return 3 + direction.EastM/sum
}

// headingAt returns the level unit vector with a bearing.
func headingAt(bearing float64) geo.Point {
	east := math.Abs(bearing-2) - 1
	heading := geo.Point{EastM: east, NorthM: math.Copysign(1-math.Abs(east), 2-bearing)}
	return heading.Scale(1 / heading.NormM())
}
