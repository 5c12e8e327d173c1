package terrain

import (
	"iter"

	"github.com/dbsd-project/dbsd/geo"
)

// UsualMismatchM is how far a site's altitude may be from the files' ground there without a warning.
const UsualMismatchM = 15

// SurveyPlaces returns evenly spread places inside an airspace's boundary, from which to describe its ground.
// They can miss a peak or a gap, so they must not decide where a drone may fly.
func SurveyPlaces(a geo.Airspace) iter.Seq[geo.Point] {
	const steps = 200
	low, high := a.Bounds()
	return func(yield func(geo.Point) bool) {
		for i := range steps * steps {
			p := geo.Point{
				EastM:  low.Lerp(high, (float64(i%steps)+0.5)/steps).EastM,
				NorthM: low.Lerp(high, (float64(i/steps)+0.5)/steps).NorthM,
			}
			if a.Boundary.DepthM(p) >= 0 && !yield(p) {
				return
			}
		}
	}
}
