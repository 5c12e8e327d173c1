package traffic

import (
	"slices"
	"time"

	"github.com/dbsd-project/dbsd/fleet/internal/envelope"
	"github.com/dbsd-project/dbsd/fleet/internal/gate"
	"github.com/dbsd-project/dbsd/fleet/internal/traffic/route"
	"github.com/dbsd-project/dbsd/fleet/internal/vehicle"
	"github.com/dbsd-project/dbsd/geo"
	"github.com/dbsd-project/dbsd/internal/wayhome"
)

// A blocked vehicle first waits, then looks for a way round, and at last claims a lane through the
// others, who leave it. Lanes are numbered and the older one wins, so someone can always go on.
const (
	// waitForMoving is how long it waits for a vehicle that is under way.
	waitForMoving = 10 * time.Second
	rerouteEvery  = 2 * time.Second
	laneAfter     = 3 * time.Second
	// A lane that stays blocked is routed afresh every rerouteLane, and given up after laneLasts.
	rerouteLane = 15 * time.Second
	laneLasts   = 50 * time.Second
	// laneRest is long enough for a vehicle that could not make way to claim a lane of its own.
	laneRest = 20 * time.Second
	// seniority makes a lane older than any of a vehicle that has time.
	seniority = 1 << 29
)

func (n *Navigator) blockedFor() time.Duration {
	if !n.blocked {
		return 0
	}
	return n.vehicle.Clock() - n.blockedClock
}

// Jammed is true for a vehicle that has no route, or that others have long kept from its next step.
func (n *Navigator) Jammed() bool {
	return n.blockedFor() > rerouteLane || n.vehicle.Clock() < n.noRoute.retryClock
}

// handleBlock is called when the gate allows no step along the path.
func (n *Navigator) handleBlock(verdict gate.Verdict) {
	clock := n.vehicle.Clock()
	if n.vehicle.SpeedMPS() > 2*envelope.ArrivedMPS {
		return // it is still flying its last step
	}
	if !n.blocked {
		n.blocked = true
		n.blockedClock = clock
	}
	other := n.traffic.bySystemID[verdict.Other]
	if n.lane != 0 && verdict.Fault == gate.WayTooClose && other != nil && other.yieldsTo == n && other.vehicle.UnderWay() {
		n.blockedClock = max(n.blockedClock, clock-laneAfter) // drawing a way in takes as long as it is
	}
	waited := n.blockedFor()
	n.trapped = n.trapped && waited < laneLasts // a shorter way out may have opened
	if n.lane != 0 && waited > laneLasts {
		n.giveUpLane(laneAfter)
	}
	switch sinceSearch := clock - n.searchClock; {
	case n.search != nil, verdict.Fault == gate.NotReady, sinceSearch < rerouteEvery:
	case n.lane != 0 && sinceSearch < rerouteLane:
	case other != nil && other.vehicle.UnderWay() && waited < waitForMoving:
	default:
		n.startSearch(avoidAll)
	}
}

// giveUpLane lets the others have the first chance at a new one.
func (n *Navigator) giveUpLane(rest time.Duration) {
	n.lane = 0
	n.blockedClock = n.vehicle.Clock() + rest
}

func (n *Navigator) claimLane() {
	n.lane = n.traffic.nextTicket()
	switch {
	case n.regains:
		n.lane -= 2 * seniority // it has no other way, and cannot leave another's lane
	case n.priority.Urgent() || n.Evicted():
		n.lane -= seniority
	}
}

func (n *Navigator) hasRightOfWayOver(o *Navigator) bool {
	return n != o && n.lane != 0 && (o.lane == 0 || n.lane < o.lane)
}

// updateYielding reports whether the vehicle has to keep out of another's lane for now.
func (n *Navigator) updateYielding(desired geo.Point) bool {
	at, scratch := n.vehicle.Position(), n.traffic.scratch[:0]
	if n.vehicle.Order() == vehicle.LandHere {
		return false
	}
	if o := n.yieldsTo; o != nil {
		// It stays aside until the lane is off its way, or it would only meet the other again.
		onItsWay := func(leg gate.Capsule) bool { return leg.Within(0, gate.Between(at, desired, 0)) }
		crossesIt := func(leg *wayhome.Way) bool { return n.sweepCrosses(at, desired, leg) }
		if o.lane == n.yieldLane && (slices.ContainsFunc(o.laneSpace(scratch), onItsWay) || slices.ContainsFunc(o.laneWays(), crossesIt)) {
			return true
		}
		n.yieldsTo = nil
		n.hasHoldPoint = false
	}
	for _, o := range n.traffic.navigators {
		if o.hasRightOfWayOver(n) && (route.Inside(at, o.laneSpace(scratch)) || n.barsLane(n.heldWay(), o)) {
			n.yieldsTo = o
			n.yieldLane = o.lane
			n.hasHoldPoint = false
			n.aimed = false
			return true
		}
	}
	return false
}

// laneSpace adds the rest of the vehicle's path.
func (n *Navigator) laneSpace(list []gate.Capsule) []gate.Capsule {
	from := n.vehicle.Position()
	for _, to := range n.path {
		list = append(list, n.envelope.Around(from, to, n.envelope.RestingM()))
		from = to
	}
	return list
}
