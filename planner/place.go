package planner

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"runtime"
	"slices"
	"time"

	"github.com/dbsd-project/dbsd/geo"
	"github.com/dbsd-project/dbsd/internal/wayhome"
	"github.com/dbsd-project/dbsd/planner/internal/alloc"
	"github.com/dbsd-project/dbsd/planner/internal/room"
	"github.com/dbsd-project/dbsd/planner/internal/swarm"
)

// ErrNoRoom means that no legal placement of the drones was found.
var ErrNoRoom = errors.New("the drones do not fit in the airspace")

// Algorithm names a way to search for a placement. The default is a particle swarm that climbs gradients.
type Algorithm string

// Paper is the plain swarm of arXiv:1804.04818, with 30 particles and 100 iterations.
// It uses one core and puts no price on flight.
const Paper Algorithm = "paper"

// Settings tune [Place]. The zero value is a cold search on all cores.
type Settings struct {
	Algorithm Algorithm
	// Warm searches around the drones' positions, and leaves them there unless a move is worth the flight.
	Warm bool
	// Seed fixes the plan, whatever the number of workers, unless the context ends first.
	Seed uint64
	// Workers limits the goroutines. Zero means one for each core.
	Workers int
	// ClearanceM is the distance to keep from the boundary, the zones and the terrain's slopes. If it is above zero, or the
	// search is warm, each drone's goal is one that it can fly to while keeping that distance.
	ClearanceM float64
	// MoveCostPerM is how much of the objective a metre of flight must earn in a warm search.
	// Zero picks 0.1 % of the drones' gain for each kilometre.
	MoveCostPerM float64
	// WayHome, if not nil, gives every drone a goal that keeps the way-home rule. It is for dbsd's own
	// commands, and its type may change.
	WayHome *wayhome.Layout
	// Trace, if not nil, is called from Place's own goroutine after each iteration, and last with the plan.
	Trace func(Progress)
}

// Progress is the best placement after an iteration. Iteration 0 is the swarm as it starts.
type Progress struct {
	Iteration int
	Objective float64
	Positions []geo.Point
}

func (s Settings) validate() error {
	var c checker
	if s.Algorithm != "" && s.Algorithm != Paper {
		c.fail("algorithm", "is %q; it must be %q or left out", s.Algorithm, Paper)
	}
	if s.Algorithm == Paper && s.WayHome != nil {
		c.fail("algorithm", "is %q, which does not know the way-home rule", Paper)
	}
	if s.Workers < 0 {
		c.fail("workers", "is %d; it must be 0 or more", s.Workers)
	}
	c.within("clearance_m", s.ClearanceM, 0, maxReachM)
	c.within("move_cost_per_m", s.MoveCostPerM, 0, 1e15)
	return c.err()
}

// Place finds where the drones should hover, and allocates there. The placement is inside the airspace,
// clear of its terrain and separated, pinned drones aside, and no worse than the given one if that is legal too.
// If ctx ends first, Place returns the best so far; given a deadline, it plans its time to meet it.
// An error means bad input, or wraps [ErrNoRoom].
func Place(ctx context.Context, s Scenario, settings Settings) (Plan, error) {
	began := time.Now()
	m, err := newModel(s)
	err = errors.Join(err, settings.validate())
	if err != nil {
		return Plan{}, err
	}
	rules := room.Rules{
		Airspace: s.Airspace, ClearanceM: settings.ClearanceM, SeparationM: s.MinSeparationM,
		Confined: settings.Warm || settings.ClearanceM > 0,
	}
	for _, d := range s.Drones {
		rules.Pinned = append(rules.Pinned, d.Pinned)
	}
	if settings.WayHome != nil {
		rules.Ranges = settings.WayHome.Ranges(s.droneIDs())
	}
	space, err := m.room(rules)
	if err != nil {
		return Plan{}, err
	}
	alone := m.solveAlone(ctx, new(alloc.Solver))
	task := swarm.Task{
		Network: m.network, Exact: m.exact, Room: space, From: s.positions(), Alone: alone.Objective,
		Warm: settings.Warm, MoveCost: settings.MoveCostPerM / m.unitMbps,
		Seed: settings.Seed, Workers: cmp.Or(settings.Workers, runtime.GOMAXPROCS(0)),
	}
	if settings.WayHome != nil {
		task, err = m.underWayHome(ctx, task, settings.WayHome)
		if err != nil {
			return Plan{}, err
		}
	}
	task.Trace = m.tracer(settings.Trace)
	search := swarm.Search
	if settings.Algorithm == Paper {
		search = swarm.Paper
	}
	result, outcome := search(ctx, task)
	costMbps := 0.0
	if task.Free != nil {
		costMbps = max(0, m.servedMbps(task.Free.Result)-m.servedMbps(result.Result))
	}
	if m.pricesHandovers() {
		m.exact.Place(result.At)
		result.Result = m.solveKeepingRoutes(ctx, new(alloc.Solver), m.exact.Problem)
	}
	stopped := [...]string{
		swarm.Converged: StoppedConverged, swarm.OutOfIterations: StoppedIterations,
		swarm.TargetsMet: StoppedTargetsMet, swarm.OutOfTime: StoppedDeadline,
	}
	plan := m.plan(result.At, result.Result, alone, stopped[outcome], began)
	plan.noteWayHome(costMbps, task.Room.Stranded)
	if plan.Limit.Resource == "way_home" && anyBehindHighGround(task.Room, task.Free.At) {
		plan.Limit.Resource = terrainLimit
	}
	return plan, nil
}

func (m *model) room(rules room.Rules) (*room.Room, error) {
	space, fits := room.New(rules, m.positions())
	if !fits {
		ground := ""
		if m.Airspace.Terrain != nil {
			ground = ", between the terrain's margin and the ceiling over ground that is known"
		}
		return nil, fmt.Errorf("%w: found no way to keep %d of them %v m apart and %v m from the boundary and zones%s",
			ErrNoRoom, len(m.Drones), m.MinSeparationM, rules.ClearanceM, ground)
	}
	return space, nil
}

func (m *model) tracer(trace func(Progress)) func([]geo.Point, float64) {
	if trace == nil {
		return nil
	}
	iteration := 0
	return func(at []geo.Point, objective float64) {
		trace(Progress{iteration, objective * m.unitMbps, slices.Clone(at)})
		iteration++
	}
}
