package fleet

import (
	"fmt"
	"strings"
	"time"

	"github.com/bluenviron/gomavlib/v3/pkg/message"

	"github.com/dbsd-project/dbsd/fleet/internal/gate"
	"github.com/dbsd-project/dbsd/fleet/internal/track"
	"github.com/dbsd-project/dbsd/geo"
)

const (
	// armWithin is how long a vehicle has to arm and begin its take-off.
	armWithin = 40 * time.Second
	// launchWithin ends a wait for the column, so that no vehicle arms long after anyone expects it.
	launchWithin = 3 * time.Minute
	// liftingMPS and then liftedM show a take-off whose heartbeats were all lost.
	liftingMPS, liftedM = 0.5, 2.0
)

type launchStep struct {
	fromUpM float64
	// inHold, armSent and armed record how far the launch has come.
	inHold, armSent, armed bool
	armedClock             time.Duration
	cancelled              bool
	tries                  int
}

// columnTop is where take-off ends and landing begins, above a place on the ground.
func (f *Fleet) columnTop(ground geo.Point) geo.Point {
	const leastClimbM = 5
	return f.chart.Level(ground.AtHeight(ground.UpM + leastClimbM))
}

func (f *Fleet) queueLaunch(c *craft) {
	f.enter(c, queued)
	c.order, c.benched = follow, false
	c.learnPad()
}

func (f *Fleet) awaitLaunch(c *craft) {
	if !c.turn.held || f.unaccounted != nil || !f.commandable(c) {
		return
	}
	// A floor more than a step away is reached with go-tos, straight up.
	verdict := c.corridor.TakeOff(min(f.columnTop(c.At).UpM, c.At.UpM+f.stepM()))
	if !verdict.Allowed() {
		c.nav.waitsFor = verdict.Other
		if c.turn.age(c) > launchWithin {
			f.failLaunch(c, "the space above its pad did not come free")
		}
		return
	}
	if reasons := f.grounds(c); reasons != nil {
		f.failLaunch(c, strings.Join(reasons, "; "))
		return
	}
	held := c.turn
	f.enter(c, arming)
	c.turn, c.launch.fromUpM, c.launch.inHold = held, c.At.UpM, c.Beat.Mode == track.Hold
}

// takeArmingBeat reports whether a heartbeat fits the launch so far.
func (f *Fleet) takeArmingBeat(c *craft) bool {
	b, l := c.Beat, &c.launch
	known := b.Mode == track.Hold || b.Mode == track.Takeoff
	switch {
	case b.Armed && (!l.armSent || !known):
		return false
	case b.Armed && !l.armed:
		l.armed, l.armedClock, l.tries = true, c.Clock, 0
	case !b.Armed && l.armed:
		f.cancelArming(c, "it disarmed before it took off")
	case !b.Armed && l.inHold && !known && c.inPhase() > gate.FrameLife:
		f.cancelArming(c, fmt.Sprintf("someone switched it to %v mode", b.Mode))
	}
	l.inHold = l.inHold || b.Mode == track.Hold
	return true
}

// arm sends Hold, arm and take-off in turn. These would override a pilot, so each goes out only in
// the tick of a heartbeat that calls for it.
func (f *Fleet) arm(c *craft) {
	l := &c.launch
	switch {
	case c.trusted && c.Beat.Armed && (c.Beat.Mode == track.Takeoff || c.At.UpM > l.fromUpM+liftedM):
		held := c.turn
		f.enter(c, climbing)
		c.turn = held
	case l.cancelled:
		// The column stays reserved until no command of ours can lift it. PX4 disarms by itself.
		if c.newBeat && !c.Beat.Armed && (!l.armSent || c.corridor.SinceSent() > gate.FrameLife+freshBeat) {
			f.park(c)
		}
	case c.inPhase() > armWithin:
		f.cancelArming(c, "it did not arm and take off; see its own messages in a ground station")
	case !c.newBeat || !f.commandable(c):
	case c.Beat.Armed:
		// Idle on the ground, PX4 has no target. One that moves or has a target is in Hold by someone's will.
		taken := l.tries > 0 && c.HasTarget && c.TargetClock > l.armedClock
		if !taken && c.Velocity.NormM() < liftingMPS {
			f.insist(c, &l.tries, c.corridor.Command())
		}
	case c.Beat.Mode == track.Hold:
		l.armSent = true
		f.insist(c, &l.tries, c.corridor.Arm())
	case !l.inHold:
		// Armed in another mode, it might start a mission or follow a stick.
		f.post(c, c.corridor.HoldMode())
	}
}

// insist sends a command that is tried only once a heartbeat, twice over if it was lost before.
func (f *Fleet) insist(c *craft, tries *int, m message.Message) {
	if f.post(c, m); *tries > 0 {
		f.post(c, m)
	}
	*tries++
}

// takeOffWithin ends the wait for a vehicle to come to Hold. Until then nothing can bring it home.
func (f *Fleet) takeOffWithin(c *craft) time.Duration {
	return time.Minute + time.Duration(2*f.launchS(c)*float64(time.Second))
}

func (f *Fleet) climb(c *craft) {
	const nearTopM = gate.MarginM
	if c.inPhase() > f.takeOffWithin(c) {
		f.release(c, takeOffStalled, "its take-off was not seen to end; resume it by name, or take it over")
		return
	}
	top, _ := c.corridor.Target()
	// Hold is believed once no heartbeat from before the take-off can still arrive.
	if !f.commandable(c) || c.Beat.Mode != track.Hold || c.inPhase() < gate.FrameLife || !c.HasTarget || c.Clock-c.TargetClock > freshPosition {
		return
	}
	if c.Target.DistanceM(top) > nearTopM {
		f.release(c, otherStation, "someone else stopped its take-off")
		return
	}
	f.enter(c, flying)
	c.corridor.Adopt(c.Target)
	f.event(c, launched, "is airborne")
}

func (f *Fleet) cancelArming(c *craft, why string) {
	if !c.launch.cancelled {
		c.launch.cancelled, c.benched, c.relieves, c.order = true, true, nil, stay
		f.event(c, launchFailed, "did not launch: "+why)
	}
}

func (f *Fleet) failLaunch(c *craft, why string) {
	f.park(c)
	c.benched = true
	f.event(c, launchFailed, "did not launch: "+why)
}

// callOffLaunch ends a launch on the operator's word. A take-off that has begun runs to its top.
func (f *Fleet) callOffLaunch(c *craft) {
	switch {
	case c.phase == queued:
		f.park(c)
	case c.phase == arming && !c.launch.cancelled:
		c.launch.cancelled = true
	default:
		return
	}
	f.event(c, launchCancelled, "its launch is called off")
}
