package chart

import (
	"fmt"
	"image/color"
	"slices"

	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg/draw"

	"github.com/dbsd-project/dbsd/internal/files/terrain"
)

// Profile draws the ground between two antennas from the side.
func Profile(title string, p terrain.Profile) Figure {
	c := New(title, "Distance (m)", "Height above sea level (m)")
	c.Note = fmt.Sprintf("%.1f dB of diffraction loss at %g MHz", p.DiffractionDB, p.CarrierMHz)
	var ground, top, line plotter.XYs
	for _, s := range p.Samples {
		ground = append(ground, plotter.XY{X: s.DistanceM, Y: s.GroundMSLM})
		top = append(top, plotter.XY{X: s.DistanceM, Y: s.GroundMSLM + s.ObstacleM})
		line = append(line, plotter.XY{X: s.DistanceM, Y: s.LineMSLM})
	}
	// The fills reach down to the axis, and the ground's hides the obstacles' below it.
	if slices.ContainsFunc(p.Samples, func(s terrain.Sample) bool { return s.ObstacleM > 0 }) {
		obstacles := &plotter.Line{XYs: top, FillColor: Orange}
		c.Add(obstacles)
		c.Explain("Obstacles", obstacles)
	}
	earth := &plotter.Line{XYs: ground, FillColor: color.NRGBA{0xcc, 0xcc, 0xcc, 0xff}, LineStyle: draw.LineStyle{Color: Grey, Width: 0.8}}
	ray := &plotter.Line{XYs: line, LineStyle: Stroke(0)}
	c.Add(earth, ray)
	c.Explain("Ground", earth)
	c.Explain("Direct line", ray)
	c.marks("Antenna", plotter.XYs{line[0], line[len(line)-1]}, draw.GlyphStyle{Color: Blue, Radius: 3.5, Shape: draw.CircleGlyph{}})
	marginM := 0.08 * max(10, c.Y.Max-c.Y.Min)
	c.Y.Min -= marginM
	c.Y.Max += marginM
	return Figure{640, 340, []*Chart{c}}
}
