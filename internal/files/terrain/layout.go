package terrain

import "github.com/dbsd-project/dbsd/geo"

// xy is a place in a grid's cells or in a raster's pixels. Pixel 0 reaches from 0 to 1.
type xy struct{ x, y float64 }

func (p xy) lerp(q xy, share float64) xy { return xy{p.x + share*(q.x-p.x), p.y + share*(q.y-p.y)} }

// boxAround returns the lowest and highest corner of the box around a quadrilateral.
func boxAround(a, b, c, d xy) (low, high xy) {
	return xy{min(a.x, b.x, c.x, d.x), min(a.y, b.y, c.y, d.y)}, xy{max(a.x, b.x, c.x, d.x), max(a.y, b.y, c.y, d.y)}
}

// layout is where the nodes of a geo.TerrainGrid lie.
type layout struct {
	site          geo.Site
	origin, step  geo.Point
	columns, rows int
}

func (l layout) left() geo.Point { return geo.Point{EastM: -l.step.NorthM, NorthM: l.step.EastM} }

func (l layout) place(column, row int) geo.Point {
	return l.origin.Add(l.step.Scale(float64(column))).Add(l.left().Scale(float64(row)))
}

func (l layout) inCells(p geo.Point) xy {
	d := p.Sub(l.origin).Scale(1 / l.step.Dot(l.step))
	return xy{d.Dot(l.step), d.Dot(l.left())}
}

func (l layout) nodes() int { return l.columns * l.rows }
func (l layout) cells() int { return (l.columns - 1) * (l.rows - 1) }

// patch is a block of the grid that is small enough for pixels to be linear in it, to within centimetres.
type patch struct {
	column, row, columns, rows int // in cells
	corners                    [4]xy
}

// pixel returns where a node lies, counted from the patch's first.
func (p *patch) pixel(column, row int) xy {
	across := float64(column) / float64(p.columns)
	return p.corners[0].lerp(p.corners[1], across).lerp(p.corners[2].lerp(p.corners[3], across), float64(row)/float64(p.rows))
}

func (p *patch) box() (low, high xy) {
	return boxAround(p.corners[0], p.corners[1], p.corners[2], p.corners[3])
}

// patches cuts the grid up, so that few places need projecting, and returns the patches that reach the raster.
func (l layout) patches(r *raster) []patch {
	const patchM, mostCells = 600, 64
	const wildPixels = 1e9 // a projection breaks down far from its area
	side := int(max(1, min(mostCells, patchM/l.step.NormM())))
	toPixel := r.locator(l.site.LonDeg)
	line := func(row int) (pixels []xy) {
		for column := 0; column < l.columns-1+side; column += side {
			pixels = append(pixels, toPixel(l.site.ToGlobal(l.place(min(column, l.columns-1), row))))
		}
		return pixels
	}
	patches := make([]patch, 0, (l.columns/side+1)*(l.rows/side+1))
	near := line(0)
	for row := 0; row < l.rows-1; row += side {
		rows := min(side, l.rows-1-row)
		far := line(row + rows)
		for i := range len(near) - 1 {
			p := patch{i * side, row, min(side, l.columns-1-i*side), rows, [4]xy{near[i], near[i+1], far[i], far[i+1]}}
			low, high := p.box()
			if r.overlaps(low, high) && high.x-low.x+high.y-low.y < wildPixels {
				patches = append(patches, p)
			}
		}
		near = far
	}
	return patches
}

// sweep visits each node of the patches with its pixel, and each cell with the box of pixels around it.
// A node on a patch's edge is visited more than once.
func (l layout) sweep(patches []patch, node func(index int, at xy), cell func(index int, low, high xy)) {
	for i := range patches {
		p := &patches[i]
		for row := range p.rows + 1 {
			for column := range p.columns + 1 {
				at := p.pixel(column, row)
				node((p.row+row)*l.columns+p.column+column, at)
				if row < p.rows && column < p.columns {
					low, high := boxAround(at, p.pixel(column+1, row), p.pixel(column, row+1), p.pixel(column+1, row+1))
					cell((p.row+row)*(l.columns-1)+p.column+column, low, high)
				}
			}
		}
	}
}
