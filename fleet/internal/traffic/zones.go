package traffic

import (
	"github.com/dbsd-project/dbsd/fleet/internal/envelope"
	"github.com/dbsd-project/dbsd/fleet/internal/gate"
	"github.com/dbsd-project/dbsd/fleet/internal/vehicle"
)

// ZonesChanged drops every route, since the envelope's zones are no longer those that it was found for.
func (t *Traffic) ZonesChanged(anyNew bool) {
	t.chart.Redraw()
	for _, n := range t.navigators {
		n.navigation = navigation{}
		n.detour.search = nil
		n.mustBrake = n.mustBrake || anyNew
		n.evicted = n.evicted || anyNew
	}
}

// Evicted is true while the vehicle leaves a new zone, or the ground behind it.
func (n *Navigator) Evicted() bool { return n.evicted && n.trespasses() }

// watchEviction stops a step that was allowed before a new zone, and ends the eviction once the vehicle is clear.
func (n *Navigator) watchEviction() {
	v := n.vehicle
	if n.mustBrake {
		n.mustBrake = false
		v.Halt()
	}
	if n.evicted && v.Settled() && !n.trespasses() || v.Order() != vehicle.Stay && n.exact && n.arrived {
		n.evicted = false
	}
}

// trespasses reports whether the vehicle is, or will come to rest, at a zone or with no way home past the zones.
func (n *Navigator) trespasses() bool {
	v, a := n.vehicle, n.envelope.Airspace
	target, _ := v.Corridor().Target()
	roomM := v.Error().MarginM()
	if a.ClearanceM(target) < roomM || a.ClearanceM(v.Position()) < roomM-envelope.SwayM {
		return true
	}
	// With its pad closed no place has a way home.
	return n.bound() && v.Corridor().WayFault().Fault == gate.WayOutsideAirspace && n.leastWay().InsideM(a) >= 0
}

// stays is true for a vehicle that is held, and that no new zone drives off.
func (n *Navigator) stays() bool { return n.vehicle.Order() == vehicle.Stay && !n.Evicted() }
