package report

import (
	"image/color"

	"github.com/paulmach/orb"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/dbsd-project/dbsd/internal/chart"
)

const maxMappedTerminals = 2000

func (s *summary) tracksPlot(title string) *chart.Chart {
	if s.states == 0 {
		return nil
	}
	c := chart.Map(title, s.zones.everClosed(s.last.Airspace))
	mark := func(name string, points plotter.XYs, ink color.Color, radius vg.Length, shape draw.GlyphDrawer) {
		if len(points) > 0 {
			marks := &plotter.Scatter{XYs: points, GlyphStyle: draw.GlyphStyle{Color: ink, Radius: radius, Shape: shape}}
			c.Add(marks)
			c.Explain(name, marks)
		}
	}
	frame := s.mapFrame(orb.Bound{Min: orb.Point{c.X.Min, c.Y.Min}, Max: orb.Point{c.X.Max, c.Y.Max}})
	var places plotter.XYs
	for _, t := range s.terminals[max(0, len(s.terminals)-maxMappedTerminals):] {
		places = append(places, chart.XY(t.last.Position))
	}
	mark("Terminal, last seen", places, color.Gray{0x99}, 1.8, draw.CircleGlyph{})
	ends := make([]plotter.XYs, len(s.drones))
	for i, d := range s.drones {
		style := chart.Stroke(i)
		style.Width = 1.1
		for _, leg := range d.track.legs() {
			points := make(plotter.XYs, len(leg))
			for j, f := range leg {
				points[j] = chart.XY(f.at)
			}
			addLine(c, points, style)
			ends[i] = points[len(points)-1:]
		}
		if ends[i] != nil {
			c.Explain(s.shortName(d.id), &plotter.Line{LineStyle: chart.Stroke(i)})
		}
	}
	mark("Station", plotter.XYs{{}}, chart.Ink, 4, draw.BoxGlyph{})
	for i, end := range ends {
		mark("", end, color.White, 8, draw.PyramidGlyph{})
		mark("", end, chart.Color(i), 6, draw.PyramidGlyph{})
	}
	c.X.Min = frame.Left()
	c.X.Max = frame.Right()
	c.Y.Min = frame.Bottom()
	c.Y.Max = frame.Top()
	return c
}

// mapFrame closes in on the station, the tracks and the terminals under the airspace. With no track it is the whole airspace.
func (s *summary) mapFrame(airspace orb.Bound) orb.Bound {
	flown := orb.MultiPoint{{}}
	for _, d := range s.drones {
		for _, f := range d.track.fixes {
			flown = append(flown, orb.Point{f.at.EastM, f.at.NorthM})
		}
	}
	frame := flown.Bound()
	margin := 0.08
	for _, t := range s.terminals {
		if at := (orb.Point{t.last.Position.EastM, t.last.Position.NorthM}); airspace.Contains(at) {
			frame = frame.Extend(at)
		}
	}
	if len(flown) == 1 {
		frame = airspace.Extend(orb.Point{})
		margin = 0.02
	}
	return frame.Pad(max(30, margin*max(frame.Right()-frame.Left(), frame.Top()-frame.Bottom())))
}
