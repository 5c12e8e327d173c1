package cell

import (
	"math"
	"slices"

	"github.com/dbsd-project/dbsd/geo"
	"github.com/dbsd-project/dbsd/planner"
)

// Grid samples a ground over a square round the site. NaN is a gap.
func Grid(groundUpM func(geo.Point) float64, halfSideM, cellM float64) *geo.Terrain {
	side := int(2*halfSideM/cellM) + 1
	g := geo.TerrainGrid{Origin: geo.Point{EastM: -halfSideM, NorthM: -halfSideM}, Step: geo.Point{EastM: cellM}, Columns: side, Rows: side}
	for i := range side * side {
		node := g.Origin.Add(geo.Point{EastM: float64(i % side), NorthM: float64(i / side)}.Scale(cellM))
		g.GroundUpM = append(g.GroundUpM, float32(groundUpM(node)))
	}
	terrain, err := geo.NewTerrain(g)
	if err != nil {
		panic(err) // only a square of less than a cell has no grid
	}
	return terrain
}

// RidgeUpM is a ground that is level at the site, with a ridge of 50 to 90 m that runs north about 600 m to the east,
// and lower ground behind it.
func RidgeUpM(p geo.Point) float64 {
	acrossM := p.EastM - 600 - 60*math.Sin(p.NorthM/350)
	crestM := 70 + 20*math.Cos(p.NorthM/170)
	return crestM*math.Exp(-acrossM*acrossM/(2*110*110)) - 30/(1+math.Exp(-(acrossM-200)/60))
}

// On stands a flat scenario on a terrain, with its floor and ceiling counted from the ground.
func On(s planner.Scenario, terrain *geo.Terrain) planner.Scenario {
	const marginM = 15
	s.Airspace.Terrain = terrain
	s.Airspace.TerrainMarginM = marginM
	s.Airspace.FromGround = true
	lift := func(p geo.Point) geo.Point { return s.RadioTerrain().Above(p, p.UpM) }
	s.Station.Position = lift(s.Station.Position)
	s.Drones = slices.Clone(s.Drones)
	for j := range s.Drones {
		s.Drones[j].Position = lift(s.Drones[j].Position)
	}
	s.Terminals = slices.Clone(s.Terminals)
	for k := range s.Terminals {
		s.Terminals[k].Position = lift(s.Terminals[k].Position)
	}
	return s
}
