package room

import (
	"math"

	"github.com/dbsd-project/dbsd/geo"
)

// goldenAngle spreads successive bearings evenly.
const goldenAngle = 2.399963229728653

func bearing(angle float64) geo.Point {
	north, east := math.Sincos(angle)
	return geo.Point{EastM: east, NorthM: north}
}

// project steps away from the worst wall until none is too near. It can fail in a narrow corner.
func (r *Room) project(p geo.Point) (geo.Point, bool) {
	p.UpM = min(max(p.UpM, r.low.UpM), r.high.UpM)
	for round := range 10 {
		if r.Airspace.ClearanceM(p) >= r.ClearanceM {
			return p, true
		}
		edge, away := r.nearestWall(p)
		p = edge.Add(away.Scale(r.ClearanceM + marginM*float64(int(1)<<(2*round)))).AtHeight(p.UpM)
		// A boundary with no width is legal only on its outline.
		if size := r.Size(); size.EastM == 0 || size.NorthM == 0 {
			p = edge.AtHeight(p.UpM)
		}
	}
	return p, false
}

// projectOverGround is project with the terrain's heights, though not those that a way home needs.
func (r *Room) projectOverGround(p geo.Point) (geo.Point, bool) {
	p, found := r.project(p)
	if !found {
		return p, false
	}
	lowUpM, highUpM := r.Airspace.HeightsUpM(geo.Segment{From: p, To: p}, r.ClearanceM)
	return between(p, lowUpM, highUpM)
}

// searchAround returns a legal point near p, looking along a widening spiral if it must.
func (r *Room) searchAround(p geo.Point) (geo.Point, bool) {
	const tries = 2000
	if near, found := r.projectOverGround(p); found {
		return near, true
	}
	p.EastM, p.NorthM = min(max(p.EastM, r.low.EastM), r.high.EastM), min(max(p.NorthM, r.low.NorthM), r.high.NorthM)
	for i := range tries {
		radius := r.Size().AtHeight(0).NormM() * float64(i) / tries
		if near, found := r.projectOverGround(p.Add(bearing(goldenAngle * float64(i)).Scale(radius))); found {
			return near, true
		}
	}
	return p, false
}

// nearestWall returns the nearest point of the outline that leaves p the least clearance, and the level
// unit vector from there toward the allowed side.
func (r *Room) nearestWall(p geo.Point) (edge, away geo.Point) {
	area, side := r.Airspace.Boundary, 1.0
	clearance := area.DepthM(p)
	for _, zone := range r.Airspace.Zones {
		if c := -zone.DepthM(p); c < clearance {
			area, side, clearance = zone, -1, c
		}
	}
	edge, inward := outline(area, p.AtHeight(0), side*clearance)
	return edge, inward.Scale(side)
}

// outline returns the point of an area's outline nearest to the level point p, and the unit vector into the area.
func outline(area geo.Area, p geo.Point, depthM float64) (edge, inward geo.Point) {
	if len(area.Ring) == 0 {
		centre := area.Center.AtHeight(0)
		outward := bearing(math.Atan2(p.NorthM-centre.NorthM, p.EastM-centre.EastM))
		return centre.Add(outward.Scale(area.RadiusM)), outward.Scale(-1)
	}
	var along geo.Point
	gap, winding := math.Inf(1), 0.0
	for i, corner := range area.Ring {
		side := geo.Segment{From: corner.AtHeight(0), To: area.Ring[(i+1)%len(area.Ring)].AtHeight(0)}
		winding += cross(side.From, side.To)
		if near := side.Nearest(p); near.DistanceM(p) < gap && (side.From != side.To || i == 0) {
			edge, gap, along = near, near.DistanceM(p), side.To.Sub(side.From)
		}
	}
	if gap > 1e-7 {
		return edge, p.Sub(edge).Scale(math.Copysign(1/gap, depthM))
	}
	return edge, bearing(math.Atan2(along.NorthM, along.EastM) + math.Copysign(math.Pi/2, winding))
}

func cross(a, b geo.Point) float64 { return a.EastM*b.NorthM - a.NorthM*b.EastM }

// turn returns the direction in which a ring arrives at a corner, and the angle by which it turns left there.
func turn(ring []geo.Point, corner int) (heading, angle float64) {
	n := len(ring)
	in, out := ring[corner].Sub(ring[(corner+n-1)%n]).AtHeight(0), ring[(corner+1)%n].Sub(ring[corner]).AtHeight(0)
	return math.Atan2(in.NorthM, in.EastM), math.Atan2(cross(in, out), in.Dot(out))
}

// convex reports whether a ring turns one way only. A repeated corner hides its turn, so it counts against.
func convex(ring []geo.Point) bool {
	var left, right bool
	for i := range ring {
		if ring[i].GroundDistanceM(ring[(i+1)%len(ring)]) == 0 {
			return false
		}
		_, angle := turn(ring, i)
		left, right = left || angle > 0, right || angle < 0
	}
	return !left || !right
}
