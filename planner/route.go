package planner

import (
	"context"
	"math"
	"slices"

	"github.com/dbsd-project/dbsd/planner/internal/alloc"
)

func indexOf(drones []Drone, id string) int {
	return slices.IndexFunc(drones, func(d Drone) bool { return d.ID == id })
}

// routeOf returns a route as package alloc names it.
func (m *model) routeOf(r *Route) int {
	if r.Drone == "" {
		return alloc.Direct
	}
	return indexOf(m.Drones, r.Drone)
}

// fixRoutes takes every other link from the terminals whose route is fixed.
func (m *model) fixRoutes() {
	if m.Relaying != Forward {
		return
	}
	for k, t := range m.Terminals {
		if t.Route == nil || !t.Route.Fixed {
			continue
		}
		route := m.routeOf(t.Route)
		for j := range m.Drones {
			if j != route {
				m.scaleRelay(j, k, 0)
			}
		}
		if route == alloc.Direct {
			continue
		}
		if !m.confined {
			m.confined = true
			m.network.DirectNoise = slices.Clone(m.network.Alone.DirectNoise)
		}
		m.network.DirectNoise[k] = alloc.Unusable
	}
}

// pricesHandovers reports whether any terminal has a route that it would rather keep.
func (m *model) pricesHandovers() bool {
	return m.Relaying == Forward && m.HandoverPercent > 0 && len(m.Drones) > 0 &&
		slices.ContainsFunc(m.Terminals, func(t Terminal) bool { return t.Route != nil && !t.Route.Fixed })
}

// solveKeepingRoutes allocates with a price on each bit that leaves its terminal's present route.
// The result's bound and prices are those of free routes.
func (m *model) solveKeepingRoutes(ctx context.Context, solver *alloc.Solver, p alloc.Problem) alloc.Result {
	free := solver.Beat(ctx, &p, nil, math.Inf(1)).Clone()
	p.Handovers = make([]alloc.Handover, len(m.Terminals))
	for k, t := range m.Terminals {
		if t.Route == nil || t.Route.Fixed {
			continue
		}
		// While floors go short, a bit is worth far more than its weight, and so is a hand-over.
		worth := t.weight()
		if t.floorMbps() > 0 {
			worth = max(worth, min(p.RouteCost(k, free.Prices), p.FloorPrice))
		}
		p.Handovers[k] = alloc.Handover{From: m.routeOf(t.Route), Price: m.HandoverPercent / 100 * worth}
	}
	kept := solver.Solve(ctx, &p, free.Prices)
	kept.Bound = free.Bound
	kept.Prices = free.Prices
	return kept
}
