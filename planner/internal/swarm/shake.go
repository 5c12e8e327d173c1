package swarm

import (
	"context"
	"math"
	"slices"

	"github.com/dbsd-project/dbsd/geo"
	"github.com/dbsd-project/dbsd/planner/internal/alloc"
)

// shake looks for a better association near the best placement, and reports whether it found one. With
// few terminals one hill of the hull holds several peaks of the exact objective, one for each association.
func (w *swarm) shake(ctx context.Context) bool {
	if len(w.best.Grants) > fewTerminals || w.unbeatable(w.best) || ctx.Err() != nil {
		return false
	}
	found := make([]Result, len(w.particles))
	w.each(func(c *climber, i int) {
		p, links := &w.particles[i], w.Network.Links(nil)
		copy(p.prices, w.best.Prices)
		for j, at := range w.best.At {
			nudge := geo.Point{EastM: p.rng.NormFloat64(), NorthM: p.rng.NormFloat64()}
			p.at[j] = w.Room.Step(j, at, at.Add(nudge.Scale(0.12*at.DistanceM(w.Network.Station))))
		}
		var solver alloc.Solver
		links.Place(p.at)
		c.smooth.Helpers = w.helpersOf(Result{Result: solver.Beat(ctx, &links.Problem, p.prices, math.Inf(-1))})
		c.climb(ctx, &p.placement, wary, w.best.Objective)
		c.shorten(&p.placement)
		if p.score > w.best.Objective-1e-3*w.gain && w.Room.Separate(p.at) {
			links.Place(p.at)
			found[i] = Result{slices.Clone(p.at), solver.Beat(ctx, &links.Problem, p.prices, w.best.Objective)}
		}
	})
	before := w.best.Objective
	for _, r := range found {
		if r.At != nil {
			w.keepIfBetter(r)
		}
	}
	return w.best.Objective > before+1e-4*w.gain
}
