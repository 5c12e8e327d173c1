package traffic

import (
	"fmt"
	"time"

	"github.com/dbsd-project/dbsd/fleet/internal/alert"
	"github.com/dbsd-project/dbsd/fleet/internal/gate"
	"github.com/dbsd-project/dbsd/fleet/internal/vehicle"
	"github.com/dbsd-project/dbsd/geo"
)

// This file tells the operator what traffic is doing: its alerts, and the detail of a drone's state.

// stuckAfter is how long a vehicle may get no nearer to its goal or pad before the operator is told.
const stuckAfter = 90 * time.Second

// progress is the nearest that the vehicle has come to a place, and when.
type progress struct {
	known      bool
	to         geo.Point
	bestM      float64
	sinceClock time.Duration
}

// checkNeighbours raises the alerts of a vehicle that is too near another.
func (n *Navigator) checkNeighbours() {
	if threat := n.vehicle.Corridor().Threat(); threat == 0 || n.makesWay() && !n.waitsForMissing() {
		n.alerts.Clear(alert.InTheWay)
	} else {
		n.alerts.Raise(alert.InTheWay, "it is where "+n.traffic.nameOf(threat)+" may fly, and will not make way; resume it, or take it over")
	}
	var near *vehicle.Vehicle
	for _, o := range n.traffic.navigators {
		d := o.vehicle.Position().Sub(n.vehicle.Position())
		if o != n && d.Dot(d) < n.envelope.SeparationM*n.envelope.SeparationM && o.vehicle.Airborne() && o.vehicle.PositionFresh() {
			near = o.vehicle
		}
	}
	if near == nil {
		n.alerts.Clear(alert.TooClose)
	} else {
		n.alerts.Raise(alert.TooClose, fmt.Sprintf("it is closer than the separation to %s, and may only move away", near.ID()))
	}
}

// watchProgress raises the alerts for a goal or a pad that is not being reached.
func (n *Navigator) watchProgress(desired geo.Point, why purpose) {
	n.watchReachable(desired, why)
	n.noteProgress(desired, why)
	stuck := n.vehicle.Clock()-n.progress.sinceClock > stuckAfter
	if stuck && (n.alerts.Has(alert.GoalBlocked) || n.alerts.Has(alert.PadBlocked)) {
		return
	}
	by := "other vehicles"
	if stuck && n.waitsFor != 0 {
		by = n.traffic.nameOf(n.waitsFor)
	}
	if n.worksLow() {
		n.alerts.While(stuck, alert.GoalBlocked, "it is kept from a low place by "+by+", and is still high; return it, or land it")
	} else {
		n.alerts.While(stuck && why == serving, alert.GoalBlocked, "it is kept from its goal by "+by)
	}
	n.alerts.While(stuck && why == landing, alert.PadBlocked, "it is kept from landing by "+by)
}

func (n *Navigator) watchReachable(desired geo.Point, why purpose) {
	goal, hasGoal := n.WorkGoal()
	problem := ""
	if hasGoal && n.vehicle.Order() == vehicle.Follow && !n.worksLow() {
		problem = n.goalProblem(goal)
	}
	noWay := n.noRoute.unreachable && n.noRoute.to.DistanceM(desired) < newErrandM
	switch {
	case problem != "":
		n.alerts.Raise(alert.GoalUnreachable, problem+", so it does not go there")
	case n.vehicle.Order() == vehicle.GoHome:
		n.alerts.While(noWay || !n.chart.Free(desired, nil), alert.GoalUnreachable, "the airspace has no way to its pad; land it, or fly it home by hand")
	default:
		n.alerts.While(why == serving && noWay, alert.GoalUnreachable, "the airspace has no way to its goal, so it does not go there")
	}
}

func (n *Navigator) noteProgress(desired geo.Point, why purpose) {
	const gainM, detourM, nearEnoughM = 5, 100, 10
	p, leftM := &n.progress, n.distanceLeftM(desired)
	content := why == waiting || why == serving && (leftM < nearEnoughM || n.priority.Relieves() != nil)
	if n.worksLow() {
		content = n.lowEnough(n.vehicle.Position())
	}
	explained := n.alerts.Has(alert.GoalUnreachable) || n.vehicle.UplinkLost()
	onDetour := n.exact && n.vehicle.UnderWay() && leftM > p.bestM+detourM
	if !p.known || content || explained || onDetour || p.to.DistanceM(desired) > newErrandM || leftM < p.bestM-gainM {
		*p = progress{known: true, to: desired, bestM: leftM, sinceClock: n.vehicle.Clock()}
	}
}

