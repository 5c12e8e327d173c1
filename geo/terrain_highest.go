package geo

import (
	"math"
	"math/bits"
)

// HighestUpM returns the top of the highest ground or obstacle within radiusM of s, as seen from above.
// It is never too low, and counts nothing that is over two cells further away. It is +Inf if any ground there is unknown.
func (t *Terrain) HighestUpM(s Segment, radiusM float64) float64 {
	return t.highest(t.levels, []Point{s.From, s.To}, radiusM, math.Inf(-1))
}

// TallestObstacleM is HighestUpM for the obstacles alone, above the ground that they stand on.
func (t *Terrain) TallestObstacleM(s Segment, radiusM float64) float64 {
	if t.obstacles == nil {
		return 0
	}
	return t.highest(t.obstacles, []Point{s.From, s.To}, radiusM, 0)
}

// highest is HighestUpM for a convex polygon. It returns about aboveUpM if nothing there is higher, and is then much faster.
func (t *Terrain) highest(levels []terrainLevel, convex []Point, radiusM, aboveUpM float64) float64 {
	var buffer [24]Point
	search := highestSearch{levels: levels, radiusCells: max(0, radiusM) / t.cellM, bestUpM: float32(aboveUpM)}
	corners := buffer[:0]
	for _, p := range convex {
		corner := t.inCells(p)
		if !t.holds(corner, search.radiusCells) {
			return math.Inf(1)
		}
		corners = append(corners, corner)
	}
	search.start(corners)
	return float64(search.bestUpM)
}

// highestSearch is branch and bound over the levels, in units of cells.
type highestSearch struct {
	levels      []terrainLevel
	radiusCells float64
	bestUpM     float32
}

// start visits the few blocks of the finest level that cover the polygon.
func (s *highestSearch) start(convex []Point) {
	low, high := convex[0], convex[0]
	for _, p := range convex[1:] {
		low = Point{EastM: min(low.EastM, p.EastM), NorthM: min(low.NorthM, p.NorthM)}
		high = Point{EastM: max(high.EastM, p.EastM), NorthM: max(high.NorthM, p.NorthM)}
	}
	west, south := int(low.EastM-s.radiusCells), int(low.NorthM-s.radiusCells)
	east, north := int(high.EastM+s.radiusCells), int(high.NorthM+s.radiusCells)
	level := min(bits.Len(uint(max(east-west, north-south))), len(s.levels)-1)
	// A polygon on the grid's far edge lies in the last cell.
	west, south = min(west, s.levels[0].columns-1), min(south, s.levels[0].rows-1)
	for row := south >> level; row <= north>>level; row++ {
		for column := west >> level; column <= east>>level; column++ {
			s.visit(convex, level, column, row)
		}
	}
}

func (s *highestSearch) visit(convex []Point, level, column, row int) {
	const halfDiagonal = 0.7072 // rounded up
	l := &s.levels[level]
	if column >= l.columns || row >= l.rows || l.highestUpM[row*l.columns+column] <= s.bestUpM {
		return
	}
	side := float64(int(1) << level)
	gap := convexGapM(convex, Point{EastM: (float64(column) + 0.5) * side, NorthM: (float64(row) + 0.5) * side})
	switch {
	case gap > s.radiusCells+halfDiagonal*side:
	case level == 0 || gap < s.radiusCells-halfDiagonal*side:
		s.bestUpM = l.highestUpM[row*l.columns+column]
	default:
		// The highest quarter comes first, since it may rule out the others.
		first := s.levels[level-1].highestQuarter(2*column, 2*row)
		for i := range 4 {
			quarter := first ^ i
			s.visit(convex, level-1, 2*column+quarter%2, 2*row+quarter/2)
		}
	}
}

// convexGapM is the distance from a flat polygon, which may be a segment or a point. It is negative inside.
func convexGapM(convex []Point, p Point) float64 {
	if len(convex) <= 2 {
		return Segment{convex[0], convex[len(convex)-1]}.gapM(p)
	}
	return -Area{Ring: convex}.DepthM(p)
}

func (l *terrainLevel) highestQuarter(column, row int) int {
	best := 0
	at := func(quarter int) float32 {
		return l.highestUpM[min(row+quarter/2, l.rows-1)*l.columns+min(column+quarter%2, l.columns-1)]
	}
	for quarter := 1; quarter < 4; quarter++ {
		if at(quarter) > at(best) {
			best = quarter
		}
	}
	return best
}
