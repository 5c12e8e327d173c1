package fleet

import (
	"math"
	"time"

	"github.com/dbsd-project/dbsd/fleet/internal/gate"
	"github.com/dbsd-project/dbsd/fleet/internal/track"
	"github.com/dbsd-project/dbsd/geo"
)

const (
	// takeBackWithin is how long a resume keeps asking for Hold.
	takeBackWithin = 10 * time.Second
	// modeShowsIn is how long after a heartbeat a target report is surely of the same mode.
	modeShowsIn = time.Second
	sameTargetM = 0.1
)

// adoptionStep is the taking back of an airborne vehicle.
type adoptionStep struct {
	// restart is true for a vehicle that an earlier daemon was flying. It is sent nothing.
	restart bool
	// from is the heartbeat that the operator chose to override.
	from      track.Beat
	inHold    bool
	holdClock time.Duration
	// target has not changed since targetClock.
	target      geo.Point
	targetClock time.Duration
	hasTarget   bool
	// before is the target that it had at the resume, if hasBefore.
	before    geo.Point
	hasBefore bool
	tries     int
}

// discover sorts a vehicle by its first heartbeat.
func (f *Fleet) discover(c *craft) {
	b, was := c.Beat, c.remembered
	c.remembered = onGround
	switch {
	case !b.Armed:
		goal, hasGoal := c.goal, c.hasGoal
		f.park(c)
		c.goal, c.hasGoal, c.trusted, c.strayed = goal, hasGoal, true, was != onGround
		return
	case was == inFlight && b.Supported() && !b.Failsafe && (b.Mode == track.Hold || b.Mode == track.Takeoff || b.Mode == track.Land):
		f.enter(c, adopting)
		c.trusted = true
		c.order, c.takeUp = stay, adoptionStep{restart: true, from: b, inHold: b.Mode == track.Hold, holdClock: c.Clock}
		f.event(c, foundAirborne, "was found in flight after a restart, and holds until resume")
	case b.Failsafe:
		f.release(c, failsafe, "was found in flight, and a PX4 failsafe has it")
	default:
		f.release(c, foundAirborne, "was found armed, and is left alone until resume")
	}
	c.PositionAt = max(c.PositionAt, f.now-freshPosition) // it has had no time to report one
}

func (c *craft) expectsWhileAdopting(b track.Beat) bool {
	a := &c.takeUp
	if b.Armed && b.Mode == track.Hold && !b.Failsafe {
		if !a.inHold {
			a.inHold, a.holdClock = true, c.Clock
		}
		return true
	}
	return b == a.from && !a.inHold
}

// adopt waits until the vehicle is in Hold with a steady target, and makes that target ours.
func (f *Fleet) adopt(c *craft) {
	a := &c.takeUp
	if !c.hasPad && c.HasHome {
		c.pad, c.hasPad = c.Home, true
	}
	switch {
	case a.restart && a.from.Mode == track.Land && !a.inHold && c.Located:
		f.enter(c, landing)
		c.order, c.landing = landHere, landingStep{begun: true, begunClock: c.Clock - gate.FrameLife, tries: 1}
		c.corridor.Adopt(c.ground(c.At))
		return
	case !a.restart && c.inPhase() > takeBackWithin+gate.FrameLife:
		f.release(c, takeBackFailed, "did not come to Hold; switch it to Hold by hand, then resume")
		return
	case c.inPhase() > f.takeOffWithin(c):
		f.release(c, foundAirborne, "was found in flight, but did not come to rest in Hold; it is left alone until resume")
		return
	case !f.commandable(c):
		return
	case !a.inHold:
		if !a.restart && c.newBeat && c.inPhase() <= takeBackWithin {
			f.insist(c, &a.tries, c.corridor.HoldMode())
		}
		return
	case !c.HasTarget || c.TargetClock <= a.holdClock+modeShowsIn:
		return // an earlier report may be of the mode before
	case a.hasTarget && a.target.DistanceM(c.Target) > sameTargetM, !a.hasTarget && c.At.DistanceM(c.Target) > f.ownTargetM(c):
		f.release(c, otherStation, otherStationText)
		return
	case !a.hasTarget:
		a.target, a.targetClock, a.hasTarget = c.Target, c.TargetClock, true
	}
	// By now nothing that was sent to it earlier, by us or by the last daemon, is still on its way.
	const steadyFor = time.Second
	if c.TargetClock-a.targetClock < steadyFor || c.inPhase() < gate.FrameLife || !c.hasPad {
		return
	}
	restart := a.restart
	f.enter(c, flying)
	c.corridor.Adopt(c.Target)
	// It comes to rest by itself at a target that passed the gate, so a hold needs no command.
	if c.nav.leftAlone = restart && c.order == stay; !restart {
		f.halt(c) // another station's target has not passed the gate
		f.event(c, takenBack, "is under our command again")
	}
}

// ownTargetM is how far off a target can be that no other station gave: a step of the last daemon's,
// or else the place where Hold brakes to.
func (f *Fleet) ownTargetM(c *craft) float64 {
	switch a := &c.takeUp; {
	case a.restart:
		return f.settings.MaxStepM
	case a.from.Mode == track.Hold && (!a.hasBefore || a.before.DistanceM(c.Target) <= sameTargetM):
		return math.Inf(1) // it flies on to whatever target it had
	}
	return 2*gate.BrakingM(c.Velocity.NormM()) + 5*gate.MarginM
}
