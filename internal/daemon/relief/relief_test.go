package relief

import (
	"encoding/json"
	"math"
	"slices"
	"testing"

	"github.com/dbsd-project/dbsd/geo"
	"github.com/dbsd-project/dbsd/planner"
)

// slope rises 1 in 5 to the east, on a grid that reaches so far from the site. Change may edit each node.
func slope(t *testing.T, reachM, stepM float64, change func(at geo.Point, groundUpM, obstacleM *float32)) *geo.Terrain {
	side := int(2*reachM/stepM) + 1
	g := geo.TerrainGrid{
		Origin: geo.Point{EastM: -reachM, NorthM: -reachM}, Step: geo.Point{EastM: stepM}, Columns: side, Rows: side,
		GroundUpM: make([]float32, side*side), ObstacleM: make([]float32, side*side),
	}
	for i := range g.GroundUpM {
		at := g.Origin.Add(geo.Point{EastM: float64(i % side), NorthM: float64(i / side)}.Scale(stepM))
		g.GroundUpM[i] = float32(at.EastM / 5)
		change(at, &g.GroundUpM[i], &g.ObstacleM[i])
	}
	terrain, err := geo.NewTerrain(g)
	if err != nil {
		t.Fatal(err)
	}
	return terrain
}

func TestRelief(t *testing.T) {
	void, house := geo.Point{EastM: -300, NorthM: 200}, geo.Point{EastM: -300, NorthM: -400}
	a := geo.Airspace{Boundary: geo.Area{RadiusM: 1000}, FloorM: 30, CeilingM: 120, TerrainMarginM: 15}
	if Of(a, nil) != nil {
		t.Error("flat ground has a relief")
	}
	a.Terrain = slope(t, 1100, 4, func(at geo.Point, groundUpM, obstacleM *float32) {
		if at == void {
			*groundUpM = float32(math.NaN())
		} else if at.DistanceM(house) < 30 {
			*obstacleM = 12
		}
	})
	land := planner.Terrain{slope(t, 3000, 100, func(geo.Point, *float32, *float32) {})}
	for _, a.FromGround = range []bool{false, true} {
		relief := Of(a, land)
		near, far := relief.Grids[0], relief.Grids[1]
		cellAt := func(p geo.Point) int {
			p = p.Sub(near.Origin).Scale(1 / near.CellM)
			return int(math.Round(p.NorthM))*near.Columns + int(math.Round(p.EastM))
		}
		// From the site, the ground and its margin reach the ceiling 525 m to the east.
		for at, want := range map[geo.Point]bool{void: true, house: false, {EastM: 490}: false, {EastM: 540}: !a.FromGround, {EastM: 900, NorthM: 900}: false} {
			if slices.Contains(near.Closed, cellAt(at)) != want {
				t.Errorf("from the ground %v: closed at %v is not %v", a.FromGround, at, want)
			}
		}
		if near.ObstacleM[cellAt(house)] != 12 {
			t.Errorf("the house is %v m high", near.ObstacleM[cellAt(house)])
		}
		for cell, upM := range far.GroundUpM {
			at := centreOf(far, cell)
			if covered := max(math.Abs(at.EastM), math.Abs(at.NorthM)) <= 3000; covered != (upM != nil) || covered && math.Abs(*upM-at.EastM/5) > 0.06 {
				t.Fatalf("the ground at %v is wrong", at)
			}
		}
		if data, err := json.Marshal(relief); err != nil || len(data) > 700e3 {
			t.Errorf("%d bytes, %v", len(data), err)
		}
	}
}
