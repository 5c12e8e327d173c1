package traffic

import "github.com/dbsd-project/dbsd/geo"

// MayRouteTo reports whether a route could lead straight from the vehicle to a place.
func (n *Navigator) MayRouteTo(to geo.Point) bool {
	at := n.vehicle.Position()
	return n.guide(at, avoidAll).Allows(geo.Segment{From: at, To: to})
}
