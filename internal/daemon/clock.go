package daemon

import (
	"context"
	"sync"
	"time"
)

// Clock is the daemon's time: the computer's, or a simulation's.
type Clock interface {
	// Now is the wall clock, which may step.
	Now() time.Time
	// Uptime never steps, and runs on while the computer sleeps.
	Uptime() time.Duration
	// Repeat starts calling the task in a goroutine of the group, one call at a time, until ctx is done.
	Repeat(ctx context.Context, group *sync.WaitGroup, task Task)
}

// Task is a job that recurs.
type Task struct {
	Period time.Duration
	// Allowance is how long a call may take. A simulation waits for one that takes longer.
	Allowance time.Duration
	Run       func(ctx context.Context)
}

type systemClock struct{}

func (systemClock) Now() time.Time        { return time.Now() }
func (systemClock) Uptime() time.Duration { return uptime() }

func (systemClock) Repeat(ctx context.Context, group *sync.WaitGroup, task Task) {
	group.Go(func() {
		ticker := time.NewTicker(task.Period)
		defer ticker.Stop()
		for {
			select {
			case <-ctx.Done():
				return
			case <-ticker.C:
				task.Run(ctx)
			}
		}
	})
}
