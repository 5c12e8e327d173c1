package daemon

import (
	"context"
	"fmt"
	"sync"
	"time"

	"github.com/dbsd-project/dbsd/fleet"
)

// stallGrace is how far past its deadline a job may run before it counts as hung.
const stallGrace = 5 * time.Second

// job runs a piece of planning under a deadline, and turns its hanging, error or panic into an alert.
type job struct {
	// consequence tells the operator what its failure means.
	name, consequence string
	clock             Clock
	deadline          time.Duration

	mu        sync.Mutex
	running   bool
	startedAt time.Duration
	err       error
}

func (j *job) run(ctx context.Context, work func(context.Context) error) {
	j.mu.Lock()
	j.running = true
	j.startedAt = j.clock.Uptime()
	j.mu.Unlock()

	var err error
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("internal error: %v", cause)
		}
		j.mu.Lock()
		defer j.mu.Unlock()
		j.running = false
		j.err = err
	}()
	ctx, cancel := context.WithTimeout(ctx, j.deadline)
	defer cancel()
	err = work(ctx)
}

// setDeadline is for the goroutine that runs the job.
func (j *job) setDeadline(deadline time.Duration) {
	j.mu.Lock()
	defer j.mu.Unlock()
	j.deadline = deadline
}

func (j *job) alerts() []fleet.Notice {
	j.mu.Lock()
	defer j.mu.Unlock()
	if busy := j.clock.Uptime() - j.startedAt; j.running && busy > j.deadline+stallGrace {
		return []fleet.Notice{plannerStalled.notice("the %s has not answered for %v; %s", j.name, busy.Round(time.Second), j.consequence)}
	}
	if j.err != nil {
		return []fleet.Notice{plannerFailed.notice("the %s failed, so %s: %v", j.name, j.consequence, j.err)}
	}
	return nil
}
