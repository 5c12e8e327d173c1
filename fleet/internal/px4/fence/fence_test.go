package fence

import (
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"github.com/dbsd-project/dbsd/geo"
)

func polar(radiusM, angle float64) geo.Point {
	return geo.Point{EastM: radiusM * math.Cos(angle), NorthM: radiusM * math.Sin(angle)}
}

// blob is a polygon whose corners lie up to a share inside a circle.
func blob(random *rand.Rand, centre geo.Point, radiusM, rough float64, corners int) geo.Area {
	var a geo.Area
	for i := range corners {
		a.Ring = append(a.Ring, centre.Add(polar(radiusM*(1-rough*random.Float64()), 2*math.Pi*float64(i)/float64(corners))))
	}
	if random.IntN(2) == 0 {
		slices.Reverse(a.Ring)
	}
	return a
}

// spiral is a wall that winds round itself, so that most short cuts would cross it.
func spiral(centre geo.Point, corners int) geo.Area {
	var outer, inner []geo.Point
	for i := range corners / 2 {
		angle := 5 * math.Pi * float64(i) / float64(corners/2)
		outer = append(outer, centre.Add(polar(40+6*angle, angle)))
		inner = append(inner, centre.Add(polar(15+6*angle, angle)))
	}
	slices.Reverse(inner)
	return geo.Area{Ring: append(outer, inner...)}
}

func randomAirspace(random *rand.Rand) geo.Airspace {
	rough := func() float64 { return []float64{0, 0.02, 0.3, 0.8}[random.IntN(4)] }
	a := geo.Airspace{Boundary: geo.Area{RadiusM: 800}}
	if random.IntN(4) > 0 {
		a.Boundary = blob(random, geo.Point{}, 800, rough(), 4+random.IntN(200))
	}
	for range []int{0, 3, 12, 90}[random.IntN(4)] {
		zone := geo.Area{Center: polar(200+900*random.Float64(), 7*random.Float64()), RadiusM: 5 + 60*random.Float64()}
		switch random.IntN(8) {
		case 0:
			zone = spiral(zone.Center, 80)
		case 1, 2, 3, 4:
			zone = blob(random, zone.Center, zone.RadiusM, rough(), 3+random.IntN(40))
		}
		a.Zones = append(a.Zones, zone)
	}
	return a
}

func TestAFenceAllowsNoClosedGroundAndClosesNoMoreThanItSays(t *testing.T) {
	for seed := range uint64(60) {
		random := rand.New(rand.NewPCG(seed, 0))
		a := randomAirspace(random)
		f := Fit(a, 64)
		if n := Points(f.Airspace); n > 64 {
			t.Fatalf("seed %d: %d points", seed, n)
		}
		areas := append([]geo.Area{a.Boundary}, a.Zones...)
		for range 1500 {
			near := areas[random.IntN(len(areas))]
			p := near.Center.Add(polar(near.RadiusM, 7*random.Float64()))
			if len(near.Ring) > 0 {
				p = near.Ring[random.IntN(len(near.Ring))]
			}
			p = p.Add(polar(math.Pow(300, random.Float64())-1, 7*random.Float64()))
			was, is := a.ClearanceM(p), f.Airspace.ClearanceM(p)
			if was < -1e-6 && is > 0 || was > f.ExtraM+1e-6 && is < 0 {
				t.Fatalf("seed %d: %v had %g m and has %g m, with %g m extra", seed, p, was, is, f.ExtraM)
			}
		}
	}
}

func TestWhatFitsIsLeftAsItIs(t *testing.T) {
	a := geo.Airspace{Boundary: blob(rand.New(rand.NewPCG(1, 0)), geo.Point{}, 500, 0.3, 63), Zones: []geo.Area{{RadiusM: 9}}}
	if f := Fit(a, 64); !reflect.DeepEqual(f, Fence{Airspace: a}) {
		t.Errorf("got %+v", f)
	}
}

// Targets keep at least 3 m from every edge.
func TestUsualShapesCostNoTarget(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 0))
	oval := blob(random, geo.Point{}, 400, 0, 500)
	for i := range oval.Ring {
		oval.Ring[i].NorthM /= 2
	}
	discs := geo.Airspace{Boundary: blob(random, geo.Point{}, 900, 0, 360)}
	distant := geo.Airspace{Boundary: geo.Rectangle(geo.Point{EastM: -200, NorthM: -200}, geo.Point{EastM: 200, NorthM: 200})}
	for i := range 40 {
		discs.Zones = append(discs.Zones, blob(random, polar(600, float64(i)), 30, 0, 36))
		distant.Zones = append(distant.Zones, blob(random, polar(600, float64(i)), 30, 0.5, 36))
	}
	for name, a := range map[string]geo.Airspace{"oval": {Boundary: oval}, "discs": discs, "distant zones": distant} {
		if f := Fit(a, 64); f.ExtraM > 1 {
			t.Errorf("%s: %d points close %.2f m more", name, Points(f.Airspace), f.ExtraM)
		}
	}
}

func BenchmarkFit(b *testing.B) {
	random := rand.New(rand.NewPCG(1, 0))
	a := geo.Airspace{Boundary: blob(random, geo.Point{}, 5000, 0.02, 2000)}
	for range 499 {
		a.Zones = append(a.Zones, blob(random, polar(300+5000*random.Float64(), 7*random.Float64()), 40, 0.3, 36))
	}
	for b.Loop() {
		Fit(a, 64)
	}
}
