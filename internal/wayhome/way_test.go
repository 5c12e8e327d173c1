package wayhome

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/dbsd-project/dbsd/geo"
)

func xyz(east, north, up float64) geo.Point { return geo.Point{EastM: east, NorthM: north, UpM: up} }

var (
	open = geo.Airspace{Boundary: geo.Area{RadiusM: 1000}, FloorM: 30, CeilingM: 120}
	rule = NewRule(10, 20, 3, open)
)

func wayOf(home Return, points ...geo.Point) *Way {
	w := &Way{}
	rule.Sweep(w, home, Margin{}, points...)
	return w
}

// flown is the naive twin of a way: the legs of a return from each of many places between two points.
func flown(home Return, from, to geo.Point) (legs []geo.Segment) {
	for i := range 41 {
		p := from.Lerp(to, float64(i)/40)
		upM := max(p.UpM, home.UpM)
		over := home.Home.AtHeight(upM)
		legs = append(legs, geo.Segment{From: p, To: p.AtHeight(upM)}, geo.Segment{From: p.AtHeight(upM), To: over}, geo.Segment{From: over, To: home.Home})
	}
	return legs
}

func TestTheGapIsNeverMoreThanFlownReturnsKeep(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	within := func(m float64) geo.Point { return xyz(m*(2*random.Float64()-1), m*(2*random.Float64()-1), 0) }
	apart, near := 0, 0
	for i := range 600 {
		var ways [2]*Way
		var legs [2][]geo.Segment
		level := i%2 == 0
		for k := range ways {
			home := Return{Home: within(60), UpM: 30 + 40*random.Float64()}
			from := within(200).AtHeight(30 + 80*random.Float64())
			to := from.Add(within(30))
			if !level {
				to.UpM += 20 * (random.Float64() - 0.5)
			}
			ways[k], legs[k] = wayOf(home, from, to, from), flown(home, from, to)
		}
		trueM := rule.SeparationM
		for _, a := range legs[0] {
			for _, b := range legs[1] {
				trueM = min(trueM, a.DistanceM(b))
			}
		}
		// A sloping move is taken as a box, so only a level one is matched closely.
		if gotM := rule.GapM(ways[0], ways[1]); gotM > trueM+1e-9 || level && gotM < trueM-1 {
			t.Fatalf("case %d: a gap of %.2f m, where the returns keep %.2f m", i, gotM, trueM)
		}
		if trueM < rule.SeparationM {
			near++
		} else {
			apart++
		}
	}
	if near < 100 || apart < 100 {
		t.Errorf("%d near and %d apart: too few of one kind to show anything", near, apart)
	}
}

func TestWaysMayCrossOnlyOneAboveTheOtherAndClearOfColumns(t *testing.T) {
	west, east := Return{Home: xyz(-30, 0, 0), UpM: 34}, Return{Home: xyz(30, 0, 0), UpM: 34}
	for name, c := range map[string]struct {
		ofWest, ofEast geo.Point
		apart          bool
	}{
		"side by side":             {xyz(-100, 300, 60), xyz(100, 300, 60), true},
		"crossing at one height":   {xyz(100, 300, 60), xyz(-100, 300, 60), false},
		"crossing above":           {xyz(100, 300, 80), xyz(-100, 300, 60), true},
		"over the other's column":  {xyz(400, 0, 80), xyz(300, 0, 60), true},
		"through the other column": {xyz(300, 0, 60), xyz(400, 100, 80), false},
	} {
		if got := rule.Apart(wayOf(west, c.ofWest), wayOf(east, c.ofEast)); got != c.apart {
			t.Errorf("%s: apart is %v", name, got)
		}
	}
}

func TestErrorsWidenAWayOnlyInTheirOwnDirection(t *testing.T) {
	low := wayOf(Return{Home: xyz(-30, 0, 0)}, xyz(100, 300, 60))
	var high Way
	for margin, wantM := range map[Margin]float64{{LevelM: 5}: 10, {UpM: 14}: 6, {LevelM: 5, UpM: 24}: -4} {
		rule.Sweep(&high, Return{Home: xyz(30, 0, 0)}, margin, xyz(-100, 300, 80))
		if gotM := rule.GapM(low, &high); math.Abs(gotM-wantM) > 1e-9 {
			t.Errorf("%+v: %.1f m, want %.1f", margin, gotM, wantM)
		}
	}
}

