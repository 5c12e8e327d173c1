package geo

import (
	"errors"
	"math"
	"sync"
)

// TerrainGrid is heights at the nodes of a square grid, row by row. NaN is unknown.
type TerrainGrid struct {
	// Origin is the first node, and Step leads to the next of its row. Rows follow to the left of Step,
	// so to the north if it points east.
	Origin, Step  Point
	Columns, Rows int
	GroundUpM     []float32
	// ObstacleM is the height of what stands on the ground. It may be nil.
	ObstacleM []float32
	// HighestUpM has a value for each cell between four nodes, for peaks and masts that the nodes miss. It may be nil.
	HighestUpM []float32
	// TallestM is the same for the obstacles alone, above the ground. It may be nil.
	TallestM []float32
}

// Terrain is the ground and the obstacles on it, bilinear between the nodes of a grid and unknown outside it.
// Its methods do not allocate, and may be called from several goroutines.
type Terrain struct {
	origin Point
	// perM is the grid's step divided by its squared length.
	perM          Point
	cellM         float64
	columns, rows int
	groundUpM     []float32
	surfaceUpM    []float32
	// levels[k] holds the highest point of each block of 2^k by 2^k cells. The last has one block.
	levels []terrainLevel
	// obstacles has such levels for the obstacles' own heights, or is nil.
	obstacles []terrainLevel
	// bare is built on first use, since only heights that count from the ground need it.
	bare func() bareGround
}

// bareGround has levels like those of a Terrain for the ground alone, and for the ground upside down.
type bareGround struct {
	heights, depths []terrainLevel
	// lowestUpM and highestUpM are of all the ground that is known.
	lowestUpM, highestUpM float64
}

// terrainLevel has +Inf for a block with unknown ground in it.
type terrainLevel struct {
	columns, rows int
	highestUpM    []float32
}

// NewTerrain takes over the grid's slices, and changes them.
func NewTerrain(g TerrainGrid) (*Terrain, error) {
	step := g.Step.AtHeight(0)
	nodes, cells := len(g.GroundUpM), (g.Columns-1)*(g.Rows-1)
	switch {
	case !g.Origin.Finite() || !step.Finite() || step.NormM() == 0:
		return nil, errors.New("a terrain grid needs a finite origin, and a step that is finite and not zero")
	case g.Columns < 2 || g.Rows < 2 || nodes/g.Columns != g.Rows || nodes%g.Columns != 0:
		return nil, errors.New("a terrain grid needs at least 2 by 2 nodes, and a ground height for each")
	case g.ObstacleM != nil && len(g.ObstacleM) != nodes || g.ObstacleM == nil && g.TallestM != nil:
		return nil, errors.New("a terrain grid's obstacles must be one for each node")
	case g.HighestUpM != nil && len(g.HighestUpM) != cells || g.TallestM != nil && len(g.TallestM) != cells:
		return nil, errors.New("a terrain grid's highest points must be one for each cell")
	}
	t := &Terrain{
		origin: g.Origin, perM: step.Scale(1 / step.Dot(step)), cellM: step.NormM(),
		columns: g.Columns, rows: g.Rows, groundUpM: g.GroundUpM, surfaceUpM: g.GroundUpM,
	}
	if g.ObstacleM != nil {
		t.obstacles = t.cellLevel(g.ObstacleM, 1, g.TallestM).pyramid()
		t.surfaceUpM = g.ObstacleM
		for i, groundUpM := range g.GroundUpM {
			t.surfaceUpM[i] = groundUpM + max(0, g.ObstacleM[i])
		}
	}
	t.levels = t.cellLevel(t.surfaceUpM, 1, g.HighestUpM).pyramid()
	t.bare = sync.OnceValue(t.newBareGround)
	return t, nil
}

func (t *Terrain) newBareGround() bareGround {
	b := bareGround{
		heights: t.cellLevel(t.groundUpM, 1, nil).pyramid(), depths: t.cellLevel(t.groundUpM, -1, nil).pyramid(),
		lowestUpM: math.Inf(1), highestUpM: math.Inf(-1),
	}
	for _, node := range t.groundUpM {
		if upM := float64(node); !math.IsNaN(upM) {
			b.lowestUpM = min(b.lowestUpM, upM)
			b.highestUpM = max(b.highestUpM, upM)
		}
	}
	return b
}

