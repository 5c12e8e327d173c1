package traffic

import (
	"slices"

	"github.com/dbsd-project/dbsd/fleet/internal/envelope"
	"github.com/dbsd-project/dbsd/fleet/internal/traffic/route"
	"github.com/dbsd-project/dbsd/fleet/internal/vehicle"
	"github.com/dbsd-project/dbsd/geo"
)

// This file has the places for a vehicle that cannot have any which leaves everyone room.

// wayBackIn is for a vehicle that was left outside the hover heights, and so can make way for nobody. One that is too low
// climbs where it is. One that is too high or was sent low, and finds no way down, can still come down in its own column.
func (n *Navigator) wayBackIn() (place geo.Point, misplaced bool) {
	at := n.vehicle.Position()
	if n.belowFloor() && n.vehicle.Order() != vehicle.LandHere {
		if !n.regains || n.blocked && n.lane == 0 {
			n.regains = true
			n.regainPoint = n.regained()
		}
		return n.envelope.Level(n.regainPoint), true
	}
	n.regains = false
	tooHigh := at.UpM > n.envelope.Highest(at).UpM+envelope.ArrivedM
	hasColumn := n.bound() && n.home().Cluster == 0 && !n.vehicle.Order().EndsFlight()
	stuck := n.blockedFor() > laneAfter || n.vehicle.Clock() < n.noRoute.retryClock
	n.drawsIn = hasColumn && (tooHigh && (n.drawsIn || stuck) || !n.lowEnough(at) && (n.drawsIn || n.Jammed()))
	if !n.drawsIn {
		return geo.Point{}, false
	}
	n.lowPoint = at // should it be low enough before it is there
	return n.columnFoot(), true
}

// lastResort is where a vehicle waits when no place leaves everyone room: it draws in to its own column, where
// it is in no other's way home, unless that column is shared.
func (n *Navigator) lastResort(desired geo.Point, yielding bool) []geo.Point {
	if yielding && !n.onOwnWay(n.inward(n.columnFoot()), avoidImmovable) {
		if spots := n.outOfLane(desired); spots != nil {
			return spots
		}
	}
	mayStay := !yielding && n.lowEnough(n.vehicle.Position()) && n.vehicle.Corridor().WayFault().Allowed() && n.barsNobody()
	if n.home().Cluster == 0 && !mayStay {
		return n.inOwnColumn()
	}
	target, _ := n.vehicle.Corridor().Target()
	if level := n.envelope.Level(target); level.DistanceM(target) > envelope.SwayM/2 {
		return []geo.Point{level} // it was left too near the floor or the ceiling
	}
	return nil
}

// outOfLane returns places that only let the lane's holder by, for a vehicle whose own way in is barred. Others may want
// them later.
func (n *Navigator) outOfLane(near geo.Point) []geo.Point {
	const rings = 3
	o := n.yieldsTo
	keepOut := n.obstacles(o.laneSpace(nil), avoidImmovable)
	letsBy := func(p geo.Point) bool {
		way := n.plan(&n.trialWay, p, false)
		return n.vehicle.InRange(p) && n.lowEnough(p) && !n.barsLane(way, o) && n.clearOfHeldWays(way)
	}
	if spots := n.chart.SpotsWhere(near, keepOut, rings, nearbyM, letsBy); spots != nil {
		return spots
	}
	return n.spotsAlong(near, func(p geo.Point) bool { return n.chart.Free(p, keepOut) && letsBy(p) })
}

// inOwnColumn returns the foot of the vehicle's column, unless that is in a lane and a place just beside or above it is not.
// Between pads that are barely far enough apart, those few metres let a neighbour by.
func (n *Navigator) inOwnColumn() []geo.Point {
	foot := n.columnFoot()
	if n.yieldsTo == nil {
		return []geo.Point{foot}
	}
	lane := n.yieldsTo.laneSpace(nil)
	if !route.Inside(foot, lane) {
		return []geo.Point{foot}
	}
	var spots []geo.Point
	for _, p := range n.besideColumn() {
		for _, spot := range [...]geo.Point{n.envelope.Lowest(p), n.envelope.Highest(p)} {
			if n.lowEnough(spot) && n.chart.Free(spot, lane) && n.mayHover(spot, waiting, nil) {
				spots = append(spots, spot)
			}
		}
	}
	if spots == nil {
		return []geo.Point{foot}
	}
	return spots
}

func (n *Navigator) barsNobody() bool {
	return !slices.ContainsFunc(n.traffic.navigators, func(o *Navigator) bool {
		inItsPlace := o.claims && o.purpose > waiting && n.vehicle.Position().DistanceM(o.destination) < n.envelope.RestingM()
		keepsItDown := o.queued() && o.waitsFor == n.vehicle.SystemID()
		return o != n && (inItsPlace || keepsItDown || !n.traffic.rule().Apart(n.heldWay(), o.finalWay()))
	})
}