func TestALandingHoldsTheSpaceBelowIt(t *testing.T) {
	below := wayOf(Return{Home: xyz(-30, 0, 0)}, xyz(100, 300, 60))
	var landing Way
	rule.SweepLanding(&landing, Return{Home: xyz(30, 0, 0)}, Margin{}, xyz(35, 150, 100))
	if rule.Apart(below, &landing) || !rule.Apart(below, wayOf(Return{Home: xyz(30, 0, 0)}, xyz(35, 150, 100))) {
		t.Error("want a hover above the other's way allowed, and a landing through it not")
	}
}

func TestPadsThatAreTooNearAreKeptApartOnlyFurtherOut(t *testing.T) {
	homes := []geo.Point{xyz(0, 0, 0), xyz(100, 0, 0), xyz(20, 0, 0), xyz(40, 0, 0), xyz(200, 0, 0), xyz(205, 0, 0)}
	if got := rule.Clusters(homes, MarginFor(0.7, 0.7)); !slices.Equal(got, []int{1, 0, 1, 1, 5, 5}) {
		t.Errorf("clusters %v", got)
	}
	a, b := Return{Cluster: 1}, Return{Home: xyz(5, 0, 0), Cluster: 1}
	north := wayOf(a, xyz(0, 300, 60))
	if !rule.Apart(north, wayOf(b, xyz(300, 0, 60))) || !rule.Apart(north, wayOf(b, xyz(5, 20, 60))) {
		t.Error("ways that meet only at the pads are refused")
	}
	if rule.Apart(north, wayOf(b, xyz(5, 200, 60))) || rule.Apart(north, wayOf(Return{Home: b.Home, Cluster: 2}, xyz(300, 0, 60))) {
		t.Error("ways that run together, or of another cluster, are allowed")
	}
}

func TestAWayMustNotCrossOrEncloseAZone(t *testing.T) {
	a := open
	a.Zones = []geo.Area{{Center: xyz(0, 200, 0), RadiusM: 5}}
	if wayOf(Return{}, xyz(0, 400, 60)).ClearanceM(a) > 0 || wayOf(Return{}, xyz(-30, 400, 60), xyz(30, 400, 60)).ClearanceM(a) > 0 {
		t.Error("a way through or round the zone is taken for clear")
	}
	if gotM := wayOf(Return{}, xyz(0, 190, 60)).ClearanceM(a); gotM != 5 {
		t.Errorf("%.1f m clear, want 5", gotM)
	}
}

func TestClearanceIsThatOfTheWorstLineHome(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	within := func(m float64) geo.Point { return xyz(m*(2*random.Float64()-1), m*(2*random.Float64()-1), 60) }
	a := geo.Airspace{
		Boundary: geo.Area{Ring: []geo.Point{xyz(-200, -200, 0), xyz(200, -200, 0), xyz(200, 200, 0), xyz(0, 80, 0), xyz(-200, 200, 0)}},
		Zones:    []geo.Area{{Center: xyz(90, -50, 0), RadiusM: 20}, geo.Rectangle(xyz(-91, -80, 0), xyz(-90, 0, 0)), geo.Rectangle(xyz(0, -150, 0), xyz(90, -110, 0))},
	}
	for range 2000 {
		home, from := within(150), within(220)
		to, wantM := from.Add(within(20)), float64(enoughM)
		for i := range 51 {
			wantM = max(0, min(wantM, a.PathClearanceM(geo.Segment{From: from.Lerp(to, float64(i)/50), To: home})))
		}
		if gotM := wayOf(Return{Home: home}, from, to).ClearanceM(a); gotM > wantM+1e-6 || gotM < wantM-0.3 {
			t.Fatalf("from %v to %v, home at %v: %.2f m, want %.2f", from, to, home, gotM, wantM)
		}
	}
}

func TestAGoalMustLeaveRoomToPassAlongOtherWays(t *testing.T) {
	room := Room{Rule: rule, Airspace: open, Margin: MarginFor(0.7, 0.7), PassingM: 30, LowestUpM: 34}
	var far, near, pad Stand
	room.SetGoal(&far, Return{Home: xyz(0, 0, 0)}, xyz(0, 400, 60))
	for eastM, fits := range map[float64]bool{25: false, 35: true} {
		room.SetGoal(&near, Return{Home: xyz(40, 0, 0)}, xyz(eastM, 200, 60))
		if room.Fit(&far, &near) != fits {
			t.Errorf("%g m beside the way: want %v", eastM, fits)
		}
	}
	room.SetPad(&pad, Return{Home: xyz(0, 40, 0)})
	room.SetGoal(&near, Return{}, xyz(0, 400, 40))
	if !room.Fit(&far, &pad) || room.Fit(&near, &pad) {
		t.Error("want a way allowed high above a spare's pad, and not low")
	}
}
