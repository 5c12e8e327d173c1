package replan

import (
	"math"
	"testing"

	"github.com/dbsd-project/dbsd/geo"
	"github.com/dbsd-project/dbsd/internal/study/cell"
	"github.com/dbsd-project/dbsd/planner"
)

func TestAGoalIsUnfitOutsideTheHeightsOfItsOwnPlace(t *testing.T) {
	plateau := cell.Grid(func(geo.Point) float64 { return 100 }, 500, 50)
	l := limits{Room: Room{ClearanceM: 5, FloorM: 38, CeilingM: 112}}
	for _, c := range []struct {
		fromGround bool
		ceilingM   float64
		fit, unfit []float64
	}{{true, 112, []float64{138, 212}, []float64{100, 137, 213}}, {false, 150, []float64{123, 150}, []float64{122, 151}}} {
		space := geo.Airspace{Boundary: geo.Area{RadiusM: 900}, FloorM: 30, CeilingM: 160, Terrain: plateau, TerrainMarginM: 15, FromGround: c.fromGround}
		l.CeilingM = c.ceilingM
		why := func(goal geo.Point) string { return l.unfit([]relay{{Drone: Drone{ID: "d1", Goal: &goal}}}, space) }
		for _, upM := range c.fit {
			if why(geo.Point{UpM: upM}) != "" || why(geo.Point{EastM: 600, UpM: upM}) == "" {
				t.Errorf("%+v: %g m is unfit over known ground, or fit over unknown", c, upM)
			}
		}
		for _, upM := range c.unfit {
			if why(geo.Point{UpM: upM}) == "" {
				t.Errorf("%+v: %g m is fit", c, upM)
			}
		}
	}
}

func TestAForeseenTerminalStaysOnTheSlope(t *testing.T) {
	slope := planner.Terrain{cell.Grid(func(p geo.Point) float64 { return p.EastM / 2 }, 500, 50)}
	if got := alongGround(slope, geo.Point{UpM: 1.5}, geo.Point{EastM: 100, UpM: 1.5}); math.Abs(got.UpM-51.5) > 1e-6 {
		t.Errorf("at %v", got)
	}
}
