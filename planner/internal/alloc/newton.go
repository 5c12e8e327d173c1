package alloc

import (
	"context"
	"math"
)

// GuessPrices fills in prices of the usual size, to start from when nothing better is known.
func (p *Problem) GuessPrices(prices []float64) {
	scale := p.Scale()
	prices[Band], prices[Power] = 0.8*scale, 0.1*scale
	for j := range p.BackhaulNoise {
		prices[FirstDrone+j] = 0.3 * scale / float64(2+len(p.BackhaulNoise))
	}
}

// Solve moves the prices to where the smoothed bound is least, by a damped Newton's method, and returns
// that value. Every value on the way is a ceiling on the least, so it gives up once one is under bar.
func (s *Smooth) Solve(ctx context.Context, prices []float64, width, bar float64) float64 {
	const maxPasses = 120
	s.width = width
	for i, price := range prices {
		s.prices[i] = max(price, s.barrier)
	}
	value, damping, limit := s.evaluate(), 2.0, s.Passes+maxPasses
	for value >= bar && s.Passes < limit && ctx.Err() == nil {
		fall := s.newtonStep(damping)
		if tolerance := 1e-4 * width * max(sum(s.prices), 1000*s.barrier); !(fall*max(1, damping/8) > tolerance) {
			value -= fall / 2
			break
		}
		var length float64
		value, length = s.lineSearch(value, fall)
		damping = min(max(damping/(3*length), 1), 1/width)
	}
	copy(prices, s.prices)
	return value
}

// newtonStep fills in the step, and returns the rate at which the value falls along it. Where the
// function is flat, damping limits a price's relative change to about its inverse.
func (s *Smooth) newtonStep(damping float64) float64 {
	n := len(s.prices)
	for i, slope := range s.gradient {
		s.hessian[i*n+i] += damping * math.Abs(slope) / s.prices[i]
		s.step[i] = -slope
	}
	solvePositive(s.hessian, s.step)
	return -dot(s.step, s.gradient)
}

// lineSearch moves the prices along the step, and returns the new value and the share of the step taken.
func (s *Smooth) lineSearch(value, fall float64) (next, length float64) {
	copy(s.from, s.prices)
	length = 1
	for i, step := range s.step {
		if step*length < -0.9*s.from[i] {
			length = -0.9 * s.from[i] / step
		}
	}
	for range 12 {
		copy(s.prices, s.from)
		addScaled(s.prices, s.step, length)
		next = s.evaluate()
		if next <= value-1e-3*length*fall {
			break
		}
		// The function is flat up to a corner that the step did not foresee: aim where the two tangents meet.
		rise := dot(s.step, s.gradient)
		meet := (value - next + rise*length) / (rise + fall)
		if !(meet > 0.02*length && meet < 0.9*length) {
			meet = 0.2 * length
		}
		length = meet
	}
	return next, length
}
