package route

import (
	"math"

	"github.com/dbsd-project/dbsd/fleet/internal/gate"
	"github.com/dbsd-project/dbsd/geo"
)

// shell is a spread of unit vectors, the level ones first.
var shell = func() []geo.Point {
	var all []geo.Point
	for i := range 8 {
		all = append(all, heading(float64(i)*math.Pi/4))
	}
	for _, up := range []float64{1, -1} {
		for i := range 4 {
			all = append(all, heading(float64(i)*math.Pi/2).AtHeight(up).Scale(math.Sqrt2/2))
		}
		all = append(all, geo.Point{UpM: up})
	}
	return all
}()

// around calls visit with points radiusM from center, the first in the level direction facing.
func (c *Chart) around(center geo.Point, radiusM float64, facing geo.Point, visit func(geo.Point)) {
	for _, d := range shell {
		turned := geo.Point{
			EastM: d.EastM*facing.EastM - d.NorthM*facing.NorthM, NorthM: d.EastM*facing.NorthM + d.NorthM*facing.EastM, UpM: d.UpM,
		}
		visit(c.Level(center.Add(turned.Scale(radiusM))))
	}
}

// Spots returns free places near wish, nearest first: wish itself, or all on the first few rings
// around it that have any. More rings give a search more to choose from.
func (c *Chart) Spots(wish geo.Point, keepOut []gate.Capsule, rings int) []geo.Point {
	return c.SpotsWhere(wish, keepOut, rings, math.Inf(1), func(geo.Point) bool { return true })
}

// SpotsWhere is Spots for places within a distance that also pass a test.
func (c *Chart) SpotsWhere(wish geo.Point, keepOut []gate.Capsule, rings int, withinM float64, passes func(geo.Point) bool) []geo.Point {
	wish = c.Level(wish)
	if c.Free(wish, keepOut) && passes(wish) {
		return []geo.Point{wish}
	}
	var spots []geo.Point
	farthestM := min(withinM, c.acrossM+max(0, -c.airspace.ClearanceM(wish)))
	for ring, radiusM := 0, 3.0; rings > 0 && radiusM < farthestM; ring, radiusM = ring+1, radiusM*1.15+2 {
		const goldenAngle = 2.39996
		before := len(spots)
		c.around(wish, radiusM, heading(float64(ring)*goldenAngle), func(p geo.Point) {
			if !Inside(p, keepOut) && c.outlines.clears(p, c.envelope.EdgeClearanceM()) && c.envelope.Open(p) && passes(p) {
				spots = append(spots, p)
			}
		})
		if len(spots) > before {
			rings--
		}
	}
	return spots
}
