package fleet

import "time"

// clock is the latest time that the fleet was given. It never runs backwards.
type clock struct {
	started       bool
	start, latest time.Duration
}

func (c *clock) advance(now time.Duration) time.Duration {
	if !c.started {
		*c = clock{started: true, start: now, latest: now}
	}
	c.latest = max(c.latest, now)
	return c.latest
}

func (c *clock) now() time.Duration { return c.latest }

func (c *clock) uptime() time.Duration { return c.latest - c.start }
