package traffic

import (
	"math"
	"time"

	"github.com/dbsd-project/dbsd/fleet/internal/alert"
	"github.com/dbsd-project/dbsd/fleet/internal/envelope"
	"github.com/dbsd-project/dbsd/fleet/internal/gate"
	"github.com/dbsd-project/dbsd/fleet/internal/vehicle"
	"github.com/dbsd-project/dbsd/geo"
)

const (
	steerEvery = 400 * time.Millisecond
	// sharpTurn is the cosine of the widest turn made without stopping.
	sharpTurn = 0.5
	// standOffM is left between a step and what limits it, so that sway does not close the gap.
	standOffM = 2.5
	// asideM is how far a landing is moved at most.
	asideM = 300
	// samePointM is the distance under which a target is at a point of the path.
	samePointM = 0.3
)

func (n *Navigator) steerSoon() { n.steerClock = 0 }

// Steer stops a flying vehicle, sends it its next step, or lands it.
func (n *Navigator) Steer() {
	v := n.vehicle
	if v.Clock() < n.steerClock {
		return
	}
	n.steerClock = v.Clock() + steerEvery
	v.CheckFlight()
	n.checkNeighbours()
	n.checkWayHome()
	n.brakeForZone()
	if n.staysPut() || n.waitsForMissing() || v.Recovering() {
		if !v.LeftAlone() {
			v.Halt()
		}
		return
	}
	if v.Corridor().Obstructed() {
		v.Halt()
	}
	n.chooseDestination()
	switch {
	case len(n.path) > 0:
		n.advance()
	case n.search == nil:
		v.Halt()
	}
	if n.landsThere && n.arrived && (v.Order() == vehicle.GoHome && n.turn.held || v.Order() == vehicle.LandHere) {
		n.tryLanding()
	}
}

// advance sends the next step along the path when one is due and the gate allows it.
func (n *Navigator) advance() {
	at, corridor := n.vehicle.Position(), n.vehicle.Corridor()
	target, _ := corridor.Target()
	for len(n.path) > 1 && n.passedWaypoint(target) {
		n.path = n.path[1:]
		n.sweptTick = 0
	}
	next := n.path[0]
	if target.DistanceM(next) < samePointM {
		n.blocked = false
		n.arrived = n.search == nil && len(n.path) == 1 && at.DistanceM(next) <= envelope.ArrivedM
		if n.arrived {
			n.lane = 0
		}
		return
	}
	ahead, way := target.Sub(at), next.Sub(at)
	wayM := way.NormM()
	// sentM is how far along the way the present target lies.
	sentM := ahead.Dot(way) / max(wayM, samePointM)
	if aheadM := ahead.NormM(); aheadM > 2*envelope.ArrivedM && sentM < sharpTurn*aheadM {
		n.vehicle.Halt()
		return
	}
	stepM := n.envelope.LongestStepM()
	reachM := min(wayM, stepM)
	if !corridor.Confirmed() || reachM < wayM && reachM-sentM < stepM/4 {
		return
	}
	along := func(m float64) geo.Point { return at.Lerp(next, m/max(wayM, math.SmallestNonzeroFloat64)) }
	verdict := n.vehicle.GoTo(along(reachM))
	n.waitsFor = verdict.Other
	moved := verdict.Allowed()
	if !moved {
		moved = n.goAsFarAsAllowed(along, max(0, sentM)+2*standOffM, reachM)
	}
	if moved {
		n.blocked = false
	} else {
		n.handleBlock(verdict)
	}
}

// goAsFarAsAllowed bisects for a step of lowM to highM along the way, and reports whether it sent one.
func (n *Navigator) goAsFarAsAllowed(along func(m float64) geo.Point, lowM, highM float64) bool {
	corridor := n.vehicle.Corridor()
	if lowM >= highM || !corridor.Check(along(lowM)).Allowed() {
		return false
	}
	for highM-lowM > standOffM {
		if midM := (lowM + highM) / 2; corridor.Check(along(midM)).Allowed() {
			lowM = midM
		} else {
			highM = midM
		}
	}
	return n.vehicle.GoTo(along(lowM - standOffM)).Allowed()
}

// passedWaypoint reports whether the path's first point is reached, or can be cut now that it is near.
func (n *Navigator) passedWaypoint(target geo.Point) bool {
	at := n.vehicle.Position()
	leftM := at.DistanceM(n.path[0])
	if leftM <= envelope.ArrivedM/2 || leftM <= envelope.ArrivedM && n.vehicle.Settled() {
		return true
	}
	near := target.DistanceM(n.path[0]) <= envelope.ArrivedM && leftM < n.envelope.LongestStepM()*2/3
	if !near || n.belowFloor() {
		return false
	}
	cut := geo.Segment{From: at, To: n.path[1]}
	isClear := n.chart.Clear(cut, n.obstacles(n.traffic.scratch[:0], avoidAll)) && n.guide(at, avoidAll).Allows(cut)
	return isClear && !n.cutsOwnCorner() && n.chart.AboveTerrain(cut, n.wayFloor(at))
}

// cutsOwnCorner reports whether the next waypoint is above home, where a cut would sweep space that others may want.
func (n *Navigator) cutsOwnCorner() bool {
	return n.bound() && n.home().Cluster == 0 && n.overHome(n.path[0])
}

// tryLanding lands a vehicle that has come to rest over its place, once the column is free.
func (n *Navigator) tryLanding() {
	if !n.vehicle.ReadyToLand() {
		return
	}
	verdict := n.vehicle.Land()
	n.waitsFor = verdict.Other
	if n.waitsFor != 0 && n.vehicle.Order() == vehicle.LandHere && n.mustLandElsewhere(verdict) {
		n.stepAside()
	}
}

// mustLandElsewhere is true if what is below will not move soon enough, or has tried to and cannot.
func (n *Navigator) mustLandElsewhere(verdict gate.Verdict) bool {
	o := n.traffic.bySystemID[verdict.Other]
	if o == nil || !o.makesWay() {
		return n.priority.Urgent()
	}
	return n.alerts.Has(alert.PadBlocked) || n.priority.Urgent() && verdict.Fault == gate.WayTooClose
}

// stepAside finds the nearest other place for a landing.
func (n *Navigator) stepAside() {
	here := n.envelope.Level(n.vehicle.Position())
	below := n.obstacles(nil, avoidAll)
	for i, o := range below {
		below[i] = gate.Between(o.Spine.From.AtHeight(here.UpM), o.Spine.To.AtHeight(here.UpM), o.RadiusM+envelope.SwayM)
	}
	level := func(p geo.Point) bool { return p == n.envelope.Level(p.AtHeight(here.UpM)) && n.mayLandAt(p) }
	if spots := n.chart.SpotsWhere(here, below, 1, asideM, level); spots != nil {
		n.holdPoint = spots[0]
	}
}
