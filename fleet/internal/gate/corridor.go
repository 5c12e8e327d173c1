package gate

import (
	"slices"
	"time"

	"github.com/dbsd-project/dbsd/geo"
	"github.com/dbsd-project/dbsd/internal/wayhome"
)

const (
	// maxTargets bounds the targets reserved at once. One place is kept for a stop.
	maxTargets = 8
	// sameTargetM allows for the rounding in a target that a vehicle reports back.
	sameTargetM = 0.2
)

// Corridor is the space that one vehicle holds. Its times are on the vehicle's own clock.
type Corridor struct {
	systemID           uint8
	gate               *Gate
	at, velocity       geo.Point
	clock, reportClock time.Duration
	// targets are all that the vehicle may still act on, oldest first.
	targets    []target
	protection []Capsule
	intent     Intent
	space      []Capsule
	// promised is the corridor as it was when the newest target was allowed.
	promised Capsule
	err      Error

	home    wayhome.Return
	hasHome bool
	// homeward is true while it is on its way to land there.
	homeward bool
	// groupedAt is where home was when its cluster was found.
	groupedAt geo.Point
	// wayFrom is the newest target that did not just follow the way home.
	wayFrom geo.Point
	// way is worked out when it is asked for, and is up to date if wayKnown.
	way      wayhome.Way
	wayKnown bool
}

// View is a corridor that can be asked, but not changed.
type View interface {
	Space() []Capsule
	Target() (at geo.Point, ok bool)
	Confirmed() bool
	Check(to geo.Point) Verdict
	Obstructed() bool
	Threat() uint8
	BelowFloor() bool
	Caught() bool
	Error() Error
	Return() (r wayhome.Return, known bool)
	Way() *wayhome.Way
	WayFrom() geo.Point
	WayFault() Verdict
}

type target struct {
	at       geo.Point
	kind     Action
	speedMPS float64
	sentAt   time.Duration
	// active marks the one that the vehicle last reported.
	active bool
}

// BrakingM is the distance to stop from a speed. PX4 was measured at 7.5 m from 4.6 m/s and 24 m from 9.4.
func BrakingM(speedMPS float64) float64 { return speedMPS * (speedMPS/4 + 0.6) }

// Observe takes the vehicle's newest position and velocity.
func (c *Corridor) Observe(clock time.Duration, at, velocity geo.Point) {
	c.clock = clock
	c.at = at
	c.velocity = velocity
	c.update()
}

// SetError says how far the vehicle's estimate may be off.
func (c *Corridor) SetError(e Error) {
	if e != c.err {
		c.err = e
		c.update()
	}
}

// Error is how far the vehicle's estimate may be off.
func (c *Corridor) Error() Error { return c.err }

// Report takes the target that the vehicle had at a time, and reports whether it is one of ours.
// An older target stops being reserved here, once no copy of its command can still be on its way.
func (c *Corridor) Report(clock time.Duration, at geo.Point) bool {
	found := -1
	for i, t := range c.targets {
		if t.at.DistanceM(at) <= sameTargetM {
			found = i
		}
	}
	if found < 0 {
		return false
	}
	c.reportClock = clock
	kept := c.targets[:0]
	for i, t := range c.targets {
		t.active = i == found
		if i >= found || clock < t.sentAt+FrameLife {
			kept = append(kept, t)
		}
	}
	if len(kept) < len(c.targets) {
		c.targets = kept
		c.update()
	}
	return true
}

// Withdraw gives up the newest target if the vehicle never took it and no longer can: it still
// reported an older one after the last copy must have arrived.
func (c *Corridor) Withdraw() bool {
	if len(c.targets) < 2 || c.Confirmed() || c.newest().kind != GoTo || c.reportClock < c.newest().sentAt+FrameLife {
		return false
	}
	c.targets = c.targets[:len(c.targets)-1]
	c.wayFrom = c.newest().at
	c.update()
	return true
}

// Adopt starts afresh from a target that the vehicle already has, with no command on its way.
func (c *Corridor) Adopt(at geo.Point) {
	c.targets = c.targets[:0]
	c.protection = c.protection[:0]
	c.intent = Intent{}
	c.reserve(target{at: at, kind: GoTo, sentAt: c.clock - FrameLife, active: true})
}

// Clear forgets every target, for a vehicle that is on the ground or no longer acts on them.
func (c *Corridor) Clear() {
	c.targets = c.targets[:0]
	c.update()
}

// Protect holds further space, a protection volume, for a vehicle that may go where we did not send it.
func (c *Corridor) Protect(volume []Capsule) {
	if !slices.Equal(volume, c.protection) {
		c.protection = append(c.protection[:0], volume...)
		c.update()
	}
}

// Intent is what a vehicle that we do not steer is known to be about.
type Intent struct {
	// Target is where it is flying, if HasTarget.
	Target    geo.Point
	HasTarget bool
	// MayLand is true if it may come down where it is.
	MayLand bool
}

// Expect makes the way home of a protected vehicle that from wherever its intent takes it.
func (c *Corridor) Expect(i Intent) {
	if i != c.intent {
		c.intent = i
		c.wayKnown = false
	}
}

