package campaign

import (
	"math"
	"slices"

	"github.com/dbsd-project/dbsd/geo"
)

// survey is a landscape as its file has it, on a grid of square cells from the south-west.
type survey struct {
	origin        geo.Point
	cellM         float64
	columns, rows int
	// file is the fleet's. The judge never asks it anything.
	file *geo.Terrain
	// reliefs has, for each node, all that a careful fleet may take to be below a vehicle there.
	reliefs []relief
	// groundReach and topReach are how many nodes around that takes in.
	groundReach, topReach int
}

// relief is the lowest and highest ground about a place, and the highest top. Near unknown ground the top is +Inf.
type relief struct{ lowUpM, highUpM, topUpM float64 }

func (r relief) known() bool { return !math.IsInf(r.topUpM, 1) }

func (l *landscape) surveyed(a geo.Airspace, cellM float64) survey {
	// A config reads rimM beyond the boundary. A relief reaches a vehicle's margin with some slack, and two cells.
	// Its top also reaches the terrain's margin.
	const rimM, marginM = 100, 10
	low, high := a.Bounds()
	s := survey{
		origin: geo.Point{EastM: low.EastM - rimM, NorthM: low.NorthM - rimM}, cellM: cellM,
		columns: int((high.EastM-low.EastM+2*rimM)/cellM) + 2, rows: int((high.NorthM-low.NorthM+2*rimM)/cellM) + 2,
	}
	grid := geo.TerrainGrid{Origin: s.origin, Step: geo.Point{EastM: cellM}, Columns: s.columns, Rows: s.rows}
	for i := range s.columns * s.rows {
		column, row := i%s.columns, i/s.columns
		node := s.origin.Add(geo.Point{EastM: float64(column), NorthM: float64(row)}.Scale(cellM))
		groundUpM := l.fileUpM(node)
		r := relief{groundUpM, groundUpM, groundUpM + l.obstacleM(node, 1.5*cellM)}
		if l.void.RadiusM > 0 && l.void.DepthM(node) > -cellM {
			groundUpM = math.NaN()
			r.topUpM = math.Inf(1)
		}
		s.reliefs = append(s.reliefs, r)
		grid.GroundUpM = append(grid.GroundUpM, float32(groundUpM))
		grid.ObstacleM = append(grid.ObstacleM, float32(l.obstacleM(node, 0)))
		if column < s.columns-1 && row < s.rows-1 {
			grid.HighestUpM = append(grid.HighestUpM, float32(l.obstacleTopUpM(node, cellM)))
		}
	}
	s.file, _ = geo.NewTerrain(grid) // the grid is valid
	s.groundReach = 2 + int(math.Ceil(marginM/cellM))
	s.topReach = 2 + int(math.Ceil((marginM+a.TerrainMarginM)/cellM))
	s.spread(1)
	s.spread(s.columns)
	return s
}

// obstacleTopUpM is the file's top of any obstacle in the cell north-east of a node, or -Inf.
func (l *landscape) obstacleTopUpM(node geo.Point, cellM float64) float64 {
	topUpM := math.Inf(-1)
	heightM := l.obstacleM(node.Add(geo.Point{EastM: cellM / 2, NorthM: cellM / 2}), cellM/math.Sqrt2)
	for i := 0; heightM > 0 && i < 4; i++ {
		corner := node.Add(geo.Point{EastM: float64(i % 2), NorthM: float64(i / 2)}.Scale(cellM))
		topUpM = max(topUpM, l.fileUpM(corner)+heightM)
	}
	return topUpM
}

// spread widens the reliefs along the rows or the columns. Rows run into each other only in the rim.
func (s *survey) spread(stride int) {
	narrow := slices.Clone(s.reliefs)
	for i := s.topReach * stride; i < len(narrow)-s.topReach*stride; i++ {
		r := &s.reliefs[i]
		for k := -s.topReach; k <= s.topReach; k++ {
			o := &narrow[i+k*stride]
			r.topUpM = max(r.topUpM, o.topUpM)
			if k >= -s.groundReach && k <= s.groundReach {
				r.lowUpM = min(r.lowUpM, o.lowUpM)
				r.highUpM = max(r.highUpM, o.highUpM)
			}
		}
	}
}

func (s *survey) reliefAt(p geo.Point) relief {
	at, rim := p.Sub(s.origin).Scale(1/s.cellM), float64(s.topReach+1)
	if !(at.EastM >= rim && at.NorthM >= rim && at.EastM < float64(s.columns)-rim && at.NorthM < float64(s.rows)-rim) {
		return relief{topUpM: math.Inf(1)}
	}
	return s.reliefs[int(at.NorthM+0.5)*s.columns+int(at.EastM+0.5)]
}

// along returns points from one place to another, both included, at most apartM apart as seen from above.
func along(from, to geo.Point, apartM float64) []geo.Point {
	points := make([]geo.Point, 2+int(from.GroundDistanceM(to)/apartM))
	for i := range points {
		points[i] = from.Lerp(to, float64(i)/float64(len(points)-1))
	}
	return points
}
