package replan

import (
	"context"
	"slices"

	"github.com/dbsd-project/dbsd/planner"
)

// Direct is the route of a terminal that the station serves itself. Any other route is a drone's id.
const Direct = ""

// routes is by terminal id. It is never changed once made.
type routes map[string]string

// withRoutes gives each terminal of a forwarding scenario the first route that the lists have for it. Those of the
// first list are fixed if asked. A route through a drone that takes no part counts as unknown, since it cannot last.
func withRoutes(s planner.Scenario, fixFirst bool, lists ...routes) (routed planner.Scenario, anyKnown bool) {
	if s.Relaying != planner.Forward {
		return s, false
	}
	s.Terminals = slices.Clone(s.Terminals)
	for k, t := range s.Terminals {
		for i, list := range lists {
			route, known := list[t.ID]
			if known && (route == Direct || slices.ContainsFunc(s.Drones, func(d planner.Drone) bool { return d.ID == route })) {
				s.Terminals[k].Route = &planner.Route{Drone: route, Fixed: fixFirst && i == 0}
				anyKnown = true
				break
			}
		}
	}
	return s, anyKnown
}

// routesOf returns the routes of a forwarding plan. A terminal that it leaves unserved keeps the one that it had.
func routesOf(s planner.Scenario, plan planner.Plan) routes {
	if s.Relaying != planner.Forward {
		return nil
	}
	found := make(routes, len(plan.Terminals))
	for k, grant := range plan.Terminals {
		if grant.RateMbps > 0 {
			found[grant.ID] = Direct
			for drone := range grant.Airtime {
				found[grant.ID] = drone
			}
		} else if had := s.Terminals[k].Route; had != nil {
			found[grant.ID] = had.Drone
		}
	}
	return found
}

// keepRoutes allocates again at a plan's places, so that it asks for no hand-over that is not worth it.
// Places are chosen and compared with free routes: a drone outlasts the routes through it.
func (r *Replanner) keepRoutes(ctx context.Context, s Snapshot, scenario planner.Scenario, plan planner.Plan) (planner.Plan, error) {
	r.mu.Lock()
	allocated := r.allocated
	planned := r.planned
	r.mu.Unlock()
	scenario, anyKnown := withRoutes(placed(scenario, Places(plan)), false, s.Routes, allocated, planned)
	if anyKnown {
		kept, err := planner.Allocate(ctx, scenario)
		if err != nil {
			return plan, err
		}
		if kept.Stopped != planner.StoppedDeadline {
			kept.Stopped = plan.Stopped
			kept.ElapsedMs += plan.ElapsedMs
			plan = kept
		}
	}
	planned = routesOf(scenario, plan)
	r.mu.Lock()
	defer r.mu.Unlock()
	r.planned = planned
	return plan, nil
}