// Space is all that the vehicle holds. It is valid until the corridor next changes.
func (c *Corridor) Space() []Capsule { return c.space }

// Target returns the newest target, if there is any.
func (c *Corridor) Target() (at geo.Point, ok bool) {
	if len(c.targets) == 0 {
		return geo.Point{}, false
	}
	return c.newest().at, true
}

// Confirmed reports whether the vehicle's last report showed the newest target.
func (c *Corridor) Confirmed() bool { return len(c.targets) > 0 && c.newest().active }

// SinceSent is the time since the newest target was last sent.
func (c *Corridor) SinceSent() time.Duration {
	if len(c.targets) == 0 {
		return FrameLife
	}
	return c.clock - c.newest().sentAt
}

// OffM is how far the vehicle is outside the corridor that it was last allowed.
func (c *Corridor) OffM() float64 { return c.promised.spineDistanceM(c.at) - c.promised.RadiusM }

// Obstructed reports whether, since the newest target was allowed, the axis of another vehicle's protection
// volume has come within the separation of the way still to fly.
func (c *Corridor) Obstructed() bool {
	if len(c.targets) == 0 {
		return false
	}
	way := Between(c.at, c.newest().at, 0)
	for _, other := range c.gate.corridors {
		for _, held := range other.protection {
			nearM := min(c.gate.limits.SeparationM, held.spineDistanceM(c.at)-straightM)
			if other != c && nearM > 0 && way.Within(nearM, Capsule{Spine: held.Spine}) {
				return true
			}
		}
	}
	return false
}

// Threat returns the system id of a vehicle whose protection volume has its axis within the separation, or zero.
func (c *Corridor) Threat() uint8 {
	for _, other := range c.gate.corridors {
		for _, held := range other.protection {
			if other != c && (Capsule{Spine: held.Spine, RadiusM: c.gate.limits.SeparationM}).Holds(c.at) {
				return other.systemID
			}
		}
	}
	return 0
}

func (c *Corridor) newest() *target { return &c.targets[len(c.targets)-1] }

func (c *Corridor) readyFor(kind Action) bool {
	switch {
	case kind == TakeOff:
		return len(c.targets) == 0
	case len(c.targets) == 0 || c.newest().kind != GoTo:
		return false
	case kind == Land:
		// A vehicle lands wherever it is when the command arrives, so it must be at rest for good.
		return len(c.targets) == 1 && c.Confirmed() && c.at.DistanceM(c.newest().at) <= straightM
	}
	return len(c.targets) < maxTargets-1
}

func (c *Corridor) reserve(t target) {
	if len(c.targets) == 0 || !c.followsWay(t.kind, t.at) {
		c.wayFrom = t.at
	}
	c.targets = append(c.targets, t)
	c.update()
	// What the vehicle reports is its estimate, so its error excuses no straying.
	c.promised = Capsule{Spine: c.space[0].Spine, RadiusM: c.space[0].RadiusM - c.err.MarginM() + Error{}.MarginM()}
}

func (c *Corridor) brakePoint() geo.Point {
	speedMPS := c.velocity.NormM()
	if speedMPS == 0 {
		return c.at
	}
	return c.at.Add(c.velocity.Scale(BrakingM(speedMPS) / speedMPS))
}

// swingPoint is how far aside a turn towards a target carries the vehicle. An autopilot sheds speed across a
// leg more gently than it brakes, so at a few m/s this is beyond the brake point.
func (c *Corridor) swingPoint(to geo.Point) geo.Point {
	const swingS, swayMPS, gatherMPS = 3.5, 0.5, 1.2
	way, level := to.Sub(c.at).AtHeight(0), c.velocity.AtHeight(0)
	if way.NormM() < 2*straightM {
		return c.at
	}
	// Until the new target arrives, it may gather speed towards the one that it has.
	for _, t := range c.targets {
		if ahead := t.at.Sub(c.at).AtHeight(0); t.active && ahead.NormM() > 2 {
			level = level.Add(ahead.Scale(gatherMPS / ahead.NormM()))
		}
	}
	across := level.Sub(way.Scale(level.Dot(way) / way.Dot(way)))
	speedMPS := across.NormM()
	if speedMPS <= swayMPS {
		return c.at
	}
	return c.at.Add(across.Scale(swingS * (speedMPS - swayMPS) / speedMPS))
}

// points are what the corridor must hold on the way to a target.
func (c *Corridor) points(buffer []geo.Point, to geo.Point) []geo.Point {
	buffer = append(buffer, c.at, c.brakePoint(), c.swingPoint(to))
	for _, t := range c.targets {
		buffer = append(buffer, t.at)
	}
	return buffer
}

func (c *Corridor) update() {
	c.wayKnown = false
	c.space = c.space[:0]
	if len(c.targets) > 0 {
		var buffer [maxTargets + 3]geo.Point
		c.space = append(c.space, enclose(c.points(buffer[:0], c.newest().at), c.err))
	}
	c.space = append(c.space, c.protection...)
}
