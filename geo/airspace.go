package geo

import "math"

// Airspace is where drones may fly: inside Boundary, outside every zone, from floor to ceiling.
// A zone is closed at every height.
type Airspace struct {
	Boundary Area    `json:"boundary"`
	Zones    []Area  `json:"zones,omitempty"`
	FloorM   float64 `json:"floor_m"`
	CeilingM float64 `json:"ceiling_m"`
	// Terrain, if set, closes all that is within TerrainMarginM, above or beside, of its ground, its obstacles and its unknown parts.
	Terrain        *Terrain `json:"-"`
	TerrainMarginM float64  `json:"-"`
	// FromGround makes floor and ceiling count from the Terrain's ground below, and not from the site.
	FromGround bool `json:"-"`
}

// HeightsUpM returns the heights between which flight is allowed everywhere within radiusM of s, as seen from above.
// Where there is no such height, or the ground is unknown, the floor is above the ceiling.
func (a Airspace) HeightsUpM(s Segment, radiusM float64) (floorUpM, ceilingUpM float64) {
	if a.Terrain == nil {
		return a.FloorM, a.CeilingM
	}
	ends := []Point{s.From, s.To}
	if !a.FromGround {
		return a.TerrainFloorUpM(ends, radiusM, a.FloorM), a.CeilingM
	}
	lowestUpM := -a.Terrain.highest(a.Terrain.bare().depths, ends, radiusM, math.Inf(-1))
	return a.TerrainFloorUpM(ends, radiusM, math.Inf(-1)), lowestUpM + a.CeilingM
}

// TerrainFloorUpM returns the lowest height that the terrain allows everywhere within radiusM of a convex polygon, or
// leastUpM if that is higher. It is +Inf near unknown ground.
func (a Airspace) TerrainFloorUpM(convex []Point, radiusM, leastUpM float64) float64 {
	const roundingM = 1
	t := a.Terrain
	if t == nil {
		return leastUpM
	}
	if a.FromGround {
		leastUpM = max(leastUpM, a.FloorM+t.highest(t.bare().heights, convex, radiusM, leastUpM-a.FloorM-roundingM))
	}
	marginM := a.TerrainMarginM
	return max(leastUpM, marginM+t.highest(t.levels, convex, radiusM+marginM, leastUpM-marginM-roundingM))
}

// GroundUpM returns the height of the ground below p. Without a terrain, and where that is unknown, it is the site's.
func (a Airspace) GroundUpM(p Point) (upM float64, known bool) {
	if a.Terrain == nil {
		return 0, false
	}
	upM, known = a.Terrain.GroundUpM(p)
	if !known {
		return 0, false
	}
	return upM, true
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
	floorUpM, ceilingUpM := a.HeightsUpM(Segment{p, p}, 0)
	return p.UpM >= floorUpM && p.UpM <= ceilingUpM && a.ClearanceM(p) >= 0
}

// Bounds returns opposite corners of the smallest box around the airspace. Heights that count from the ground
// are those over the whole terrain.
func (a Airspace) Bounds() (low, high Point) {
	b := a.Boundary
	floorUpM, ceilingUpM := a.FloorM, a.CeilingM
	if a.Terrain != nil && a.FromGround {
		if bare := a.Terrain.bare(); bare.lowestUpM <= bare.highestUpM {
			floorUpM += bare.lowestUpM
			ceilingUpM += bare.highestUpM
		}
	}
	if len(b.Ring) == 0 {
		reach := Point{b.RadiusM, b.RadiusM, 0}
		return b.Center.Sub(reach).AtHeight(floorUpM), b.Center.Add(reach).AtHeight(ceilingUpM)
	}
	low, high = Point{math.Inf(1), math.Inf(1), floorUpM}, Point{math.Inf(-1), math.Inf(-1), ceilingUpM}
	for _, p := range b.Ring {
		low.EastM, low.NorthM = min(low.EastM, p.EastM), min(low.NorthM, p.NorthM)
		high.EastM, high.NorthM = max(high.EastM, p.EastM), max(high.NorthM, p.NorthM)
	}
	return low, high
}
