package fleet

import (
	"fmt"
	"slices"
	"time"

	"github.com/dbsd-project/dbsd/fleet/internal/gate"
	"github.com/dbsd-project/dbsd/fleet/internal/route"
	"github.com/dbsd-project/dbsd/geo"
)

// rank says whose destination gives way to whose.
type rank int

const (
	waiting rank = iota // anywhere near its wish will do, clear of all pads
	serving             // at its goal
	docking             // above the place where it will land
)

// stuckAfter is how long a vehicle may get no nearer to its goal or pad before the operator is told.
const stuckAfter = 90 * time.Second

type progress struct {
	errand     geo.Point
	bestM      float64
	sinceClock time.Duration
	known      bool
}

// chooseDestination aims the vehicle at its wish, or at a free place near it.
func (f *Fleet) chooseDestination(c *craft) {
	const sameWishM, movedGoalM = 10, 0.5
	n := &c.nav
	wish, r := f.wish(c)
	f.trackProgress(c, wish, r)
	if n.setback.wish.DistanceM(wish) < sameWishM && c.Clock < n.setback.untilClock {
		wish, r = f.anchor(c), waiting
	}
	rings, outside := 1, c.order != landHere && f.settings.Airspace.ClearanceM(c.At) < 0
	if outside {
		// PX4's fence refuses any target that is itself outside, so the first must be the nearest inside.
		wish, r = c.At, waiting
	} else if f.yields(c, wish) {
		wish, r, rings = f.anchor(c), waiting, 4
	}

	keepOut := f.keepOut(f.capsules[:0], c, r)
	defer func() { f.capsules = keepOut }()
	if r != waiting && (f.chart.Free(wish, keepOut) || c.order == landHere) {
		if !n.aimed || !n.exact || n.wish.DistanceM(wish) > movedGoalM {
			f.aim(c, wish, true, []geo.Point{wish})
		}
		n.rank, n.claims = r, true
		return
	}
	if r == serving {
		keepOut = f.keepOut(keepOut[:0], c, waiting)
	}
	if r == waiting && !outside {
		keepOut = f.padColumns(keepOut)
	}
	n.rank = waiting
	if r == docking {
		n.rank = docking
	}
	if n.aimed && !n.exact && n.wish.DistanceM(wish) < sameWishM && (n.search != nil || f.chart.Free(n.destination, keepOut)) {
		return
	}
	var spots []geo.Point
	if r == waiting && rings == 1 && !outside && !f.chart.Free(wish, keepOut) {
		// Vehicles that wait leave room to pass between them, if the airspace has it.
		spots = f.chart.Spots(wish, f.destinations(slices.Clone(keepOut), c, waiting, 2*f.passingM()), 2)
	}
	if spots == nil {
		spots = f.chart.Spots(wish, keepOut, rings)
	}
	f.aim(c, wish, false, spots)
}

// wish is where the vehicle's order would have it, were it alone.
func (f *Fleet) wish(c *craft) (geo.Point, rank) {
	switch c.order {
	case landHere:
		return f.landingPlace(c, f.anchor(c)), docking
	case goHome:
		top := f.landingPlace(c, f.columnTop(c.pad))
		if c.turn.held {
			return top, docking
		}
		return top, waiting
	}
	goal, ok := c.workGoal()
	if !ok || !f.settings.Airspace.Contains(goal) {
		return f.anchor(c), waiting
	}
	c.nav.hasAnchor = c.nav.hasAnchor && (c.nav.yieldsTo != nil || c.Clock < c.nav.setback.untilClock)
	return f.chart.Level(goal), serving
}

// workGoal is the vehicle's goal, or that of the one it relieves.
func (c *craft) workGoal() (geo.Point, bool) {
	if c.relieves != nil {
		return c.relieves.goal, c.relieves.hasGoal
	}
	return c.goal, c.hasGoal
}

