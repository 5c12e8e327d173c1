package traffic

import (
	"math"
	"slices"
	"time"

	"github.com/dbsd-project/dbsd/fleet/internal/gate"
	"github.com/dbsd-project/dbsd/fleet/internal/vehicle"
	"github.com/dbsd-project/dbsd/geo"
)

// purpose says why a vehicle wants a place. The destination of an earlier one gives way to that of a later.
type purpose int

const (
	waiting purpose = iota // anywhere near will do, clear of all pads
	serving                // at its goal
	landing                // above the place where it will land
)

const (
	// samePlaceM is how far the desired place may move before a substitute for it is chosen anew.
	samePlaceM = 10
	movedGoalM = 0.5
	// Under the way-home rule a substitute is sought within nearbyM, and after retrySpots if there is none.
	nearbyM    = 150
	retrySpots = 3 * time.Second
)

// chooseDestination aims the vehicle at the place that it desires, or at a free place near it.
func (n *Navigator) chooseDestination() {
	v := n.vehicle
	desired, why := n.desiredPlace()
	n.watchProgress(desired, why)
	if n.noRoute.to.DistanceM(desired) < samePlaceM && v.Clock() < n.noRoute.retryClock {
		desired, why = n.holdHere(), waiting
	}
	if place, misplaced := n.wayBackIn(); misplaced {
		n.yieldsTo = nil
		n.aimExactly(place, waiting)
		return
	}
	if n.escapes() {
		n.yieldsTo = nil
		n.aimExactly(n.columnFoot(), waiting)
		return
	}
	outside := v.Order() != vehicle.LandHere && n.envelope.Airspace.ClearanceM(v.Position()) < 0
	yielding := false
	if outside {
		// A vehicle's fence refuses any target that is itself outside, so the first must be the nearest inside.
		desired, why = v.Position(), waiting
	} else {
		yielding = n.updateYielding(desired)
	}
	if yielding {
		desired, why = n.holdHere(), waiting
	}

	keepOut := n.keepOut(n.traffic.scratch[:0], why)
	if why != waiting && (v.Order() == vehicle.LandHere || n.chart.Free(desired, keepOut) && n.mayHover(desired, why, nil)) {
		n.aimExactly(desired, why)
	} else {
		if why == serving {
			keepOut = n.keepOut(keepOut[:0], waiting)
		}
		if why == waiting && !outside {
			keepOut = n.traffic.padColumns(keepOut)
		}
		n.aimNear(desired, why, keepOut, yielding, outside)
	}
	n.traffic.scratch = keepOut
}

func (n *Navigator) aimExactly(desired geo.Point, why purpose) {
	n.purpose = why
	n.landsThere = why == landing
	if !n.aimed || !n.exact || n.desired.DistanceM(desired) > movedGoalM {
		n.aim(desired, true, []geo.Point{desired})
	}
	n.claims = true
}

func (n *Navigator) aimNear(desired geo.Point, why purpose, keepOut []gate.Capsule, yielding, outside bool) {
	n.purpose = waiting
	n.landsThere = false
	if why == landing {
		n.purpose = landing
	}
	// Outside the airspace no way is clear, and getting in comes first.
	allowed := func(p geo.Point) bool {
		if outside {
			return n.keepsWayAboveTerrain(p)
		}
		return n.lowEnough(p) && n.mayHover(p, waiting, nil)
	}
	free := func(p geo.Point) bool { return n.chart.Free(p, keepOut) && allowed(p) }
	stillGood := n.aimed && !n.exact && n.desired.DistanceM(desired) < samePlaceM
	if stillGood && (n.search != nil || free(n.destination)) || n.vehicle.Clock() < n.spotsClock || !n.takeSpotSearch() {
		return
	}
	withinM := math.Inf(1)
	if anyPlaceIsBetter := outside || n.worksLow() || n.Evicted(); n.bound() && !anyPlaceIsBetter {
		withinM = nearbyM + n.traffic.rule().SharedRadiusM
	}
	var spots []geo.Point
	if why == waiting && !yielding && !outside && !n.chart.Free(desired, keepOut) {
		// Vehicles that wait leave room to pass between them, if the airspace has it.
		roomy := n.destinations(slices.Clone(keepOut), waiting, 2*n.envelope.PassingM())
		spots = n.chart.SpotsWhere(desired, roomy, 2, withinM, allowed)
	}
	if spots == nil {
		rings := 1
		if yielding {
			rings = 4
		}
		spots = n.chart.SpotsWhere(desired, keepOut, rings, withinM, allowed)
	}
	if n.bound() && !outside && (spots == nil || yielding) {
		spots = append(spots, n.spotsAlong(desired, free)...)
	}
	if n.bound() && spots == nil {
		n.spotsClock = n.vehicle.Clock() + retrySpots
		spots = n.lastResort(desired, yielding)
	}
	n.aim(desired, false, spots)
}

