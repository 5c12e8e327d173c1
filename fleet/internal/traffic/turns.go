package traffic

import (
	"slices"
	"time"

	"github.com/dbsd-project/dbsd/fleet/internal/vehicle"
)

const (
	// approachM is how near its pad a returning vehicle joins the queue.
	approachM = 250.0
	// A vehicle that cannot use its turn to land in turnLasts lets others try for turnRest.
	turnLasts = 2 * time.Minute
	turnRest  = 10 * time.Second
	// launchWithin ends a wait for the column, so that no vehicle arms long after anyone expects it.
	launchWithin = 3 * time.Minute
	// columnRests is the wait after a landing, which another vehicle with the same id can make seem over too soon.
	columnRests = 5 * time.Second
)

// turn is a vehicle's place in the queue for the air above pads that are too close to share.
// It keeps order only; the gate keeps the separation.
type turn struct {
	ticket     int
	held       bool
	sinceClock time.Duration
	againClock time.Duration
}

func (n *Navigator) turnAge() time.Duration { return n.vehicle.Clock() - n.turn.sinceClock }

func (n *Navigator) queued() bool { return n.vehicle.Phase() == vehicle.Queued }

func (n *Navigator) flying() bool { return n.vehicle.Phase() == vehicle.Flying }

// OfferLaunch launches a queued vehicle that has its turn.
func (n *Navigator) OfferLaunch() {
	if missing := n.traffic.missing; n.waitsForMissing() && !missing.Unaccounted() {
		n.vehicle.FailLaunch("it is not known where " + missing.ID() + " is") // or it might start at any later time
		return
	}
	if !n.turn.held || n.waitsForMissing() || !n.vehicle.Commandable() || n.vehicle.Clock() < n.launchClock {
		return
	}
	verdict := n.vehicle.Launch()
	if verdict.Allowed() {
		return
	}
	n.waitsFor = verdict.Other
	if n.turnAge() > launchWithin {
		n.vehicle.FailLaunch("the space above its pad did not come free")
	}
}

// restColumn holds up the launches beside a vehicle that has just landed.
func (n *Navigator) restColumn() {
	for _, o := range n.traffic.navigators {
		if n.sharesColumnWith(o) {
			o.launchClock = o.vehicle.Clock() + columnRests
		}
	}
}

// OnFinalApproach is true for a vehicle that has its turn to land, and nothing in its way.
func (n *Navigator) OnFinalApproach() bool { return n.turn.held && n.exact && !n.blocked }

func (n *Navigator) wantsTurn() bool {
	v := n.vehicle
	if !n.flying() || v.Order() != vehicle.GoHome || v.Clock() < n.turn.againClock {
		return n.queued()
	}
	if n.bound() && !slices.ContainsFunc(n.traffic.navigators, n.sharesColumnWith) {
		return true // there is no queue, so it keeps to its own way from the start
	}
	// The nearest free place to wait may itself be further out than the approach.
	return n.turn.ticket != 0 || n.arrived || v.Position().GroundDistanceM(v.Pad()) < approachM
}

func (n *Navigator) sharesColumnWith(o *Navigator) bool {
	return o != n && n.envelope.SharesColumn(n.vehicle.Pad(), o.vehicle.Pad())
}

// giveTurns lets landings go before launches, since they are in the air.
func (t *Traffic) giveTurns() {
	for _, n := range t.navigators {
		nearlyThere := n.OnFinalApproach() && n.turnAge() < 2*turnLasts
		if n.turn.held && n.flying() && n.turnAge() > turnLasts && !nearlyThere {
			n.turn = turn{againClock: n.vehicle.Clock() + turnRest}
		}
		if n.turn.ticket == 0 && n.wantsTurn() {
			n.turn.ticket = t.nextTicket()
		}
	}
	for _, n := range t.navigators {
		if !n.turn.held && n.wantsTurn() && n.aheadInQueue() == nil {
			n.takeTurn()
		}
	}
}

func (n *Navigator) takeTurn() {
	n.turn.held = true
	n.turn.sinceClock = n.vehicle.Clock()
	n.steerSoon()
	for _, o := range n.traffic.navigators {
		if o.queued() && n.sharesColumnWith(o) {
			o.turn.held = false
		}
	}
}

// aheadInQueue returns a vehicle that has to use a shared column before this one, or nil.
func (n *Navigator) aheadInQueue() *Navigator {
	for _, o := range n.traffic.navigators {
		if o.turn.ticket == 0 || !n.sharesColumnWith(o) {
			continue
		}
		if o.turn.held && (!o.queued() || n.queued()) || o.wantsTurn() && o.goesBefore(n) {
			return o
		}
	}
	return nil
}

func (n *Navigator) goesBefore(o *Navigator) bool {
	switch {
	case n.vehicle.Phase() != o.vehicle.Phase():
		return n.flying()
	case n.flying() && n.priority.LandingRank() != o.priority.LandingRank():
		return n.priority.LandingRank() > o.priority.LandingRank()
	}
	return n.turn.ticket < o.turn.ticket
}
