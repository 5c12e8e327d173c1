package chart

import (
	"fmt"

	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg/draw"

	"github.com/dbsd-project/dbsd/geo"
	"github.com/dbsd-project/dbsd/planner"
)

const mostNamedZones = 30

// Airspace draws where drones may fly, with the zones by name, and the parts that have no way home.
// Over a terrain it also shades the relief, and the places that closedByTerrain names.
func Airspace(title string, site geo.Site, space geo.Airspace, closed []geo.Area, closedByTerrain func(geo.Point) bool) Figure {
	c := New(title, "East of the site (m)", "North of the site (m)")
	c.EqualScale = true
	datum := "it"
	if space.FromGround {
		datum = "the ground"
	}
	c.Note = fmt.Sprintf("Site at %.6f, %.6f; drones fly %g to %g m above %s", site.LatDeg, site.LonDeg, space.FloorM, space.CeilingM, datum)
	open := &plotter.Polygon{
		XYs: []plotter.XYs{Outline(space.Boundary)}, Color: translucent(Sky, 0x28), LineStyle: draw.LineStyle{Color: Blue, Width: 1.4},
	}
	if space.Terrain != nil {
		c.shadeRelief(planner.Terrain{space.Terrain}, space)
		c.shadeClosed(space, closedByTerrain)
		open.Color = nil
	}
	c.Add(open)
	c.Explain("Flying area", open)
	for i, area := range closed {
		patch := &plotter.Polygon{XYs: []plotter.XYs{Outline(area)}, Color: translucent(Ink, 0x38)}
		c.Add(patch)
		if i == 0 {
			c.Explain("No straight way home", patch)
		}
	}
	c.marks("Site", plotter.XYs{{}}, draw.GlyphStyle{Color: Ink, Radius: 4, Shape: draw.BoxGlyph{}})
	margin := 0.05 * max(c.X.Max-c.X.Min, c.Y.Max-c.Y.Min)
	x, y := c.X, c.Y
	var zoneNames []string
	for _, zone := range space.Zones {
		zoneNames = append(zoneNames, zone.Name)
	}
	names := labels{{radius: 4}}
	for _, zone := range space.Zones {
		if at, shown := labelPlace(zone, space); shown && len(space.Zones) <= mostNamedZones {
			names = append(names, label{at: XY(at), radius: 4, text: ShortName(zone.Name, zoneNames), ink: Ink})
		}
	}
	c.Add(names) // below the zones, so that no name hides one
	for i, zone := range space.Zones {
		patch := &plotter.Polygon{
			XYs: []plotter.XYs{Outline(zone)}, Color: translucent(Vermillion, 0x58), LineStyle: draw.LineStyle{Color: Vermillion, Width: 1},
		}
		c.Add(patch)
		if i == 0 {
			c.Explain(fmt.Sprintf("No-fly zone (%d)", len(space.Zones)), patch)
		}
	}
	c.X, c.Y = x, y // a zone may reach far beyond the boundary
	c.X.Min, c.X.Max = x.Min-margin, x.Max+margin
	c.Y.Min, c.Y.Max = y.Min-margin, y.Max+margin
	return Figure{560, 610, []*Chart{c}}
}

// labelPlace returns a point deep in the part of a zone that the map shows.
func labelPlace(zone geo.Area, space geo.Airspace) (best geo.Point, shown bool) {
	const steps = 16
	low, high := space.Bounds()
	zoneLow, zoneHigh := geo.Airspace{Boundary: zone}.Bounds()
	low = geo.Point{EastM: max(low.EastM, zoneLow.EastM), NorthM: max(low.NorthM, zoneLow.NorthM)}
	high = geo.Point{EastM: min(high.EastM, zoneHigh.EastM), NorthM: min(high.NorthM, zoneHigh.NorthM)}
	if low.EastM > high.EastM || low.NorthM > high.NorthM {
		return best, false
	}
	window := geo.Rectangle(low, high)
	deepestM := 0.0
	for i := range steps * steps {
		p := geo.Point{EastM: low.Lerp(high, float64(i%steps)/steps).EastM, NorthM: low.Lerp(high, float64(i/steps)/steps).NorthM}
		if depthM := min(zone.DepthM(p), window.DepthM(p)); depthM > deepestM {
			best = p
			deepestM = depthM
		}
	}
	return best, deepestM > 0
}
