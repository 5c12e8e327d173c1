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
