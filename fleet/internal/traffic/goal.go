package traffic

import (
	"github.com/dbsd-project/dbsd/fleet/internal/vehicle"
	"github.com/dbsd-project/dbsd/geo"
)

// Goal is where the vehicle was last asked to hover, if anywhere.
func (n *Navigator) Goal() (goal geo.Point, ok bool) { return n.goal, n.hasGoal }

// SetGoal says where the vehicle should hover. Any goal is safe to give.
func (n *Navigator) SetGoal(goal geo.Point) {
	if n.hasGoal && goal == n.goal {
		return
	}
	if n.vehicle.Order() == vehicle.Follow && n.exact {
		n.claims = false // so that another may take its place at once
	}
	n.InheritGoal(goal, true)
	n.vehicle.Redirect()
	n.steerSoon()
}

// ClearGoal leaves the vehicle with no goal.
func (n *Navigator) ClearGoal() { n.hasGoal = false }

// InheritGoal gives the vehicle a goal that it was already heading for, or none.
func (n *Navigator) InheritGoal(goal geo.Point, ok bool) {
	n.goal = goal
	n.hasGoal = ok
}

// WorkGoal is the vehicle's goal, or that of the one it relieves.
func (n *Navigator) WorkGoal() (goal geo.Point, ok bool) {
	if relieved := n.priority.Relieves(); relieved != nil {
		return n.traffic.bySystemID[relieved.SystemID()].Goal()
	}
	return n.Goal()
}

// AsNearAsAllowed is true once the vehicle hovers at a substitute for its goal.
func (n *Navigator) AsNearAsAllowed() bool {
	goal, ok := n.WorkGoal()
	return ok && n.aimed && n.arrived && n.yieldsTo == nil && n.desired.DistanceM(n.withinReach(goal)) < samePlaceM
}
