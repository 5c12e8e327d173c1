package room

import (
	"math"

	"github.com/dbsd-project/dbsd/geo"
)

// intoRange returns p, moved toward a drone's home and down as far as its own limits ask.
func (r *Room) intoRange(drone int, p geo.Point) geo.Point {
	if r.Ranges == nil {
		return p
	}
	limit := r.Ranges[drone]
	limit.DistanceM -= marginM
	if limit.DistanceM > 0 && p.GroundDistanceM(limit.From) > limit.DistanceM {
		p = limit.From.Lerp(p, limit.DistanceM/p.GroundDistanceM(limit.From)).AtHeight(p.UpM)
	}
	if limit.UpM != 0 {
		p.UpM = min(p.UpM, limit.UpM)
	}
	return p
}

// SameRange reports whether two drones have about the same limits of their own.
func (r *Room) SameRange(a, b int) bool {
	const sameM = 5
	return r.Ranges == nil || math.Abs(r.Ranges[a].DistanceM-r.Ranges[b].DistanceM) < sameM && math.Abs(r.Ranges[a].UpM-r.Ranges[b].UpM) < sameM
}

// rangeBlocks is Blocked for a drone's own limits.
func (r *Room) rangeBlocks(drone int, p, push geo.Point) (wall geo.Point, level bool) {
	limit := r.Ranges[drone]
	out := p.Sub(limit.From).AtHeight(0)
	if limit.DistanceM > touchM && out.NormM() > limit.DistanceM-touchM && out.Dot(push) > 0 {
		wall = out.Scale(1 / out.NormM())
	}
	return wall, limit.UpM != 0 && push.UpM > 0 && p.UpM > limit.UpM-touchM
}
