package replan

import "github.com/dbsd-project/dbsd/geo"

// Narrow returns the airspace that a planner may use for goals. The terrain's margin grows by the room's headroom.
func (r Room) Narrow(space geo.Airspace) geo.Airspace {
	if space.Terrain != nil {
		space.TerrainMarginM += r.FloorM - space.FloorM
	}
	space.FloorM = r.FloorM
	space.CeilingM = max(r.FloorM, r.CeilingM)
	return space
}

// HeightsUpM returns the heights between which a goal may lie at a place. They cross where there is none.
func (r Room) HeightsUpM(space geo.Airspace, p geo.Point) (lowUpM, highUpM float64) {
	lowUpM, highUpM = space.HeightsUpM(geo.Segment{From: p, To: p}, r.ClearanceM)
	return lowUpM + r.FloorM - space.FloorM, highUpM + r.CeilingM - space.CeilingM
}
