package learn

import "github.com/dbsd-project/dbsd/geo"

// raster is a dense copy of part of a layer, for quick reading. Beyond its edges it is zero.
type raster struct {
	origin        geo.Point
	cellM         float64
	columns, rows int
	valuesDB      []float32
}

// raster copies a layer between two corners. A wide area is thinned out to a fixed size.
func (m *Model) raster(l layer, kind Kind, low, high geo.Point, nowS float64) raster {
	const maxSide = 64
	west, _ := split(low.EastM / l.cellM)
	south, _ := split(low.NorthM / l.cellM)
	stride := 1 + int(max(high.EastM-low.EastM, high.NorthM-low.NorthM)/l.cellM/maxSide)
	r := raster{origin: geo.Point{EastM: float64(west) * l.cellM, NorthM: float64(south) * l.cellM}, cellM: float64(stride) * l.cellM}
	r.columns = 2 + int((high.EastM-r.origin.EastM)/r.cellM)
	r.rows = 2 + int((high.NorthM-r.origin.NorthM)/r.cellM)
	r.valuesDB = make([]float32, r.columns*r.rows)
	for i := range r.valuesDB {
		mean, _ := m.memory.Beliefs.get(l.term(kind, cellIndex(west+i%r.columns*stride, south+i/r.columns*stride), 1), nowS)
		r.valuesDB[i] = float32(mean)
	}
	return r
}

func (r *raster) at(p geo.Point) float64 {
	x, y := (p.EastM-r.origin.EastM)/r.cellM, (p.NorthM-r.origin.NorthM)/r.cellM
	if !(x >= 0 && y >= 0 && x < float64(r.columns-1) && y < float64(r.rows-1)) {
		return 0
	}
	column, row := int(x), int(y)
	east, north := float32(x-float64(column)), float32(y-float64(row))
	below := r.valuesDB[row*r.columns+column:]
	above := below[r.columns:]
	south := below[0] + east*(below[1]-below[0])
	return float64(south + north*(above[0]+east*(above[1]-above[0])-south))
}
