package traffic

import (
	"slices"

	"github.com/dbsd-project/dbsd/fleet/internal/traffic/route"
	"github.com/dbsd-project/dbsd/fleet/internal/vehicle"
	"github.com/dbsd-project/dbsd/geo"
)

// This file has what the terrain adds to the choice of places and routes.

// lowest is p at the least height at which the vehicle may hover there with a way home, if there is one.
func (n *Navigator) lowest(p geo.Point) geo.Point { return n.withWayHome(n.envelope.Lowest(p)) }

// withWayHome raises p until its way home clears the terrain, if that is under the ceiling.
func (n *Navigator) withWayHome(p geo.Point) geo.Point {
	const roundingM = 0.01
	if !n.bound() {
		return p
	}
	upM := n.home().LowestUpM(n.envelope.Airspace, n.margin().ForDestination(), geo.Segment{From: p, To: p}, 0) + roundingM
	if upM <= p.UpM || upM > n.envelope.Highest(p).UpM {
		return p
	}
	return p.AtHeight(upM)
}

// keepsWayAboveTerrain is false for a place to which the gate would not let the vehicle go, since its way home would become too low.
func (n *Navigator) keepsWayAboveTerrain(p geo.Point) bool {
	a, home := n.envelope.Airspace, n.home()
	return !n.bound() || home.ShortM(a, n.margin().ForDestination(), p) <= 0 || home.ShortM(a, n.margin(), n.vehicle.Position()) > 0
}

// wayFloor keeps the way home of a route above the terrain, or no nearer to it than it is from where the route begins.
func (n *Navigator) wayFloor(from geo.Point) route.Floor {
	const swayM = 1
	a, home := n.envelope.Airspace, n.home()
	if !n.bound() || a.Terrain == nil {
		return nil
	}
	margin, shortM := n.margin().ForRoute(), home.ShortM(a, n.margin(), from)
	if shortM > 0 || home.ShortM(a, margin, from) > swayM {
		margin = n.margin() // it has used up the route's slack
	}
	return func(piece geo.Segment) float64 { return home.LowestUpM(a, margin, piece, shortM) }
}

// regained is where a vehicle that is below the floor goes first: straight up, or away from terrain that is too high for that.
func (n *Navigator) regained() geo.Point {
	at := n.vehicle.Position()
	if n.envelope.Open(at) {
		return n.envelope.Level(at)
	}
	const rings = 4
	spots := n.chart.Spots(at, nil, rings)
	if spots == nil {
		return at
	}
	return spots[max(0, slices.IndexFunc(spots, func(p geo.Point) bool { return n.vehicle.Corridor().Check(p).Allowed() }))]
}

// overCeiling returns the vehicle's own way home if it is going there, and only a ceiling that sinks with the ground bars it.
func (n *Navigator) overCeiling() []geo.Point {
	if !n.envelope.Airspace.FromGround || !n.bound() || n.vehicle.Order() != vehicle.GoHome || n.belowFloor() || !n.overHome(n.choices[0]) {
		return nil
	}
	path := n.inward(n.choices[0])
	if !n.allLegs(path, func(leg geo.Segment) bool { return n.chart.Clear(leg, nil) && n.chart.AboveFloor(leg) }) {
		return nil
	}
	return path
}
