package traffic

import (
	"slices"

	"github.com/dbsd-project/dbsd/fleet/internal/vehicle"
	"github.com/dbsd-project/dbsd/geo"
	"github.com/dbsd-project/dbsd/internal/wayhome"
)

// This file plans within the way-home rule. A vehicle can always go in along its own way to the foot of its
// column, and from there out along the way of any destination. So if all destinations' ways fit together, and
// those who are in another's lane go in as far as needed, everyone arrives.

// plannedWay is the way home of a place, kept until the place or the vehicle's return changes.
type plannedWay struct {
	way   wayhome.Way
	basis wayBasis
}

type wayBasis struct {
	known  bool
	at     geo.Point
	home   wayhome.Return
	margin wayhome.Margin
	lands  bool
}

func (t *Traffic) rule() wayhome.Rule { return t.envelope.WayHome }

// bound reports whether the way-home rule applies to the vehicle's moves.
func (n *Navigator) bound() bool {
	_, known := n.vehicle.Corridor().Return()
	return known && n.traffic.rule().On()
}

func (n *Navigator) home() wayhome.Return {
	home, _ := n.vehicle.Corridor().Return()
	return home
}

func (n *Navigator) margin() wayhome.Margin { return n.vehicle.Error().WayMargin() }

func (n *Navigator) plan(p *plannedWay, at geo.Point, lands bool) *wayhome.Way {
	basis := wayBasis{known: true, at: at, home: n.home(), margin: n.margin().ForDestination(), lands: lands}
	switch {
	case basis == p.basis:
	case !n.bound():
		p.way.Clear()
		return &p.way
	case lands:
		n.traffic.rule().SweepLanding(&p.way, basis.home, basis.margin, at)
	default:
		n.traffic.rule().Sweep(&p.way, basis.home, basis.margin, at)
	}
	p.basis = basis
	return &p.way
}

// columnFoot is the lowest place to hover above home. Every way of the vehicle holds it.
func (n *Navigator) columnFoot() geo.Point { return n.envelope.ColumnTop(n.home().Home) }

// besideColumn returns home, and the places round it from which a way home is hardly more than its column.
func (n *Navigator) besideColumn() []geo.Point {
	const asideM = 6
	home := n.home().Home
	return []geo.Point{
		home, home.Add(geo.Point{EastM: asideM}), home.Add(geo.Point{NorthM: asideM}),
		home.Add(geo.Point{EastM: -asideM}), home.Add(geo.Point{NorthM: -asideM}),
	}
}

// leastWay is the part of its way that the vehicle needs wherever it flies, and to launch.
func (n *Navigator) leastWay() *wayhome.Way { return n.plan(&n.footWay, n.columnFoot(), false) }

// finalWay is the way that the vehicle will hold when it has arrived.
func (n *Navigator) finalWay() *wayhome.Way {
	if !n.claims {
		return n.leastWay()
	}
	return n.plan(&n.destinationWay, n.destination, n.vehicle.Order() == vehicle.LandHere)
}

func (n *Navigator) heldWay() *wayhome.Way { return n.vehicle.Corridor().Way() }

// mayHover reports whether the vehicle could stay at p for a purpose, as far as its range and all ways home go.
// The vehicle to ignore may be nil.
func (n *Navigator) mayHover(p geo.Point, why purpose, ignore *Navigator) bool {
	if !n.vehicle.InRange(p) {
		return false
	}
	if !n.bound() {
		return true
	}
	way := n.plan(&n.trialWay, p, false)
	bars := func(o *Navigator) bool { return o != nil && o != n && o != ignore && !n.fitsBeside(o, way, p, why) }
	if bars(n.barredBy) {
		return false // what barred one place is likely to bar the next
	}
	if i := slices.IndexFunc(n.traffic.navigators, bars); i >= 0 {
		n.barredBy = n.traffic.navigators[i]
		return false
	}
	if why == landing {
		return true
	}
	for _, corridor := range n.traffic.unlisted {
		if !n.traffic.rule().Apart(way, corridor.Way()) {
			return false
		}
	}
	// With a home that was moved out of the airspace no place has a way, and it must still be able to stand aside.
	return way.ClearanceM(n.envelope.Airspace) >= 0 || why == waiting && n.leastWay().ClearanceM(n.envelope.Airspace) < 0
}

// fitsBeside reports whether a place, with its way, leaves another vehicle all that it has a right to.
func (n *Navigator) fitsBeside(o *Navigator, way *wayhome.Way, at geo.Point, why purpose) bool {
	rule, relief := n.traffic.rule(), o.priority.Relieves() == n.vehicle
	returnsFirst := o.vehicle.Order() == vehicle.GoHome && n.vehicle.Order() != vehicle.GoHome
	switch {
	case o.hasRightOfWayOver(n) && n.barsLane(way, o):
		return false
	case why == landing:
		return true // the turns at the pads and the gate decide
	case !rule.Apart(way, o.leastWay()):
		return false
	case !o.makesWay():
		return o.heldWay().Empty() || n.leavesRoom(way, at, o.heldWay(), o.vehicle.Position())
	case returnsFirst && !n.staysAt(at) && !n.leavesRoom(way, at, o.heldWay(), o.vehicle.Position()):
		return false
	case o.claims && o.purpose >= why && !relief:
		return n.leavesRoom(way, at, o.finalWay(), o.destination)
	}
	return true
}

func (n *Navigator) staysAt(p geo.Point) bool {
	return n.claims && n.destination.DistanceM(p) <= movedGoalM
}

