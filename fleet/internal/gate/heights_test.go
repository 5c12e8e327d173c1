package gate

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/dbsd-project/dbsd/geo"
	"github.com/dbsd-project/dbsd/internal/wayhome"
)

const terrainMarginM = 10

// hill has a ridge across the east, a mast in the north, and unknown ground in the south.
func hill(p geo.Point) (groundUpM, obstacleM float64) {
	switch {
	case p.GroundDistanceM(xyz(0, -130, 0)) < 20:
		return math.NaN(), 0
	case p.GroundDistanceM(xyz(0, 120, 0)) < 3:
		return 0, 200
	}
	widths := (p.EastM - 160) / 70
	return 90 * math.Exp(-widths*widths), 0
}

func gateOverHill(t *testing.T, fromGround bool) *Gate {
	const side, cellM = 201, 4
	grid := geo.TerrainGrid{Origin: xyz(-400, -400, 0), Step: xyz(cellM, 0, 0), Columns: side, Rows: side}
	for i := range side * side {
		groundUpM, obstacleM := hill(grid.Origin.Add(xyz(float64(i%side), float64(i/side), 0).Scale(cellM)))
		grid.GroundUpM = append(grid.GroundUpM, float32(groundUpM))
		grid.ObstacleM = append(grid.ObstacleM, float32(obstacleM))
	}
	terrain, err := geo.NewTerrain(grid)
	if err != nil {
		t.Fatal(err)
	}
	l := Limits{SeparationM: 20, StepM: 60, SpeedMPS: 8, Airspace: geo.Airspace{
		Boundary: geo.Area{RadiusM: 330}, FloorM: 30, CeilingM: 120, Terrain: terrain, TerrainMarginM: terrainMarginM, FromGround: fromGround,
	}}
	l.WayHome = wayhome.NewRule(10, l.SeparationM, 1, l.Airspace)
	return New(l)
}

// checkLine is the naive twin of the heights: it looks at the ground under and round every few metres of a line.
func checkLine(t *testing.T, a geo.Airspace, line geo.Segment, withCeiling bool) {
	t.Helper()
	steps := math.Ceil(line.From.DistanceM(line.To)/2) + 1
	for i := range int(steps) + 1 {
		p := line.From.Lerp(line.To, float64(i)/steps)
		heightM := p.UpM
		if groundUpM, _ := a.Terrain.GroundUpM(p); a.FromGround {
			heightM -= groundUpM
		}
		if heightM < a.FloorM || withCeiling && heightM > a.CeilingM {
			t.Fatalf("%.0f is %.1f m high at %.0f", line, heightM, p)
		}
		for _, off := range []geo.Point{{}, xyz(1, 0, 0), xyz(-1, 0, 0), xyz(0, 1, 0), xyz(0, -1, 0)} {
			if topUpM, known := a.Terrain.SurfaceUpM(p.Add(off.Scale(terrainMarginM))); !known || p.UpM < topUpM+terrainMarginM {
				t.Fatalf("%.0f passes terrain at %.1f m, near %.0f", line, topUpM, p)
			}
		}
	}
}

func TestNoAllowedMoveNorAnyReturnFromItComesNearTheTerrain(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 14))
	for _, fromGround := range []bool{false, true} {
		g, faults := gateOverHill(t, fromGround), map[Fault]int{}
		c := housed(g, geo.Point{}, xyz(0, 0, 60))
		for range 2500 {
			from := c.at
			to := from.Add(xyz(random.Float64()-0.45, random.Float64()-0.5, (random.Float64()-0.5)/1.5).Scale(75))
			fault := c.GoTo(to).Fault
			faults[fault]++
			if fault != None {
				continue
			}
			checkLine(t, g.limits.Airspace, geo.Segment{From: from, To: to}, true)
			checkLine(t, g.limits.Airspace, ownReturn(c, from.Lerp(to, random.Float64()))[1], false)
			arrive(c)
		}
		if faults[None] < 500 || faults[OutsideAirspace] < 200 || faults[WayTooLow] < 50 {
			t.Errorf("from the ground %v: too few verdicts of one kind to show anything: %v", fromGround, faults)
		}
	}
}

func TestMovesOverTheHill(t *testing.T) {
	for _, c := range []struct {
		name     string
		from, to geo.Point
		homeward bool
		want     Fault
	}{
		{"up the slope", xyz(60, 0, 90), xyz(100, 0, 115), false, None},
		{"level into the slope", xyz(60, 0, 55), xyz(100, 0, 55), false, OutsideAirspace},
		{"over the crest, with both ends high enough", xyz(132, 0, 117), xyz(186, 0, 117), false, OutsideAirspace},
		{"beyond the crest at its height", xyz(170, 0, 140), xyz(215, 0, 140), false, None},
		{"down behind the crest", xyz(215, 0, 140), xyz(235, 0, 110), false, WayTooLow},
		{"up from behind the crest", xyz(260, 0, 70), xyz(260, 0, 110), false, None},
		{"further down behind the crest", xyz(260, 0, 70), xyz(262, 0, 62), false, WayTooLow},
		{"behind the mast", xyz(45, 160, 80), xyz(5, 160, 80), false, WayTooLow},
		{"away from the mast", xyz(11, 120, 80), xyz(25, 120, 80), false, None},
		{"past the mast", xyz(11, 120, 80), xyz(-2, 100, 80), false, OutsideAirspace},
		{"onto unknown ground", xyz(0, -70, 80), xyz(0, -120, 80), false, OutsideAirspace},
		{"level off the hill, through the ceiling", xyz(120, 0, 150), xyz(70, 0, 150), false, OutsideAirspace},
		{"the same on its way to land", xyz(120, 0, 150), xyz(70, 0, 150), true, None},
		{"but not off its own way", xyz(120, 0, 150), xyz(75, 20, 150), true, OutsideAirspace},
	} {
		corridor := housed(gateOverHill(t, true), geo.Point{}, c.from)
		corridor.SetHomeward(c.homeward)
		if got := corridor.Check(c.to).Fault; got != c.want {
			t.Errorf("%s: fault %d, want %d", c.name, got, c.want)
		}
	}
}

func TestALandingIsCalledOffOnlyWhereThereIsAWayHome(t *testing.T) {
	for upM, want := range map[float64]Action{138: Hover, 90: Nothing} {
		c := housed(gateOverHill(t, true), geo.Point{}, xyz(230, 0, 140))
		if !c.Land(0).Allowed() {
			t.Fatal("may not land")
		}
		c.Observe(0, xyz(230, 0, upM), xyz(0, 0, -1))
		if got := c.PermitCallOff().Action(); got != want {
			t.Errorf("at %g m behind the crest: action %d, want %d", upM, got, want)
		}
	}
	g := gateWithWays()
	c := housed(g, geo.Point{}, xyz(100, 0, 100))
	c.Land(0)
	housed(g, xyz(50, 60, 0), xyz(50, -100, 50))
	c.Observe(0, xyz(100, 0, 60), xyz(0, 0, -1))
	if c.PermitCallOff().Action() != Nothing {
		t.Error("called off at the height of another's way")
	}
}
