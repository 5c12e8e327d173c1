package px4

import "github.com/dbsd-project/dbsd/geo"

// groundRange is the lowest and the highest known ground inside the boundary.
type groundRange struct{ lowUpM, highUpM float64 }

// groundWithHome takes the ground to be level with home where there is no terrain.
func (a *Autopilot) groundWithHome() groundRange {
	homeUpM, known := a.settings.Airspace.GroundUpM(*a.home)
	if !known {
		return groundRange{a.home.UpM, a.home.UpM}
	}
	if a.ground == nil {
		a.ground = new(measureGround(a.settings.Airspace, homeUpM))
	}
	return *a.ground
}

// measureGround looks at a grid of places. A peak between them costs a return less than the charge that is left over.
func measureGround(a geo.Airspace, someUpM float64) groundRange {
	const steps = 64
	r := groundRange{someUpM, someUpM}
	low, high := a.Bounds()
	for row := range steps + 1 {
		for column := range steps + 1 {
			p := geo.Point{EastM: low.Lerp(high, float64(column)/steps).EastM, NorthM: low.Lerp(high, float64(row)/steps).NorthM}
			upM, known := a.GroundUpM(p)
			if known && (upM < r.lowUpM || upM > r.highUpM) && a.Boundary.DepthM(p) >= 0 {
				r = groundRange{min(r.lowUpM, upM), max(r.highUpM, upM)}
			}
		}
	}
	return r
}
