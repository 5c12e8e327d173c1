// Package relief samples the terrain for a map.
package relief

import (
	"math"
	"slices"

	"github.com/dbsd-project/dbsd/geo"
	"github.com/dbsd-project/dbsd/internal/daemon/view"
	"github.com/dbsd-project/dbsd/planner"
)

const (
	// sideCells keeps a grid to about 200 kB of JSON.
	sideCells = 192
	// widening is how many times wider than the airspace the land around it is shown.
	widening = 4
)

// Of returns the relief of an airspace and of the land around it, or nil if it has no terrain.
func Of(a geo.Airspace, land planner.Terrain) *view.Relief {
	if a.Terrain == nil {
		return nil
	}
	low, high := a.Bounds()
	centre := low.Lerp(high, 0.5).AtHeight(0)
	sideM := max(high.EastM-low.EastM, high.NorthM-low.NorthM)
	grids := append(planner.Terrain{a.Terrain}, land...)
	near := sample(grids, centre, sideM)
	for cell := range near.GroundUpM {
		if closed(a, centreOf(near, cell), near.CellM) {
			near.Closed = append(near.Closed, cell)
		}
	}
	return &view.Relief{Grids: []view.ReliefGrid{near, sample(grids, centre, widening*sideM)}}
}

// closed looks for unknown ground all over a cell, so that no gap is too small to be seen.
func closed(a geo.Airspace, centre geo.Point, cellM float64) bool {
	if a.Boundary.DepthM(centre) < 0 {
		return false
	}
	at := geo.Segment{From: centre, To: centre}
	floorUpM, ceilingUpM := a.HeightsUpM(at, 0)
	return floorUpM > ceilingUpM || math.IsInf(a.Terrain.HighestUpM(at, cellM/math.Sqrt2), 1)
}

func sample(grids planner.Terrain, centre geo.Point, sideM float64) view.ReliefGrid {
	g := view.ReliefGrid{CellM: sideM / sideCells, Columns: sideCells, Rows: sideCells}
	g.Origin = centre.Sub(geo.Point{EastM: 1, NorthM: 1}.Scale((sideM - g.CellM) / 2))
	g.GroundUpM = make([]*float64, sideCells*sideCells)
	g.ObstacleM = make([]float64, sideCells*sideCells)
	for cell := range g.GroundUpM {
		at := centreOf(g, cell)
		for _, grid := range grids {
			if groundUpM, known := grid.GroundUpM(at); known {
				g.GroundUpM[cell] = new(math.Round(10*groundUpM) / 10)
				if surfaceUpM, known := grid.SurfaceUpM(at); known {
					g.ObstacleM[cell] = math.Round(surfaceUpM - groundUpM)
				}
				break
			}
		}
	}
	if slices.Max(g.ObstacleM) == 0 {
		g.ObstacleM = nil
	}
	return g
}

func centreOf(g view.ReliefGrid, cell int) geo.Point {
	return g.Origin.Add(geo.Point{EastM: float64(cell % g.Columns), NorthM: float64(cell / g.Columns)}.Scale(g.CellM))
}
