package planner

import (
	"context"
	"slices"
	"time"

	"github.com/dbsd-project/dbsd/geo"
	"github.com/dbsd-project/dbsd/planner/internal/alloc"
)

// Allocate shares bandwidth, power and airtime among the terminals, with the drones wherever they are.
// If ctx ends first, it returns the best feasible plan so far. Its only errors are those of [Scenario.Validate].
func Allocate(ctx context.Context, s Scenario) (Plan, error) {
	began := time.Now()
	m, err := newModel(s)
	if err != nil {
		return Plan{}, err
	}
	var solver alloc.Solver
	alone := m.solveAlone(ctx, &solver)
	positions := s.positions()
	m.exact.Place(positions)
	result := alone
	if m.pricesHandovers() {
		result = m.solveKeepingRoutes(ctx, &solver, m.exact.Problem)
	} else if len(positions) > 0 {
		result = solver.Solve(ctx, &m.exact.Problem, nil)
	}
	stopped := [...]string{alloc.Proven: StoppedOptimal, alloc.OutOfWork: StoppedWorkLimit, alloc.OutOfTime: StoppedDeadline}
	return m.plan(positions, result, alone, stopped[result.Outcome], began), nil
}

// solveAlone allocates without drones. It is quick, and never cut short because plans are measured against it.
func (m *model) solveAlone(ctx context.Context, solver *alloc.Solver) alloc.Result {
	return solver.Solve(context.WithoutCancel(ctx), m.network.Alone, nil).Clone()
}

// plan puts a result into the scenario's units.
func (m *model) plan(positions []geo.Point, result, alone alloc.Result, stopped string, began time.Time) Plan {
	if alone.Objective > result.Objective && !m.confined && !m.pricesHandovers() {
		result.Allocation = alone.Allocation
	}
	p := Plan{Version: 1, Stopped: stopped, Drones: make([]Placement, len(m.Drones)), Terminals: make([]Grant, len(m.Terminals))}
	p.UnknownGround = m.unknownGround
	for j, d := range m.Drones {
		p.Drones[j] = Placement{d.ID, positions[j]}
	}
	for k, t := range m.Terminals {
		g, rate := result.Grants[k], m.rateMbps(k, result.Grants[k])
		if m.Station.Modem != nil {
			g.Power = g.Band
		}
		p.Terminals[k] = Grant{t.ID, rate, g.Band * m.Station.BandwidthMHz, g.Power * m.Station.PowerW, map[string]float64{}}
		p.ServedMbps += rate
		p.GapMbps += t.TargetMbps - rate
		p.NoDronesMbps += m.rateMbps(k, alone.Grants[k])
		p.Objective += t.weight()*rate - m.network.Alone.FloorPrice*max(0, t.floorMbps()-rate)
		if m.network.Alone.Demands[k].Unmet(g.Rate) {
			p.UnmetFloors = append(p.UnmetFloors, t.ID)
		}
	}
	for _, help := range result.Helps {
		d := m.Drones[help.Drone]
		p.Terminals[help.Terminal].Airtime[d.ID] = help.Airtime * d.Airtime
	}
	bound := max(result.Bound*m.unitMbps, p.Objective)
	if m.weighted {
		p.BoundWeighted = &bound
	} else {
		p.BoundMbps = &bound
	}
	p.Limit = m.limit(p, positions, result.Prices)
	p.ElapsedMs = time.Since(began).Seconds() * 1000
	return p
}

// rateMbps keeps a met target or floor exact through the change of units.
func (m *model) rateMbps(terminal int, g alloc.Grant) float64 {
	t, d := m.Terminals[terminal], m.network.Alone.Demands[terminal]
	switch {
	case g.Rate >= d.Target:
		return t.TargetMbps
	case g.Rate >= d.Floor:
		return min(max(g.Rate*m.unitMbps, t.floorMbps()), t.TargetMbps)
	}
	return g.Rate * m.unitMbps
}

// limit names the resource of which one per cent more would gain the most.
func (m *model) limit(p Plan, positions []geo.Point, prices []float64) Limit {
	if p.meetsTargets() {
		return Limit{Resource: "none"}
	}
	if m.cutOffByTerrain(p, positions) {
		return Limit{Resource: terrainLimit}
	}
	if slices.Max(prices) < 1e-6*m.network.Alone.Scale() && m.outOfReach(p) {
		return Limit{Resource: "reach"}
	}
	switch dearest := slices.Index(prices, slices.Max(prices)); dearest {
	case alloc.Band:
		return Limit{Resource: "bandwidth"}
	case alloc.Power:
		return Limit{Resource: "power"}
	default:
		return Limit{Resource: "airtime", Drone: m.Drones[dearest-alloc.FirstDrone].ID}
	}
}

// outOfReach reports whether each terminal gets either its target or nothing.
func (m *model) outOfReach(p Plan) bool {
	for k, g := range p.Terminals {
		if g.RateMbps > 0 && g.RateMbps < m.Terminals[k].TargetMbps {
			return false
		}
	}
	return m.network.HasModems()
}

func (p Plan) meetsTargets() bool { return p.GapMbps <= 1e-9*p.ServedMbps }
