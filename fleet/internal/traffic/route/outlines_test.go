package route

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/dbsd-project/dbsd/fleet/internal/envelope"
	"github.com/dbsd-project/dbsd/fleet/internal/gate"
	"github.com/dbsd-project/dbsd/geo"
)

// scattered has polygons of 36 corners and some circles, about 100 m apart.
func scattered(zones int) geo.Airspace {
	random := rand.New(rand.NewPCG(2, 2))
	reachM := 50 * math.Sqrt(float64(zones))
	a := geo.Airspace{Boundary: geo.Area{RadiusM: 1.4 * reachM}, FloorM: 30, CeilingM: 120}
	for i := range zones {
		zone := geo.Area{Center: geo.Point{EastM: 2*random.Float64() - 1, NorthM: 2*random.Float64() - 1}.Scale(reachM), RadiusM: 20}
		for corner := 0; corner < 36 && i%10 > 0; corner++ {
			zone.Ring = append(zone.Ring, zone.Center.Add(heading(float64(corner)*math.Pi/18).Scale(15+10*random.Float64())))
		}
		a.Zones = append(a.Zones, zone)
	}
	return a
}

func TestOutlinesAnswerAsTheWholeAirspaceDoes(t *testing.T) {
	a := scattered(40)
	o := newOutlines(a)
	random := rand.New(rand.NewPCG(3, 3))
	somewhere := func() geo.Point { return heading(7 * random.Float64()).Scale(460 * random.Float64()).AtHeight(50) }
	blocked := 0
	for trial := range 2000 {
		from, clearM, mayLeave := somewhere(), 20*random.Float64(), trial%2 == 0
		way := geo.Segment{From: from, To: from.Lerp(somewhere(), 0.3)}
		want := -1
		for i := gate.Edges(a) - 1; i >= 0; i-- {
			if e := gate.EdgeOf(a, i); e.PathClearanceM(way) < clearM && (!mayLeave || !e.LeftBy(way, clearM)) {
				want = i
			}
		}
		if got := o.blocking(way, clearM, mayLeave); got != want || o.clears(from, clearM) != (a.ClearanceM(from) >= clearM) {
			t.Fatalf("%v, %g m clear: blocked by %d, want %d; start is clear: %v", way, clearM, got, want, o.clears(from, clearM))
		}
		if want >= 0 {
			blocked++
		}
	}
	if blocked < 200 || blocked > 1800 {
		t.Errorf("%d blocked ways show too little", blocked)
	}
}

func TestFarZonesDoNotSlowASearch(t *testing.T) {
	if few, many := newOutlines(scattered(10)), newOutlines(scattered(500)); many.verticesPerLine != few.verticesPerLine {
		t.Errorf("a line is charged %d vertices among 10 zones, and %d among 500", few.verticesPerLine, many.verticesPerLine)
	}
}

type countingGuide struct{ questions int }

func (g *countingGuide) Allows(geo.Segment) bool {
	g.questions++
	return true
}

func (*countingGuide) Floor(geo.Point) Floor { return nil }

func (*countingGuide) Waypoints(_, _ geo.Point) []geo.Point { return nil }

// A guide looks at every zone, so among many it must not be asked about more than one zone's corners in a tick.
func TestAGuideIsChargedForEveryZone(t *testing.T) {
	chart := NewChart(&envelope.Envelope{Limits: gate.Limits{Airspace: scattered(500)}})
	from, goal := chart.Spots(geo.Point{}, nil, 1)[0], chart.Spots(geo.Point{EastM: 900}, nil, 1)[0]
	guide := &countingGuide{}
	search := chart.Search(from, []geo.Point{goal}, nil).Guided(guide)
	most := 0
	for done := false; !done; {
		budget := 60_000
		guide.questions = 0
		done = search.Run(&budget)
		most = max(most, guide.questions)
	}
	if most == 0 || most > 40 || search.Path() == nil {
		t.Errorf("up to %d questions in a tick, for %v", most, search.Path())
	}
}
