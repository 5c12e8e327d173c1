package air

import (
	"math"
	"testing"

	"github.com/bluenviron/gomavlib/v3/pkg/dialects/common"

	"github.com/dbsd-project/dbsd/geo"
)

// slopeAndTower rises 3 m in 10 to the east, and has a tower of 60 m from 100 to 140 m north.
func slopeAndTower(p geo.Point) (groundUpM, surfaceUpM float64) {
	groundUpM = 0.3 * p.EastM
	if p.NorthM >= 100 && p.NorthM <= 140 {
		return groundUpM, groundUpM + 60
	}
	return groundUpM, groundUpM
}

// overSlope returns a bench whose vehicle holds 40 m above the site, from a pad 10 m east of it.
func overSlope(t *testing.T) *bench {
	spec := Spec{SystemID: 1, Pad: at(10, 0, 0), Params: map[string]float64{"RTL_RETURN_ALT": 30}}
	w := NewWorld(Settings{Site: testSite, Airspace: testAirspace, Ground: slopeAndTower, Vehicles: []Spec{spec}, Seed: 1})
	b := &bench{T: t, world: w, v: w.Vehicle(1)}
	b.within("the pad's height", b.v.Truth().Position.UpM, 3, 3)
	b.run(5)
	b.launch()
	b.run(40)
	b.isAt(at(10, 0, 40))
	return b
}

func TestFlightsEndOnTheGround(t *testing.T) {
	land := func(b *bench) { b.long(common.MAV_CMD_NAV_LAND, nan, 0, 0, nan, nan, nan, nan) }
	stay := func(*bench) {}
	for name, c := range map[string]struct {
		via     []geo.Point
		end     func(*bench)
		down    geo.Point
		crashes int
	}{
		"a landing uphill":          {[]geo.Point{at(80, 0, 40)}, land, at(80, 0, 24), 0},
		"a landing on the tower":    {[]geo.Point{at(0, 0, 80), at(0, 120, 80)}, land, at(0, 120, 60), 0},
		"a failsafe's in a valley":  {[]geo.Point{at(-100, 0, 40)}, func(b *bench) { b.v.Failsafe(Land) }, at(-100, 0, -30), 0},
		"a return from the valley":  {[]geo.Point{at(-100, 0, -10)}, (*bench).goHome, at(10, 0, 3), 0},
		"a fall":                    {[]geo.Point{at(80, 0, 40)}, func(b *bench) { b.v.PowerOff() }, at(80, 0, 24), 0},
		"a level move into a slope": {[]geo.Point{at(200, 0, 40)}, stay, at(133, 0, 40), 1},
		"a move down into it":       {[]geo.Point{at(10, 0, -10)}, stay, at(10, 0, 3), 1},
		"a move into the tower":     {[]geo.Point{at(10, 200, 40)}, stay, at(10, 100, 3), 1},
		"a return into the tower":   {[]geo.Point{at(0, 0, 80), at(0, 200, 80), at(0, 200, 20)}, (*bench).goHome, at(3, 140, 1), 1},
	} {
		t.Run(name, func(t *testing.T) {
			b := overSlope(t)
			for _, to := range c.via {
				b.move(to, 8)
				b.run(60)
			}
			c.end(b)
			b.until(func(t Truth) bool { return !t.Airborne && !t.Armed })
			truth := b.v.Truth()
			b.within("the distance from where it should be down", truth.Position.DistanceM(c.down), 0, 3)
			_, surfaceUpM := slopeAndTower(truth.Position)
			b.within("its height above the surface", truth.Position.UpM-surfaceUpM, -0.01, 0.01)
			if got := b.world.Summary().Crashes; got != c.crashes || truth.Crashed != (c.crashes > 0) {
				t.Errorf("%d crashes, and Crashed is %v", got, truth.Crashed)
			}
		})
	}
}

func TestFloorAndCeilingMayCountFromTheGround(t *testing.T) {
	b := overSlope(t)
	b.move(at(60, 0, 40), 8)
	b.run(30)
	fromGround := testAirspace
	fromGround.FromGround = true
	if truth := b.v.Truth(); truth.Breaches(testAirspace) || !truth.Breaches(fromGround) {
		t.Errorf("22 m above the ground and 40 m above the site, only a floor of 30 m from the ground is breached: %+v", truth)
	}
}

func TestGroundOfATerrain(t *testing.T) {
	terrain, err := geo.NewTerrain(geo.TerrainGrid{
		Step: at(10, 0, 0), Columns: 3, Rows: 2,
		GroundUpM: []float32{5, 5, float32(math.NaN()), 5, 5, 5}, ObstacleM: []float32{8, 8, 0, 8, 8, 0},
	})
	if err != nil {
		t.Fatal(err)
	}
	for eastM, want := range map[float64][2]float64{5: {5, 13}, 15: {0, 0}, 50: {0, 0}} {
		if groundUpM, surfaceUpM := GroundOf(terrain)(at(eastM, 5, 0)); groundUpM != want[0] || surfaceUpM != want[1] {
			t.Errorf("%g m east: got %g and %g, want %v", eastM, groundUpM, surfaceUpM, want)
		}
	}
}
