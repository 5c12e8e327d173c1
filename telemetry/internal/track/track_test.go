package track

import (
	"math"
	"math/rand/v2"
	"testing"
	"time"

	"github.com/dbsd-project/dbsd/geo"
)

func seconds(s float64) time.Duration { return time.Duration(s * float64(time.Second)) }

func at(eastM, northM float64) geo.Point { return geo.Point{EastM: eastM, NorthM: northM} }

// square goes round a square of legs that take legS each.
func square(speedMPS, legS float64) func(float64) geo.Point {
	corners := []geo.Point{at(0, 0), at(1, 0), at(1, 1), at(0, 1), at(0, 0)}
	return func(s float64) geo.Point {
		leg, share := math.Modf(math.Mod(s/legS, 4))
		return corners[int(leg)].Lerp(corners[int(leg)+1], share).Scale(speedMPS * legS)
	}
}

// rounded makes each turn of a path take 4 s, as a vehicle's does.
func rounded(path func(float64) geo.Point) func(float64) geo.Point {
	return func(s float64) (mean geo.Point) {
		for i := range 16 {
			mean = mean.Add(path(s + float64(i)/4).Scale(1.0 / 16))
		}
		return mean
	}
}

type journey struct {
	name                        string
	truth                       func(s float64) geo.Point
	periodS, noiseM, accuracyM  float64
	placeM, velocityMPS, moving float64 // the RMS errors allowed, and the share of fixes after which it should move
}

func (j journey) run(seed uint64) (placeM, velocityMPS, moving float64) {
	const fixes, settling = 600, 20
	random := rand.New(rand.NewPCG(seed, 0))
	t := New(70, 15*time.Second)
	for i := range fixes + settling {
		s := (float64(i) + 0.5) * j.periodS
		noise := at(random.NormFloat64(), random.NormFloat64()).Scale(j.noiseM)
		t.Add(Fix{At: seconds(s), Place: j.truth(s).Add(noise), AccuracyM: j.accuracyM})
		place, velocity := t.Estimate(seconds(s))
		if i < settling {
			continue
		}
		placeM += math.Pow(place.DistanceM(j.truth(s)), 2) / fixes
		velocityMPS += math.Pow(velocity.DistanceM(j.truth(s).Sub(j.truth(s-0.01)).Scale(100)), 2) / fixes
		if velocity.NormM() > 0 {
			moving += 1.0 / fixes
		}
	}
	return math.Sqrt(placeM), math.Sqrt(velocityMPS), moving
}

func TestJourneys(t *testing.T) {
	const seeds = 10
	for _, j := range []journey{
		{"standing", square(0, 60), 1, 3, 3, 1.5, 0.1, 0},
		{"standing, no accuracy given", square(0, 60), 1, 3, 0, 1.5, 0.1, 0},
		{"standing, noisier than assumed", square(0, 60), 1, 8, 0, 3, 0.1, 0},
		{"standing, 10 Hz", square(0, 60), 0.1, 3, 3, 1, 0.1, 0},
		{"standing, every 10 s", square(0, 60), 10, 3, 3, 2.5, 0.1, 0},
		{"walking", square(1.4, 60), 1, 3, 3, 3.2, 0.8, 1},
		{"walking, no accuracy given", square(1.4, 60), 1, 3, 0, 3.5, 0.8, 1},
		{"walking, every 10 s", square(1.4, 120), 10, 3, 0, 4.5, 0.8, 1},
		{"convoy", rounded(square(15, 40)), 1, 3, 3, 3.5, 3, 1},
		{"convoy, no accuracy given", rounded(square(15, 40)), 1, 3, 0, 3.8, 3.5, 1},
		{"convoy, sharp corners", square(15, 40), 1, 3, 3, 3.5, 4, 1}, // each corner is a step of 21 m/s
		{"convoy, RTK", rounded(square(15, 40)), 1, 0.05, 0.05, 0.2, 3, 1},
		{"convoy, every 10 s", rounded(square(15, 120)), 10, 3, 0, 4.5, 5, 1},
	} {
		var placeM, velocityMPS, moving float64
		for seed := range uint64(seeds) {
			p, v, m := j.run(seed)
			placeM, velocityMPS, moving = placeM+p/seeds, velocityMPS+v/seeds, moving+m/seeds
		}
		t.Logf("%-32s fixes off by %5.2f m; track by %.2f m and %.2f m/s; moving %5.1f %%", j.name, j.noiseM*math.Sqrt2, placeM, velocityMPS, 100*moving)
		if placeM > j.placeM || velocityMPS > j.velocityMPS || j.moving == 0 && moving > 0.002 || j.moving == 1 && moving < 0.85 {
			t.Errorf("%s: allowed are %g m and %g m/s", j.name, j.placeM, j.velocityMPS)
		}
	}
}

