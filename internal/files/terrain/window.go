package terrain

import (
	"fmt"
	"math"
)

const maxWindowPixels = 32 << 20

var void = float32(math.NaN())

// window holds the pixels that are needed of a raster: one span of each row, so that a slanting path takes little.
type window struct {
	columns, rows int // of the raster
	firstRow      int
	spans         []span
}

type span struct {
	first, end int
	values     []float32
}

// readWindow reads the pixels under the patches, of which there must be one, and their neighbours.
func readWindow(r *raster, patches []patch) (*window, error) {
	w := &window{columns: r.columns, rows: r.rows, firstRow: r.rows}
	lastRow := 0
	for i := range patches {
		low, high := patches[i].box()
		w.firstRow = min(w.firstRow, w.rowAt(low.y-1))
		lastRow = max(lastRow, w.rowAt(high.y+1))
	}
	w.spans = make([]span, lastRow-w.firstRow+1)
	for i := range patches {
		low, high := patches[i].box()
		first, end := w.columnAt(low.x-1), w.columnAt(high.x+1)+1
		for row := w.rowAt(low.y - 1); row <= w.rowAt(high.y+1); row++ {
			s := &w.spans[row-w.firstRow]
			if s.end == 0 {
				s.first = first
			}
			s.first = min(s.first, first)
			s.end = max(s.end, end)
		}
	}
	pixels := 0
	for _, s := range w.spans {
		pixels += s.end - s.first
	}
	if pixels > maxWindowPixels {
		return nil, fmt.Errorf("%d million of its pixels are needed, and the limit is %d million; "+
			"make it coarser, as with `gdalwarp -r max -tr SIZE SIZE`", pixels>>20, maxWindowPixels>>20)
	}
	values := make([]float32, pixels)
	for i := range values {
		values[i] = void
	}
	for i := range w.spans {
		s := &w.spans[i]
		s.values = values[:s.end-s.first]
		values = values[s.end-s.first:]
	}
	return w, r.fill(w)
}

func (w *window) columnAt(x float64) int { return clampedIndex(x, w.columns) }
func (w *window) rowAt(y float64) int    { return clampedIndex(y, w.rows) }

func clampedIndex(at float64, count int) int {
	switch {
	case at >= float64(count):
		return count - 1
	case at > 0:
		return int(at)
	}
	return 0
}

// span returns what is needed of a row, which may be nothing.
func (w *window) span(row int) span {
	if row < w.firstRow || row >= w.firstRow+len(w.spans) {
		return span{}
	}
	return w.spans[row-w.firstRow]
}

func (w *window) at(column, row int) float32 {
	s := &w.spans[row-w.firstRow]
	return s.values[column-s.first]
}

func (w *window) nearest(p xy) float32 { return w.at(w.columnAt(p.x), w.rowAt(p.y)) }

// bilinear interpolates between the centres of pixels, and takes fallback for a void among them.
func (w *window) bilinear(p xy, fallback float32) float64 {
	left, top := math.Floor(p.x-0.5), math.Floor(p.y-0.5)
	across, down := p.x-0.5-left, p.y-0.5-top
	column0, column1, row0, row1 := w.columnAt(left), w.columnAt(left+1), w.rowAt(top), w.rowAt(top+1)
	value := func(column, row int) float64 {
		if v := w.at(column, row); !isVoid(v) {
			return float64(v)
		}
		return float64(fallback)
	}
	upper := value(column0, row0)*(1-across) + value(column1, row0)*across
	lower := value(column0, row1)*(1-across) + value(column1, row1)*across
	return upper*(1-down) + lower*down
}

// highestPixel returns the highest of the pixels that a box touches, or -Inf, and whether one is a void.
func (w *window) highestPixel(low, high xy) (highest float32, hasVoid bool) {
	highest = float32(math.Inf(-1))
	first, last := w.columnAt(low.x), w.columnAt(high.x)
	for row := w.rowAt(low.y); row <= w.rowAt(high.y); row++ {
		s := &w.spans[row-w.firstRow]
		for _, value := range s.values[first-s.first : last-s.first+1] {
			if value > highest {
				highest = value
			}
			hasVoid = hasVoid || isVoid(value)
		}
	}
	return highest, hasVoid
}

// highestSlope returns the highest that bilinear gives on a box's rim, which is where a higher pixel outside
// can lift the ground above the pixels inside. Along the rim it bends only in line with the centres of pixels.
func (w *window) highestSlope(low, high xy, fallback float32) float64 {
	low = xy{max(low.x, 0), max(low.y, 0)}
	high = xy{min(high.x, float64(w.columns)), min(high.y, float64(w.rows))}
	highest := max(w.bilinear(low, fallback), w.bilinear(high, fallback), w.bilinear(xy{low.x, high.y}, fallback), w.bilinear(xy{high.x, low.y}, fallback))
	for x := math.Ceil(low.x-0.5) + 0.5; x < high.x; x++ {
		highest = max(highest, w.bilinear(xy{x, low.y}, fallback), w.bilinear(xy{x, high.y}, fallback))
	}
	for y := math.Ceil(low.y-0.5) + 0.5; y < high.y; y++ {
		highest = max(highest, w.bilinear(xy{low.x, y}, fallback), w.bilinear(xy{high.x, y}, fallback))
	}
	return highest
}

func isVoid(value float32) bool { return math.IsNaN(float64(value)) }
