package report

import (
	"bytes"
	"fmt"
	"html/template"
	"math"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/dbsd-project/dbsd/internal/chart"
	"github.com/dbsd-project/dbsd/internal/daemon/view"
	"github.com/dbsd-project/dbsd/internal/flightlog/record"
)

// The widths of the page's plots, in points.
const (
	widePt = 840
	halfPt = 412
)

// figure is a plot, or the reason why there is none.
type figure struct {
	Title, Missing string
	SVG            template.HTML
}

type figures struct{ Service, Tracks, Height, AboveGround, Battery, Separation, ModelError figure }

func (s *summary) figures() (f figures, err error) {
	render := func(title, missing string, width, height vg.Length, build func(title string) *chart.Chart) figure {
		c := build(title)
		if c == nil || err != nil {
			return figure{Title: title, Missing: missing}
		}
		var svg []byte
		svg, err = chart.Figure{Width: width, Height: height, Charts: []*chart.Chart{c}}.Render(chart.SVG)
		// The plot library escapes every text that it sets.
		return figure{Title: title, SVG: template.HTML(svg[max(0, bytes.Index(svg, []byte("<svg"))):])}
	}
	legendPt := vg.Length(18 * (len(s.drones) / 7))
	f.Service = render("Service", "No allocation was recorded.", widePt, 270, s.servicePlot)
	f.Tracks = render("Tracks", "No state was recorded.", halfPt, 470+2*legendPt, s.tracksPlot)
	f.Height = render("Height", "No position was recorded.", halfPt, 229+legendPt, s.heightPlot)
	if s.knowsGround() {
		f.AboveGround = render("Height above the ground", "", halfPt, 229+legendPt, s.aboveGroundPlot)
	}
	f.Battery = render("Battery", "No charge was recorded.", halfPt, 229+legendPt, s.batteryPlot)
	f.Separation = render("Separation", "No two drones were seen in the air together.", halfPt, 229, s.separationPlot)
	f.ModelError = render("Model error", "None was measured: that takes channel reports.", halfPt, 229, s.modelErrorPlot)
	return f, err
}

// curve is a trace as it is drawn.
type curve struct {
	name  string
	trace *trace
	style draw.LineStyle
}

// overTime plots the curves over the whole flight, from zero up. It returns nil if all are empty.
func (s *summary) overTime(title, unit string, curves ...curve) *chart.Chart {
	curves = slices.DeleteFunc(curves, func(c curve) bool { return c.trace.empty() })
	if len(curves) == 0 {
		return nil
	}
	c := chart.New(title, "", unit)
	for _, curve := range curves {
		for _, run := range curve.trace.runs {
			addLine(c, slices.Compact(slices.Clone(run)), curve.style)
		}
		c.Explain(curve.name, &plotter.Line{LineStyle: curve.style})
	}
	c.X.Min = 0
	c.X.Max = max(s.endS, 1)
	c.X.Tick.Marker = plot.TickerFunc(clockTicks)
	c.Y.Min, c.Y.Max = min(0, c.Y.Min), max(1.05*c.Y.Max, 1)
	return c
}

// addLine draws a lone point as a dot.
func addLine(c *chart.Chart, points plotter.XYs, style draw.LineStyle) {
	if len(points) == 1 {
		c.Add(&plotter.Scatter{XYs: points, GlyphStyle: draw.GlyphStyle{Color: style.Color, Radius: 2, Shape: draw.CircleGlyph{}}})
	} else {
		c.Add(&plotter.Line{XYs: points, LineStyle: style})
	}
}

// shortName is a drone's id as it fits a legend or a lane.
func (s *summary) shortName(id string) string {
	ids := make([]string, len(s.drones))
	for i, d := range s.drones {
		ids[i] = d.id
	}
	return chart.ShortName(id, ids)
}

// clockTicks marks round times since the start.
func clockTicks(_, endS float64) (ticks []plot.Tick) {
	const maxSteps = 7
	stepS := 3600 * math.Ceil(endS/maxSteps/3600)
	for _, round := range []float64{1800, 900, 600, 300, 120, 60, 30, 15, 10, 5, 2, 1} {
		if endS <= maxSteps*round {
			stepS = round
		}
	}
	for atS := 0.0; atS <= endS; atS += stepS {
		ticks = append(ticks, plot.Tick{Value: atS, Label: record.Clock(atS)})
	}
	return ticks
}

func (s *summary) servicePlot(title string) *chart.Chart {
	title += ", as allocated"
	if !s.measured.empty() {
		title += " and as measured"
	}
	return s.overTime(title, "Mbit/s",
		curve{"Served", &s.served, draw.LineStyle{Color: chart.Blue, Width: 2}},
		curve{"Measured", &s.measured, draw.LineStyle{Color: chart.Green, Width: 1.2}},
		curve{"With no drones", &s.noDrones, draw.LineStyle{Color: chart.Vermillion, Width: 1.4, Dashes: []vg.Length{2, 2}}},
		curve{"Demand", &s.demand, draw.LineStyle{Color: chart.Ink, Width: 1, Dashes: []vg.Length{6, 3}}})
}

func (s *summary) perDrone(of func(*drone) *trace) (curves []curve) {
	for i, d := range s.drones {
		curves = append(curves, curve{s.shortName(d.id), of(d), chart.Stroke(i)})
	}
	return curves
}

func (s *summary) heightPlot(title string) *chart.Chart {
	c := s.overTime(title, "Above the site (m)", s.perDrone(func(d *drone) *trace { return &d.height })...)
	if c != nil && s.last.Heights != view.FromGround {
		s.addCeiling(c)
	}
	return c
}

func (s *summary) knowsGround() bool {
	return slices.ContainsFunc(s.drones, func(d *drone) bool { return !d.aboveGround.empty() })
}

func (s *summary) aboveGroundPlot(title string) *chart.Chart {
	c := s.overTime(title, "Above the ground (m)", s.perDrone(func(d *drone) *trace { return &d.aboveGround })...)
	if s.last.Heights == view.FromGround {
		s.addCeiling(c)
	}
	return c
}

func (s *summary) addCeiling(c *chart.Chart) {
	ceilingM := s.last.Airspace.CeilingM
	c.Limit(fmt.Sprintf("Ceiling, %g m", ceilingM), ceilingM)
	c.Y.Max = max(c.Y.Max, 1.05*ceilingM)
}

func (s *summary) batteryPlot(title string) *chart.Chart {
	c := s.overTime(title, "Charge (%)", s.perDrone(func(d *drone) *trace { return &d.battery })...)
	if c != nil {
		c.Y.Max = 102
	}
	return c
}

func (s *summary) separationPlot(title string) *chart.Chart {
	c := s.overTime(title, "Distance (m)", curve{"Closest two in the air", &s.separation, chart.Stroke(0)})
	if limitM := s.last.Safety.MinSeparationM; c != nil {
		c.Limit(fmt.Sprintf("Limit, %g m", limitM), limitM)
		c.Y.Max = max(c.Y.Max, 1.2*limitM)
	}
	return c
}

func (s *summary) modelErrorPlot(title string) *chart.Chart {
	return s.overTime(title, "RMS miss of reports (dB)",
		curve{"Learned channel", &s.learnedError, chart.Stroke(0)}, curve{"Plain model", &s.modelError, chart.Stroke(1)})
}
