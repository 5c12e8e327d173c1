package radio

import "github.com/dbsd-project/dbsd/geo"

// Terrain is grids of the same land, the finest first.
type Terrain []*geo.Terrain

// GroundUpM returns the height of the ground below p on the first grid that knows it.
func (t Terrain) GroundUpM(p geo.Point) (upM float64, known bool) {
	for _, grid := range t {
		if upM, known := grid.GroundUpM(p); known {
			return upM, true
		}
	}
	return 0, false
}

// Link returns the first grid that knows the ground at both ends, or nil. The ends come back as high above
// that grid's ground as they are above the finest, since a coarse grid could bury a mast.
func (t Terrain) Link(from, to geo.Point) (grid *geo.Terrain, fromOnGrid, toOnGrid geo.Point) {
	for i, grid := range t {
		fromUpM, fromKnown := grid.GroundUpM(from)
		toUpM, toKnown := grid.GroundUpM(to)
		if fromKnown && toKnown {
			return grid, t[:i].rebased(from, fromUpM), t[:i].rebased(to, toUpM)
		}
	}
	return nil, from, to
}

func (t Terrain) rebased(p geo.Point, groundUpM float64) geo.Point {
	if ownUpM, known := t.GroundUpM(p); known {
		p.UpM += groundUpM - ownUpM
	}
	return p
}

// DiffractionDB is the loss by the ground that is known. It is 0 if that under either end is not.
func (t Terrain) DiffractionDB(from, to geo.Point, carrierMHz float64) (lossDB float64, known bool) {
	grid, from, to := t.Link(from, to)
	if grid == nil {
		return 0, false
	}
	return grid.DiffractionDB(from, to, carrierMHz)
}
