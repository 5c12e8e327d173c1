package fleet

import (
	"time"

	"github.com/dbsd-project/dbsd/geo"
)

const (
	// approachM is how near its pad a returning vehicle joins the queue.
	approachM = 250.0
	// A vehicle that cannot use its turn to land in turnLasts lets others try for turnRest.
	turnLasts = 2 * time.Minute
	turnRest  = 10 * time.Second
)

// turn is a vehicle's place in the queue for the air above pads that are too close to share.
// It keeps order only; the gate keeps the separation.
type turn struct {
	ticket     int
	held       bool
	sinceClock time.Duration
	againClock time.Duration
}

func (t turn) age(c *craft) time.Duration { return c.Clock - t.sinceClock }

func (f *Fleet) wantsTurn(c *craft) bool {
	if c.phase != flying || c.order != goHome || c.Clock < c.turn.againClock {
		return c.phase == queued
	}
	// The nearest free place to wait may itself be further out than the approach.
	return c.turn.ticket != 0 || c.nav.arrived || c.At.GroundDistanceM(c.pad) < approachM
}

func (f *Fleet) sharesColumn(a, b geo.Point) bool {
	roomM := f.settings.GoalRoom().SeparationM
	d := a.Sub(b)
	return d.EastM*d.EastM+d.NorthM*d.NorthM < roomM*roomM
}

// giveTurns lets landings go before launches, since they are burning their batteries.
func (f *Fleet) giveTurns() {
	for _, c := range f.crafts {
		if c.turn.held && c.phase == flying && c.turn.age(c) > turnLasts {
			c.turn = turn{againClock: c.Clock + turnRest}
		}
		if c.turn.ticket == 0 && f.wantsTurn(c) {
			c.turn.ticket = f.ticket()
		}
	}
	for _, c := range f.crafts {
		if c.turn.held || !f.wantsTurn(c) || f.aheadOf(c) != nil {
			continue
		}
		c.turn.held, c.turn.sinceClock, c.nav.thinkClock = true, c.Clock, 0
		for _, o := range f.crafts {
			if o != c && o.phase == queued && f.sharesColumn(c.pad, o.pad) {
				o.turn.held = false
			}
		}
	}
}

// aheadOf returns a vehicle that has to use a shared column before c, or nil.
func (f *Fleet) aheadOf(c *craft) *craft {
	for _, o := range f.crafts {
		if o == c || o.turn.ticket == 0 || !f.sharesColumn(c.pad, o.pad) {
			continue
		}
		if o.turn.held && (o.phase != queued || c.phase == queued) || f.wantsTurn(o) && f.before(o, c) {
			return o
		}
	}
	return nil
}

func (f *Fleet) before(a, b *craft) bool {
	switch {
	case a.phase != b.phase:
		return a.phase == flying
	case a.phase == flying && a.urgency != b.urgency:
		return a.urgency > b.urgency
	}
	return a.turn.ticket < b.turn.ticket
}
