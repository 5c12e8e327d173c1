package geo

import (
	"encoding/json"
	"math"
	"math/rand/v2"
	"testing"
)

func somewhere(random *rand.Rand, reachM float64) Point {
	return Point{random.Float64()*2 - 1, random.Float64()*2 - 1, random.Float64()}.Scale(reachM)
}

func TestDegreesHaveTheirKnownLength(t *testing.T) {
	// At 45° a degree of latitude is 111,132 m and one of longitude 78,847 m.
	site := Site{45, 7, 100}
	north, east := site.ToLocal(Position{45.01, 7, 130}), site.ToLocal(Position{45, 7.01, 100})
	if north.DistanceM(Point{0, 1111.32, 30}) > 0.01 || math.Abs(east.EastM-788.47) > 0.01 {
		t.Errorf("got %v and %v", north, east)
	}
}

func TestToGlobalInvertsToLocal(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for i := range 2000 {
		site := Site{random.Float64()*160 - 80, random.Float64()*360 - 180, 500}
		if i%10 == 0 {
			site.LonDeg = 179.999
		}
		p := somewhere(random, 70_000)
		global := site.ToGlobal(p)
		if miss := site.ToLocal(global).DistanceM(p); miss > 1e-3 || math.Abs(global.LonDeg) > 180 {
			t.Fatalf("%v at %v: %v is %g m off", p, site, global, miss)
		}
	}
}

func TestTheFarSideOfTheEarthIsFar(t *testing.T) {
	for _, site := range []Site{{0, 0, 0}, {47, 8, 0}} {
		if m := site.ToLocal(Position{-site.LatDeg, site.LonDeg - 180, 0}).NormM(); m < 19e6 {
			t.Errorf("the antipode of %v is %.0f m away", site, m)
		}
	}
}

func TestSegmentDistanceMatchesSampling(t *testing.T) {
	random := rand.New(rand.NewPCG(2, 2))
	for i := range 1000 {
		s, u := Segment{somewhere(random, 50), somewhere(random, 50)}, Segment{From: somewhere(random, 50)}
		u.To = []Point{u.From, u.From.Add(s.To.Sub(s.From)), somewhere(random, 50)}[min(i%5, 2)]
		sampled := math.Inf(1)
		for k := range 1001 {
			sampled = min(sampled, u.gapM(s.From.Lerp(s.To, float64(k)/1000)))
		}
		if got := s.DistanceM(u); got > sampled+1e-9 || got < sampled-0.08 {
			t.Fatalf("%v to %v: %g, sampled %g", s, u, got, sampled)
		}
	}
}

func TestPathClearanceMatchesSampling(t *testing.T) {
	concave := Area{Ring: []Point{{-90, -90, 0}, {90, -90, 0}, {90, 90, 0}, {0, 10, 0}, {-90, 90, 0}}}
	zones := []Area{{Center: Point{40, -40, 0}, RadiusM: 12}, Rectangle(Point{-50, -50, 0}, Point{-30, -20, 0})}
	random := rand.New(rand.NewPCG(3, 3))
	for _, boundary := range []Area{concave, {RadiusM: 90}} {
		airspace := Airspace{Boundary: boundary, Zones: zones}
		for range 500 {
			s := Segment{somewhere(random, 100), somewhere(random, 100)}
			sampled := math.Inf(1)
			for k := range 1001 {
				sampled = min(sampled, airspace.ClearanceM(s.From.Lerp(s.To, float64(k)/1000)))
			}
			got := airspace.PathClearanceM(s)
			if sampled <= 0 && got > 0 || sampled > 0 && (got > sampled+1e-9 || got < sampled-0.15) {
				t.Fatalf("%v: %g, sampled %g", s, got, sampled)
			}
		}
	}
}

func TestContains(t *testing.T) {
	airspace := Airspace{Boundary: Area{RadiusM: 100}, Zones: []Area{{Center: Point{50, 0, 0}, RadiusM: 10}}, FloorM: 30, CeilingM: 120}
	for p, want := range map[Point]bool{
		{0, 0, 30}: true, {100, 0, 120}: true, {0, 0, 29}: false, {0, 0, 121}: false,
		{101, 0, 50}: false, {55, 0, 50}: false, {math.NaN(), 0, 50}: false,
	} {
		if airspace.Contains(p) != want {
			t.Errorf("%v: want %v", p, want)
		}
	}
}

func TestAPointIsThreeNumbers(t *testing.T) {
	var p Point
	if err := json.Unmarshal([]byte("[1, 2, 3]"), &p); err != nil || p != (Point{1, 2, 3}) {
		t.Errorf("got %v, %v", p, err)
	}
	for _, bad := range []string{"[1,2]", "[1,2,3,4]", "[1,null,3]", `"here"`} {
		if json.Unmarshal([]byte(bad), &p) == nil {
			t.Errorf("%s was taken", bad)
		}
	}
}