// anchor is where the vehicle could stop when it was first asked, and then stays the same.
func (f *Fleet) anchor(c *craft) geo.Point {
	if n := &c.nav; !n.hasAnchor {
		f.halt(c)
		n.anchor, _ = c.corridor.Target()
		if c.order != landHere {
			n.anchor = f.chart.Level(n.anchor)
		}
		n.hasAnchor = true
	}
	return c.nav.anchor
}

// yields reports whether the vehicle has to keep out of another's lane for now.
func (f *Fleet) yields(c *craft, wish geo.Point) bool {
	n := &c.nav
	if c.order == landHere {
		return false
	}
	if o := n.yieldsTo; o != nil {
		// It stays aside until the lane is off its way, or it would only meet the other again.
		way := gate.Between(c.At, wish, 0)
		if o.nav.lane == n.yieldLane && slices.ContainsFunc(f.laneOf(f.capsules[:0], o), func(l gate.Capsule) bool { return l.Within(0, way) }) {
			return true
		}
		n.yieldsTo, n.hasAnchor = nil, false
	}
	for _, o := range f.crafts {
		if o.outranks(c) && route.Inside(c.At, f.laneOf(f.capsules[:0], o)) {
			n.yieldsTo, n.yieldLane, n.hasAnchor, n.aimed = o, o.nav.lane, false, false
			return true
		}
	}
	return false
}

func (c *craft) outranks(o *craft) bool {
	return c != o && c.nav.lane != 0 && (o.nav.lane == 0 || c.nav.lane < o.nav.lane)
}

// trackProgress raises the alerts for a goal or a pad that is not being reached.
func (f *Fleet) trackProgress(c *craft, wish geo.Point, r rank) {
	const newErrandM, gainM, detourM, nearEnoughM = 15, 5, 100, 2 * route.RestM
	n, p := &c.nav, &c.nav.progress
	goal, hasGoal := c.workGoal()
	noWay := n.setback.forGood && n.setback.wish.DistanceM(wish) < newErrandM
	switch {
	case c.order == follow && hasGoal && !f.settings.Airspace.Contains(goal):
		f.flag(c, goalUnreachable, true, "its goal is outside the airspace, so it stays where it is")
	case c.order == goHome:
		f.flag(c, goalUnreachable, noWay || !f.chart.Free(wish, nil), "the airspace has no way to its pad; land it, or fly it home by hand")
	default:
		f.flag(c, goalUnreachable, r == serving && noWay, "the airspace has no way to its goal, so it stays where it is")
	}
	leftM := c.At.DistanceM(wish)
	if len(n.path) > 0 && n.exact {
		leftM = c.At.DistanceM(n.path[0])
		for i := range n.path[1:] {
			leftM += n.path[i].DistanceM(n.path[i+1])
		}
	}
	content := r == waiting || r == serving && (leftM < nearEnoughM || c.relieves != nil) ||
		c.hasAlert(goalUnreachable) || c.hasAlert(uplinkLost)
	detour := n.exact && c.underWay() && leftM > p.bestM+detourM
	if !p.known || content || detour || p.errand.DistanceM(wish) > newErrandM || leftM < p.bestM-gainM {
		*p = progress{errand: wish, bestM: leftM, sinceClock: c.Clock, known: true}
	}
	stuck := c.Clock-p.sinceClock > stuckAfter
	if !stuck || !c.hasAlert(goalBlocked) && !c.hasAlert(padBlocked) {
		by := "other vehicles"
		if n.waitsFor != nil && stuck {
			by = f.nameOf(n.waitsFor)
		}
		f.flag(c, goalBlocked, stuck && r == serving, "it is kept from its goal by "+by)
		f.flag(c, padBlocked, stuck && r == docking, "it is kept from landing by "+by)
	}
}

func (f *Fleet) nameOf(corridor *gate.Corridor) string {
	if c := f.bySystem[corridor.SystemID]; c != nil {
		return c.ID
	}
	return fmt.Sprintf("the unlisted vehicle %d", corridor.SystemID)
}
