package fleet

import (
	"time"

	"github.com/dbsd-project/dbsd/fleet/internal/gate"
	"github.com/dbsd-project/dbsd/fleet/internal/route"
	"github.com/dbsd-project/dbsd/fleet/internal/track"
	"github.com/dbsd-project/dbsd/geo"
)

// standingRoomM is the least distance from a landing place to a vehicle on the ground.
const standingRoomM = 1.5

type landingStep struct {
	begun      bool
	begunClock time.Duration
	tries      int
	// done is carried into the parked phase, where a late heartbeat may still say Land.
	done bool
}

// tryLanding lands a vehicle that has come to rest over its place, once the column is free.
func (f *Fleet) tryLanding(c *craft) {
	const stillMPS = 0.5
	if !c.settled() || c.Velocity.NormM() > stillMPS && c.corridor.SinceSent() < 20*time.Second {
		return
	}
	verdict := c.corridor.Land(c.ground(c.At).UpM)
	if c.nav.waitsFor = verdict.Other; !verdict.Allowed() {
		if c.tired && c.order == landHere && verdict.Other != nil {
			f.stepAside(c)
		}
		return
	}
	f.enter(c, landing)
	f.descend(c)
}

// stepAside finds another place for a landing that cannot wait, if what is below will not move.
func (f *Fleet) stepAside(c *craft) {
	here, below := f.chart.Level(c.At), f.obstacles(nil, c, immovable)
	for i, o := range below {
		below[i] = gate.Between(o.Spine.From.AtHeight(here.UpM), o.Spine.To.AtHeight(here.UpM), o.RadiusM+swayM)
	}
	if o := f.bySystem[c.nav.waitsFor.SystemID]; o != nil && o.makesWay() {
		return
	}
	for _, p := range f.chart.Spots(here, below, 6) {
		if p.UpM == here.UpM {
			c.nav.anchor = p
			return
		}
	}
}

// descend sends Land. That would override a pilot, so it goes out only in the tick of a heartbeat
// that shows Hold, with the target still ours, and never again once the landing has been seen.
func (f *Fleet) descend(c *craft) {
	l := &c.landing
	if l.begun {
		return
	}
	if c.newBeat && f.commandable(c) && (l.tries == 0 || c.TargetClock > c.Clock-c.corridor.SinceSent()) {
		f.insist(c, &l.tries, c.corridor.Command())
	}
	f.flag(c, uplinkLost, c.inPhase() > deafAfter, deafText)
}

// takeLandingBeat reports whether a heartbeat fits the landing so far.
func (f *Fleet) takeLandingBeat(c *craft) bool {
	b, l := c.Beat, &c.landing
	down := c.OnGround || c.At.UpM < c.pad.UpM+liftedM
	switch {
	case !b.Armed && down && l.tries > 0 && !c.Doubtful():
		f.park(c)
		c.landing.done = true
		f.event(c, landed, "has landed")
		return true
	case !b.Armed:
		return l.begun && c.disarmedBeats < 3 // the landing detector's report may be lost
	case b.Mode == track.Land:
		if !l.begun {
			l.begun, l.begunClock = true, c.Clock
			f.flag(c, uplinkLost, false, "")
		}
		return l.tries > 0
	}
	// Land shows in the target before it does in a heartbeat, so a foreign target is given time.
	interrupted := l.begun || c.foreign && c.Clock-c.foreignClock > gate.FrameLife
	return b.Mode == track.Hold && (!interrupted || down)
}

// landingPlace is the place over which to land: want, unless a vehicle stands there.
func (f *Fleet) landingPlace(c *craft, want geo.Point) geo.Point {
	taken := func(p geo.Point, roomM float64) bool {
		for _, o := range f.crafts {
			standing := o.phase == parked || o.phase == queued
			if o != c && standing && o.Located && o.At.GroundDistanceM(p) < roomM {
				return true
			}
		}
		return false
	}
	if !taken(want, standingRoomM) {
		return want
	}
	for awayM := 2 * standingRoomM; awayM < f.stepM(); awayM += standingRoomM {
		for _, d := range []geo.Point{{EastM: 1}, {NorthM: 1}, {EastM: -1}, {NorthM: -1}} {
			if p := f.chart.Level(want.Add(d.Scale(awayM))); !taken(p, 2*standingRoomM) && f.settings.Airspace.ClearanceM(p) >= route.RestM {
				return p
			}
		}
	}
	return want
}

// column is the space for a landing from top.
func (c *craft) column(top geo.Point) gate.Capsule {
	return gate.Between(top, c.ground(top), gate.MarginM)
}
