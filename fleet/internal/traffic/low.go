package traffic

import (
	"time"

	"github.com/dbsd-project/dbsd/fleet/internal/envelope"
	"github.com/dbsd-project/dbsd/fleet/internal/vehicle"
	"github.com/dbsd-project/dbsd/geo"
)

// This file takes a vehicle down to the floor, out of the way of other aircraft.

const (
	// lowWithinM is how far above the lowest height a substitute for a low place may be.
	lowWithinM = 5
	// sinkPatience is how long one that is going home waits to sink, before it goes on as it is.
	sinkPatience = 5 * time.Second
)

// lowPlace is as low as the vehicle may hover where it was when it was sent low.
func (n *Navigator) lowPlace() geo.Point {
	if !n.hasLowPoint {
		n.lowPoint = n.holdHere()
		n.hasLowPoint = true
	}
	return n.lowest(n.lowPoint)
}

func (n *Navigator) worksLow() bool {
	return n.vehicle.KeepsLow() && n.vehicle.Order() == vehicle.Follow
}

// lowEnough is true for any place, unless the vehicle is to keep low.
func (n *Navigator) lowEnough(p geo.Point) bool {
	return !n.worksLow() || p.UpM <= n.lowest(p).UpM+lowWithinM
}

// sinksFirst reports whether a vehicle that is going home should now come down where it is. It has to come down in any
// case, so that costs little.
func (n *Navigator) sinksFirst() bool {
	v := n.vehicle
	if !v.KeepsLow() || n.hasSunk {
		return false
	}
	low := n.lowPlace()
	isLow := v.Position().UpM < low.UpM+envelope.ArrivedM
	free := n.chart.Free(low, n.keepOut(n.traffic.scratch[:0], serving)) && n.mayHover(low, serving, nil)
	n.hasSunk = isLow || !free || n.blockedFor() > sinkPatience || v.Clock() < n.noRoute.retryClock
	if n.hasSunk {
		n.hasHoldPoint = false
	}
	return !n.hasSunk
}
