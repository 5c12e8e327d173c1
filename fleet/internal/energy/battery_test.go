package energy

import (
	"math"
	"testing"
	"time"
)

func TestDrainIsMeasuredThroughWholePercentsAndAStep(t *testing.T) {
	for _, enduranceS := range []float64{400, 1500, 3000} {
		var b Battery
		for s := range 300 {
			percent := 100 - 100*float64(s)/enduranceS - 15*float64(s/200)
			b.Read(time.Duration(s)*time.Second, int(math.Round(percent)), true)
		}
		if share := b.drainPerS() * enduranceS / 100; share < 0.85 || share > 1.25 {
			t.Errorf("a %g s battery: measured %.2f of the true drain", enduranceS, share)
		}
	}
}

// A twin's reading can slip in before the twin is noticed, and then none is taken for a while.
func TestAStrayReadingBeforeAGapIsNoDrain(t *testing.T) {
	var b Battery
	for s := range 600 {
		b.Read(time.Duration(s)*time.Second, 100-s/15, true)
	}
	b.Read(600*time.Second, 100, true)
	b.Read(630*time.Second, 58, true)
	if share := b.drainPerS() * 15; share < 0.85 || share > 1.25 {
		t.Errorf("measured %.2f of the true drain", share)
	}
}

// fly gives a battery a reading each second.
func fly(b *Battery, seconds int, percent func(s int) float64, after func(s int)) {
	for s := range seconds {
		b.Read(time.Duration(s)*time.Second, int(math.Round(percent(s))), true)
		after(s)
	}
}

func TestDipsAndSpikesMoveNeitherLevelNorDrain(t *testing.T) {
	for _, offs := range [][]float64{{-70}, {0, 0, -3, -10, -15, -17, -9, -7, -5, -6, -2}, {-15, -15, -15, -15, -15, -9, -5, -3}, {40}, {30, 30, 30}} {
		var b Battery
		truth := func(s int) float64 { return 60 - float64(s)/15 }
		fly(&b, 400, func(s int) float64 {
			if s > 100 && s%37 < len(offs) {
				return max(0, truth(s)+offs[s%37])
			}
			return truth(s)
		}, func(s int) {
			if share := b.drainPerS() * 15; math.Abs(b.level.percent-truth(s)) > 4 || s > 200 && (share < 0.7 || share > 1.4) {
				t.Fatalf("with %v, at %d s: level %.1f for %.1f, and %.2f of the drain", offs, s, b.level.percent, truth(s), share)
			}
		})
	}
}

func TestACollapseIsBelievedWithinAMinute(t *testing.T) {
	for _, perS := range []float64{0.3, 0.5, 1} {
		var b Battery
		fly(&b, 350, func(s int) float64 { return 90 - float64(s)/15 - perS*float64(max(0, s-300)) }, func(int) {})
		if b.drainPerS() < 0.8*perS {
			t.Errorf("a fall of %g a second was measured as %.2f", perS, b.drainPerS())
		}
	}
}

func TestOnlyAChargeThatStaysPutIsStuck(t *testing.T) {
	for name, c := range map[string]struct {
		percent func(s int) float64
		stuck   bool
	}{
		"full":             {func(int) float64 { return 100 }, true},
		"jittering":        {func(s int) float64 { return 70 + float64(s*7%3) }, true},
		"rising":           {func(s int) float64 { return 70 + float64(s)/300 }, true},
		"far too slow":     {func(s int) float64 { return 100 - float64(s)/200 }, true},
		"stuck later":      {func(s int) float64 { return 100 - float64(min(s, 750))/15 }, true},
		"two hours":        {func(s int) float64 { return 100 - float64(s)/72 }, false},
		"changes of load":  {func(s int) float64 { return 80 - float64(s)/20 + float64(s/100%2*4) }, false},
		"recovered midway": {func(s int) float64 { return 70 - float64(s)/15 + float64(s/500*20) }, false},
	} {
		var b Battery
		ever := false
		fly(&b, 900, c.percent, func(int) { ever = ever || b.watch.stuck })
		if ever != c.stuck || b.watch.stuck != c.stuck {
			t.Errorf("%s: stuck is %t, and ever was %t", name, b.watch.stuck, ever)
		}
	}
}

func TestALaunchAllowsForTheSagHoweverItWasSeen(t *testing.T) {
	type stretch struct {
		seconds, percent int
		armed            bool
	}
	for name, c := range map[string]struct {
		readings   []stretch
		sagPercent float64
	}{
		"never flown":              {[]stretch{{9, 70, false}}, 15},
		"armed and called off":     {[]stretch{{9, 70, false}, {11, 70, true}, {9, 70, false}}, 15},
		"a flight":                 {[]stretch{{9, 70, false}, {90, 61, true}, {9, 66, false}}, 5},
		"a very short flight":      {[]stretch{{9, 70, false}, {36, 40, true}, {9, 66, false}}, 27},
		"found in flight":          {[]stretch{{90, 40, true}, {9, 45, false}}, 15},
		"found, and recovers more": {[]stretch{{90, 40, true}, {30, 64, false}}, 24},
	} {
		b, clock := NewBattery(20), time.Duration(0)
		for _, s := range c.readings {
			for range s.seconds {
				clock += time.Second
				b.Read(clock, s.percent, s.armed)
			}
		}
		if got := b.launchPercent(); math.Abs(got-35-c.sagPercent) > 1 {
			t.Errorf("%s: a launch needs %g %%", name, got)
		}
	}
}

// The way of a silent vehicle is opened when twice this time has passed.
func TestABatteryIsNotTakenForEmptyWhileItMayFly(t *testing.T) {
	for _, enduranceS := range []float64{900, 3600} {
		for _, sagPercent := range []float64{0, 35} {
			b := NewBattery(20)
			b.Read(0, 100, false)
			truth := func(s int) float64 { return 100 - 100*float64(s)/enduranceS }
			fly(b, int(0.6*enduranceS), func(s int) float64 { return truth(s) - sagPercent }, func(s int) {
				if gotS, _ := b.EmptyInS(time.Duration(s) * time.Second); 2*gotS < enduranceS-float64(s) {
					t.Fatalf("a %g s battery that sags by %g has %.0f s left after %d s", enduranceS, sagPercent, gotS, s)
				}
			})
		}
	}
}
