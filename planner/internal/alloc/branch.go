package alloc

import (
	"context"
	"math"
	"slices"
)

const (
	provenGap = 1e-4
	// exactTerminals is the size up to which a proof is worth a long search.
	exactTerminals = 24
	manyTerminals  = 48
)

// Outcome says why a search for an allocation ended.
type Outcome int

// The ways in which a search ends.
const (
	Proven Outcome = iota
	OutOfWork
	OutOfTime
)

// Result is an allocation with the proof of its quality.
type Result struct {
	Allocation
	// Bound is a ceiling on the objective of any allocation.
	Bound float64
	// Prices are what a further unit of each resource would add in the hull.
	Prices  []float64
	Outcome Outcome
}

// Clone returns a copy that outlasts the solver's next call.
func (r Result) Clone() Result {
	r.Grants, r.Helps, r.Prices = slices.Clone(r.Grants), slices.Clone(r.Helps), slices.Clone(r.Prices)
	return r
}

// node is a branch: its parent's rules, and one more about whether a terminal's weakest helper may be
// as weak as a given drone or, in a forward problem, whether it takes a given route.
type node struct {
	parent int // -1 for the root
	conflict
	bound float64
}

// Solver finds the best allocation by branch and bound on the terminals' weakest helpers or routes. It reuses
// its memory, and its results do not depend on earlier calls. The zero value is ready.
type Solver struct {
	hull     hull
	smooth   Smooth
	rounder  rounder
	best     Result
	nodes    []node
	bar      float64
	quick    bool
	improved int   // the work done when the best last rose by much
	open     []int // nodes by rising bound
}

// Solve returns a result that lasts until the next call. Prices, if not nil, are a guess to start from.
// It returns an allocation and a valid bound even if ctx is already done.
func (s *Solver) Solve(ctx context.Context, p *Problem, prices []float64) Result {
	s.bar, s.quick = math.Inf(-1), false
	return s.solve(ctx, p, prices)
}

// Beat is a short Solve for comparing placements. It does not go on with an objective that stays under bar.
func (s *Solver) Beat(ctx context.Context, p *Problem, prices []float64, bar float64) Result {
	s.bar, s.quick = bar, true
	return s.solve(ctx, p, prices)
}

func (s *Solver) solve(ctx context.Context, p *Problem, prices []float64) Result {
	s.improved = 0
	s.best.Prices = zeroed(s.best.Prices, p.resources())
	s.best.Objective, s.best.Outcome = math.Inf(-1), Proven
	s.hull.reset(p)
	s.guess(ctx, p, prices)
	ceiling := p.Ceiling()
	s.nodes = append(s.nodes[:0], node{parent: -1, bound: min(ceiling, s.hull.start(ctx, s.best.Prices))})
	s.open = s.open[:0]
	s.best.Bound = s.search(ctx)
	s.best.Bound = max(s.best.Bound, s.best.Objective)
	if s.best.Outcome == Proven && s.gap(s.best.Bound) > provenGap {
		s.best.Outcome = OutOfWork
	}
	return s.best
}

// search dives into the likelier branch until it closes, then goes on from the highest open bound.
// It returns the highest bound of any branch.
func (s *Solver) search(ctx context.Context) (bound float64) {
	bound = math.Inf(-1)
	for at := 0; ; {
		worst := s.visit(ctx, at)
		here := s.nodes[at].bound
		if worst.loss > 0 && !s.closes(here) {
			other := worst
			other.keep = !worst.keep
			s.nodes = append(s.nodes, node{at, other, here}, node{at, worst, here})
			place, _ := slices.BinarySearchFunc(s.open, here, func(n int, b float64) int {
				if s.nodes[n].bound <= b {
					return -1
				}
				return 1
			})
			s.open = slices.Insert(s.open, place, len(s.nodes)-2)
			at = len(s.nodes) - 1
		} else {
			bound = max(bound, here)
			if len(s.open) == 0 {
				if ctx.Err() != nil && !s.closes(bound) {
					s.best.Outcome = OutOfTime
				}
				return bound
			}
			at, s.open = s.open[len(s.open)-1], s.open[:len(s.open)-1]
		}
		highest := s.nodes[at].bound
		if len(s.open) > 0 {
			highest = max(highest, s.nodes[s.open[len(s.open)-1]].bound)
		}
		if s.finished(ctx, highest) {
			return max(bound, highest)
		}
	}
}

