package radio_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/dbsd-project/dbsd/geo"
	"github.com/dbsd-project/dbsd/internal/study/cell"
	"github.com/dbsd-project/dbsd/planner/internal/radio"
)

func TestEdgesFoundNearbyGiveAboutTheExactLoss(t *testing.T) {
	terrain := radio.Terrain{cell.Grid(cell.RidgeUpM, 1200, 5)}
	rng := rand.New(rand.NewPCG(1, 2))
	above := func(heightM float64) geo.Point {
		p := geo.Point{EastM: 1000 * rng.Float64(), NorthM: 1000 * rng.Float64()}
		return p.AtHeight(cell.RidgeUpM(p) + heightM)
	}
	var missesDB []float64
	for range 3000 {
		ground, air := above(1.5), above(30+90*rng.Float64())
		edges := terrain.Edges(ground, air.Add(geo.Point{EastM: 18, NorthM: -18, UpM: 12}))
		gotDB := -10 * math.Log10(edges.Gain(ground, air, 2400))
		if wantDB, _ := terrain.DiffractionDB(ground, air, 2400); wantDB > 0 || gotDB > 0 {
			missesDB = append(missesDB, math.Abs(gotDB-wantDB))
		}
	}
	slices.Sort(missesDB)
	if n := len(missesDB); n < 500 || missesDB[n/2] > 0.2 || missesDB[n*95/100] > 2 {
		t.Errorf("%d links with a loss: the median miss is %.2f dB, and one in twenty is over %.2f dB", n, missesDB[n/2], missesDB[n*95/100])
	}
}
