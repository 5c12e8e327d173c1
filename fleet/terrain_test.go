package fleet_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/dbsd-project/dbsd/fleet"
	"github.com/dbsd-project/dbsd/geo"
	"github.com/dbsd-project/dbsd/internal/files/terrain"
	"github.com/dbsd-project/dbsd/internal/sim/air"
)

// landscape samples a ground, and the obstacles on it, every 4 m.
func landscape(tb testing.TB, at func(east, north float64) (groundUpM, obstacleM float64)) *geo.Terrain {
	const side, cellM, thinMastM = 401, 4, 10
	grid := geo.TerrainGrid{Origin: xyz(-800, -800, 0), Step: xyz(cellM, 0, 0), Columns: side, Rows: side}
	for i := range side * side {
		groundUpM, obstacleM := at(float64(i%side*cellM-800), float64(i/side*cellM-800))
		grid.GroundUpM = append(grid.GroundUpM, float32(groundUpM))
		grid.ObstacleM = append(grid.ObstacleM, float32(obstacleM))
	}
	grid.TallestM = make([]float32, (side-1)*(side-1))
	grid.TallestM[(800-100)/cellM*side] = thinMastM
	t, err := geo.NewTerrain(grid)
	if err != nil {
		tb.Fatal(err)
	}
	return t
}

func bump(offM, widthM float64) float64 { return math.Exp(-offM * offM / (widthM * widthM)) }

var landscapes = map[string]func(east, north float64) (groundUpM, obstacleM float64){
	"ridge": func(east, _ float64) (float64, float64) { return 160 * bump(east-400, 150), 0 },
	"slope": func(east, north float64) (float64, float64) { return 0.3*east + 25*math.Sin(north/90), 0 },
	// Two ridges with a valley between, which join in the north.
	"horseshoe": func(east, north float64) (float64, float64) {
		ridges := max(bump(east-220, 80), bump(east-560, 80))
		return 110 * max(ridges, bump(north-350, 100)*min(1, max(0, (east-100)/120))), 0
	},
	"town": func(east, north float64) (float64, float64) {
		switch {
		case math.Hypot(east+300, north-100) < 60:
			return math.NaN(), 0
		case math.Hypot(east-200, north) < 4:
			return 0, 150
		case math.Abs(east-100) < 40 && math.Abs(north+250) < 80:
			return 0, 45
		}
		return 140 * bump(math.Hypot(east-100, north-400), 120), 0
	},
}

// judgeTerrain holds every flight but those in a column, and so also the vehicles' own returns, to the terrain's margin.
func (r *rig) judgeTerrain(t air.Truth) {
	a := r.settings.Airspace
	if a.Terrain == nil || t.InColumn || t.Control != air.Station && (r.settings.ReturnSeparationM == 0 || t.Mode != air.Return) {
		return
	}
	_, known := a.Terrain.GroundUpM(t.Position)
	overPad := t.Mode == air.Return && t.Velocity.AtHeight(0).NormM() < 1
	if !known || t.Crashed || t.Position.UpM < t.SurfaceUpM+a.TerrainMarginM && !overPad {
		r.fail("d%d is at %.1f, over terrain at %.1f m", t.SystemID, t.Position, t.SurfaceUpM)
	}
}

func (r *rig) passesCeiling(t air.Truth) bool {
	a := r.settings.Airspace
	if r.overCeiling == nil || !a.FromGround || t.HeightM(a) <= a.CeilingM {
		return false
	}
	*r.overCeiling++
	return true
}

func hillyRig(tb testing.TB, ground *geo.Terrain, fromGround bool, returnSeparationM float64, seed uint64) *rig {
	s := defaultSettings()
	s.Airspace.Boundary.RadiusM = 680
	s.Airspace.Terrain, s.Airspace.TerrainMarginM, s.Airspace.FromGround = ground, 15, fromGround
	s.ReturnSeparationM = returnSeparationM
	pads := padGrid(3, 0, 2*time.Hour)
	for i := range pads {
		pads[i].Pad = xyz(0, 45*float64(i-1), 0)
		pads[i].Conditions.Exact = true
	}
	r := newRig(tb, s, air.Settings{Seed: seed, Vehicles: pads})
	r.run(30 * time.Second)
	r.must(fleet.Provision)
	r.run(30 * time.Second)
	return r
}

// acceptedGoals draws a goal for each drone until the fleet accepts it, often at the lowest or highest that it does.
func acceptedGoals(r *rig, random *rand.Rand) map[string]geo.Point {
	goals := map[string]geo.Point{}
	for _, v := range r.settings.Vehicles {
		for try := 0; goals[v.ID] == (geo.Point{}); try++ {
			if try == 100 {
				return acceptedGoals(r, random) // the others' goals leave it none
			}
			p := xyz(1300*random.Float64()-650, 1300*random.Float64()-650, 0)
			groundUpM, _ := r.settings.Airspace.GroundUpM(p)
			var accepted []geo.Point
			for upM := min(0, groundUpM); upM < max(0, groundUpM)+125; upM++ {
				if r.fleet.CheckGoal(v.ID, p.AtHeight(upM), goals) == nil {
					accepted = append(accepted, p.AtHeight(upM))
				}
			}
			if last := len(accepted) - 1; last >= 0 {
				goals[v.ID] = accepted[min(last, max(0, random.IntN(2*last+1)-last/2))]
			}
		}
	}
	return goals
}