// visit solves the hull under a node's rules, and rounds it.
func (s *Solver) visit(ctx context.Context, at int) conflict {
	h := &s.hull
	clear(h.rules)
	for n := s.nodes[at]; n.parent >= 0; n = s.nodes[n.parent] {
		if h.Forward {
			h.rules[n.terminal].limitRoute(n.drone, n.keep)
		} else {
			h.rules[n.terminal].limitHelpers(h.BackhaulNoise, n.drone, n.keep)
		}
		h.enforce(n.terminal)
	}
	h.lp.revalue()
	n := &s.nodes[at]
	bound := h.solve(ctx, n.terminal, n.bound-0.8*s.tolerance()*sum(s.best.Prices))
	if at == 0 && !math.IsInf(bound, 1) {
		copy(s.best.Prices, h.prices)
	}
	n.bound = min(n.bound, bound)
	if n.bound <= s.best.Objective {
		return conflict{}
	}
	worst := s.rounder.round(h)
	if worst.loss > 0 && !h.Forward && h.rules[worst.terminal].weakest == FirstDrone+worst.drone {
		worst.loss = 0 // only rounding is left, and a branch would repeat this node
	}
	if s.rounder.Objective > s.best.Objective {
		if s.rounder.Objective > s.best.Objective+provenGap/4*s.rounder.Weighted {
			s.improved = h.quotes
		}
		s.best.Allocation, s.rounder.Allocation = s.rounder.Allocation, s.best.Allocation
	}
	return worst
}

// limitHelpers keeps a terminal to a drone's backhaul, or bars that drone and all weaker ones.
func (r *rule) limitHelpers(backhaulNoise []float64, drone int, keep bool) {
	noise := backhaulNoise[drone]
	if !keep {
		for j, other := range backhaulNoise {
			if other >= noise {
				r.barred |= 1 << uint(j)
			}
		}
	} else if r.weakest == 0 || noise > backhaulNoise[r.weakest-FirstDrone] {
		r.weakest = FirstDrone + drone
	}
}

// gap is how far a bound lies above the best allocation, as a share of what is at stake.
func (s *Solver) gap(bound float64) float64 {
	if bound <= s.best.Objective {
		return 0
	}
	return (bound - s.best.Objective) / max(s.best.Weighted, sum(s.best.Prices))
}

// tolerance is the gap that is not worth a branch.
func (s *Solver) tolerance() float64 {
	switch terminals := len(s.hull.parts); {
	case terminals > 2000:
		return 4 * provenGap
	case terminals > exactTerminals:
		return provenGap
	}
	return provenGap / 5
}

func (s *Solver) closes(bound float64) bool {
	return s.gap(bound) <= s.tolerance() || bound < s.bar
}

// finished accepts a wider gap the more work has been done, which cuts the long tail of proving what
// is already found. Work is counted, not timed, so that results repeat.
func (s *Solver) finished(ctx context.Context, bound float64) bool {
	gap, work := s.gap(bound), s.hull.quotes
	switch {
	case s.closes(bound), gap <= provenGap && work > 3000:
		s.best.Outcome = Proven
	case ctx.Err() != nil:
		s.best.Outcome = OutOfTime
	case s.tired(gap, work):
		s.best.Outcome = OutOfWork
	default:
		return false
	}
	return true
}

// tired reports whether more work is unlikely to pay. Terminals in a crowd are so alike that a proof can
// take very long, though the best allocation turns up early.
func (s *Solver) tired(gap float64, work int) bool {
	terminals, idle := len(s.hull.parts), work-s.improved
	switch {
	case s.quick && work > 2500 && (terminals <= exactTerminals || gap <= 9e-4), work > 300_000+200*terminals:
		return true
	case terminals > exactTerminals:
		return gap <= 3e-4 && work > 3000 || gap <= 9e-4 && work > 12_000
	}
	return gap <= 1.9e-4 && work > 6000 || gap <= 5e-4 && idle > 12_000 || gap <= 9e-4 && idle > 25_000
}
