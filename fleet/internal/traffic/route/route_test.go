package route

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/dbsd-project/dbsd/fleet/internal/envelope"
	"github.com/dbsd-project/dbsd/fleet/internal/gate"
	"github.com/dbsd-project/dbsd/geo"
)

// flood is the naive twin of a search: the cells of a grid that connect to start with room to spare.
func flood(a geo.Airspace, start geo.Point) map[geo.Point]bool {
	const cellM = 5
	reached, queue := map[geo.Point]bool{start: true}, []geo.Point{start}
	for ; len(queue) > 0; queue = queue[1:] {
		for _, d := range []geo.Point{{EastM: cellM}, {EastM: -cellM}, {NorthM: cellM}, {NorthM: -cellM}} {
			if p := queue[0].Add(d); !reached[p] && a.ClearanceM(p) >= 8 {
				reached[p], queue = true, append(queue, p)
			}
		}
	}
	return reached
}

func TestASearchFindsWhatAFloodReachesAndKeepsClear(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	somewhere := func() geo.Point {
		return geo.Point{EastM: float64(5*random.IntN(60) - 150), NorthM: float64(5*random.IntN(60) - 150), UpM: 50}
	}
	detours, refusals := 0, 0
	for range 25 {
		a := geo.Airspace{Boundary: geo.Area{RadiusM: 150}, FloorM: 30, CeilingM: 70}
		for range 4 {
			p, q := somewhere(), somewhere()
			a.Zones = append(a.Zones, geo.Area{Ring: []geo.Point{p, q, q.Add(geo.Point{EastM: 7, NorthM: 4})}}, geo.Area{Center: somewhere(), RadiusM: 30 * random.Float64()})
		}
		start := somewhere()
		for a.ClearanceM(start) < 8 {
			start = somewhere()
		}
		chart, reached := NewChart(&envelope.Envelope{Limits: gate.Limits{Airspace: a}}), flood(a, start)
		for range 20 {
			goal := somewhere()
			search := chart.Search(start, []geo.Point{goal}, nil)
			for budget := 500; !search.Run(&budget); {
				budget = 500
			}
			from, path := start, search.Path()
			for _, to := range path {
				if clearM := a.PathClearanceM(geo.Segment{From: from, To: to}); clearM < (gate.Error{}).MarginM() {
					t.Fatalf("%v passes at %.1f m", path, clearM)
				}
				from = to
			}
			switch {
			case reached[goal] && from != goal:
				t.Fatalf("no way from %v to %v in %+v", start, goal, a)
			case path == nil:
				refusals++
			case len(path) > 1:
				detours++
			}
		}
	}
	if detours < 50 || refusals < 50 {
		t.Errorf("%d detours and %d refusals show too little", detours, refusals)
	}
}

func TestARouteGoesOverWhatItCannotGoRound(t *testing.T) {
	passage := geo.Airspace{Boundary: geo.Rectangle(geo.Point{EastM: -200, NorthM: -10}, geo.Point{EastM: 200, NorthM: 10}), FloorM: 30, CeilingM: 80}
	parked, budget := geo.Point{UpM: 35}, math.MaxInt
	search := NewChart(&envelope.Envelope{Limits: gate.Limits{Airspace: passage}}).Search(geo.Point{EastM: -100, UpM: 35}, []geo.Point{{EastM: 100, UpM: 35}}, []gate.Capsule{gate.Between(parked, parked, 28)})
	search.Run(&budget)
	if len(search.Path()) < 2 || search.Path()[0].UpM < 55 {
		t.Errorf("got %v", search.Path())
	}
}
