package geo

import "math"

// HighestUpM returns the top of the highest ground or obstacle within radiusM of s, as seen from above.
// It is never too low, and counts nothing that is over two cells further away. It is +Inf if any ground there is unknown.
func (t *Terrain) HighestUpM(s Segment, radiusM float64) float64 {
	search := highestSearch{
		levels: t.levels, way: Segment{t.inCells(s.From), t.inCells(s.To)}, radiusCells: max(0, radiusM) / t.cellM,
		bestUpM: float32(math.Inf(-1)),
	}
	if !t.holds(search.way.From, search.radiusCells) || !t.holds(search.way.To, search.radiusCells) {
		return math.Inf(1)
	}
	search.visit(len(t.levels)-1, 0, 0)
	return float64(search.bestUpM)
}

// highestSearch is branch and bound over the levels, in units of cells.
type highestSearch struct {
	levels      []terrainLevel
	way         Segment
	radiusCells float64
	bestUpM     float32
}

func (s *highestSearch) visit(level, column, row int) {
	const halfDiagonal = 0.7072 // rounded up
	l := &s.levels[level]
	if column >= l.columns || row >= l.rows || l.highestUpM[row*l.columns+column] <= s.bestUpM {
		return
	}
	side := float64(int(1) << level)
	gap := s.way.gapM(Point{EastM: (float64(column) + 0.5) * side, NorthM: (float64(row) + 0.5) * side})
	switch {
	case gap > s.radiusCells+halfDiagonal*side:
	case level == 0 || gap < s.radiusCells-halfDiagonal*side:
		s.bestUpM = l.highestUpM[row*l.columns+column]
	default:
		// The highest quarter comes first, since it may rule out the others.
		first := s.levels[level-1].highestQuarter(2*column, 2*row)
		for i := range 4 {
			quarter := first ^ i
			s.visit(level-1, 2*column+quarter%2, 2*row+quarter/2)
		}
	}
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
