package fleet

import (
	"fmt"
	"time"

	"github.com/dbsd-project/dbsd/fleet/internal/gate"
	"github.com/dbsd-project/dbsd/fleet/internal/track"
)

const (
	// silentAfter is long enough that a lossy link at its slowest rates does not reach it by chance,
	// and short enough to clear the way before PX4's link-loss failsafe moves.
	silentAfter = 6 * time.Second
	// beatlessAfter is the same for heartbeats alone, without which nothing shows who has a vehicle.
	beatlessAfter = 20 * time.Second
	// missingAfter is how long a vehicle that was airborne may stay unheard after a restart.
	missingAfter = 10 * time.Second
	// waitForMissing is how long the others wait for it. By then its link-loss failsafe has acted.
	waitForMissing = 90 * time.Second
	// samePadM is how far from its pad a vehicle may stand and still keep it.
	samePadM = 2.5
)

// loss is why a vehicle is not ours.
type loss struct {
	cause  code
	silent bool
	// failsafeClock is when a failsafe was first seen, if failsafe.
	failsafe      bool
	failsafeClock time.Duration
	// unheard is true from a silence to the next heartbeat, and byLink for a failsafe that began then.
	unheard, byLink bool
	wasLanding      bool
	// holdClock is since when it has been in a plain Hold, if inHold.
	inHold    bool
	holdClock time.Duration
}

// takeNews reacts at once to each message, so that none is hidden by the next.
func (f *Fleet) takeNews(c *craft, news track.News) {
	switch news {
	case track.NewBeat:
		f.takeBeat(c)
	case track.NewPosition:
		c.corridor.Observe(c.Clock, c.At, c.Velocity)
	case track.NewTarget:
		f.takeTarget(c)
	case track.Jumped:
		c.corridor.Observe(c.Clock, c.At, c.Velocity)
		f.lose(c, positionJump, fmt.Sprintf("its position jumped by %.0f m; check it by eye before you resume", c.JumpM))
	case track.Rebooted:
		c.corridor.Observe(c.Clock, c.At, c.Velocity)
		c.bootClock, c.benched = c.Clock, false
		switch c.phase {
		case parked:
			f.event(c, restarted, "its autopilot restarted on the ground")
		case released:
			f.relabel(c, rebooted, "its autopilot restarted")
		default:
			f.lose(c, rebooted, "its autopilot restarted")
		}
	}
}

func (f *Fleet) takeBeat(c *craft) {
	b := c.Beat
	if c.disarmedBeats++; b.Armed {
		c.disarmedBeats = 0
	}
	if c.trusted = false; c.isEcho(b) {
		return
	}
	expected := false
	switch c.phase {
	case unseen:
		f.discover(c)
		return
	case parked, queued:
		expected = !b.Armed
	case arming:
		expected = f.takeArmingBeat(c)
	case climbing:
		expected = b.Armed && (b.Mode == track.Takeoff || b.Mode == track.Hold)
	case flying:
		expected = b.Armed && b.Mode == track.Hold
		if expected && !b.Failsafe && c.foreign && c.Clock-c.foreignClock >= time.Second {
			f.release(c, otherStation, otherStationText)
			return
		}
	case landing:
		expected = f.takeLandingBeat(c)
	case adopting:
		expected = c.expectsWhileAdopting(b)
	case released:
		f.takeReleasedBeat(c)
		return
	}
	if expected && (!b.Failsafe || c.phase == adopting) {
		c.trusted, c.newBeat = true, true
		return
	}
	cause, text := blame(b)
	f.release(c, cause, text)
}

// isEcho reports whether a heartbeat may be a late one from the phase before. It then proves nothing.
func (c *craft) isEcho(b track.Beat) bool {
	if b.Failsafe {
		return false
	}
	recent := c.inPhase() < gate.FrameLife
	switch c.phase {
	case parked:
		return recent && c.landing.done && b.Armed && b.Mode == track.Land
	case arming:
		return c.launch.armed && !b.Armed && c.Clock-c.launch.armedClock < gate.FrameLife
	case climbing:
		return recent && !b.Armed
	case flying:
		return recent && b.Armed && b.Mode == track.Takeoff
	case landing:
		return c.landing.begun && b.Armed && b.Mode == track.Hold && c.Clock-c.landing.begunClock < gate.FrameLife
	}
	return false
}

// blame names the cause of a heartbeat that we did not expect.
func blame(b track.Beat) (code, string) {
	switch {
	case !b.Armed:
		return disarmed, "it reports that its motors are off"
	case b.Failsafe:
		return failsafe, "a PX4 failsafe has it"
	}
	return pilotTakeover, fmt.Sprintf("a pilot has it, in %v mode", b.Mode)
}

func (f *Fleet) takeTarget(c *craft) {
	if c.phase != flying && c.phase != landing {
		return
	}
	// Who set a foreign target shows only in a later heartbeat. Until then nothing is sent.
	if !c.corridor.Report(c.TargetClock, c.Target) && !c.foreign && c.TargetClock > c.phaseClock {
		c.foreign, c.foreignClock = true, c.Clock
	}
}

