package chart

import (
	"image/color"
	"math"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// label is a mark's reach and its text, if it has one.
type label struct {
	at     plotter.XY
	radius vg.Length
	text   string
	ink    color.Color
}

// labels sets each text beside its mark, on the side and line where it covers least.
type labels []label

func (all labels) Plot(c draw.Canvas, p *plot.Plot) {
	const linePt = 12
	toX, toY := p.Transforms(&c)
	var taken []vg.Rectangle
	for _, l := range all {
		at, reach := vg.Point{X: toX(l.at.X), Y: toY(l.at.Y)}, vg.Point{X: l.radius, Y: l.radius}
		taken = append(taken, vg.Rectangle{Min: at.Sub(reach), Max: at.Add(reach)})
	}
	for _, l := range all {
		if l.text == "" {
			continue
		}
		style := lettering(p.TextHandler, 9, l.ink)
		size := vg.Point{X: style.Width(l.text) + 4, Y: linePt}
		best, least := vg.Rectangle{}, math.Inf(1)
		for _, line := range []vg.Length{0, -1, 1, -2, 2} {
			for _, offset := range []vg.Length{l.radius + 1, -l.radius - 1 - size.X} {
				corner := vg.Point{X: toX(l.at.X) + offset, Y: toY(l.at.Y) + (line-0.5)*linePt}
				box := vg.Rectangle{Min: corner, Max: corner.Add(size)}
				// A label far from its mark is as hard to read as one that covers a little.
				cost := float64(line*line) * 4
				for _, other := range taken {
					cost += sharedArea(box, other)
				}
				cost += float64(size.X*size.Y) - sharedArea(box, c.Rectangle)
				if cost < least-0.01 {
					best, least = box, cost
				}
			}
		}
		taken = append(taken, best)
		c.SetColor(color.NRGBA{0xff, 0xff, 0xff, 0xd0})
		c.Fill(best.Path())
		c.FillText(style, best.Min.Add(vg.Point{X: 2, Y: 2}), l.text)
	}
}

func sharedArea(a, b vg.Rectangle) float64 {
	width := min(a.Max.X, b.Max.X) - max(a.Min.X, b.Min.X)
	height := min(a.Max.Y, b.Max.Y) - max(a.Min.Y, b.Min.Y)
	return float64(max(0, width) * max(0, height))
}
