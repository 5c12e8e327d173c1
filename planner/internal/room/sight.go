package room

import (
	"math"
	"sync"

	"github.com/dbsd-project/dbsd/geo"
	"github.com/dbsd-project/dbsd/internal/wayhome"
)

// A way home is straight, so a drone may hover only within sight of its pad: the ground behind a zone,
// or behind a bend of the boundary, is in shadow.

var spareStands = sync.Pool{New: func() any { return new(wayhome.Stand) }}

// sightM is how far a drone's way home from p is from touching the boundary or a zone.
func (r *Room) sightM(drone int, p geo.Point) float64 {
	stand, _ := spareStands.Get().(*wayhome.Stand)
	defer spareStands.Put(stand)
	r.Ways.SetGoal(stand, r.Ways.Homes[drone], p)
	level := r.Ways.Room
	level.Airspace.Zones = r.Airspace.Zones
	level.Airspace.Terrain = nil // that limits the height, and casts no shadow
	return level.InsideM(stand)
}

func (r *Room) inSight(drone int, p geo.Point) bool {
	return (r.Ranges == nil || r.Ranges[drone].Holds(p)) && r.Airspace.ClearanceM(p) >= r.ClearanceM && r.sightM(drone, p) >= 0
}

// shadowEdge returns the level unit vector from p into the shadow, and about how far off that begins.
func (r *Room) shadowEdge(drone int, p geo.Point) (into geo.Point, distanceM float64, near bool) {
	sightM := r.sightM(drone, p)
	fall := geo.Point{
		EastM:  sightM - r.sightM(drone, p.Add(geo.Point{EastM: probeM})),
		NorthM: sightM - r.sightM(drone, p.Add(geo.Point{NorthM: probeM})),
	}
	if fall.NormM() < 1e-9 {
		return geo.Point{}, 0, false
	}
	return fall.Scale(1 / fall.NormM()), sightM * probeM / fall.NormM(), true
}

// stepInSight is Step toward a point in shadow. It ends before what casts the shadow or, if that is nearer, beside it.
func (r *Room) stepInSight(drone int, from, to geo.Point) geo.Point {
	const deepM, turns = 40, 16
	before := r.slide(drone, from, to)
	missM := before.DistanceM(to)
	if missM < deepM {
		return before
	}
	home := r.Ways.Homes[drone].Home.AtHeight(to.UpM)
	out := to.Sub(home)
	heading, widest := math.Atan2(out.NorthM, out.EastM), math.Asin(min(1, missM/out.NormM()))
	for turn := 1; turn < turns; turn++ {
		angle := widest * float64(turn) / turns
		for _, side := range [...]float64{angle, -angle} {
			if beside := home.Add(bearing(heading + side).Scale(out.NormM() * math.Cos(angle))); r.inSight(drone, beside) {
				return r.slide(drone, beside, to)
			}
		}
	}
	return before
}

// slide goes toward a point in shadow as far as the shadow's edge, and then along that.
func (r *Room) slide(drone int, from, to geo.Point) geo.Point {
	const closeM, offEdgeM = 0.02, 0.03
	lit, dark := from.AtHeight(to.UpM), to
	for lit.DistanceM(dark) > closeM {
		if middle := lit.Lerp(dark, 0.5); r.inSight(drone, middle) {
			lit = middle
		} else {
			dark = middle
		}
	}
	into, _, near := r.shadowEdge(drone, lit)
	if !near {
		return lit
	}
	along, found := r.project(to.Sub(into.Scale(into.Dot(to.Sub(lit)) + offEdgeM)))
	if found && r.inSight(drone, along) {
		return along
	}
	return lit
}
