package demo

import (
	"context"
	"time"
)

// pacer holds a loop to a multiple of real time. It does not rush to make up for a long delay.
type pacer struct {
	speed float64
	next  time.Time
}

func (p *pacer) wait(ctx context.Context, simulated time.Duration) {
	const madeUp = 50 * time.Millisecond
	if earliest := time.Now().Add(-madeUp); p.next.Before(earliest) {
		p.next = earliest
	}
	p.next = p.next.Add(time.Duration(float64(simulated) / p.speed))
	if rest := time.Until(p.next); rest > 0 {
		select {
		case <-ctx.Done():
		case <-time.After(rest):
		}
	}
}