func (l terrainLevel) pyramid() []terrainLevel {
	levels := []terrainLevel{l}
	for l.columns > 1 || l.rows > 1 {
		l = l.halved()
		levels = append(levels, l)
	}
	return levels
}

// cellLevel raises each cell to its nodes, which are first multiplied by a sign.
func (t *Terrain) cellLevel(nodes []float32, sign float32, given []float32) terrainLevel {
	l := terrainLevel{t.columns - 1, t.rows - 1, given}
	if given == nil {
		l.highestUpM = make([]float32, l.columns*l.rows)
	}
	for i := range l.highestUpM {
		node := i + i/l.columns
		upM := max(sign*nodes[node], sign*nodes[node+1], sign*nodes[node+t.columns], sign*nodes[node+t.columns+1])
		if given != nil {
			upM = max(upM, given[i])
		}
		if math.IsNaN(float64(upM)) {
			upM = float32(math.Inf(1))
		}
		l.highestUpM[i] = upM
	}
	return l
}

func (l terrainLevel) halved() terrainLevel {
	half := terrainLevel{columns: (l.columns + 1) / 2, rows: (l.rows + 1) / 2}
	half.highestUpM = make([]float32, half.columns*half.rows)
	for i := range half.highestUpM {
		column, row := i%half.columns*2, i/half.columns*2
		half.highestUpM[i] = l.highestOf(column, row, column+1, row+1)
	}
	return half
}

// highestOf returns the highest of the four blocks in two columns and two rows, which may lie past the far edges.
func (l *terrainLevel) highestOf(column0, row0, column1, row1 int) float32 {
	column0, column1 = min(column0, l.columns-1), min(column1, l.columns-1)
	south, north := l.highestUpM[min(row0, l.rows-1)*l.columns:], l.highestUpM[min(row1, l.rows-1)*l.columns:]
	return max(south[column0], south[column1], north[column0], north[column1])
}

// GroundUpM returns the height of the ground below or above p, if it is known.
func (t *Terrain) GroundUpM(p Point) (upM float64, known bool) { return t.heightAt(t.groundUpM, p) }

// SurfaceUpM is GroundUpM with the obstacles, as radio meets them. It may miss a thin mast, so flight asks HighestUpM.
func (t *Terrain) SurfaceUpM(p Point) (upM float64, known bool) { return t.heightAt(t.surfaceUpM, p) }

func (t *Terrain) heightAt(nodes []float32, p Point) (upM float64, known bool) {
	at := t.inCells(p)
	if !t.holds(at, 0) {
		return math.NaN(), false
	}
	upM = t.interpolate(nodes, at.EastM, at.NorthM)
	return upM, !math.IsNaN(upM)
}

// inCells returns p with its column for east and its row for north.
func (t *Terrain) inCells(p Point) Point {
	d := p.Sub(t.origin)
	return Point{EastM: d.EastM*t.perM.EastM + d.NorthM*t.perM.NorthM, NorthM: d.NorthM*t.perM.EastM - d.EastM*t.perM.NorthM}
}

func (t *Terrain) holds(at Point, marginCells float64) bool {
	return at.EastM >= marginCells && at.NorthM >= marginCells &&
		at.EastM+marginCells <= float64(t.columns-1) && at.NorthM+marginCells <= float64(t.rows-1)
}

func (t *Terrain) interpolate(nodes []float32, column, row float64) float64 {
	left, bottom := min(int(column), t.columns-2), min(int(row), t.rows-2)
	across, along := column-float64(left), row-float64(bottom)
	i := bottom*t.columns + left
	south := float64(nodes[i]) + across*(float64(nodes[i+1])-float64(nodes[i]))
	north := float64(nodes[i+t.columns]) + across*(float64(nodes[i+t.columns+1])-float64(nodes[i+t.columns]))
	return south + along*(north-south)
}
