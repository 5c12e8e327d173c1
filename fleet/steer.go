package fleet

import (
	"fmt"
	"math"
	"time"

	"github.com/dbsd-project/dbsd/fleet/internal/gate"
	"github.com/dbsd-project/dbsd/geo"
)

const (
	thinkEvery  = 400 * time.Millisecond
	resendAfter = 600 * time.Millisecond
	// deafAfter is how long a command may go unanswered by a vehicle that we hear.
	deafAfter = 15 * time.Second
	deafText  = "it does not take our commands: the link may be one-way, or its own fence refuses the target"
	// driftRest is how long a vehicle that was blown off its way is left to regain it.
	driftRest = 15 * time.Second
	// sharpTurn is the cosine of the widest turn made without stopping.
	sharpTurn = 0.5
	// standOffM is left between a step and what limits it, so that sway does not close the gap.
	standOffM = 2.5
)

type drift struct {
	off        bool
	sinceClock time.Duration
}

// stepM is the longest step asked for. It leaves room for the sway of a vehicle at rest.
func (f *Fleet) stepM() float64 { return f.settings.MaxStepM - gate.MarginM - 2 }

// fly moves a vehicle that is ours and in Hold.
func (f *Fleet) fly(c *craft) {
	n := &c.nav
	if c.corridor.Confirmed() || n.unconfirmedClock == 0 {
		n.unconfirmedClock = c.Clock
	}
	if !f.commandable(c) {
		return
	}
	if c.Clock >= n.thinkClock {
		n.thinkClock = c.Clock + thinkEvery
		f.think(c)
	}
	switch {
	case c.phase != flying || c.corridor.Confirmed():
	case c.deaf() && (c.order == landHere || c.hasAlert(outsideAirspace)):
		// PX4 silently refuses a target outside its fence. That must not block another way, or a landing.
		if c.corridor.Withdraw() {
			n.hasAnchor, n.aimed = false, false
		}
	case c.corridor.SinceSent() >= resendAfter:
		f.post(c, c.corridor.Command())
	}
}

func (f *Fleet) think(c *craft) {
	n := &c.nav
	if f.checkFlight(c); n.leftAlone {
		return
	}
	if c.order == stay || f.unaccounted != nil || n.drift.off && c.Clock-n.drift.sinceClock < driftRest {
		f.halt(c)
		return
	}
	if c.corridor.Obstructed() {
		f.halt(c)
	}
	f.chooseDestination(c)
	if len(n.path) == 0 {
		if n.search == nil {
			f.halt(c)
		}
	} else {
		f.advance(c)
	}
	if n.exact && n.arrived && (c.order == goHome && c.turn.held || c.order == landHere) {
		f.tryLanding(c)
	}
}

// checkFlight raises the alerts of a vehicle that is ours but not where it should be.
func (f *Fleet) checkFlight(c *craft) {
	n := &c.nav
	if offM := c.corridor.OffM(); offM > 0 && !n.drift.off {
		n.drift = drift{off: true, sinceClock: c.Clock}
	} else if offM < -1 {
		n.drift.off = false
	}
	f.flag(c, offCorridor, n.drift.off, "it has drifted out of its corridor, and is stopped with more room")
	f.flag(c, uplinkLost, c.deaf() || c.hasAlert(uplinkLost) && c.hasAlert(outsideAirspace), deafText)
	a := f.settings.Airspace
	f.flag(c, outsideAirspace, c.At.UpM > a.CeilingM || a.ClearanceM(c.At) < 0, "it is outside the airspace, and may only move back in")
	if threat := c.corridor.Threat(); threat == nil || c.makesWay() && f.unaccounted == nil {
		f.flag(c, inTheWay, false, "")
	} else {
		f.flag(c, inTheWay, true, "it is where "+f.nameOf(threat)+" may fly, and will not make way; resume it, or take it over")
	}
	var near *craft
	for _, o := range f.crafts {
		if d := o.At.Sub(c.At); o != c && d.Dot(d) < f.settings.MinSeparationM*f.settings.MinSeparationM && o.airborne() && f.now-o.PositionAt < freshPosition {
			near = o
		}
	}
	if near == nil {
		f.flag(c, tooClose, false, "")
	} else {
		f.flag(c, tooClose, true, fmt.Sprintf("it is closer than the separation to %s, and may only move away", near.ID))
	}
}

func (c *craft) deaf() bool { return c.Clock-c.nav.unconfirmedClock > deafAfter }

func (f *Fleet) halt(c *craft) {
	const commandTakesS = 0.7
	if c.corridor.Stop(c.Velocity.NormM() * commandTakesS) {
		f.sendTarget(c)
	}
}

func (f *Fleet) sendTarget(c *craft) {
	f.moves++
	f.post(c, c.corridor.Command())
}

// advance sends the next step along the path when one is due and the gate allows it.
func (f *Fleet) advance(c *craft) {
	const sameM = 0.3
	n := &c.nav
	target, _ := c.corridor.Target()
	for len(n.path) > 1 && f.donePoint(c, target) {
		n.path = n.path[1:]
	}
	next := n.path[0]
	if target.DistanceM(next) < sameM {
		n.isBlocked = false
		if n.arrived = n.search == nil && len(n.path) == 1 && c.At.DistanceM(next) <= arrivedM; n.arrived {
			n.lane = 0
		}
		return
	}
	ahead, way := target.Sub(c.At), next.Sub(c.At)
	wayM := way.NormM()
	doneM := ahead.Dot(way) / max(wayM, sameM)
	if aheadM := ahead.NormM(); aheadM > 2*arrivedM && doneM < sharpTurn*aheadM {
		f.halt(c)
		return
	}
	reachM := min(wayM, f.stepM())
	if !c.corridor.Confirmed() || reachM < wayM && reachM-doneM < f.stepM()/4 {
		return
	}
	along := func(m float64) geo.Point { return c.At.Lerp(next, m/max(wayM, math.SmallestNonzeroFloat64)) }
	verdict := c.corridor.GoTo(along(reachM))
	if n.waitsFor = verdict.Other; !verdict.Allowed() {
		// Go as far as the gate allows, if that is worth a command.
		lowM, highM := max(0, doneM)+2*standOffM, reachM
		if lowM >= highM || !c.corridor.Check(along(lowM)).Allowed() {
			f.blocked(c, verdict)
			return
		}
		for highM-lowM > standOffM {
			if midM := (lowM + highM) / 2; c.corridor.Check(along(midM)).Allowed() {
				lowM = midM
			} else {
				highM = midM
			}
		}
		if !c.corridor.GoTo(along(lowM - standOffM)).Allowed() {
			f.blocked(c, verdict)
			return
		}
	}
	n.isBlocked = false
	f.sendTarget(c)
}

// donePoint reports whether the path's first point is reached, or can be cut now that it is near.
func (f *Fleet) donePoint(c *craft, target geo.Point) bool {
	n := &c.nav
	leftM := c.At.DistanceM(n.path[0])
	if leftM <= arrivedM/2 || leftM <= arrivedM && c.settled() {
		return true
	}
	return target.DistanceM(n.path[0]) <= arrivedM && leftM < f.stepM()*2/3 && !gate.BelowFloor(f.settings.Airspace, c.At) &&
		f.chart.Clear(geo.Segment{From: c.At, To: n.path[1]}, f.obstacles(f.capsules[:0], c, everyone))
}
