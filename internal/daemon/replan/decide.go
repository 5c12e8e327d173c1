package replan

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/dbsd-project/dbsd/internal/daemon/view"
	"github.com/dbsd-project/dbsd/planner"
	"github.com/dbsd-project/dbsd/telemetry"
)

// shortFlightM is the flight, by all drones together, that the least gain pays for.
const shortFlightM = 200.0

// The resources of a plan that the way-home rule or the terrain holds back.
const (
	wayHomeLimit = "way_home"
	terrainLimit = "terrain"
)

// choice is between the goals that the drones have and those that a search found.
type choice struct {
	relays    []relay
	terminals []telemetry.Terminal
	// scenario is what both plans were made for, but for the drones' positions.
	scenario   planner.Scenario
	stay, move planner.Plan
	// searched is the move as the search gave it.
	searched planner.Plan
	// detourM is what the move adds to the straight flights by changing the order of the ways home.
	detourM float64
	// unfit says why staying is no option, if it is not.
	unfit     string
	elapsedMs float64
}

// worthMbps is the served rate with the terminals' weights: the objective without the price of floors.
func worthMbps(terminals []telemetry.Terminal, plan planner.Plan) (sum float64) {
	for k, grant := range plan.Terminals {
		sum += weight(terminals[k].Weight) * grant.RateMbps
	}
	return sum
}

// withinFloorsMbps is the part of the served rate that goes to floors.
func withinFloorsMbps(terminals []telemetry.Terminal, plan planner.Plan) (sum float64) {
	for k, grant := range plan.Terminals {
		sum += min(terminals[k].MinMbps, grant.RateMbps)
	}
	return sum
}

// flightPrice is what a metre of flight must earn, so that the search prefers the moves that will be taken.
// It goes by the last plan's rate. Before the first it is zero, which leaves the price to the planner.
func (r *Replanner) flightPrice(terminals []telemetry.Terminal) float64 {
	var demanded float64
	for _, t := range terminals {
		demanded += demand(t)
	}
	r.mu.Lock()
	defer r.mu.Unlock()
	return r.settings.MinGainPercent / 100 * min(r.worthMbps, demanded) / shortFlightM
}

// decide takes the move if it raises the weighted rate by leastShare, and by as much again for each further shortFlightM.
func (c choice) decide(leastShare float64) view.Decision {
	d := view.Decision{GainMbps: c.move.ServedMbps - c.stay.ServedMbps, FlightM: c.detourM, PlanMs: c.elapsedMs}
	var sparedM float64
	for j, p := range c.move.Drones {
		if at, kept := c.relays[j].Position, c.stay.Drones[j].Position; p.Position != kept {
			d.FlightM += at.DistanceM(p.Position)
			sparedM += at.DistanceM(kept)
		}
	}
	needed := leastShare * max(1, (d.FlightM-sparedM)/shortFlightM)
	worthIt := c.move.Objective-atBest(c.stay) > needed*worthMbps(c.terminals, c.stay) && !c.slight(needed)
	d.Moved = worthIt || c.unfit != ""
	floorsMet := len(c.stay.UnmetFloors) - len(c.move.UnmetFloors)
	// Weights or floors have decided if the plain rate says otherwise.
	weighted := worthIt != (d.GainMbps > needed*c.stay.ServedMbps)

	switch flight := fmt.Sprintf("%.0f m of flight", d.FlightM); {
	case c.unfit != "" && d.FlightM == 0:
		d.Text = fmt.Sprintf("Staying: %s, and is well placed where it is.", c.unfit)
	case c.unfit != "":
		d.Text = fmt.Sprintf("Moving: %s; %s %s.", c.unfit, flight, gains(d.GainMbps))
	case worthIt && floorsMet > 0:
		d.Text = fmt.Sprintf("Moving: %s %s, and meets the floor of %d more of the terminals.", flight, gains(d.GainMbps), floorsMet)
	case worthIt && weighted:
		d.Text = fmt.Sprintf("Moving: %s %s in all, and serves better the terminals that come first.", flight, gains(d.GainMbps))
	case worthIt:
		d.Text = fmt.Sprintf("Moving: %s %s.", flight, gains(d.GainMbps))
	case c.stay.Limit.Resource == "none":
		d.Text = "Staying: every target is met."
	case c.stay.Stopped == planner.StoppedDeadline:
		d.Text = "Staying: time ran out before a move was shown to be worth the flight."
	case d.FlightM == 0 || d.GainMbps <= 0:
		d.Text = "Staying: no move was found that is worth the flight."
	case weighted:
		d.Text = fmt.Sprintf("Staying: %s would gain %.1f Mbit/s, but too little for the terminals that come first.", flight, d.GainMbps)
	default:
		d.Text = fmt.Sprintf("Staying: %s would gain only %.1f Mbit/s.", flight, d.GainMbps)
	}
	return d
}

// slight reports a gain that only the high price of unmet floors makes look large. Without this check
// a station that is short of its floors would move its drones for every jitter.
func (c choice) slight(neededShare float64) bool {
	rises := func(rate func([]telemetry.Terminal, planner.Plan) float64) bool {
		return rate(c.terminals, c.move) > (1+neededShare)*rate(c.terminals, c.stay)
	}
	unmet := len(c.stay.UnmetFloors)
	return unmet > 0 && !rises(worthMbps) && !rises(withinFloorsMbps) && len(c.move.UnmetFloors) > unmet/2
}

// atBest is a plan's objective, or its bound if time cut it short: haste must not pass for a gain.
func atBest(plan planner.Plan) float64 {
	if plan.Stopped == planner.StoppedDeadline {
		return *cmp.Or(plan.BoundMbps, plan.BoundWeighted)
	}
	return plan.Objective
}

// wayHomeText is what a decision adds if the way-home rule or the terrain holds the plan back.
func wayHomeText(plan planner.Plan) string {
	switch {
	case len(plan.NoWayHome) > 0:
		return fmt.Sprintf(" No goal with a way home was found for %s.", strings.Join(plan.NoWayHome, ", "))
	case plan.Limit.Resource == wayHomeLimit:
		return fmt.Sprintf(" The way-home rule costs %.1f Mbit/s.", plan.WayHomeCostMbps)
	case behindHighGround(plan):
		return fmt.Sprintf(" Places that would serve %.1f Mbit/s more have no level way home over the terrain.", plan.WayHomeCostMbps)
	case plan.Limit.Resource == terrainLimit:
		return " The terrain hides most of those who go short from the station and from every drone."
	}
	return ""
}

func behindHighGround(plan planner.Plan) bool {
	return plan.Limit.Resource == terrainLimit && plan.WayHomeCostMbps > 0
}

func gains(mbps float64) string {
	if mbps < 0 {
		return fmt.Sprintf("costs %.1f Mbit/s", -mbps)
	}
	return fmt.Sprintf("gains %.1f Mbit/s", mbps)
}

func idle(stay planner.Plan) view.Decision {
	if len(stay.Drones) == 0 {
		return view.Decision{PlanMs: stay.ElapsedMs, Text: "No drone is free to move: all are on the ground, launching, held, returning or out of our command."}
	}
	return view.Decision{PlanMs: stay.ElapsedMs, Text: "Staying: there are no terminals."}
}
