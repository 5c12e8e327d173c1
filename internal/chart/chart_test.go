package chart

import (
	"bytes"
	"math"
	"strings"
	"testing"

	"gonum.org/v1/plot/plotter"

	"github.com/dbsd-project/dbsd/geo"
	"github.com/dbsd-project/dbsd/planner"
)

func TestAPlanRendersInEveryFormatAndNamesStayText(t *testing.T) {
	const id = "<b>$x$ & é 東"
	s := planner.Scenario{
		Airspace:  geo.Airspace{Boundary: geo.Area{RadiusM: 500}, Zones: []geo.Area{{RadiusM: 40}}},
		Terminals: []planner.Terminal{{Position: geo.Point{EastM: 300}, TargetMbps: 10}},
	}
	plan := planner.Plan{
		Drones:    []planner.Placement{{ID: id, Position: geo.Point{EastM: 100, UpM: 80}}},
		Terminals: []planner.Grant{{RateMbps: 4, Airtime: map[string]float64{id: 0.5}}},
	}
	for format, wants := range map[Format][]string{
		PNG: {"\x89PNG"}, PDF: {"%PDF"}, SVG: {"&lt;b&gt;$x$ &amp; é 東, 80 m", "Below target (1)", "No-fly zone", "Relay link"},
	} {
		image, err := Plan("Plan", s, plan).Render(format)
		for _, want := range wants {
			if err != nil || !bytes.Contains(image, []byte(want)) {
				t.Errorf("%s lacks %q: %v", format, want, err)
			}
		}
	}
}

func TestEmptyFlatAndBrokenSeriesStillDraw(t *testing.T) {
	for _, points := range []plotter.XYs{nil, {{X: 1, Y: 1}}, {{X: 0, Y: 5}, {X: 1, Y: math.NaN()}, {X: 2, Y: 5}}} {
		c := New("Title", "x", "y")
		c.Line("series", points)
		if image, err := Single(c).Render(SVG); err != nil || bytes.Contains(image, []byte("NaN")) {
			t.Errorf("%v: %v\n%s", points, err, image)
		}
	}
}

func TestTicksAreRound(t *testing.T) {
	for _, c := range []struct {
		ticks     RoundTicks
		low, high float64
		want      string
	}{
		{RoundTicks{}, -1060, 1060, "-1000 -500 0 500 1000"},
		{RoundTicks{}, 0, 0.3, "0.00 0.05 0.10 0.15 0.20 0.25 0.30"},
		{RoundTicks{Whole: true}, 0, 3, "0 1 2 3"},
	} {
		var labels []string
		for _, tick := range c.ticks.Ticks(c.low, c.high) {
			labels = append(labels, tick.Label)
		}
		if got := strings.Join(labels, " "); got != c.want {
			t.Errorf("got %s, want %s", got, c.want)
		}
	}
}
