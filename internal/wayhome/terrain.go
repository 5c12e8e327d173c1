package wayhome

import (
	"math"

	"github.com/dbsd-project/dbsd/geo"
)

// A way's level leg keeps above the floor that the terrain sets, so that a drone can also be steered along it.

const (
	// steeredM is what a corridor needs in height beyond a way's margin.
	steeredM = 1.5
	// A drone within columnM of home is in its column, where the sky is open.
	columnM = 5
)

// AboveTerrainM is how far the way's level leg is above the least height that the terrain allows it, up to
// enoughM. It is -Inf over unknown ground.
func (w *Way) AboveTerrainM(a geo.Airspace) float64 {
	leg := &w.whole[legPart]
	if a.Terrain == nil || len(leg.polygon) == 0 {
		return enoughM
	}
	var buffer [maxPoints + 1]geo.Point
	corners := buffer[:0]
	for _, v := range leg.polygon {
		corners = append(corners, v.point())
	}
	return w.returnLowM - legNeedsUpM(a, w.margin, corners, w.whole[columnPart].polygon[0].point(), w.returnLowM-enoughM)
}

// legNeedsUpM is the least height of a leg over a polygon, or leastUpM if that is higher.
func legNeedsUpM(a geo.Airspace, m Margin, corners []geo.Point, home geo.Point, leastUpM float64) float64 {
	reachM := 0.0
	for _, p := range corners {
		reachM = max(reachM, p.GroundDistanceM(home))
	}
	if reachM <= columnM {
		return leastUpM
	}
	keepM := m.UpM + steeredM
	if floorUpM := a.TerrainFloorUpM(corners, m.LevelM, leastUpM-keepM); floorUpM > leastUpM-keepM {
		return floorUpM + keepM
	}
	return leastUpM
}

// climbsToUpM is the height that a return from anywhere on a line reaches at least, or -Inf if it may leave out the climb.
func (r Return) climbsToUpM(line geo.Segment) float64 {
	level := geo.Segment{From: line.From.AtHeight(r.Home.UpM), To: line.To.AtHeight(r.Home.UpM)}
	if level.Nearest(r.Home).DistanceM(r.Home) < r.DirectWithinM {
		return math.Inf(-1)
	}
	return r.UpM
}

// LowestUpM is the least height, anywhere along a line, from which the return comes no more than shortM too near the
// terrain. It is -Inf if the return's own climb is enough, and +Inf if the way leads over unknown ground.
func (r Return) LowestUpM(a geo.Airspace, m Margin, line geo.Segment, shortM float64) float64 {
	if a.Terrain == nil || math.IsInf(shortM, 1) {
		return math.Inf(-1)
	}
	enoughUpM := r.climbsToUpM(line) + shortM
	needUpM := legNeedsUpM(a, m, []geo.Point{line.From, line.To, r.Home}, r.Home, enoughUpM)
	if needUpM <= enoughUpM {
		return math.Inf(-1)
	}
	return needUpM - shortM
}

// ShortM is how much too near the terrain a return from p would come, or zero.
func (r Return) ShortM(a geo.Airspace, m Margin, p geo.Point) float64 {
	legUpM := max(p.UpM, r.climbsToUpM(geo.Segment{From: p, To: p}))
	return legNeedsUpM(a, m, []geo.Point{p, r.Home}, r.Home, legUpM) - legUpM
}

// StillAboveTerrain reports whether a return from where a drone really is keeps the terrain's floor, and so has used up
// its margins for tracking.
func (r Return) StillAboveTerrain(a geo.Airspace, m Margin, p geo.Point) bool {
	return r.ShortM(a, m.plus(Margin{LevelM: -levelTrackingM}), p) <= steeredM+levelTrackingM
}
