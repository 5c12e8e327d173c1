package terrain

import (
	"math"

	"github.com/dbsd-project/dbsd/geo"
)

// A height outside this range marks a void, whatever the file says: many lose their no-data value on the way.
const (
	lowestGroundM  = -500
	highestGroundM = 9000
)

// coverage is what the files so far say of a cell.
type coverage uint8

const (
	// partial cells lie across the edges of files, or outside them.
	partial coverage = iota
	holed
	// whole cells lie in one file and touch no void of it, so later files do not count.
	whole
)

// groundLayer gathers the ground from one file after another.
type groundLayer struct {
	layout
	upM        []float32 // by node
	voidIn     []uint8
	highestUpM []float32 // by cell
	coverage   []coverage
}

func newGroundLayer(l layout) *groundLayer {
	return &groundLayer{l, filled(l.nodes(), void), make([]uint8, l.nodes()), filled(l.cells(), float32(math.Inf(-1))), make([]coverage, l.cells())}
}

func filled(count int, value float32) []float32 {
	values := make([]float32, count)
	for i := range values {
		values[i] = value
	}
	return values
}

// add takes from a raster what earlier files left open. The number tells the file in voidIn.
func (g *groundLayer) add(r *raster, number uint8) error {
	patches := g.patches(r)
	if len(patches) == 0 {
		return nil
	}
	w, err := readWindow(r, patches)
	if err != nil {
		return err
	}
	for _, s := range w.spans {
		for i, heightM := range s.values {
			if heightM < lowestGroundM || heightM > highestGroundM {
				s.values[i] = void
			}
		}
	}
	g.sweep(patches, func(node int, at xy) {
		if !isVoid(g.upM[node]) || !r.holds(at, at) {
			return
		}
		if own := w.nearest(at); isVoid(own) {
			g.voidIn[node] = number
		} else {
			g.upM[node] = float32(w.bilinear(at, own) - g.site.AltMSLM)
			g.voidIn[node] = 0
		}
	}, func(cell int, low, high xy) {
		if g.coverage[cell] == whole || !r.overlaps(low, high) {
			return
		}
		highestM, hasVoid := w.highestPixel(low, high)
		if highestM >= lowestGroundM {
			upM := max(float64(highestM), w.highestSlope(low, high, highestM)) - g.site.AltMSLM
			g.highestUpM[cell] = max(g.highestUpM[cell], roundedUp(upM))
		}
		if hasVoid {
			g.coverage[cell] = holed
		} else if r.holds(low, high) {
			g.coverage[cell] = whole
		}
	})
	return nil
}

func roundedUp(value float64) float32 { return math.Nextafter32(float32(value), float32(math.Inf(1))) }

// grid closes the cells with a void. A cell across the edges of files is closed unless all its nodes are known.
func (g *groundLayer) grid() geo.TerrainGrid {
	for cell, c := range g.coverage {
		if c == holed {
			g.highestUpM[cell] = void
		}
	}
	return geo.TerrainGrid{Origin: g.origin, Step: g.step, Columns: g.columns, Rows: g.rows, GroundUpM: g.upM, HighestUpM: g.highestUpM}
}
