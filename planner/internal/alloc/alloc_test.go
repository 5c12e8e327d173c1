package alloc

import (
	"math"
	"math/rand/v2"
	"testing"
)

func randomProblem(terminals, drones int) *Problem {
	rng, p := rand.New(rand.NewPCG(1, 2)), &Problem{FloorPrice: 1000}
	for range terminals {
		target := 14 / float64(terminals)
		p.Demands = append(p.Demands, Demand{Floor: target / 20, Target: target, Weight: 1})
		p.DirectNoise = append(p.DirectNoise, math.Exp(-4-5*rng.Float64()))
		for range drones {
			p.RelayAirtime = append(p.RelayAirtime, 0.5+2*rng.Float64())
		}
	}
	for range drones {
		p.BackhaulNoise = append(p.BackhaulNoise, math.Exp(-9-3*rng.Float64()))
	}
	return p
}

// A bound holds only if no density is cheaper than the one that was quoted.
func TestBestSNRIsTheCheapest(t *testing.T) {
	for y := 1e-16; y < 1e30; y *= 1.07 {
		cost := func(x float64) float64 { return (y + x) / math.Log1p(x) }
		x := bestSNR(y)
		for _, factor := range []float64{0.9, 0.999, 0.9999, 1.0001, 1.001, 1.1} {
			if !(cost(x) <= cost(x*factor)*(1+1e-8)) {
				t.Fatalf("at %v, %v costs more than %v times it", y, x, factor)
			}
		}
	}
}

func TestSmoothingApproachesTheExactBound(t *testing.T) {
	p := randomProblem(200, 4)
	exact := new(Solver).Solve(t.Context(), p, nil)
	var s Smooth
	s.Reset(p)
	prices := make([]float64, p.resources())
	p.GuessPrices(prices)
	for _, width := range []float64{0.05, 0.01, 0.002} {
		value := s.Solve(t.Context(), prices, width, math.Inf(-1))
		if got := value - s.Excess; math.Abs(got/exact.Bound-1) > width/5 {
			t.Errorf("width %v: value %v and estimate %v; bound %v", width, value, got, exact.Bound)
		}
	}
}

func TestInnerLoopsAllocateNothing(t *testing.T) {
	p, ctx := randomProblem(12, 3), t.Context()
	var solver Solver
	var smooth Smooth
	prices := make([]float64, p.resources())
	run := func() {
		solver.Solve(ctx, p, nil)
		smooth.Reset(p)
		p.GuessPrices(prices)
		smooth.Solve(ctx, prices, 0.03, math.Inf(-1))
	}
	run()
	if count := testing.AllocsPerRun(5, run); count > 0 {
		t.Errorf("%v allocations", count)
	}
}
