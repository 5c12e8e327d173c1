package chart

import (
	"fmt"
	"image/color"
	"math"

	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/dbsd-project/dbsd/geo"
	"github.com/dbsd-project/dbsd/planner"
)

const mostNamedTerminals = 20

// MetShare is the share of its target from which a terminal is shown as having met it.
const MetShare = 0.999

// Map returns a chart of the site from above, with its relief, boundary and zones.
func Map(title string, space geo.Airspace) *Chart {
	return mapOver(title, space, planner.Scenario{Airspace: space}.RadioTerrain())
}

func mapOver(title string, space geo.Airspace, terrain planner.Terrain) *Chart {
	c := New(title, "East of the site (m)", "North of the site (m)")
	c.EqualScale = true
	c.shadeRelief(terrain, space)
	boundary := &plotter.Line{XYs: Outline(space.Boundary), LineStyle: draw.LineStyle{Color: Grey, Width: 1}}
	c.Add(boundary)
	c.Explain("Boundary", boundary)
	x, y := c.X, c.Y
	for i, zone := range space.Zones {
		patch := &plotter.Polygon{
			XYs: []plotter.XYs{Outline(zone)}, Color: translucent(Grey, 0x40), LineStyle: draw.LineStyle{Color: Grey, Width: 0.6},
		}
		c.Add(patch)
		if i == 0 {
			c.Explain("No-fly zone", patch)
		}
	}
	c.X, c.Y = x, y // a zone may reach far beyond the boundary
	return c
}

// XY returns p as seen from above.
func XY(p geo.Point) plotter.XY { return plotter.XY{X: p.EastM, Y: p.NorthM} }

// Outline returns an area's edge as a closed line.
func Outline(area geo.Area) plotter.XYs {
	const circleSteps = 120
	var points plotter.XYs
	for _, p := range area.Ring {
		points = append(points, XY(p))
	}
	for i := 0; len(area.Ring) == 0 && i < circleSteps; i++ {
		sin, cos := math.Sincos(2 * math.Pi * float64(i) / circleSteps)
		points = append(points, XY(area.Center.Add(geo.Point{EastM: cos, NorthM: sin}.Scale(area.RadiusM))))
	}
	return append(points, points[0])
}

// Plan draws where the drones hover, whom each relays to, and who gets what they asked for.
func Plan(title string, s planner.Scenario, plan planner.Plan) Figure {
	terrain := s.RadioTerrain()
	c := mapOver(title, s.Airspace, terrain)
	c.Note = fmt.Sprintf("%.1f of %.1f Mbit/s served; %.1f with no drones", plan.ServedMbps, plan.ServedMbps+plan.GapMbps, plan.NoDronesMbps)
	// Marks shrink as a crowd grows.
	size := vg.Length(max(0.35, min(1, math.Pow(40/float64(len(s.Terminals)+1), 0.3))))
	relayed := false
	for j, drone := range plan.Drones {
		for k, grant := range plan.Terminals {
			if grant.Airtime[drone.ID] > 0 {
				relayed = true
				c.Add(&plotter.Line{
					XYs:       plotter.XYs{XY(drone.Position), XY(s.Terminals[k].Position)},
					LineStyle: draw.LineStyle{Color: translucent(droneColor(j), uint8(255*size)), Width: 1.2 * size},
				})
			}
		}
	}
	c.marks("Station", plotter.XYs{XY(s.Station.Position)}, draw.GlyphStyle{Color: Ink, Radius: 5, Shape: draw.BoxGlyph{}})
	var ids []string
	for _, drone := range plan.Drones {
		ids = append(ids, drone.ID)
	}
	for _, terminal := range s.Terminals {
		ids = append(ids, terminal.ID)
	}
	names := labels{{at: XY(s.Station.Position), radius: 5}}
	for j, drone := range plan.Drones {
		at := XY(drone.Position)
		c.marks("", plotter.XYs{at}, draw.GlyphStyle{Color: color.White, Radius: 9, Shape: draw.PyramidGlyph{}})
		c.marks("", plotter.XYs{at}, draw.GlyphStyle{Color: droneColor(j), Radius: 7.5, Shape: draw.PyramidGlyph{}})
		groundUpM, _ := terrain.GroundUpM(drone.Position)
		names = append(names, label{at, 8, fmt.Sprintf("%s, %.0f m", ShortName(drone.ID, ids), drone.Position.UpM-groundUpM), Ink})
	}
	droneKey := "Drone, height"
	if len(terrain) > 0 {
		droneKey += " above the ground"
	}
	if len(plan.Drones) > 0 {
		c.Explain(droneKey, &plotter.Scatter{GlyphStyle: draw.GlyphStyle{Color: Blue, Radius: 6, Shape: draw.PyramidGlyph{}}})
	}
	if relayed {
		c.Explain("Relay link", &plotter.Line{LineStyle: draw.LineStyle{Color: Blue, Width: 1.2}})
	}
	c.terminals(s, plan, size)
	for _, terminal := range s.Terminals {
		name := label{at: XY(terminal.Position), radius: 4 * size, ink: Grey}
		if len(s.Terminals) <= mostNamedTerminals {
			name.text = ShortName(terminal.ID, ids)
		}
		names = append(names, name)
	}
	c.Add(names)
	margin := 0.03 * max(c.X.Max-c.X.Min, c.Y.Max-c.Y.Min, 100)
	c.X.Min, c.X.Max, c.Y.Min, c.Y.Max = c.X.Min-margin, c.X.Max+margin, c.Y.Min-margin, c.Y.Max+margin
	return Figure{560, 610, []*Chart{c}}
}

