package chart

import (
	"fmt"
	"image"
	"image/color"
	"math"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/dbsd-project/dbsd/geo"
	"github.com/dbsd-project/dbsd/planner"
)

// reliefPixels is the width of a picture that fills a map.
const reliefPixels = 700

var (
	lowland  = color.NRGBA{R: 0xe6, G: 0xef, B: 0xdc, A: 0xff}
	highland = color.NRGBA{R: 0xdc, G: 0xbf, B: 0x98, A: 0xff}
	building = color.NRGBA{R: 0xb4, G: 0xb0, B: 0xb0, A: 0xff}
)

// overlay colours every place of a map, as far as its axes reach when it is drawn.
type overlay struct {
	pixels int
	paint  func(p geo.Point, pixelM float64) color.NRGBA
}

// Plot implements plot.Plotter.
func (o overlay) Plot(canvas draw.Canvas, p *plot.Plot) {
	pixelM := (p.X.Max - p.X.Min) / float64(o.pixels)
	rows := max(1, int(math.Round((p.Y.Max-p.Y.Min)/pixelM)))
	picture := image.NewNRGBA(image.Rect(0, 0, o.pixels, rows))
	for row := range rows {
		northM := p.Y.Max - (float64(row)+0.5)/float64(rows)*(p.Y.Max-p.Y.Min)
		for column := range o.pixels {
			picture.SetNRGBA(column, row, o.paint(geo.Point{EastM: p.X.Min + (float64(column)+0.5)*pixelM, NorthM: northM}, pixelM))
		}
	}
	canvas.DrawImage(vg.Rectangle{Min: canvas.Min, Max: canvas.Max}, picture)
}

// relief is a terrain, tinted by height between two bounds and lit from the north-west.
type relief struct {
	terrain               planner.Terrain
	lowUpM, highUpM       float64
	hasGaps, hasObstacles bool
}

func newRelief(terrain planner.Terrain, space geo.Airspace) relief {
	const steps = 100
	r := relief{terrain: terrain, lowUpM: math.Inf(1), highUpM: math.Inf(-1)}
	low, high := space.Bounds()
	for i := range steps * steps {
		p := geo.Point{EastM: low.Lerp(high, float64(i%steps)/(steps-1)).EastM, NorthM: low.Lerp(high, float64(i/steps)/(steps-1)).NorthM}
		if upM, known := terrain.GroundUpM(p); known {
			r.lowUpM = min(r.lowUpM, upM)
			r.highUpM = max(r.highUpM, upM)
			r.hasObstacles = r.hasObstacles || r.paint(p, 1) == building
		} else {
			r.hasGaps = true
		}
	}
	return r
}

// paint leaves unknown ground white.
func (r relief) paint(p geo.Point, pixelM float64) color.NRGBA {
	const leastObstacleM = 2
	for _, grid := range r.terrain {
		upM, known := grid.GroundUpM(p)
		litUpM, litKnown := grid.GroundUpM(p.Add(geo.Point{EastM: -pixelM, NorthM: pixelM}))
		if !known || !litKnown {
			continue
		}
		if roofUpM, _ := grid.SurfaceUpM(p); roofUpM > upM+leastObstacleM {
			return building
		}
		height := min(max((upM-r.lowUpM)/max(r.highUpM-r.lowUpM, 1), 0), 1)
		light := 0.92 + 0.14*math.Tanh(1.5*(upM-litUpM)/pixelM)
		mix := func(low, high uint8) uint8 {
			return uint8(min(255, light*(float64(low)+height*(float64(high)-float64(low)))))
		}
		return color.NRGBA{R: mix(lowland.R, highland.R), G: mix(lowland.G, highland.G), B: mix(lowland.B, highland.B), A: 0xff}
	}
	return color.NRGBA{R: 0xff, G: 0xff, B: 0xff, A: 0xff}
}

// shadeRelief draws a terrain, if there is one. It must come before what lies on it.
func (c *Chart) shadeRelief(terrain planner.Terrain, space geo.Airspace) {
	r := newRelief(terrain, space)
	if r.lowUpM > r.highUpM {
		return
	}
	c.Add(overlay{reliefPixels, r.paint})
	c.Explain(fmt.Sprintf("Ground, from %+d m", int(math.Round(r.lowUpM))), &plotter.Polygon{Color: lowland})
	c.Explain(fmt.Sprintf("to %+d m above the site", int(math.Round(r.highUpM))), &plotter.Polygon{Color: highland})
	if r.hasObstacles {
		c.Explain("Obstacle", &plotter.Polygon{Color: building})
	}
	if r.hasGaps {
		c.Explain("Unknown ground", &plotter.Polygon{Color: color.White, LineStyle: draw.LineStyle{Color: Grey, Width: 0.5}})
	}
}

// shadeClosed darkens the places of an airspace that a terrain closes.
func (c *Chart) shadeClosed(space geo.Airspace, closed func(geo.Point) bool) {
	const pixels = 250
	shade := translucent(Purple, 0x78)
	c.Add(overlay{pixels, func(p geo.Point, _ float64) color.NRGBA {
		if space.Boundary.DepthM(p) >= 0 && closed(p) {
			return shade
		}
		return color.NRGBA{}
	}})
	c.Explain("Closed by the terrain", &plotter.Polygon{Color: shade})
}
