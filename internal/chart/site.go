package chart

import (
	"fmt"
	"image/color"
	"math"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/dbsd-project/dbsd/geo"
	"github.com/dbsd-project/dbsd/planner"
)

// Map returns a chart of the site from above, with its boundary and zones.
func Map(title string, space geo.Airspace) *Chart {
	c := New(title, "East of the site (m)", "North of the site (m)")
	c.EqualScale = true
	boundary := &plotter.Line{XYs: outline(space.Boundary), LineStyle: draw.LineStyle{Color: Grey, Width: 1}}
	c.Add(boundary)
	c.Explain("Boundary", boundary)
	x, y := c.X, c.Y
	for i, zone := range space.Zones {
		patch := &plotter.Polygon{
			XYs: []plotter.XYs{outline(zone)}, Color: translucent(Grey, 0x40), LineStyle: draw.LineStyle{Color: Grey, Width: 0.6},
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

func outline(area geo.Area) plotter.XYs {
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
	c := Map(title, s.Airspace)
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
	c.terminals(s, plan, size)
	c.marks("Station", plotter.XYs{XY(s.Station.Position)}, draw.GlyphStyle{Color: Ink, Radius: 5, Shape: draw.BoxGlyph{}})
	var names labels
	for j, drone := range plan.Drones {
		at := XY(drone.Position)
		c.marks("", plotter.XYs{at}, draw.GlyphStyle{Color: color.White, Radius: 10, Shape: draw.PyramidGlyph{}})
		c.marks("", plotter.XYs{at}, draw.GlyphStyle{Color: droneColor(j), Radius: 7.5, Shape: draw.PyramidGlyph{}})
		names = append(names, label{at, fmt.Sprintf("%.20s, %.0f m", drone.ID, drone.Position.UpM)})
	}
	c.Add(names)
	if len(plan.Drones) > 0 {
		c.Explain("Drone, height", &plotter.Scatter{GlyphStyle: draw.GlyphStyle{Color: Blue, Radius: 6, Shape: draw.PyramidGlyph{}}})
	}
	if relayed {
		c.Explain("Relay link", &plotter.Line{LineStyle: draw.LineStyle{Color: Blue, Width: 1.2}})
	}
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
		case share < 0.999:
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

type label struct {
	at   plotter.XY
	text string
}

// labels sets each text beside its point, on the side and line where it covers no other.
type labels []label

func (all labels) Plot(c draw.Canvas, p *plot.Plot) {
	const gapPt, linePt = 9, 12
	toX, toY := p.Transforms(&c)
	style := lettering(9, Ink)
	var taken []vg.Rectangle
	for _, l := range all {
		at := vg.Point{X: toX(l.at.X), Y: toY(l.at.Y)}
		taken = append(taken, vg.Rectangle{Min: at.Sub(vg.Point{X: 6, Y: 4}), Max: at.Add(vg.Point{X: 6, Y: 7})})
	}
	for _, l := range all {
		size := vg.Point{X: style.Width(l.text) + 4, Y: linePt}
		var box vg.Rectangle
		for try := range 10 {
			line := vg.Length([]int{0, -1, 1, -2, 2}[try/2])
			box.Min = vg.Point{X: toX(l.at.X) + []vg.Length{gapPt, -gapPt - size.X}[try%2], Y: toY(l.at.Y) + line*linePt}
			if box.Max = box.Min.Add(size); c.Contains(box.Min) && c.Contains(box.Max) && !touchesAny(box, taken) {
				break
			}
		}
		taken = append(taken, box)
		c.SetColor(color.NRGBA{0xff, 0xff, 0xff, 0xd0})
		c.Fill(box.Path())
		c.FillText(style, box.Min.Add(vg.Point{X: 2, Y: 2}), l.text)
	}
}

func touchesAny(box vg.Rectangle, others []vg.Rectangle) bool {
	for _, other := range others {
		if box.Min.X < other.Max.X && other.Min.X < box.Max.X && box.Min.Y < other.Max.Y && other.Min.Y < box.Max.Y {
			return true
		}
	}
	return false
}
