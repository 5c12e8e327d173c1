// Package swarm searches for the placement of the drones.
//
// [Search] is a particle swarm whose particles climb the gradient after every move, and sometimes
// relocate or swap drones instead of flying. [Paper] is the plain swarm of Song, Lim, Jeon and Baek.
package swarm

import (
	"context"
	"math"
	"slices"
	"time"

	"github.com/dbsd-project/dbsd/geo"
	"github.com/dbsd-project/dbsd/planner/internal/alloc"
	"github.com/dbsd-project/dbsd/planner/internal/network"
	"github.com/dbsd-project/dbsd/planner/internal/room"
)

// Task is a placement problem. Objectives and costs are in the units of package alloc.
type Task struct {
	Network *network.Network
	// Exact is that network's exact links, at any placement. The search moves them.
	Exact *network.Links
	Room  *room.Room
	// From is where the drones are, legally or not.
	From []geo.Point
	// Alone is the objective without drones.
	Alone float64
	// Warm searches around From and prices flight, at MoveCost a metre or by default if that is zero.
	Warm     bool
	MoveCost float64
	Seed     uint64
	Workers  int
	// Free is the best placement without the way-home rule. A room with that rule needs it.
	Free *Result
	// Trace, if not nil, gets the best placement after each iteration. It does not change the result.
	Trace func(at []geo.Point, objective float64)
}

// Outcome says why a search ended.
type Outcome int

// The ways in which a search ends.
const (
	Converged Outcome = iota
	OutOfIterations
	TargetsMet
	OutOfTime
)

// Result is a legal placement with its allocation.
type Result struct {
	At []geo.Point
	alloc.Result
}

// search is the state that both algorithms share. Workers only read it.
type search struct {
	Task
	movable []int
	alike   [][]int
	// interchangeable says that alike drones can change places with no effect at all.
	interchangeable bool
	// curved says that links follow modems' curves, which a climb must blur.
	curved bool

	ceiling float64 // an objective that no placement can beat
	stake   float64 // the size of the objective, for tolerances
	gain    float64 // about what the drones can add, once known

	moveCost float64
	solver   alloc.Solver
	start    Result
	best     Result
	traced   Result
}

// begin allocates at the start. It returns a context for exploring, which leaves time to allocate
// once more, and one for that allocation, which leaves time to write the plan.
func begin(ctx context.Context, task Task) (s *search, explore, conclude context.Context, cancel func()) {
	s = &search{Task: task, ceiling: task.Network.Ceiling()}
	for j, pinned := range task.Room.Pinned {
		if !pinned {
			s.movable = append(s.movable, j)
		}
	}
	s.interchangeable = task.Network.Interchangeable()
	s.curved = task.Network.HasModems()
	s.groupAlike()
	began, at := time.Now(), task.Room.Start()
	s.Exact.Place(at)
	linking := time.Since(began)

	first, cancelFirst := ctx, func() {}
	deadline, limited := ctx.Deadline()
	if limited && len(s.movable) > 0 {
		first, cancelFirst = context.WithTimeout(ctx, time.Until(deadline)/3)
	}
	s.start = Result{at, s.solver.Solve(first, &s.Exact.Problem, nil).Clone()}
	cancelFirst()
	s.best, s.stake = s.start, max(s.start.Weighted, 1e-3*task.Network.Alone.Scale())
	if s.Free != nil {
		s.gain = s.gainAt(s.Free.Objective)
	}
	if !limited {
		return s, ctx, ctx, func() {}
	}
	deadline = deadline.Add(-2*linking - time.Until(deadline)/50)
	conclude, cancelConclude := context.WithDeadline(ctx, deadline)
	explore, cancelExplore := context.WithDeadline(conclude, deadline.Add(-time.Since(began)-2*linking-time.Until(deadline)/10))
	return s, explore, conclude, func() { cancelExplore(); cancelConclude() }
}

// allocate solves exactly at a placement. The result lasts until the next call.
func (s *search) allocate(ctx context.Context, at []geo.Point, prices []float64) Result {
	s.Exact.Place(at)
	return Result{at, s.solver.Solve(ctx, &s.Exact.Problem, prices)}
}

// challenge allocates at a placement only as far as it takes to see whether its net comes within margin
// of the best's. The result lasts until the next call.
func (s *search) challenge(ctx context.Context, at []geo.Point, prices []float64, margin float64) Result {
	s.Exact.Place(at)
	bar := s.net(s.best) - margin + s.flightCost(at)
	return Result{at, s.solver.Beat(ctx, &s.Exact.Problem, prices, bar)}
}

// net is the objective less the cost of the flights.
func (s *search) net(r Result) float64 { return r.Objective - s.flightCost(r.At) }

func (s *search) keepIfBetter(r Result) {
	if s.net(r) > s.net(s.best) {
		s.best = r.clone()
	}
}

func (r Result) clone() Result { return Result{slices.Clone(r.At), r.Clone()} }

func (s *search) meetsTargets(r Result) bool { return reaches(r, s.Network.Alone.Ceiling()) }

// unbeatable reports whether a result meets every target, or fills the station's band at its modem's top rate.
func (s *search) unbeatable(r Result) bool { return reaches(r, s.ceiling) }

func reaches(r Result, objective float64) bool {
	return r.Objective >= objective-1e-9*math.Abs(objective)
}
