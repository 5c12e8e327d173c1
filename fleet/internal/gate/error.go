package gate

import (
	"github.com/dbsd-project/dbsd/geo"
	"github.com/dbsd-project/dbsd/internal/wayhome"
)

const (
	// TrackingM is how far a vehicle strays from its straight line, by its own estimate.
	TrackingM = 2.3
	// leastErrorM is allowed for however good a vehicle says that it is.
	leastErrorM = 0.7
)

// Error is how far a vehicle's true position may be from its estimate: over the ground, and in height.
type Error struct{ LevelM, UpM float64 }

// Max returns the larger error in each direction.
func (e Error) Max(o Error) Error {
	return Error{LevelM: max(e.LevelM, o.LevelM), UpM: max(e.UpM, o.UpM)}
}

// MarginM widens a corridor on every side.
func (e Error) MarginM() float64 { return TrackingM + max(leastErrorM, e.LevelM) }

// TallerM is what the altitude's error adds to that above and below.
func (e Error) TallerM() float64 { return max(0, e.UpM-max(leastErrorM, e.LevelM)) }

// HeadroomM is how far targets keep from floor and ceiling. Some height is always left, so that a vehicle
// whose altitude has become poor can still be brought home.
func (e Error) HeadroomM(a geo.Airspace) float64 {
	return min(e.MarginM()+e.TallerM(), (a.CeilingM-a.FloorM)/2-1)
}

// WayMargin widens a way home.
func (e Error) WayMargin() wayhome.Margin {
	return wayhome.MarginFor(max(leastErrorM, e.LevelM), max(leastErrorM, e.UpM))
}

// Around returns a capsule about a line that has this error to spare, and radiusM more.
func (e Error) Around(spine geo.Segment, radiusM float64) Capsule {
	return Capsule{Spine: spine, RadiusM: radiusM + e.MarginM(), TallerM: e.TallerM()}
}
