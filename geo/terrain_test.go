package geo

import (
	"math"
	"math/rand/v2"
	"testing"
)

// hills is a turned grid of waves, with masts on some nodes and, if asked, a hole.
func hills(side int, cellM float64, hole bool) (*Terrain, TerrainGrid) {
	rng := rand.New(rand.NewPCG(1, 2))
	g := TerrainGrid{Origin: Point{EastM: -40, NorthM: 70}, Step: Point{EastM: 0.8, NorthM: 0.6}.Scale(cellM), Columns: side, Rows: side - 7}
	for i := range g.Columns * g.Rows {
		x, y := float64(i%side)*cellM, float64(i/side)*cellM
		g.GroundUpM = append(g.GroundUpM, float32(40*math.Sin(x/170)*math.Cos(y/230)+6*math.Sin((x+y)/31)-20))
		g.ObstacleM = append(g.ObstacleM, float32(max(0, rng.IntN(3000)-2980)))
	}
	if hole {
		g.GroundUpM[len(g.GroundUpM)/3] = float32(math.NaN())
	}
	t, _ := NewTerrain(g)
	return t, g
}

func (g TerrainGrid) place(column, row float64) Point {
	return g.Origin.Add(g.Step.Scale(column)).Add(Point{EastM: -g.Step.NorthM, NorthM: g.Step.EastM}.Scale(row))
}

func (g TerrainGrid) random(rng *rand.Rand) Point {
	return g.place(rng.Float64()*float64(g.Columns-1), rng.Float64()*float64(g.Rows-1))
}

func TestHeightsOfOneCell(t *testing.T) {
	terrain, err := NewTerrain(TerrainGrid{
		Step: Point{EastM: 10}, Columns: 2, Rows: 2, GroundUpM: []float32{0, 10, 20, 30}, ObstacleM: []float32{8, 0, 0, 0}, HighestUpM: []float32{55},
	})
	if err != nil {
		t.Fatal(err)
	}
	at := Point{EastM: 5, NorthM: 2.5}
	groundUpM, _ := terrain.GroundUpM(at)
	surfaceUpM, _ := terrain.SurfaceUpM(at)
	if highestUpM := terrain.HighestUpM(Segment{at, at}, 1); groundUpM != 10 || surfaceUpM != 13 || highestUpM != 55 {
		t.Errorf("ground %g, surface %g, highest %g", groundUpM, surfaceUpM, highestUpM)
	}
	for _, outside := range []Point{{EastM: -0.1}, {NorthM: 10.1}, {EastM: math.NaN()}} {
		_, groundKnown := terrain.GroundUpM(outside)
		_, lossKnown := terrain.DiffractionDB(at, outside, 2000)
		if groundKnown || lossKnown || !math.IsInf(terrain.HighestUpM(Segment{at, outside}, 0), 1) {
			t.Errorf("%v is known", outside)
		}
	}
	if !math.IsInf(terrain.HighestUpM(Segment{at, at}, 3), 1) || !math.IsInf(terrain.HighestUpM(Segment{at, at}, math.NaN()), 1) {
		t.Error("a radius past the edge is open")
	}
}

func TestMalformedGridsAreRefused(t *testing.T) {
	four := make([]float32, 4)
	for _, g := range []TerrainGrid{
		{Columns: 2, Rows: 2, GroundUpM: four},
		{Step: Point{EastM: 1}, Columns: 4, Rows: 1, GroundUpM: four},
		{Step: Point{EastM: 1}, Columns: 2, Rows: 3, GroundUpM: four},
		{Step: Point{EastM: 1}, Columns: 2, Rows: 2, GroundUpM: four, HighestUpM: four},
	} {
		if _, err := NewTerrain(g); err == nil {
			t.Errorf("accepted %+v", g)
		}
	}
}

func TestHighestIsNeverTooLowAndStaysNear(t *testing.T) {
	const cellM = 5
	terrain, g := hills(90, cellM, true)
	rng := rand.New(rand.NewPCG(3, 4))
	open, closed := 0, 0
	for range 400 {
		from := g.random(rng)
		way := Segment{from, from.Lerp(g.random(rng), rng.Float64())}
		radiusM := 30 * rng.Float64() * float64(rng.IntN(2))
		gotUpM := terrain.HighestUpM(way, radiusM)
		for range 300 {
			sin, cos := math.Sincos(7 * rng.Float64())
			p := way.From.Lerp(way.To, rng.Float64()).Add(Point{EastM: cos, NorthM: sin}.Scale(radiusM * min(1, 2*rng.Float64())))
			if upM, known := terrain.SurfaceUpM(p); !known && !math.IsInf(gotUpM, 1) || upM > gotUpM {
				t.Fatalf("%v within %g m: %g, but %v is at %g", way, radiusM, gotUpM, p, upM)
			}
		}
		if math.IsInf(gotUpM, 1) {
			closed++
			continue
		}
		open++
		found := false
		for i, upM := range terrain.surfaceUpM {
			found = found || float64(upM) == gotUpM && way.gapM(g.place(float64(i%g.Columns), float64(i/g.Columns))) <= radiusM+2*cellM
		}
		if !found {
			t.Fatalf("%v within %g m: nothing near is at %g", way, radiusM, gotUpM)
		}
	}
	if open < 200 || closed < 20 {
		t.Errorf("%d open and %d closed ways", open, closed)
	}
}

func TestQueriesDoNotAllocate(t *testing.T) {
	terrain, g := hills(90, 5, false)
	way := Segment{g.place(20, 20), g.place(70, 60)}
	allocations := testing.AllocsPerRun(10, func() {
		terrain.GroundUpM(way.From)
		terrain.HighestUpM(way, 10)
		terrain.DiffractionDB(way.From, way.To, 2000)
	})
	if allocations != 0 {
		t.Errorf("%g allocations", allocations)
	}
}

// BenchmarkTerrain has 2 km of hills in a million cells, and links from people to drones anywhere in it.
func BenchmarkTerrain(b *testing.B) {
	terrain, g := hills(1000, 2, false)
	rng := rand.New(rand.NewPCG(5, 6))
	above := func(heightM float64) Point {
		p := g.place(50+900*rng.Float64(), 50+900*rng.Float64())
		upM, _ := terrain.GroundUpM(p)
		return p.AtHeight(upM + heightM)
	}
	links := make([]Segment, 1000)
	for i := range links {
		links[i] = Segment{above(1.5), above(100)}
	}
	run := func(name string, query func(Segment)) {
		b.Run(name, func(b *testing.B) {
			for i := 0; b.Loop(); i++ {
				query(links[i%len(links)])
			}
		})
	}
	run("ground", func(s Segment) { terrain.GroundUpM(s.From) })
	run("highest", func(s Segment) { terrain.HighestUpM(s, 15) })
	run("diffraction", func(s Segment) { terrain.DiffractionDB(s.From, s.To, 2000) })
}
