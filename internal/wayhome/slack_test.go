package wayhome_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/dbsd-project/dbsd/geo"
	"github.com/dbsd-project/dbsd/internal/wayhome"
)

func everydayRoom() wayhome.Room {
	space := geo.Airspace{Boundary: geo.Area{RadiusM: 1000}, FloorM: 30, CeilingM: 120}
	return wayhome.Room{Rule: wayhome.NewRule(10, 20, 3, space), Airspace: space, Margin: wayhome.Everyday, PassingM: 37.6, LowestUpM: 37.8}
}

func TestLackIsZeroExactlyWhereStandsFit(t *testing.T) {
	room, rng := everydayRoom(), rand.New(rand.NewPCG(1, 1))
	within := func(reachM float64) geo.Point {
		return geo.Point{EastM: reachM * rng.NormFloat64(), NorthM: reachM * rng.NormFloat64()}
	}
	fitting := 0
	const pairs = 20_000
	for range pairs {
		var stands [2]wayhome.Stand
		cluster := rng.IntN(2)
		for i := range stands {
			home := wayhome.Return{Home: within(30), UpM: 35 + 30*rng.Float64(), DirectWithinM: wayhome.ConeM, Cluster: cluster}
			room.SetGoal(&stands[i], home, within(150).AtHeight(38+74*rng.Float64()))
			if rng.IntN(5) == 0 {
				room.SetPad(&stands[i], home)
			}
		}
		lackM, fits := room.LackM(&stands[0], &stands[1]), room.Fit(&stands[0], &stands[1])
		if lackM < 0 || (lackM == 0) != fits {
			t.Fatalf("the lack is %v m, and Fit says %v", lackM, fits)
		}
		if fits {
			fitting++
		}
	}
	if fitting < pairs/5 || fitting > pairs*4/5 {
		t.Errorf("%d of %d pairs fit, which tests only one side", fitting, pairs)
	}
}

func TestOnlyAChangeOfOrderIsADetour(t *testing.T) {
	at := func(east, north, up float64) geo.Point { return geo.Point{EastM: east, NorthM: north, UpM: up} }
	homes := []wayhome.Return{{Home: at(0, 0, 0), UpM: 35}, {Home: at(0, 30, 0), UpM: 35}}
	beside := []geo.Point{at(500, 0, 110), at(500, 100, 110)}
	across := []geo.Point{at(500, 200, 110), at(500, 100, 80)}
	for _, test := range []struct {
		name     string
		from, to []geo.Point
		wantM    float64
	}{
		{"both move north", beside, []geo.Point{at(500, 200, 110), at(500, 300, 110)}, 0},
		{"they change layers side by side", []geo.Point{at(500, 0, 110), at(500, 100, 80)}, []geo.Point{at(500, 0, 80), at(500, 100, 110)}, 0},
		{"they change layers where their ways cross", across, []geo.Point{at(500, 200, 80), at(500, 100, 110)}, 2 * math.Hypot(500, 70)},
	} {
		if gotM := everydayRoom().DetourM(homes, test.from, test.to); math.Abs(gotM-test.wantM) > 0.01 {
			t.Errorf("%s: a detour of %.1f m, want %.1f", test.name, gotM, test.wantM)
		}
	}
}

// The shadows are judged by a grid of places, each tested by geo's own clearance of a path.
func TestShadowsAreWhereNoStraightPathIs(t *testing.T) {
	at := func(east, north float64) geo.Point { return geo.Point{EastM: east, NorthM: north} }
	space := geo.Airspace{
		Boundary: geo.Area{Ring: []geo.Point{at(-500, -500), at(900, -500), at(900, 900), at(500, 900), at(500, 200), at(200, 200), at(200, 900), at(-500, 900)}},
		Zones:    []geo.Area{{Center: at(0, 300), RadiusM: 50}, {Center: at(0, 600), RadiusM: 30}, {Center: at(-480, -480), RadiusM: 100}},
	}
	var open, closed float64
	for i := range 140 * 140 {
		p := at(-495+10*float64(i%140), -495+10*float64(i/140))
		if space.ClearanceM(p) > 0 && space.PathClearanceM(geo.Segment{To: p}) > 0 {
			open++
		} else if space.ClearanceM(p) > 0 {
			closed++
		}
	}
	shadows := wayhome.Shadows(space)
	if len(shadows) != 2 || shadows[0].Zone != -1 || shadows[1].Zone != 0 {
		t.Fatalf("%d shadows, want the boundary's and the first zone's", len(shadows))
	}
	if got, want := shadows[0].Share+shadows[1].Share, closed/(open+closed); math.Abs(got-want) > 0.003 {
		t.Errorf("%.4f of the airspace is closed, want %.4f", got, want)
	}
	halfDeg := math.Asin(50.0/300) * 180 / math.Pi
	if s := shadows[1]; math.Abs(s.FromDeg-360+halfDeg) > 0.25 || math.Abs(s.ToDeg-halfDeg) > 0.25 || s.NearestM < 295 || s.NearestM > 310 {
		t.Errorf("the zone's shadow is from %v° to %v°, beyond %.0f m", s.FromDeg, s.ToDeg, s.NearestM)
	}
}