// giveSpotSearch lets one vehicle look for a substitute in this tick, since that is the costliest thing in one: the vehicle
// that has waited longest, or else the first that asks.
func (t *Traffic) giveSpotSearch() {
	t.spotsTaken = false
	t.spotsFor = nil
	for _, n := range t.navigators {
		if n.spotsWaits > 0 && (t.spotsFor == nil || n.spotsWaits > t.spotsFor.spotsWaits) {
			t.spotsFor = n
		}
	}
	if t.spotsFor != nil {
		t.spotsFor.spotsWaits = 0
		t.spotsFor.steerSoon()
	}
}

func (n *Navigator) takeSpotSearch() bool {
	t := n.traffic
	if t.spotsTaken || t.spotsFor != nil && t.spotsFor != n {
		n.spotsWaits++
		return false
	}
	t.spotsTaken = true
	return true
}

// desiredPlace is where the vehicle's order would have it, were it alone.
func (n *Navigator) desiredPlace() (geo.Point, purpose) {
	switch n.vehicle.Order() {
	case vehicle.LandHere:
		return n.landingPlace(n.holdHere()), landing
	case vehicle.Stay:
		return n.holdHere(), waiting
	case vehicle.GoHome:
		if n.sinksFirst() {
			return n.lowPlace(), serving
		}
		top := n.landingPlace(n.columnTop())
		if n.turn.held {
			return top, landing
		}
		return top, waiting
	}
	if n.worksLow() {
		return n.lowPlace(), waiting
	}
	goal, ok := n.WorkGoal()
	if !ok || n.goalProblem(goal) != "" {
		return n.holdHere(), waiting
	}
	if n.yieldsTo == nil && n.vehicle.Clock() >= n.noRoute.retryClock {
		n.hasHoldPoint = false
	}
	return n.withinReach(goal), serving
}

// goalProblem says why the vehicle does not even set out for a goal, or is empty.
func (n *Navigator) goalProblem(goal geo.Point) string {
	a := n.envelope.Airspace
	if !a.Contains(goal) {
		return "its goal is outside the airspace"
	}
	place := n.withinReach(goal)
	switch {
	case !n.envelope.Open(place):
		return "the terrain leaves no room at its goal"
	case !n.bound():
	case n.plan(&n.trialWay, place, false).InsideM(a) < 0:
		return "the straight way home from its goal leaves the airspace"
	case n.plan(&n.trialWay, place, false).AboveTerrainM(a) < 0:
		return "the level way home from its goal does not clear the terrain"
	}
	return ""
}

// withinReach is the place nearest to a goal that the heights and the vehicle's own range allow.
func (n *Navigator) withinReach(goal geo.Point) geo.Point {
	return n.withWayHome(n.envelope.Level(n.vehicle.IntoRange(goal)))
}

func (n *Navigator) columnTop() geo.Point { return n.envelope.ColumnTop(n.vehicle.Pad()) }

// holdHere stops the vehicle when it is first called, and then keeps returning that place.
func (n *Navigator) holdHere() geo.Point {
	if n.hasHoldPoint {
		return n.holdPoint
	}
	n.vehicle.Halt()
	n.holdPoint, _ = n.vehicle.Corridor().Target()
	if n.vehicle.Order() != vehicle.LandHere {
		n.holdPoint = n.withWayHome(n.envelope.Level(n.holdPoint))
	}
	n.hasHoldPoint = true
	return n.holdPoint
}

// standingRoomM is the least distance from a landing place to a vehicle on the ground.
const standingRoomM = 1.5

// landingPlace is the place over which to land: want, unless a vehicle stands there.
func (n *Navigator) landingPlace(want geo.Point) geo.Point {
	if !n.occupied(want, standingRoomM) {
		return want
	}
	for awayM := 2 * standingRoomM; awayM < n.envelope.LongestStepM(); awayM += standingRoomM {
		for _, d := range []geo.Point{{EastM: 1}, {NorthM: 1}, {EastM: -1}, {NorthM: -1}} {
			p := n.envelope.Level(want.Add(d.Scale(awayM)))
			if !n.occupied(p, 2*standingRoomM) && n.envelope.Airspace.ClearanceM(p) >= n.envelope.EdgeClearanceM() {
				return p
			}
		}
	}
	return want
}

// occupied reports whether another vehicle stands within roomM of the ground below p. One that is off its own pad
// is given both vehicles' errors too: nobody chose its place with this one's in mind.
func (n *Navigator) occupied(p geo.Point, roomM float64) bool {
	return slices.ContainsFunc(n.traffic.navigators, func(o *Navigator) bool {
		v := o.vehicle
		standing := v.Phase() == vehicle.Parked || v.Phase() == vehicle.Queued
		errorsM := 0.0
		if v.Position().GroundDistanceM(v.Pad()) > 2*standingRoomM+v.Error().LevelM {
			errorsM = v.Error().LevelM + n.vehicle.Error().LevelM
		}
		return o != n && standing && v.Located() && v.Position().GroundDistanceM(p) < roomM+errorsM
	})
}
