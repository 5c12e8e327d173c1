package geo

import "math"

// Airspace is where drones may fly: inside Boundary, outside every zone, from floor to ceiling.
// A zone is closed at every height.
type Airspace struct {
	Boundary Area    `json:"boundary"`
	Zones    []Area  `json:"zones,omitempty"`
	FloorM   float64 `json:"floor_m"`
	CeilingM float64 `json:"ceiling_m"`
}

// ClearanceM returns the distance over the ground from p to the nearest boundary or zone edge.
// It is negative where flight is forbidden. Height is ignored.
func (a Airspace) ClearanceM(p Point) float64 {
	clearance := a.Boundary.DepthM(p)
	for _, zone := range a.Zones {
		clearance = min(clearance, -zone.DepthM(p))
	}
	return clearance
}

// PathClearanceM returns the least ClearanceM along s. Where s touches or enters forbidden ground
// the result is zero or negative, and its size means nothing.
func (a Airspace) PathClearanceM(s Segment) float64 {
	s = s.flat()
	clearance := a.Boundary.keepsInsideM(s)
	for _, zone := range a.Zones {
		clearance = min(clearance, zone.keepsOutsideM(s))
	}
	return clearance
}

// Contains reports whether flight is allowed at p. Edges count as allowed.
func (a Airspace) Contains(p Point) bool {
	return p.UpM >= a.FloorM && p.UpM <= a.CeilingM && a.ClearanceM(p) >= 0
}

// Bounds returns opposite corners of the smallest box around the airspace.
func (a Airspace) Bounds() (low, high Point) {
	b := a.Boundary
	if len(b.Ring) == 0 {
		reach := Point{b.RadiusM, b.RadiusM, 0}
		return b.Center.Sub(reach).AtHeight(a.FloorM), b.Center.Add(reach).AtHeight(a.CeilingM)
	}
	low, high = Point{math.Inf(1), math.Inf(1), a.FloorM}, Point{math.Inf(-1), math.Inf(-1), a.CeilingM}
	for _, p := range b.Ring {
		low.EastM, low.NorthM = min(low.EastM, p.EastM), min(low.NorthM, p.NorthM)
		high.EastM, high.NorthM = max(high.EastM, p.EastM), max(high.NorthM, p.NorthM)
	}
	return low, high
}
