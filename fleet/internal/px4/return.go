package px4

import "github.com/dbsd-project/dbsd/geo"

const (
	// defaultReturnM is the highest of PX4's default return heights.
	defaultReturnM = 60
	// overHomeM is the distance from home within which a return only descends.
	overHomeM = 3.0
)

// ReturnUpM is the height above the site at which PX4's own return from a place would fly.
func (a *Autopilot) ReturnUpM(from, home geo.Point) float64 {
	upM, known := a.setReturnUpM()
	if !known {
		upM = home.UpM + defaultReturnM
	}
	return max(upM, from.UpM)
}

// ReturnPath is the legs of PX4's own return from a place: up, across and down.
func (a *Autopilot) ReturnPath(from, home geo.Point) []geo.Segment {
	if from.GroundDistanceM(home) < overHomeM {
		return []geo.Segment{{From: from, To: home}}
	}
	upM := a.ReturnUpM(from, home)
	return []geo.Segment{
		{From: from, To: from.AtHeight(upM)},
		{From: from.AtHeight(upM), To: home.AtHeight(upM)},
		{From: home.AtHeight(upM), To: home},
	}
}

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
