package px4

import (
	"math"
	"strings"
	"testing"
	"time"

	"github.com/dbsd-project/dbsd/fleet/internal/autopilot"
	"github.com/dbsd-project/dbsd/geo"
)

// onGround is a bench whose vehicle stands 100 m west of the site, on a ground that changes from west to east.
func onGround(t *testing.T, fromGround bool, upM func(eastM float64) float64) *bench {
	const nodes, stepM = 401, 4.0
	grid := geo.TerrainGrid{Origin: geo.Point{EastM: -800, NorthM: -800}, Step: geo.Point{EastM: stepM}, Columns: nodes, Rows: nodes}
	for i := range nodes * nodes {
		grid.GroundUpM = append(grid.GroundUpM, float32(upM(float64(i%nodes)*stepM-800)))
	}
	terrain, err := geo.NewTerrain(grid)
	if err != nil {
		t.Fatal(err)
	}
	b := newBench(1, 0, func(s *Settings) {
		s.WayHome, s.ReservePercent = true, 60
		s.Airspace.Terrain, s.Airspace.TerrainMarginM, s.Airspace.FromGround = terrain, 15, fromGround
	})
	b.homeAt = geo.Point{EastM: -100, UpM: upM(-100)}
	return b
}

func slope(risePerM float64) func(float64) float64 {
	return func(eastM float64) float64 { return risePerM * eastM }
}

func TestTheReturnHeightIsLowOverThePadsOwnGround(t *testing.T) {
	for _, c := range []struct {
		fromGround    bool
		risePerM      float64
		limitM        float64
		leastM, mostM float64
	}{
		{true, 0.5, 0, 42, 47}, {true, -0.5, 0, 42, 47}, {true, -0.5, 38, 32, 37},
		{false, 0.5, 0, 85, 85}, {false, -0.5, 0, 30, 35},
	} {
		b := onGround(t, c.fromGround, slope(c.risePerM))
		b.values["GF_MAX_VER_DIST"] = c.limitM
		result := b.provisioned(nil)
		if gotM := b.values["RTL_RETURN_ALT"]; gotM < c.leastM || gotM > c.mostM || b.check("return_height").Severity != autopilot.Info {
			t.Errorf("%+v: %g m above home, after %+v", c, gotM, result)
		}
	}
}

func TestAHomeWithNoRoomAboveItIsRefused(t *testing.T) {
	void := onGround(t, true, func(eastM float64) float64 { return math.Sqrt(eastM) })
	void.homeAt.UpM = 0
	for want, b := range map[string]*bench{"leave out the ground": void, "no room under the ceiling": onGround(t, false, slope(-1.1))} {
		if got := b.provisioned(nil); got.Stage != autopilot.NotAsked || !strings.Contains(got.Text, want) || !strings.Contains(b.check("return_height").Text, want) {
			t.Errorf("got %+v, and %+v", got, b.check("return_height"))
		}
	}
}

func TestTheBatteryThresholdPaysForARidgeAndAValley(t *testing.T) {
	needed := func(fromGround bool, heightM, atEastM float64) (percent, dropPercent float64) {
		b := onGround(t, fromGround, func(eastM float64) float64 { return heightM * max(0, 1-math.Abs(eastM-atEastM)/100) })
		b.run(10 * time.Second)
		return b.returnCost().neededPercent(5), b.returnCost().dropPercent
	}
	// Out of a valley it climbs at 3 m/s, and into one it sinks at 0.7.
	flat, flatDrop := needed(true, 0, 0)
	for name, c := range map[string]struct {
		fromGround                    bool
		heightM, atEastM              float64
		morePercent, dropsMorePercent float64
	}{
		"300 m more to descend at 1.5 m/s": {true, 300, 250, 17, 0},
		"a valley 300 m deep":              {true, -300, 250, 18, 8},
		"a ridge outside the boundary":     {true, 300, 650, 0, 0},
		"a ridge under a level ceiling":    {false, 60, 250, 0, 0},
		"a valley under a level ceiling":   {false, -180, 250, 21, 21},
	} {
		got, drop := needed(c.fromGround, c.heightM, c.atEastM)
		if math.Abs(got-flat-c.morePercent) > 1 || math.Abs(drop-flatDrop-c.dropsMorePercent) > 1 {
			t.Errorf("%s: %g and %g %%, against %g and %g on flat ground", name, got, drop, flat, flatDrop)
		}
	}
}

func TestAWideConeIsMendedOverTerrain(t *testing.T) {
	b := onGround(t, true, slope(0.2))
	b.values["RTL_MIN_DIST"] = 100
	b.run(10 * time.Second)
	before := b.Return(geo.Point{}).Doubt
	b.provisioned(nil)
	if after := b.Return(geo.Point{}); !strings.Contains(before, "RTL_MIN_DIST is 100") || after.Doubt != "" || after.DirectWithinM != 10 {
		t.Errorf("%q, and then %+v", before, after)
	}
}
