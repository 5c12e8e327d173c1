package alloc

import (
	"context"
	"math"
	"time"
)

const sampleStride = 8

// guess fills in the prices to start from. With many terminals Newton's method finds them with less
// work than the pivots that it saves, and with very many it starts on a sample.
func (s *Solver) guess(ctx context.Context, p *Problem, given []float64) {
	if copy(s.best.Prices, given) == 0 {
		p.GuessPrices(s.best.Prices)
	}
	if len(p.Demands) < manyTerminals {
		return
	}
	if deadline, limited := ctx.Deadline(); limited {
		var cancel func()
		ctx, cancel = context.WithTimeout(ctx, time.Until(deadline)/2)
		defer cancel()
	}
	width := 0.004
	switch {
	case given != nil:
	case len(p.Demands) < 2*manyTerminals*sampleStride:
		width = 0.1
	default:
		s.refine(ctx, p.sample(), 0.1)
		width = max(width, 10/float64(len(p.Demands)))
	}
	s.refine(ctx, p, width)
}

// refine narrows the smoothing for as long as it still holds enough terminals to steer by.
func (s *Solver) refine(ctx context.Context, p *Problem, width float64) {
	s.smooth.Reset(p)
	for ; width > min(max(0.3/float64(len(p.Demands)), 2e-4), 0.003) && ctx.Err() == nil; width /= 5 {
		s.smooth.Solve(ctx, s.best.Prices, width, math.Inf(-1))
	}
}

// sample returns a problem in which one terminal asks for each run of sampleStride.
func (p *Problem) sample() *Problem {
	count := len(p.Demands) / sampleStride
	sample := &Problem{
		Linear: p.Linear, Forward: p.Forward, Carriers: p.Carriers,
		FloorPrice: p.FloorPrice, BackhaulNoise: p.BackhaulNoise, Demands: make([]Demand, count),
		DirectNoise: make([]float64, count), RelayAirtime: make([]float64, 0, count*len(p.BackhaulNoise)),
	}
	for i := range count {
		k := i*sampleStride + i%sampleStride // a fixed offset could follow a pattern in the list
		d := p.Demands[k]
		sample.Demands[i], sample.DirectNoise[i] = Demand{d.Floor * sampleStride, d.Target * sampleStride, d.Weight}, p.DirectNoise[k]
		sample.RelayAirtime = append(sample.RelayAirtime, p.relayRow(k)...)
	}
	return sample
}