// flyOver flies to three sets of goals, and then home: by command, or because the station dies.
func flyOver(t *testing.T, r *rig, seed uint64) {
	random := rand.New(rand.NewPCG(seed, 14))
	r.launch()
	for range 3 {
		r.fleet.SetGoals(acceptedGoals(r, random))
		took := r.await("at the goals", 20*time.Minute, atGoal)
		t.Log("at the goals after", took)
	}
	r.overCeiling = new(0)
	if seed%2 == 0 && r.settings.ReturnSeparationM > 0 {
		r.dead = true
		r.run(10 * time.Minute)
		r.start(nil)
	} else {
		r.must(fleet.Return)
	}
	took := r.await("home", 20*time.Minute, onPad)
	t.Log("home after", took, "with", *r.overCeiling, "ticks above the ceiling")
	for i, truth := range r.world.Truth() {
		if truth.Position.GroundDistanceM(xyz(0, 45*float64(i-1), 0)) > 3 {
			r.fail("d%d came down at %.0f", truth.SystemID, truth.Position)
		}
	}
}

func TestEveryAcceptedGoalOverTerrainIsReached(t *testing.T) {
	for name, heights := range landscapes {
		ground := landscape(t, heights)
		for _, c := range []struct {
			fromGround        bool
			returnSeparationM float64
		}{{true, 10}, {false, 10}, {true, 0}} {
			for seed := range uint64(*seeds) {
				t.Run(fmt.Sprintf("%s/%v/%g/%d", name, c.fromGround, c.returnSeparationM, seed), func(t *testing.T) {
					t.Parallel()
					flyOver(t, hillyRig(t, ground, c.fromGround, c.returnSeparationM, seed), seed+uint64(len(name)))
				})
			}
		}
	}
}

func TestFlightOverRealTerrain(t *testing.T) {
	folder := os.Getenv("DBSD_OUTSIDE_DATA")
	if folder == "" {
		t.Skip("DBSD_OUTSIDE_DATA names no folder of real terrain")
	}
	files := terrain.Files{Ground: []string{filepath.Join(folder, "terrain", "N42E001.hgt.zip")}}
	valley := geo.Site{LatDeg: 42.507, LonDeg: 1.521, AltMSLM: 1032.5}
	m, err := files.FineArea(valley, xyz(-800, -800, 0), xyz(800, 800, 0))
	if err != nil {
		t.Fatal(err)
	}
	for seed := range uint64(*seeds) {
		t.Run(fmt.Sprint(seed), func(t *testing.T) { flyOver(t, hillyRig(t, m.Terrain, true, 10, seed), seed) })
	}
}

func TestPreflightHoldsEachPadAgainstTheTerrain(t *testing.T) {
	s := defaultSettings()
	s.Airspace.Boundary.RadiusM = 680
	s.Airspace.Terrain, s.Airspace.TerrainMarginM, s.Airspace.FromGround = landscape(t, landscapes["town"]), 15, true
	cases := []struct {
		pad            geo.Point
		altitudeErrorM float64
		want           string
	}{
		{pad: xyz(100, 330, 0)},  // 100 m up the hill
		{pad: xyz(100, -250, 0)}, // on a roof
		{pad: xyz(0, 0, 0), altitudeErrorM: 30, want: "m from the terrain's ground there; check the terrain's files and terrain.offset_m"},
		{pad: xyz(-300, 170, 0), want: "do not know the ground at its pad"},
		{pad: xyz(185, 0, 0), want: "leaves no room under the ceiling"},
		{pad: xyz(59, -250, 0), want: "has an obstacle right beside"},
		{pad: xyz(-100, -100, 0), want: "has an obstacle right beside"}, // a mast between the grid's nodes
	}
	pads := padGrid(len(cases), 0, time.Hour)
	for i, c := range cases {
		pads[i].Pad, pads[i].AltitudeErrorM, pads[i].Conditions.Exact = c.pad, c.altitudeErrorM, true
	}
	r := newRig(t, s, air.Settings{Vehicles: pads})
	r.run(time.Minute)
	for i, d := range r.fleet.Status(r.now).Drones {
		var refusals string
		for _, check := range d.Preflight {
			if check.Severity == fleet.Critical {
				refusals += check.Text
			}
		}
		if want := cases[i].want; !strings.Contains(refusals, want) || want == "" && refusals != "" {
			t.Errorf("on %.0f: got %q, want %q", cases[i].pad, refusals, want)
		}
	}
	if aglM := r.fleet.Status(r.now).Drones[0].AGLM; aglM == nil || math.Abs(*aglM) > 1 {
		t.Errorf("on the hill it stands at %v above the ground", aglM)
	}
}

func TestATiredDroneComesHomeOverAValleyThatTheCeilingCloses(t *testing.T) {
	ground := landscape(t, landscapes["horseshoe"])
	r := hillyRig(t, ground, true, 10, 0)
	r.must(fleet.Launch, "d2")
	// It goes out along the ridges, and then a zone closes that way back.
	for _, goal := range []geo.Point{xyz(230, 330, 190), xyz(540, 330, 190), xyz(560, 0, 190)} {
		r.fleet.SetGoals(map[string]geo.Point{"d2": goal})
		r.await("there", 10*time.Minute, func(d fleet.DroneStatus) bool { return d.ID != "d2" || atGoal(d) })
	}
	if err := r.fleet.SetZones([]geo.Area{geo.Rectangle(xyz(150, 60, 0), xyz(700, 700, 0))}); err != nil {
		t.Fatal(err)
	}
	r.overCeiling = new(0)
	r.must(fleet.Return)
	r.await("home", 10*time.Minute, onPad)
	if at := r.world.Truth()[1].Position; at.NormM() > 3 {
		t.Errorf("it came down at %.0f", at)
	}
}
