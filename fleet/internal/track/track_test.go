package track

import (
	"math"
	"math/rand/v2"
	"testing"
	"time"

	"github.com/dbsd-project/dbsd/geo"
)

// cruising is a vehicle that flies east at 8 m/s, seen at a time since its boot.
func cruising(bootMS uint32, flownMS int) Sample {
	return Sample{At: geo.Point{EastM: 0.008 * float64(flownMS), UpM: 50}, Velocity: geo.Point{EastM: 8}, bootMS: bootMS + uint32(flownMS)}
}

func TestDisorderIsNoFaultEvenAcrossTheClocksWrap(t *testing.T) {
	random, track := rand.New(rand.NewPCG(1, 1)), &Track{Beat: Beat{Armed: true}}
	for ms := 5000; ms < 100_000; ms += 200 {
		before := *track
		news := track.locate(time.Duration(ms)*time.Millisecond, cruising(math.MaxUint32-50_000, ms-200*random.IntN(20)))
		if news > NewPosition || track.Doubtful() || track.Clock < before.Clock || track.At.EastM < before.At.EastM {
			t.Fatalf("at %d ms: news %d, %+v", ms, news, track)
		}
	}
	if track.Clock < 90*time.Second {
		t.Errorf("the clock stands at %v", track.Clock)
	}
}

func TestAJumpARebootAndATwinAreToldApart(t *testing.T) {
	for name, c := range map[string]struct {
		later func(ms int) Sample
		news  News
		twin  bool
	}{
		"jump":    {news: Jumped, later: func(ms int) Sample { s := cruising(60_000, ms); s.At.NorthM = 6; return s }},
		"reboot":  {news: Rebooted, later: func(ms int) Sample { s := cruising(0, ms); s.bootMS -= 9000; return s }},
		"outlier": {later: func(ms int) Sample { s := cruising(60_000, ms); s.At.NorthM = 100 * float64(10_000/ms); return s }},
		"twin": {twin: true, later: func(ms int) Sample {
			if ms%400 == 0 {
				return Sample{bootMS: uint32(60_000 + ms)}
			}
			return cruising(60_000, ms)
		}},
	} {
		track, got, now := &Track{Beat: Beat{Armed: true}}, Nothing, time.Duration(0)
		for ms := 0; ms < 20_000; ms += 200 {
			s := cruising(60_000, ms)
			now = time.Duration(ms) * time.Millisecond
			if ms >= 10_000 {
				s = c.later(ms)
			}
			if news := track.locate(now, s); news >= Jumped {
				got = news
			}
		}
		if got != c.news || track.Twin(now) != c.twin || track.At.UpM != 50 {
			t.Errorf("%s: news %d, twin %v, at %v", name, got, track.Twin(now), track.At)
		}
	}
}

func TestDrainIsMeasuredThroughWholePercentsAndAStep(t *testing.T) {
	for _, enduranceS := range []float64{400, 1500, 3000} {
		var b Battery
		for s := range 300 {
			percent := 100 - 100*float64(s)/enduranceS - 15*float64(s/200)
			b.read(time.Duration(s)*time.Second, int8(math.Round(percent)), true)
		}
		if share := b.DrainPerS() * enduranceS / 100; share < 0.85 || share > 1.25 {
			t.Errorf("a %g s battery: measured %.2f of the true drain", enduranceS, share)
		}
	}
}

// A twin's reading can slip in before the twin is noticed, and then none is taken for a while.
func TestAStrayReadingBeforeAGapIsNoDrain(t *testing.T) {
	var b Battery
	for s := range 600 {
		b.read(time.Duration(s)*time.Second, int8(100-s/15), true)
	}
	b.read(600*time.Second, 100, true)
	b.read(630*time.Second, 58, true)
	if share := b.DrainPerS() * 15; share < 0.85 || share > 1.25 {
		t.Errorf("measured %.2f of the true drain", share)
	}
}
