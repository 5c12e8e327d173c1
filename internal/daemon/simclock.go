package daemon

import (
	"context"
	"slices"
	"sync"
	"sync/atomic"
	"time"
)

// SimClock is simulated time. It waits for a task that takes longer than its allowance,
// so a slow computer slows the whole simulation, and not the station within it.
type SimClock struct {
	Start   time.Time
	elapsed atomic.Int64
	// tasks is complete before the first Advance.
	tasks []*clockTask
}

type clockTask struct {
	Task
	due, startedAt time.Duration
	busy           bool
	begin, done    chan struct{}
	ctx            context.Context
}

// Uptime is the time since Start.
func (c *SimClock) Uptime() time.Duration { return time.Duration(c.elapsed.Load()) }

// Now never steps.
func (c *SimClock) Now() time.Time { return c.Start.Add(c.Uptime()) }

// Repeat has Advance start the task whenever it falls due.
func (c *SimClock) Repeat(ctx context.Context, group *sync.WaitGroup, task Task) {
	t := &clockTask{Task: task, due: c.Uptime() + task.Period, begin: make(chan struct{}, 1), done: make(chan struct{}, 1), ctx: ctx}
	c.tasks = append(c.tasks, t)
	group.Go(func() {
		for {
			select {
			case <-ctx.Done():
				return
			case <-t.begin:
				task.Run(ctx)
				t.done <- struct{}{}
			}
		}
	})
}

// Stopped reports whether the tasks have been told to end.
func (c *SimClock) Stopped() bool {
	return slices.ContainsFunc(c.tasks, func(t *clockTask) bool { return t.ctx.Err() != nil })
}

// Advance moves time on and starts the tasks that fall due.
func (c *SimClock) Advance(dt time.Duration) {
	now := time.Duration(c.elapsed.Add(int64(dt)))
	for _, t := range c.tasks {
		t.settle(now)
		if !t.busy && now >= t.due {
			t.busy = true
			t.startedAt = now
			t.due = max(t.due+t.Period, now)
			t.begin <- struct{}{}
			t.settle(now)
		}
	}
}

// settle notes the end of a call, and waits for it if its allowance has run out.
func (t *clockTask) settle(now time.Duration) {
	if !t.busy || len(t.done) == 0 && now-t.startedAt < t.Allowance {
		return
	}
	select {
	case <-t.done:
		t.busy = false
	case <-t.ctx.Done():
	}
}
