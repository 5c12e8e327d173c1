package room

import (
	"cmp"

	"github.com/dbsd-project/dbsd/geo"
)

// Hold is what stops a drone from following a push.
type Hold struct {
	// Wall is a level unit vector into a wall that it touches, or zero.
	Wall geo.Point
	// Level says that the floor or the ceiling holds it, and Slope is how that rises with each metre east and north.
	Level bool
	Slope geo.Point
}

// Allow returns the part of a move that the hold leaves.
func (h Hold) Allow(v geo.Point) geo.Point {
	if !h.Level {
		return v.Sub(h.Wall.Scale(h.Wall.Dot(v)))
	}
	normal := h.Slope.Scale(-1).AtHeight(1)
	v = v.Sub(normal.Scale(normal.Dot(v) / normal.Dot(normal)))
	v = v.Sub(h.Wall.Scale(h.Wall.Dot(v)))
	return v.AtHeight(h.Slope.Dot(v))
}

// Blocked returns what holds a drone at p against a push.
func (r *Room) Blocked(drone int, p, push geo.Point) Hold {
	h := Hold{Level: push.UpM > 0 && p.UpM > r.high.UpM-touchM || push.UpM < 0 && p.UpM < r.low.UpM+touchM}
	if r.HasTerrain() {
		h = r.groundHolds(drone, p, push)
		push = push.Add(h.Slope.Scale(push.UpM))
	}
	if r.Airspace.ClearanceM(p) < r.ClearanceM+touchM {
		if _, away := r.nearestWall(p); away.Dot(push) < 0 {
			h.Wall = away.Scale(-1)
		}
	}
	if r.Ranges != nil {
		edge, top := r.rangeBlocks(drone, p, push)
		h.Wall = cmp.Or(h.Wall, edge)
		h.Level = h.Level || top
	}
	if r.shadowed && h.Wall == (geo.Point{}) {
		if into, distanceM, near := r.shadowEdge(drone, p); near && distanceM < 4*touchM && into.Dot(push) > 0 {
			h.Wall = into
		}
	}
	return h
}
