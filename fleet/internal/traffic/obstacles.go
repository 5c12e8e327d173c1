package traffic

import (
	"github.com/dbsd-project/dbsd/fleet/internal/envelope"
	"github.com/dbsd-project/dbsd/fleet/internal/gate"
	"github.com/dbsd-project/dbsd/fleet/internal/vehicle"
	"github.com/dbsd-project/dbsd/geo"
)

// The capsules made here are grown so that they are compared with a vehicle's centre.

// avoidance says which vehicles a route must go around.
type avoidance int

const (
	avoidAll           avoidance = iota
	avoidImmovable               // only those that will not make way
	avoidImmovableWays           // and of the others' ways only what they cannot draw in
	avoidNone
)

// makesWay is true for a vehicle that the fleet can move aside.
func (n *Navigator) makesWay() bool {
	return n.vehicle.Order() != vehicle.LandHere && n.vehicle.Steerable() && n.mayBeMoved()
}

// obstacles adds the spaces that the vehicle's route avoids.
func (n *Navigator) obstacles(list []gate.Capsule, avoiding avoidance) []gate.Capsule {
	// A vehicle this far off and bound elsewhere will be gone when this one gets there.
	const farM = 100
	if avoiding == avoidNone {
		return list
	}
	for _, o := range n.traffic.navigators {
		at := o.vehicle.Position()
		leaving := o.claims && at.DistanceM(o.destination) > 2*envelope.ArrivedM && at.DistanceM(n.vehicle.Position()) > farM
		if o != n && (!o.makesWay() || o.hasRightOfWayOver(n) || avoiding == avoidAll && !leaving) {
			list = n.traffic.heldSpace(list, o.vehicle.Corridor())
		}
	}
	return n.traffic.unlistedSpace(list)
}

func (t *Traffic) heldSpace(list []gate.Capsule, corridor gate.View) []gate.Capsule {
	for _, held := range corridor.Space() {
		list = append(list, held.Grown(t.envelope.PassingM()-t.envelope.Error.MarginM()).Taller(t.envelope.Error.TallerM()))
	}
	return list
}

func (t *Traffic) unlistedSpace(list []gate.Capsule) []gate.Capsule {
	for _, corridor := range t.unlisted {
		list = t.heldSpace(list, corridor)
	}
	return list
}

// keepOut adds the spaces in which the vehicle must not hover for a purpose.
func (n *Navigator) keepOut(list []gate.Capsule, why purpose) []gate.Capsule {
	for _, o := range n.traffic.navigators {
		switch {
		case o == n:
			continue
		case o.vehicle.Phase() == vehicle.Flying && o.vehicle.Order() == vehicle.LandHere && o.aimed && n.vehicle.Order() != vehicle.LandHere:
			list = append(list, o.columnSpace(o.destination))
		case o.turn.held && why != landing:
			list = append(list, o.columnSpace(o.columnTop()))
		}
		if !o.makesWay() {
			list = n.traffic.heldSpace(list, o.vehicle.Corridor())
		}
		if o.hasRightOfWayOver(n) {
			list = o.laneSpace(list)
		}
	}
	return n.destinations(n.traffic.unlistedSpace(list), why, n.envelope.RestingM())
}

// destinations adds the places that others have taken for a purpose at least as weighty.
func (n *Navigator) destinations(list []gate.Capsule, why purpose, radiusM float64) []gate.Capsule {
	for _, o := range n.traffic.navigators {
		// A relief waits beside the one that it relieves, whoever was there first.
		if o != n && o.claims && o.purpose >= why && o.priority.Relieves() != n.vehicle {
			list = append(list, n.envelope.Around(o.destination, o.destination, radiusM))
		}
	}
	return list
}

// padColumns adds the spaces above all pads.
func (t *Traffic) padColumns(list []gate.Capsule) []gate.Capsule {
	for _, n := range t.navigators {
		if n.vehicle.HasPad() && len(t.navigators) > 1 {
			list = append(list, n.columnSpace(n.columnTop()).Grown(envelope.SwayM))
		}
	}
	return list
}

// columnSpace is where no other should hover while the vehicle lands from top.
func (n *Navigator) columnSpace(top geo.Point) gate.Capsule {
	column := n.vehicle.Column(top)
	return n.envelope.Around(column.From, column.To, n.envelope.RestingM()+envelope.SwayM)
}
