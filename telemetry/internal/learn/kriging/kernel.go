// Package kriging is Gaussian process regression of path loss over the two ends of a link.
//
// The loss is a sum of independent parts: a constant, a slope with distance, a share of the model's allowance for
// blocked lines of sight, an antenna pattern by elevation and by direction, shadowing at either end, and the view
// from each place on the ground. The size and the reach of every part are chosen by maximum likelihood.
package kriging

import (
	"math"

	"github.com/dbsd-project/dbsd/geo"
)

// Link is the geometry of one path.
type Link struct {
	// Base is the end whose view is learned, and Far the other.
	Base, Far geo.Point
	// Direction is the unit vector from Base toward Far, and Decades the common logarithm of the distance.
	Direction geo.Point
	Decades   float64
	// AllowanceDB is the part of the model's loss that stands for blocked lines of sight.
	AllowanceDB float64
}

// The parts of the covariance.
const (
	farPart = iota
	elevationPart
	directionPart
	basePart
	viewPart
	slopePart
	allowancePart
	noisePart
	parts
)

// The ways in which two links differ.
const (
	farGap = iota
	elevationGap
	directionGap
	baseGap
	gaps
)

// offsetDB2 is the variance of the constant, which is wide enough to leave it to the data.
const offsetDB2 = 100

// kernel holds each part's variance, and the gap of each kind over which a correlation falls to 1/e.
type kernel struct {
	variance [parts]float64
	reach    [gaps]float64
}

// site is a link as the kernel reads it. Decades and AllowanceDB count from their means.
type site struct {
	Link
	elevation float64
}

// elevationOf is finest near the horizon, where patterns and obstacles change fastest.
func elevationOf(direction geo.Point) float64 { return math.Sqrt(max(0, direction.UpM)) }

// pair is all that the kernel needs to know of two links.
type pair struct {
	gap              [gaps]float64
	slope, allowance float64
}

func pairOf(a, b *site) pair {
	return pair{
		gap: [gaps]float64{
			farGap: a.Far.DistanceM(b.Far), elevationGap: math.Abs(a.elevation - b.elevation),
			directionGap: a.Direction.DistanceM(b.Direction), baseGap: a.Base.DistanceM(b.Base),
		},
		slope: a.Decades * b.Decades, allowance: a.AllowanceDB * b.AllowanceDB,
	}
}

const (
	// farthestReaches is the gap beyond which a correlation counts as none.
	farthestReaches = 8
	stepsPerReach   = 128
)

var decays = func() (table [farthestReaches*stepsPerReach + 1]float64) {
	for i := range table {
		table[i] = math.Exp(-float64(i) / stepsPerReach)
	}
	return table
}()

// decay is exp(-reaches) from a table, since that is most of the work.
func decay(reaches float64) float64 {
	if !(reaches < farthestReaches) {
		return 0
	}
	x := reaches * stepsPerReach
	i := int(x)
	return decays[i] + (x-float64(i))*(decays[i+1]-decays[i])
}

func (k *kernel) correlation(kind int, gap float64) float64 { return decay(gap / k.reach[kind]) }

// covariances returns what each part but the noise adds to the covariance of two links.
func (k *kernel) covariances(p *pair) (c [noisePart]float64) {
	direction := k.correlation(directionGap, p.gap[directionGap])
	c[farPart] = k.variance[farPart] * k.correlation(farGap, p.gap[farGap])
	c[elevationPart] = k.variance[elevationPart] * k.correlation(elevationGap, p.gap[elevationGap])
	c[directionPart] = k.variance[directionPart] * direction
	c[slopePart] = k.variance[slopePart] * p.slope
	c[allowancePart] = k.variance[allowancePart] * p.allowance
	if k.variance[basePart] > 0 {
		base := k.correlation(baseGap, p.gap[baseGap])
		c[basePart] = k.variance[basePart] * base
		c[viewPart] = k.variance[viewPart] * base * direction
	}
	return c
}

func total(c *[noisePart]float64) float64 {
	sum := float64(offsetDB2)
	for _, part := range c {
		sum += part
	}
	return sum
}