// leavesRoom reports whether two vehicles' ways are apart, and each could fly along its own past the other.
func (n *Navigator) leavesRoom(way *wayhome.Way, at geo.Point, otherWay *wayhome.Way, otherAt geo.Point) bool {
	e := n.envelope
	if !e.WayHome.Apart(way, otherWay) {
		return false
	}
	return way.SharesPadsWith(otherWay) || !way.Passes(otherAt, e.PassingM(), e.TallerM()) && !otherWay.Passes(at, e.PassingM(), e.TallerM())
}

// HasWayTo reports whether the vehicle could take over another's goal, beside all the rest as they are.
func (n *Navigator) HasWayTo(goal geo.Point, from *vehicle.Vehicle) bool {
	return n.mayHover(n.envelope.Level(goal), serving, n.traffic.bySystemID[from.SystemID()])
}

// sweepCrosses reports whether flying from one point to another would bring the vehicle's way too near another way.
func (n *Navigator) sweepCrosses(from, to geo.Point, other *wayhome.Way) bool {
	t := n.traffic
	t.rule().Sweep(&t.sweep, n.home(), n.margin().ForRoute(), from, to)
	return !t.rule().Apart(&t.sweep, other)
}

// barsLane reports whether a way of the vehicle lies across another's lane by more than its column must.
func (n *Navigator) barsLane(way *wayhome.Way, o *Navigator) bool {
	const slackM = 0.5
	rule := n.traffic.rule()
	return slices.ContainsFunc(o.laneWays(), func(leg *wayhome.Way) bool {
		gapM := rule.GapM(leg, way)
		return gapM < rule.SeparationM && (rule.Apart(leg, n.leastWay()) || gapM < rule.GapM(leg, n.leastWay())-slackM)
	})
}

// laneWays is the space that the vehicle's way sweeps along the rest of its path, as of this tick.
func (n *Navigator) laneWays() []*wayhome.Way {
	if !n.bound() {
		return nil
	}
	for len(n.sweeps) < len(n.path) {
		n.sweeps = append(n.sweeps, &wayhome.Way{})
	}
	if n.sweptTick != n.traffic.ticks {
		n.sweptTick = n.traffic.ticks
		from := n.vehicle.Position()
		for i, to := range n.path {
			n.traffic.rule().Sweep(n.sweeps[i], n.home(), n.margin().ForRoute(), from, to)
			from = to
		}
	}
	return n.sweeps[:len(n.path)]
}

// legUpM is the height at which to fly in along the way of a place. A vehicle that was left above the ceiling may
// have other ways beneath its own, so it comes down only as much as the gate asks.
func (n *Navigator) legUpM(from geo.Point) float64 {
	const sinkM = 0.9
	upM := max(from.UpM-sinkM, n.envelope.Level(from.AtHeight(max(from.UpM, n.home().UpM))).UpM)
	if n.envelope.Airspace.FromGround && n.vehicle.Order() == vehicle.GoHome {
		return max(upM, n.home().UpM) // out of a valley, that can be above the ceiling
	}
	return upM
}

// inward is the path along the vehicle's own way to above home, and down to a place there.
func (n *Navigator) inward(to geo.Point) []geo.Point {
	at, from := n.vehicle.Position(), n.vehicle.Corridor().WayFrom()
	const besideColumnM = 15
	upM := n.legUpM(from)
	leftFrom := at.GroundDistanceM(from) > n.envelope.StepM
	switch {
	case at.GroundDistanceM(to) < standOffM:
		return []geo.Point{to}
	case upM <= at.UpM+standOffM:
		return []geo.Point{to.AtHeight(upM), to}
	case leftFrom && at.GroundDistanceM(to) < besideColumnM:
		return []geo.Point{to.AtHeight(at.UpM), to} // it was blown aside on its way down
	case leftFrom:
		return []geo.Point{at.AtHeight(upM), to.AtHeight(upM), to}
	}
	return []geo.Point{from.AtHeight(upM), to.AtHeight(upM), to}
}

// spotsAlong returns the nearest few places that pass a test, on the way from a place in to the vehicle's
// column, and then down or up that.
func (n *Navigator) spotsAlong(from geo.Point, free func(geo.Point) bool) []geo.Point {
	const wanted, shares = 4, 8
	from = n.envelope.Level(from)
	over := n.home().Home.AtHeight(from.UpM)
	var spots []geo.Point
	for _, leg := range [...]geo.Segment{{From: from, To: over}, {From: over, To: n.columnFoot()}, {From: over, To: n.envelope.Highest(over)}} {
		for i := 1; i <= shares && len(spots) < wanted; i++ {
			if p := n.withWayHome(n.envelope.Level(leg.From.Lerp(leg.To, float64(i)/shares))); free(p) {
				spots = append(spots, p)
			}
		}
	}
	return spots
}

// mayLandAt reports whether the column below p, and the way from there, are clear of the ways that others hold now.
func (n *Navigator) mayLandAt(p geo.Point) bool {
	return !n.bound() || n.clearOfHeldWays(n.plan(&n.trialWay, p, true))
}

// clearOfHeldWays reports whether a way is inside the airspace, and apart from those that the others hold now.
func (n *Navigator) clearOfHeldWays(way *wayhome.Way) bool {
	crosses := func(o *Navigator) bool { return o != n && !n.traffic.rule().Apart(way, o.heldWay()) }
	return !slices.ContainsFunc(n.traffic.navigators, crosses) && way.ClearanceM(n.envelope.Airspace) >= 0
}