func (n *Navigator) distanceLeftM(desired geo.Point) float64 {
	from := n.vehicle.Position()
	if len(n.path) == 0 || !n.exact {
		return from.DistanceM(desired)
	}
	leftM := 0.0
	for _, to := range n.path {
		leftM += from.DistanceM(to)
		from = to
	}
	return leftM
}

// Detail says what keeps a flying vehicle from doing as it was told, or is empty.
func (n *Navigator) Detail() string {
	order, relieved := n.vehicle.Order(), n.priority.Relieves()
	switch waiting := n.WaitingFor(); {
	case n.alerts.Has(alert.GoalUnreachable):
		return n.alerts.Text(alert.GoalUnreachable)
	case n.yieldsTo != nil:
		return "makes way for " + n.MakesWayFor()
	case waiting != "":
		return waiting
	case n.Evicted():
		return "leaves a no-fly zone, or the ground behind it"
	case n.worksLow() && n.alerts.Has(alert.GoalBlocked):
		return n.alerts.Text(alert.GoalBlocked)
	case n.worksLow():
		return ""
	case relieved != nil:
		return "on its way to relieve " + relieved.ID()
	case order == vehicle.GoHome && n.occupied(n.columnTop(), standingRoomM):
		return "lands beside its pad, since another drone stands there"
	case order == vehicle.LandHere:
		return "stopping, to land where it is"
	case order == vehicle.Follow && !n.hasGoal:
		return "has no goal yet"
	case order == vehicle.Follow && n.aimed && !n.exact && n.chart.Free(n.desired, n.keepOut(nil, serving)):
		return "keeps as near its goal as the ways home allow"
	case order == vehicle.Follow && n.aimed && !n.exact:
		return "keeps as near its goal as others allow"
	case order == vehicle.Follow && !n.vehicle.InRange(n.goal):
		return "keeps as near its goal as its own limits on distance and height allow"
	}
	return ""
}

// MakesWayFor is the drone whose lane the vehicle keeps out of, or is empty.
func (n *Navigator) MakesWayFor() string {
	if n.yieldsTo == nil {
		return ""
	}
	return n.yieldsTo.vehicle.ID()
}

// WaitingFor says which other vehicle this one waits for, or is empty.
func (n *Navigator) WaitingFor() string {
	if n.waitsForMissing() {
		return "waits to hear where " + n.traffic.missing.ID() + " is"
	}
	if !n.turn.held && n.wantsTurn() {
		if o := n.aheadInQueue(); o != nil {
			return "waits for its turn, after " + o.vehicle.ID()
		}
	}
	if n.waitsFor != 0 && (n.blocked || n.arrived || n.queued()) {
		return "waits for " + n.traffic.nameOf(n.waitsFor)
	}
	return ""
}

// WayHomeProblem says why the vehicle's own return would not be kept clear of everything, or is empty.
func (n *Navigator) WayHomeProblem() string {
	if !n.traffic.rule().On() {
		return "the way-home rule is switched off"
	}
	verdict := n.vehicle.Corridor().WayFault()
	switch {
	case verdict.Fault == gate.NotReady:
		return "its home is not known"
	case n.vehicle.ReturnProblem() != "":
		return n.vehicle.ReturnProblem()
	case verdict.Fault == gate.WayOutsideAirspace:
		return "it crosses a no-fly zone or the boundary"
	case verdict.Fault == gate.WayTooLow:
		return "it comes too near the terrain, or crosses unknown ground"
	case verdict.Fault == gate.WayTooClose:
		return "it comes too near " + n.traffic.nameOf(verdict.Other) + ", or that one's way home"
	case verdict.Fault == gate.PadTooClose:
		return "its pad is too near that of " + n.traffic.nameOf(verdict.Other)
	case n.traffic.missing != nil:
		return "it is not known where " + n.traffic.missing.ID() + " is"
	case n.traffic.doubted != nil:
		return "it is not known which way " + n.traffic.doubted.ID() + " would return"
	}
	return ""
}

// checkWayHome raises the alert of a vehicle whose way was lost through no move of ours.
func (n *Navigator) checkWayHome() {
	if !n.bound() {
		return
	}
	const alertAfter = 3 * time.Second
	switch fault := n.vehicle.Corridor().WayFault().Fault; {
	case fault != gate.WayOutsideAirspace && fault != gate.WayTooLow && fault != gate.WayTooClose:
		n.wayClearClock = n.vehicle.Clock()
		n.alerts.Clear(alert.NoWayHome)
	case n.vehicle.Clock()-n.wayClearClock > alertAfter:
		n.alerts.Raise(alert.NoWayHome, "a failsafe's return would not be safe now: "+n.WayHomeProblem())
	}
}
