// Package traffic decides where each vehicle flies next: destinations, routes, right of way, and turns at
// the pads. It only proposes; every step still has to pass the gate.
package traffic

import (
	"fmt"
	"time"

	"github.com/dbsd-project/dbsd/fleet/internal/alert"
	"github.com/dbsd-project/dbsd/fleet/internal/envelope"
	"github.com/dbsd-project/dbsd/fleet/internal/gate"
	"github.com/dbsd-project/dbsd/fleet/internal/traffic/route"
	"github.com/dbsd-project/dbsd/fleet/internal/vehicle"
	"github.com/dbsd-project/dbsd/geo"
	"github.com/dbsd-project/dbsd/internal/wayhome"
)

// Priority is what the fleet's schedule asks of traffic for one vehicle.
type Priority interface {
	// Urgent is true for a vehicle that cannot wait.
	Urgent() bool
	// LandingRank orders the queue for the pads: the higher lands first.
	LandingRank() int
	// Relieves is the vehicle whose goal this one is on its way to take over, or nil.
	Relieves() *vehicle.Vehicle
}

// Traffic directs all vehicles in one airspace.
type Traffic struct {
	envelope   *envelope.Envelope
	chart      *route.Chart
	navigators []*Navigator
	bySystemID [256]*Navigator
	unlisted   []gate.View

	// missing is a vehicle that may be anywhere, and doubted one in the air whose own return may take any way.
	missing, doubted *vehicle.Vehicle
	anyEvicted       bool
	// tickets numbers requests for a turn or a lane, so that the older one wins.
	tickets int
	// searchFrom is the navigator whose search runs first in the next tick.
	searchFrom int
	ticks      int
	// spotsFor is the vehicle that may look for a substitute in this tick, or nil for any, until spotsTaken.
	spotsFor   *Navigator
	spotsTaken bool
	scratch    []gate.Capsule
	sweep      wayhome.Way
}

// Navigator directs one vehicle. It is that vehicle's vehicle.Controller.
type Navigator struct {
	traffic  *Traffic
	envelope *envelope.Envelope
	chart    *route.Chart
	vehicle  *vehicle.Vehicle
	priority Priority
	alerts   *alert.Set

	goal    geo.Point
	hasGoal bool
	detour  detour
	// These are the ways of its column's foot, of its destination, and of a place that is being tried.
	footWay, destinationWay, trialWay plannedWay
	// barredBy is the vehicle that last left it no room at a place.
	barredBy *Navigator
	// sweeps holds laneWays as of sweptTick.
	sweeps    []*wayhome.Way
	sweptTick int
	// wayClearClock is when its way home was last clear.
	wayClearClock time.Duration
	// launchClock is the earliest time for its launch.
	launchClock time.Duration
	// mustBrake and underNotice are set by a new zone: until its step is stopped, and until it is clear or held anew.
	mustBrake, underNotice bool
	// evicted is true while it is under notice and not clear.
	evicted bool
	// These start afresh with each phase and each new order.
	navigation
	turn turn
}

// New returns traffic with no vehicles.
func New(e *envelope.Envelope) *Traffic {
	return &Traffic{envelope: e, chart: route.NewChart(e)}
}

// Add returns a new vehicle's navigator, whose VehicleChanged must be told of the vehicle's changes.
func (t *Traffic) Add(v *vehicle.Vehicle, p Priority, alerts *alert.Set) *Navigator {
	n := &Navigator{traffic: t, envelope: t.envelope, chart: t.chart, vehicle: v, priority: p, alerts: alerts}
	t.navigators = append(t.navigators, n)
	t.bySystemID[v.SystemID()] = n
	return n
}

// Avoid makes routes go around the space held by a vehicle that is not in the fleet.
func (t *Traffic) Avoid(corridor gate.View) { t.unlisted = append(t.unlisted, corridor) }

// Prepare gives out the turns at the pads. Call it once a tick, before any vehicle's Step.
func (t *Traffic) Prepare() {
	t.ticks++
	t.missing = nil
	t.doubted = nil
	for _, n := range t.navigators {
		switch v := n.vehicle; {
		case v.Missing():
			t.missing = v
		case v.Airborne() && v.ReturnDoubt() != "" && len(v.Corridor().Space()) > 0:
			t.doubted = v
		}
	}
	t.giveSpotSearch()
	t.findEvicted()
	t.giveTurns()
}

// waitsForMissing reports whether the vehicle must stay where it is. Its way home was kept apart from that of
// the missing one, so under the rule it may go home in the end, or as far that way as it takes to leave a new zone.
func (n *Navigator) waitsForMissing() bool {
	missing := n.traffic.missing
	return missing != nil && (missing.Unaccounted() || n.traffic.rule().On() && !n.vehicle.Order().EndsFlight() && !n.escapes())
}

// heldToOwnWay is true while another vehicle is missing: only its own way home is known to be clear of that one.
// Near pads that are shared not even that is, and it has to wait its turn somewhere. Nor can it cross a new zone.
func (n *Navigator) heldToOwnWay() bool {
	if n.traffic.missing == nil || !n.bound() || n.home().Cluster != 0 || n.vehicle.Order() != vehicle.GoHome {
		return false
	}
	fault := n.vehicle.Corridor().WayFault().Fault
	return fault != gate.WayOutsideAirspace && fault != gate.WayTooLow
}

func (t *Traffic) nextTicket() int {
	t.tickets++
	return t.tickets
}

func (t *Traffic) nameOf(systemID uint8) string {
	if n := t.bySystemID[systemID]; n != nil {
		return n.vehicle.ID()
	}
	return fmt.Sprintf("the unlisted vehicle %d", systemID)
}

// VehicleChanged drops whatever a change has made void.
func (n *Navigator) VehicleChanged(c vehicle.Change) {
	phase := n.vehicle.Phase()
	switch c {
	case vehicle.PhaseChanged:
		n.navigation = navigation{}
		// A launch keeps its turn until it has left the column.
		if phase != vehicle.Arming && phase != vehicle.Climbing {
			n.turn = turn{}
		}
	case vehicle.FlightEnded:
		n.ClearGoal()
		n.detour = detour{}
		n.restColumn()
	case vehicle.SentLow:
		n.navigation = navigation{}
	case vehicle.OrderChanged:
		n.alerts.Clear(alert.GoalUnreachable)
		n.underNotice = n.underNotice && n.vehicle.Order() != vehicle.Stay
		n.navigation = navigation{}
		if phase == vehicle.Flying {
			n.turn = turn{}
		}
	case vehicle.OrderRepeated:
		n.underNotice = n.underNotice && n.vehicle.Order() != vehicle.Stay
		n.steerSoon()
	case vehicle.TargetWithdrawn:
		n.hasHoldPoint = false
		n.aimed = false
	}
}
