package kmeans

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/dbsd-project/dbsd/geo"
)

func TestCentersFindSeparateCrowds(t *testing.T) {
	crowds := []geo.Point{{EastM: -800}, {EastM: 700, NorthM: 100}, {NorthM: 900}}
	var points []geo.Point
	for _, crowd := range crowds {
		points = append(points, crowd.Add(geo.Point{EastM: 20, UpM: 5}), crowd.Sub(geo.Point{EastM: 20}))
	}
	for seed := range uint64(20) {
		centers := Centers(points, 3, rand.New(rand.NewPCG(seed, 0)))
		for _, crowd := range crowds {
			if !slices.Contains(centers, crowd) {
				t.Errorf("seed %d: %v lacks %v", seed, centers, crowd)
			}
		}
	}
}

func TestTooFewPoints(t *testing.T) {
	random, only := rand.New(rand.NewPCG(1, 0)), geo.Point{EastM: 3}
	if got := Centers([]geo.Point{only}, 2, random); !slices.Equal(got, []geo.Point{only, only}) {
		t.Errorf("one point gives %v", got)
	}
	if got := Centers(nil, 2, random); got != nil {
		t.Errorf("no points give %v", got)
	}
}

func TestRefineKeepsOrderHeightsAndIdleCenters(t *testing.T) {
	got := Refine([]geo.Point{{EastM: 10}, {EastM: 30}}, []geo.Point{{EastM: 900, UpM: 50}, {UpM: 80}})
	if want := []geo.Point{{EastM: 900, UpM: 50}, {EastM: 20, UpM: 80}}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}