func (f *Fleet) takeReleasedBeat(c *craft) {
	b := c.Beat
	if b.Failsafe && !c.loss.failsafe {
		c.loss.failsafeClock, c.loss.byLink = c.Clock, c.loss.unheard
		if c.loss.cause == otherStation || c.loss.cause == linkBack && !c.loss.byLink {
			f.relabel(c, failsafe, "a PX4 failsafe has it")
		} else if c.loss.cause != failsafe {
			f.event(c, failsafe, "a PX4 failsafe has it")
		}
	}
	if c.loss.unheard = false; !c.loss.inHold {
		c.loss.holdClock = c.Clock
	}
	c.loss.failsafe, c.loss.inHold = b.Failsafe, b.Armed && b.Mode == track.Hold && !b.Failsafe
	// One heartbeat is not enough: it may be a twin's, or that of a vehicle that is falling.
	beats := 4
	if c.Twin(f.now) || c.At.UpM > c.pad.UpM+gate.MarginM {
		beats = 15
	}
	still := !c.Doubtful() && c.Velocity.NormM() < 1 || f.now-c.PositionAt > silentAfter && !c.Doubtful()
	aloftBesideTwin := c.Twin(f.now) && c.At.UpM > c.TwinSample().At.UpM+gate.MarginM
	if c.disarmedBeats >= beats && still && !aloftBesideTwin {
		f.park(c)
		c.benched = c.Clock-c.bootClock > time.Minute
		f.event(c, landed, "is on the ground and disarmed")
	}
}

// watch looks for the faults that show as something missing, and sets the vehicle's berth.
func (f *Fleet) watch(c *craft) {
	silent, twin := c.Heard && f.quietFor(c) > silentAfter || c.HasBeat && f.now-c.BeatAt > beatlessAfter, c.Twin(f.now)
	blind := c.HeardAt-c.PositionAt > silentAfter
	switch {
	case c.phase == unseen:
		f.flag(c, vehicleMissing, c.remembered != onGround && f.now-f.startedAt > missingAfter,
			"was airborne when dbsd last ran and has not been heard since; the others wait 90 s for it, and then cannot avoid it")
	case silent:
		f.lose(c, linkLost, silentText)
	case twin:
		f.lose(c, duplicateID, twinText)
	case blind:
		f.lose(c, positionLost, blindText)
	}
	if twin && c.loss.cause == disarmed {
		f.relabel(c, duplicateID, twinText)
	}
	if c.loss.cause != duplicateID {
		f.flag(c, duplicateID, twin, twinText)
	}
	if c.phase == released && c.loss.cause != positionLost {
		f.flag(c, positionLost, blind && !silent && !c.loss.silent && c.Beat.Armed, blindText)
	}
	if c.phase == released && silent != c.loss.silent {
		if c.loss.silent = silent; silent {
			c.loss.unheard = true
			f.relabel(c, linkLost, silentText)
		} else if c.loss.failsafe && !c.loss.byLink {
			f.relabel(c, failsafe, "a PX4 failsafe has it")
		} else {
			f.relabel(c, linkBack, "its link is back; resume takes it back")
		}
	}
	if (c.remembered != onGround || c.phase > queued && !c.Located) && f.now-f.startedAt < waitForMissing {
		f.unaccounted = c
	}
	f.warnOfBattery(c)
	if !twin {
		c.learnPad()
	}
	f.setBerth(c)
}

// quietFor is how long the vehicle has been silent. A twin's frames do not count.
func (f *Fleet) quietFor(c *craft) time.Duration {
	if c.Twin(f.now) {
		return f.now - c.PositionAt
	}
	return f.now - c.HeardAt
}

// learnPad takes the place where a vehicle stands for its pad. Where it came down without us is
// no pad until it is launched from there: it may be a twin that stands there.
func (c *craft) learnPad() {
	standing := c.phase == queued || c.phase == parked && (!c.hasPad || !c.strayed)
	if standing && c.Located && !c.Doubtful() && (!c.hasPad || c.At.DistanceM(c.pad) > samePadM) {
		c.pad, c.hasPad = c.At, true
	}
}

const (
	silentText       = "its link is lost; it may hover, or return by itself"
	blindText        = "it reports no position"
	twinText         = "two vehicles use its system id; give each its own MAV_SYS_ID"
	otherStationText = "it has a target that we did not send: another station is commanding it"
)

// lose gives up a vehicle for a fault, if it is ours.
func (f *Fleet) lose(c *craft, cause code, text string) {
	switch {
	case c.phase == queued:
		f.failLaunch(c, text)
	case c.phase.ours():
		f.release(c, cause, text)
	}
}

// release stops all commands to a vehicle until the operator resumes it.
func (f *Fleet) release(c *craft, cause code, text string) {
	wasLanding := c.phase == landing && c.landing.begun
	f.enter(c, released)
	c.trusted, c.order, c.relieves = false, stay, nil
	c.loss = loss{cause: cause, failsafe: c.Beat.Failsafe, failsafeClock: c.Clock, wasLanding: wasLanding}
	f.flag(c, cause, true, text)
}

// relabel replaces the cause of a release with a later or better one.
func (f *Fleet) relabel(c *craft, cause code, text string) {
	if cause != c.loss.cause {
		f.flag(c, c.loss.cause, false, "")
		c.loss.cause = cause
		f.flag(c, cause, true, text)
	}
}

// park ends a flight.
func (f *Fleet) park(c *craft) {
	c.strayed = c.phase == released || c.order == landHere
	f.enter(c, parked)
	c.corridor.Clear()
	c.order, c.hasGoal, c.duty = follow, false, duty{bootClock: c.bootClock, benched: c.benched}
}
