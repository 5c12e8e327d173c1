package traffic

import (
	"slices"
	"time"

	"github.com/dbsd-project/dbsd/fleet/internal/gate"
	"github.com/dbsd-project/dbsd/fleet/internal/traffic/route"
	"github.com/dbsd-project/dbsd/fleet/internal/vehicle"
	"github.com/dbsd-project/dbsd/geo"
)

const (
	// searchBudget bounds the routing in one tick to about half a millisecond.
	searchBudget = 60_000
	// newErrandM is how far the desired place must move for the way to it to count as a new one.
	newErrandM       = 15
	retryBlocked     = 5 * time.Second
	retryUnreachable = time.Minute
)

// navigation is a flying vehicle's way to where it should be.
type navigation struct {
	// steerClock is when it is next steered.
	steerClock time.Duration

	// desired is where it would like to be, and destination where it is going: the same if exact.
	desired, destination geo.Point
	aimed, exact         bool
	// claims is true while others should keep their destinations away from this one.
	claims  bool
	purpose purpose
	// landsThere is true if the destination is the very place above which it is to land.
	landsThere bool
	// holdPoint is where a vehicle with nowhere to go, or told to land, came to rest.
	holdPoint    geo.Point
	hasHoldPoint bool

	// lowPoint is where it was sent low. One that is going home goes on when it hasSunk.
	lowPoint             geo.Point
	hasLowPoint, hasSunk bool

	// regainPoint is where it climbs to while it regains the floor.
	regainPoint geo.Point
	regains     bool
	// drawsIn is true while it flies in along its own way, because other ways keep it from getting down.
	drawsIn bool
	// trapped is true if it found no route out of the zone that it is in.
	trapped bool
	// spotsClock is when it may next look for a substitute, after finding none.
	spotsClock time.Duration
	// spotsWaits counts the times that it could not look, because another did.
	spotsWaits int

	choices     []geo.Point
	search      *route.Search
	avoiding    avoidance
	searchClock time.Duration
	path        []geo.Point
	arrived     bool

	// waitsFor is the system id of the vehicle in its way, or zero.
	waitsFor     uint8
	blocked      bool
	blockedClock time.Duration
	// lane is the ticket of its right of way, and yieldsTo the vehicle whose lane it has left.
	lane      int
	yieldsTo  *Navigator
	yieldLane int
	noRoute   noRoute
	progress  progress
}

// noRoute is a place to which no route was found. The vehicle holds until it tries again.
type noRoute struct {
	to         geo.Point
	retryClock time.Duration
	// unreachable is true if the airspace itself has no way.
	unreachable bool
}

// aim starts a search for a way to any of the choices.
func (n *Navigator) aim(desired geo.Point, exact bool, choices []geo.Point) {
	if !n.aimed || desired.DistanceM(n.desired) > newErrandM {
		n.lane = 0
		n.blocked = false
		n.path = nil
	}
	n.desired = desired
	n.exact = exact
	n.choices = choices
	n.arrived = false
	n.aimed = len(choices) > 0
	n.claims = n.aimed
	n.search = nil
	if !n.aimed {
		n.path = nil
		return
	}
	n.destination = choices[0]
	if target, _ := n.vehicle.Corridor().Target(); n.vehicle.Order() == vehicle.LandHere && target == n.destination {
		n.path = choices // it lands from here, even from below the floor
		return
	}
	n.startSearch(avoidAll)
}

// onOwnWay reports whether a path that ends above home can be flown along the vehicle's own way, where no other
// way can bar it.
func (n *Navigator) onOwnWay(path []geo.Point, avoiding avoidance) bool {
	if !n.bound() || n.home().Cluster != 0 || n.belowFloor() || !n.overHome(path[len(path)-1]) {
		return false
	}
	obstacles := n.obstacles(nil, avoiding)
	return n.allLegs(path, func(leg geo.Segment) bool { return n.chart.Clear(leg, obstacles) && n.chart.AboveTerrain(leg, nil) })
}

// hasOwnWayTo reports whether a place is above home, and the vehicle's own way there keeps the rule. That may pass where
// a route, which needs more room, does not.
func (n *Navigator) hasOwnWayTo(p geo.Point) bool {
	fault := n.vehicle.Corridor().WayFault().Fault
	return n.bound() && n.overHome(p) && !n.belowFloor() && (fault == gate.None || fault == gate.PadTooClose)
}

