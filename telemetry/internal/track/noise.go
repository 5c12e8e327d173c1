package track

import (
	"math"
	"time"
)

// noiseGauge finds how much noisier a receiver is than it claims. Over a few seconds movement is nearly
// straight, so the bend in three fixes is noise. The gauge follows its median, which turns and jumps do not move.
type noiseGauge struct {
	older, newer Fix
	// excess is the logarithm of the factor on the claimed variance.
	excess float64
}

func (g *noiseGauge) observe(f Fix) {
	const (
		span         = 5 * time.Second
		step         = 0.06
		medianOfBend = 2 * math.Ln2 // of a chi-squared with two degrees of freedom
	)
	if f.At-g.older.At <= span && g.older.At < g.newer.At && g.newer.At < f.At {
		share := float64(g.newer.At-g.older.At) / float64(f.At-g.older.At)
		bendM := g.newer.Place.GroundDistanceM(g.older.Place.Lerp(f.Place, share))
		expected := g.variance(g.newer) + (1-share)*(1-share)*g.variance(g.older) + share*share*g.variance(f)
		g.excess = min(max(g.excess+math.Copysign(step, bendM*bendM-medianOfBend*expected), 0), math.Log(9))
	}
	g.older, g.newer = g.newer, f
}

func (g *noiseGauge) variance(f Fix) float64 { return f.claimedVariance() * math.Exp(g.excess) }
