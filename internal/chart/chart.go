package chart

import (
	"math"
	"strconv"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// Chart is a plot with its title, note and legend above the data, where they hide nothing.
type Chart struct {
	*plot.Plot
	// Note is a line of context under the title.
	Note string
	// EqualScale gives both axes the same units per point, as a map needs.
	EqualScale bool

	title  string
	legend []legendEntry
	series int
}

type legendEntry struct {
	name   string
	thumbs []plot.Thumbnailer
}

// New returns an empty chart. Axis labels should carry their unit.
func New(title, xLabel, yLabel string) *Chart {
	p := plot.New()
	p.X.Label.Text, p.Y.Label.Text = xLabel, yLabel
	for _, axis := range []*plot.Axis{&p.X, &p.Y} {
		axis.Label.TextStyle.Font, axis.Label.TextStyle.Color = lettering(p.TextHandler, 10, Ink).Font, Ink
		axis.Tick.Label.Font, axis.Tick.Label.Color = lettering(p.TextHandler, 9, Grey).Font, Grey
		axis.Color, axis.Tick.Color = Grey, Grey
		axis.Label.Padding, axis.Tick.Length = 6, 4
		axis.Tick.Marker = RoundTicks{}
	}
	grid := plotter.NewGrid()
	grid.Vertical.Color, grid.Horizontal.Color = faint, faint
	p.Add(grid)
	return &Chart{Plot: p, title: title}
}

// Line adds the next series. Points that are not finite are left out, and a short series gets marks.
func (c *Chart) Line(name string, points plotter.XYs) *plotter.Line {
	const mostMarks = 24
	line := &plotter.Line{LineStyle: Stroke(c.series)}
	for _, p := range points {
		if plotter.CheckFloats(p.X, p.Y) == nil {
			line.XYs = append(line.XYs, p)
		}
	}
	c.Add(line)
	thumbs := []plot.Thumbnailer{line}
	if len(line.XYs) <= mostMarks {
		marks := &plotter.Scatter{XYs: line.XYs, GlyphStyle: mark(c.series)}
		c.Add(marks)
		thumbs = append(thumbs, marks)
	}
	c.Explain(name, thumbs...)
	c.series++
	return line
}

// Band shades from spread below to spread above each point, in the colour of the next Line.
// It adds nothing if a value is not finite.
func (c *Chart) Band(points plotter.XYs, spread []float64) {
	ring := make(plotter.XYs, 2*len(points))
	for i, p := range points {
		ring[i], ring[len(ring)-1-i] = plotter.XY{X: p.X, Y: p.Y - spread[i]}, plotter.XY{X: p.X, Y: p.Y + spread[i]}
	}
	if band, err := plotter.NewPolygon(ring); err == nil && len(ring) > 0 {
		band.Color, band.Width = translucent(Color(c.series), 0x28), 0
		c.Add(band)
	}
}

// Limit adds a level line across the chart, such as a bound that the series must keep.
func (c *Chart) Limit(name string, y float64) {
	level := plotter.NewFunction(func(float64) float64 { return y })
	level.LineStyle = draw.LineStyle{Color: Ink, Width: 0.8, Dashes: []vg.Length{3, 3}}
	c.Add(level)
	c.Y.Min, c.Y.Max = min(c.Y.Min, y), max(c.Y.Max, y)
	c.Explain(name, level)
}

// Explain adds a legend entry, unless name is empty.
func (c *Chart) Explain(name string, thumbs ...plot.Thumbnailer) {
	if name != "" {
		c.legend = append(c.legend, legendEntry{name, thumbs})
	}
}

func (c *Chart) draw(canvas draw.Canvas) {
	const marginPt, thumbPt, rowPt = 12, 22, 15
	canvas = draw.Crop(canvas, marginPt, -marginPt, marginPt, -marginPt)
	at := vg.Point{X: canvas.Min.X, Y: canvas.Max.Y - 12}
	canvas.FillText(lettering(c.TextHandler, 13, Ink), at, c.title)
	if c.Note != "" {
		at.Y -= rowPt
		canvas.FillText(lettering(c.TextHandler, 9.5, Grey), at, c.Note)
	}
	style := lettering(c.TextHandler, 9.5, Ink)
	for i, entry := range c.legend {
		width := thumbPt + 5 + style.Width(entry.name)
		if i == 0 || at.X+width > canvas.Max.X {
			at = vg.Point{X: canvas.Min.X, Y: at.Y - rowPt - 3}
		}
		box := draw.Canvas{Canvas: canvas.Canvas, Rectangle: vg.Rectangle{Min: at, Max: at.Add(vg.Point{X: thumbPt, Y: 9})}}
		for _, thumb := range entry.thumbs {
			thumb.Thumbnail(&box)
		}
		canvas.FillText(style, at.Add(vg.Point{X: thumbPt + 5}), entry.name)
		at.X += width + 14
	}
	canvas.Max.Y = at.Y - 12
	if c.EqualScale {
		c.equalize(canvas)
	}
	c.Draw(canvas)
}

// equalize widens whichever axis is cramped. New tick labels shift the frame, so it goes round again.
func (c *Chart) equalize(canvas draw.Canvas) {
	for range 3 {
		area := c.DataCanvas(canvas)
		width, height := float64(area.Size().X), float64(area.Size().Y)
		scale := max((c.X.Max-c.X.Min)/width, (c.Y.Max-c.Y.Min)/height)
		midX, midY := (c.X.Min+c.X.Max)/2, (c.Y.Min+c.Y.Max)/2
		c.X.Min, c.X.Max = midX-scale*width/2, midX+scale*width/2
		c.Y.Min, c.Y.Max = midY-scale*height/2, midY+scale*height/2
	}
}

// RoundTicks marks an axis at multiples of 1, 2 or 5 times a power of ten.
type RoundTicks struct {
	// Whole keeps to whole numbers, for counts.
	Whole bool
}

// Ticks implements plot.Ticker.
func (r RoundTicks) Ticks(low, high float64) []plot.Tick {
	const mostSteps = 9
	rough := (high - low) / mostSteps
	if r.Whole {
		rough = max(rough, 1)
	}
	power := math.Floor(math.Log10(rough))
	step := math.Pow(10, power)
	for _, factor := range []float64{1, 2, 5, 10} {
		if step*factor >= rough {
			step *= factor
			break
		}
	}
	decimals := max(0, -int(math.Floor(math.Log10(step)+1e-9)))
	var ticks []plot.Tick
	for i := range mostSteps + 2 {
		if value := (math.Ceil(low/step-1e-9) + float64(i)) * step; value <= high+step*1e-9 {
			ticks = append(ticks, plot.Tick{Value: value, Label: strconv.FormatFloat(value+0, 'f', decimals, 64)})
		}
	}
	return ticks
}
