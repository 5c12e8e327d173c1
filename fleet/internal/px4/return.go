package px4

import (
	"github.com/dbsd-project/dbsd/fleet/internal/autopilot"
	"github.com/dbsd-project/dbsd/geo"
)

const (
	// defaultReturnM is the highest of PX4's default return heights.
	defaultReturnM = 60
	// coneM is PX4's default RTL_MIN_DIST, within which a return climbs less.
	coneM = 10
)

// Return describes PX4's own return to a home.
func (a *Autopilot) Return(home geo.Point) autopilot.Return {
	upM, known := a.setReturnUpM()
	if !known {
		return autopilot.Return{UpM: home.UpM + defaultReturnM, DirectWithinM: coneM, Doubt: "its return height has not been read yet"}
	}
	return autopilot.Return{UpM: upM, DirectWithinM: coneM}
}

// Range is the vehicle's own limit on distance and height.
func (*Autopilot) Range() autopilot.Range { return autopilot.Range{} }

// setReturnUpM is the height above the site to which PX4's own return climbs, if it is known.
func (a *Autopilot) setReturnUpM() (upM float64, known bool) {
	r := a.parameters.readings[returnHeight]
	if !r.known || a.home == nil {
		return 0, false
	}
	return a.home.UpM + r.value, true
}

// ReturnHeightsM gives each of n vehicles its own return height between floor and ceiling:
// separationM apart if they fit, and evenly spread if not.
func ReturnHeightsM(airspace geo.Airspace, separationM float64, n int) []float64 {
	marginM := min(5, (airspace.CeilingM-airspace.FloorM)/4)
	lowM, highM := airspace.FloorM+marginM, airspace.CeilingM-marginM
	stepM := min(separationM, (highM-lowM)/float64(max(n-1, 1)))
	heights := make([]float64, n)
	for i := range heights {
		heights[i] = lowM + float64(i)*stepM
	}
	return heights
}
