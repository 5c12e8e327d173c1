package radio

import (
	"math"
	"testing"

	"github.com/dbsd-project/dbsd/geo"
)

func TestLog1pMatchesTheLibrary(t *testing.T) {
	for x := 1e-20; x < 1e40; x *= 1.003 {
		if got, want := Log1p(x), math.Log1p(x); math.Abs(got/want-1) > 1e-11 {
			t.Fatalf("Log1p(%v) = %v; want %v", x, got, want)
		}
	}
}

func TestTableFollowsTheModel(t *testing.T) {
	air := Air{A: 4.88, B: 0.43, LoSDB: 0.1, NLoSDB: 21} // the steepest environment
	for up := -50.0; up < 900; up += 7.3 {
		offset, nudge := geo.Point{EastM: 300, NorthM: -100, UpM: up}, geo.Point{EastM: 0.01, NorthM: 0.02, UpM: 0.03}
		if got, want := air.Table().Gain(offset), air.Gain(offset); math.Abs(got/want-1) > 2e-4 {
			t.Errorf("gain at %v is %v; want %v", offset, got, want)
		}
		got, want := air.Table().Slope(offset).Dot(nudge), math.Log(air.Gain(offset.Add(nudge))/air.Gain(offset))
		if math.Abs(got-want) > 0.02*math.Abs(want)+2e-6 {
			t.Errorf("rise at %v is %v; want %v", offset, got, want)
		}
	}
}
