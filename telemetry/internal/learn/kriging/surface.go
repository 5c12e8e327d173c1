package kriging

import (
	"iter"
	"math"
	"slices"

	"gonum.org/v1/gonum/blas/blas32"

	"github.com/dbsd-project/dbsd/geo"
)

// Surface is the prediction of a process, split into parts that are quick to read. A link's loss is the sum of
// TrendDB, FarDB, BaseDB, the pattern in its direction and the view in its direction. It is safe for concurrent use.
type Surface struct {
	kernel  kernel
	sites   []site
	weights []float64

	offsetDB, slopeDB, allowanceShare float64
	far, base                         *field
	// PatternDB is the antenna pattern in each of the directions that were asked for.
	PatternDB []float32
	// toward holds, for each site, its correlation with each of those directions. It is nil with one base.
	toward [][]float32
}

// Surface predicts from all links, with patterns and views in the given directions.
func (p *Process) Surface(directions []geo.Point) *Surface {
	k := &p.kernel
	s := &Surface{kernel: *k, sites: p.sites, weights: p.solve(make([]bool, len(p.sites))), offsetDB: p.meanDB, PatternDB: make([]float32, len(directions))}
	s.far = s.newField(farPart, farGap, func(at *site) geo.Point { return at.Far })
	elevations := make([]float64, len(directions))
	for d, direction := range directions {
		elevations[d] = elevationOf(direction)
	}
	toward := make([]float32, len(directions))
	for i, at := range p.sites {
		s.offsetDB += s.weights[i] * offsetDB2
		s.slopeDB += s.weights[i] * k.variance[slopePart] * at.Decades
		s.allowanceShare += s.weights[i] * k.variance[allowancePart] * at.AllowanceDB
		for d, direction := range directions {
			alike := k.correlation(directionGap, direction.DistanceM(at.Direction))
			level := k.correlation(elevationGap, math.Abs(elevations[d]-at.elevation))
			s.PatternDB[d] += float32(s.weights[i] * (k.variance[directionPart]*alike + k.variance[elevationPart]*level))
			toward[d] = float32(alike)
		}
		if k.variance[viewPart] > 0 {
			s.toward = append(s.toward, slices.Clone(toward))
		}
	}
	s.offsetDB -= s.slopeDB*p.meanDecades + s.allowanceShare*p.meanAllowanceDB
	if k.variance[basePart] > 0 {
		s.base = s.newField(basePart, baseGap, func(at *site) geo.Point { return at.Base })
	}
	return s
}

// TrendDB returns the part that depends on a link's length and on the model's allowance.
func (s *Surface) TrendDB(decades, allowanceDB float64) float64 {
	return s.offsetDB + s.slopeDB*decades + s.allowanceShare*allowanceDB
}

// FarDB returns the shadowing at a link's far end.
func (s *Surface) FarDB(at geo.Point) float64 { return s.far.at(at) }

// BaseDB returns the shadowing at a link's base.
func (s *Surface) BaseDB(at geo.Point) float64 {
	if s.base == nil {
		return 0
	}
	return s.base.at(at)
}

// ViewDB returns what the view from a base adds to the pattern in one direction.
func (s *Surface) ViewDB(base, direction geo.Point) (sumDB float64) {
	for i, weightDB := range s.viewers(base) {
		sumDB += weightDB * s.kernel.correlation(directionGap, direction.DistanceM(s.sites[i].Direction))
	}
	return sumDB
}

// PatternFrom returns PatternDB with the view from a base added.
func (s *Surface) PatternFrom(base geo.Point) []float32 {
	patternDB := slices.Clone(s.PatternDB)
	for i, weightDB := range s.viewers(base) {
		blas32.Implementation().Saxpy(len(patternDB), float32(weightDB), s.toward[i], 1, patternDB, 1)
	}
	return patternDB
}

// viewers yields the sites that share some of a base's view, and the weight of each.
func (s *Surface) viewers(base geo.Point) iter.Seq2[int, float64] {
	return func(yield func(int, float64) bool) {
		if s.base == nil {
			return
		}
		scale := s.kernel.variance[viewPart] / s.kernel.variance[basePart]
		for i, weightDB := range s.base.around(base) {
			if !yield(i, scale*weightDB) {
				return
			}
		}
	}
}