func (n *Navigator) overHome(p geo.Point) bool { return p.GroundDistanceM(n.home().Home) <= samePointM }

// allLegs reports whether each leg of a path from the vehicle passes a test.
func (n *Navigator) allLegs(path []geo.Point, passes func(leg geo.Segment) bool) bool {
	from := n.vehicle.Position()
	for _, to := range path {
		if !passes(geo.Segment{From: from, To: to}) {
			return false
		}
		from = to
	}
	return true
}

func (n *Navigator) belowFloor() bool {
	return n.vehicle.Corridor().BelowFloor()
}

func (n *Navigator) startSearch(avoiding avoidance) {
	n.avoiding = avoiding
	n.searchClock = n.vehicle.Clock()
	if n.regains {
		n.follow(n.choices)
		return
	}
	if n.escapes() {
		n.avoiding = avoidImmovable // the others make way
		n.follow(n.inward(n.columnFoot()))
		return
	}
	if path := n.inward(n.choices[0]); avoiding != avoidNone && n.onOwnWay(path, avoiding) || n.heldToOwnWay() && n.overHome(n.choices[0]) {
		n.follow(path)
		return
	}
	if n.heldToOwnWay() {
		n.giveUp(noRoute{to: n.desired, retryClock: n.vehicle.Clock() + retryBlocked})
		return
	}
	from := n.vehicle.Position()
	if n.belowFloor() {
		from = n.regained()
	}
	n.search = n.chart.Search(from, n.choices, n.obstacles(nil, avoiding)).Guided(n.guide(from, avoiding))
}

// Search shares one tick's budget among the routes being sought. Call it after every vehicle's Step.
func (t *Traffic) Search() {
	budget := searchBudget
	for i := range t.navigators {
		n := t.navigators[(t.searchFrom+i)%len(t.navigators)]
		for n.search != nil {
			done := n.search.Run(&budget)
			if !done {
				t.searchFrom = (t.searchFrom + i + 1) % len(t.navigators)
				return
			}
			n.endSearch()
		}
	}
}

func (n *Navigator) endSearch() {
	path := n.search.Path()
	n.search = nil
	if path == nil && (n.priority.Urgent() || n.avoiding == avoidImmovableWays) {
		path = n.overCeiling()
	}
	if path == nil && n.avoiding == avoidNone && n.hasOwnWayTo(n.choices[0]) {
		n.avoiding = avoidImmovable // the others make way
		path = n.inward(n.choices[0])
	}
	switch {
	case path == nil && n.avoiding == avoidImmovable && !n.bound():
		n.startSearch(avoidNone)
	case path == nil && n.avoiding != avoidNone:
		n.startSearch(n.avoiding + 1)
	case path == nil:
		n.giveUp(noRoute{to: n.desired, retryClock: n.vehicle.Clock() + retryUnreachable, unreachable: true})
	case n.avoiding == avoidNone:
		n.giveUp(noRoute{to: n.desired, retryClock: n.vehicle.Clock() + retryBlocked})
	default:
		n.follow(path)
	}
}

func (n *Navigator) giveUp(why noRoute) {
	if o := n.yieldsTo; o != nil && n.bound() && o.blocked && o.lane == n.yieldLane {
		o.giveUpLane(laneRest) // it is the other that stands in this one's way home
	}
	n.trapped = n.vehicle.Corridor().Caught()
	n.noRoute = why
	n.path = nil
	n.lane = 0
	n.aimed = false
	n.claims = false
	n.hasHoldPoint = false
}

func (n *Navigator) follow(path []geo.Point) {
	if n.belowFloor() && !n.regains {
		path = slices.Insert(path, 0, n.regained())
	}
	// The gate may bar for good a route that only just clears the others.
	needsRoom := n.avoiding != avoidAll || n.belowFloor() || n.Jammed()
	if n.lane == 0 && needsRoom && n.blockedFor() >= laneAfter {
		n.claimLane()
	}
	if n.exact {
		n.noRoute = noRoute{}
	}
	n.path = path
	n.sweptTick = 0
	n.destination = path[len(path)-1]
	n.arrived = false
	n.steerSoon()
}