// driven returns a track that has gone east at a speed, with a fix each second up to second 30.
func driven(speedMPS float64) *Track {
	t := New(70, 15*time.Second)
	for s := range 31 {
		t.Add(Fix{At: seconds(float64(s)), Place: at(speedMPS*float64(s), 0)})
	}
	return &t
}

func expect(t *testing.T, track *Track, s float64, want geo.Point, withinM float64) (velocity geo.Point) {
	t.Helper()
	place, velocity := track.Estimate(seconds(s))
	if place.DistanceM(want) > withinM {
		t.Fatalf("at %g s: got %v, want %v", s, place, want)
	}
	return velocity
}

func TestOutliersChangeNothing(t *testing.T) {
	track := driven(15)
	stamp := time.Unix(1e9, 0)
	for i, c := range []struct {
		fix  Fix
		want Verdict
	}{
		{Fix{At: seconds(31), Stamp: stamp, Place: at(0, 5000)}, Jump},
		{Fix{At: seconds(31), Stamp: stamp, Place: at(0, 5000)}, Duplicate},
		{Fix{At: seconds(32), Place: at(0, -5000)}, Jump},
		{Fix{At: seconds(33), Place: at(495, 0)}, Taken},
		{Fix{At: seconds(34), Place: at(0, -5000)}, Jump},
		{Fix{At: seconds(20), Stamp: stamp, Place: at(300, 0)}, Late},
	} {
		if got := track.Add(c.fix); got != c.want {
			t.Fatalf("fix %d: got %v, want %v", i, got, c.want)
		}
		s := max(c.fix.At, track.Newest()).Seconds()
		expect(t, track, s, at(15*s, 0), 2)
	}
}

func TestAJumpThatGoesOnIsTheTruth(t *testing.T) {
	track := driven(15)
	track.Add(Fix{At: seconds(31), Place: at(0, 5000)})
	if _, known := track.Where(seconds(31)); known {
		t.Error("the place is in doubt")
	}
	track.Add(Fix{At: seconds(32), Place: at(15, 5000)})
	expect(t, track, 33, at(15, 5000), 0)
	if _, known := track.Where(seconds(31)); known {
		t.Error("nothing lies between the two sides of a jump")
	}
	if place, known := track.Where(seconds(20)); !known || place.DistanceM(at(300, 0)) > 1 {
		t.Errorf("before the jump: got %v, %v", place, known)
	}
}

func TestAVagueFixCountsLittle(t *testing.T) {
	track := driven(0)
	track.Add(Fix{At: seconds(31), Place: at(300, 0), AccuracyM: 200})
	expect(t, track, 31, at(0, 0), 1)
}

func TestASilentTerminalIsNotCarriedOff(t *testing.T) {
	track := driven(15)
	expect(t, track, 32, at(480, 0), 1)
	if velocity := expect(t, track, 40, at(450, 0), 1); velocity.NormM() != 0 {
		t.Errorf("got %v", velocity)
	}
}

func TestTheSameCoordinatesMeanRest(t *testing.T) {
	for _, speedMPS := range []float64{0, 1.4, 15} {
		track, stop := driven(speedMPS), at(speedMPS*30+8, 0)
		for s := 31.0; s <= 33; s++ {
			track.Add(Fix{At: seconds(s), Place: stop})
		}
		if velocity := expect(t, track, 34, stop, 0); velocity.NormM() != 0 {
			t.Errorf("after %g m/s: got %v", speedMPS, velocity)
		}
	}
}

func TestOneStepIsTakenExactlyAndIsNoVelocity(t *testing.T) {
	for _, waitS := range []float64{1, 3, 10, 30, 59} {
		for _, stepM := range []float64{40, 70 * waitS} {
			track := driven(0)
			track.Add(Fix{At: seconds(30 + waitS), Place: at(0, stepM)})
			expect(t, track, 32+waitS, at(0, stepM), 0)
		}
	}
}

func TestAnyFixesGiveASaneEstimate(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	pick := func(values ...float64) float64 { return values[random.IntN(len(values))] }
	track, now, place := New(70, 15*time.Second), time.Duration(0), at(0, 0)
	for i := range 100000 {
		now += seconds(pick(0, 0, 1e-9, 1e-3, 0.2, 1, 1, 10, 59))
		place = place.Scale(0.99).Add(at(random.NormFloat64(), random.NormFloat64()).Scale(pick(0, 0.01, 3, 3, 30, 1000)))
		taken := track.Add(Fix{At: now, Place: place, AccuracyM: pick(0, 0, 0.01, 5, 500)}) == Taken
		got, velocity := track.Estimate(now)
		past, _ := track.Where(now - seconds(pick(0, 0.5, 5, 1000)))
		if !got.Finite() || !past.Finite() || !(velocity.NormM() < 70.001) || taken && got.DistanceM(place) > 5000 {
			t.Fatalf("fix %d at %v: got %v, %v and %v", i, place, got, velocity, past)
		}
	}
}