// droneColor leaves vermillion and grey to the terminals.
func droneColor(j int) color.NRGBA { return Color(j % 5) }

func (c *Chart) terminals(s planner.Scenario, plan planner.Plan, size vg.Length) {
	var met, short, unserved plotter.XYs
	for k, terminal := range s.Terminals {
		switch share := plan.Terminals[k].RateMbps / terminal.TargetMbps; {
		case share < 0.001:
			unserved = append(unserved, XY(terminal.Position))
		case share < MetShare:
			short = append(short, XY(terminal.Position))
		default:
			met = append(met, XY(terminal.Position))
		}
	}
	group := func(name string, points plotter.XYs, ink color.Color, shape draw.GlyphDrawer) {
		c.marks(fmt.Sprintf("%s (%d)", name, len(points)), points, draw.GlyphStyle{Color: ink, Radius: 3.4 * size, Shape: shape})
	}
	group("Target met", met, Ink, draw.CircleGlyph{})
	group("Below target", short, Vermillion, boldGlyph{})
	group("Unserved", unserved, Vermillion, boldGlyph{cross: true})
}

func (c *Chart) marks(name string, points plotter.XYs, style draw.GlyphStyle) {
	if len(points) > 0 {
		c.Add(&plotter.Scatter{XYs: points, GlyphStyle: style})
		style.Radius = max(style.Radius, 3)
		c.Explain(name, &plotter.Scatter{GlyphStyle: style})
	}
}

// boldGlyph is a ring or a cross; the library's are hairlines.
type boldGlyph struct{ cross bool }

func (g boldGlyph) DrawGlyph(c *draw.Canvas, style draw.GlyphStyle, at vg.Point) {
	r := style.Radius
	pen := draw.LineStyle{Color: style.Color, Width: r * 0.45}
	if g.cross {
		c.StrokeLine2(pen, at.X-r, at.Y-r, at.X+r, at.Y+r)
		c.StrokeLine2(pen, at.X-r, at.Y+r, at.X+r, at.Y-r)
		return
	}
	c.DrawGlyphNoClip(draw.GlyphStyle{Color: style.Color, Radius: r * 1.15, Shape: draw.CircleGlyph{}}, at)
	c.DrawGlyphNoClip(draw.GlyphStyle{Color: color.White, Radius: r*1.15 - pen.Width, Shape: draw.CircleGlyph{}}, at)
}
