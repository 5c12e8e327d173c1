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
		n.underNotice = n.underNotice || anyNew
	}
}

// Evicted is true while the vehicle leaves a new zone, or the ground behind it.
func (n *Navigator) Evicted() bool { return n.evicted && n.underNotice }

// escapes reports whether the vehicle leaves a new zone along its own way home: if it has found no shorter way out, or if
// another is missing, and no other way is known to be clear of that one.
func (n *Navigator) escapes() bool {
	missing := n.traffic.missing
	onlyOwnWay := n.trapped || missing != nil && !missing.Unaccounted() && n.bound()
	return onlyOwnWay && n.Evicted() && n.vehicle.Order() != vehicle.LandHere && n.vehicle.Corridor().Caught()
}

// findEvicted notes who has to leave in this tick. A held vehicle stays under notice, since it may have to make way for one.
func (t *Traffic) findEvicted() {
	t.anyEvicted = false
	for _, n := range t.navigators {
		n.evicted = n.underNotice && n.flying() && n.trespasses()
		t.anyEvicted = t.anyEvicted || n.evicted
		if n.flying() && !n.evicted && n.vehicle.Order() != vehicle.Stay && n.vehicle.Settled() {
			n.underNotice = false
		}
	}
}

// brakeForZone stops a step that was allowed before a new zone.
func (n *Navigator) brakeForZone() {
	if n.mustBrake && !n.vehicle.LeftAlone() {
		n.vehicle.Halt()
	}
	n.mustBrake = false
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

// mayBeMoved is false for a held vehicle, unless a zone that came after its hold drives it or another off.
func (n *Navigator) mayBeMoved() bool {
	return n.vehicle.Order() != vehicle.Stay || n.underNotice && n.traffic.anyEvicted
}

// staysPut reports whether a held vehicle is to get no step now.
func (n *Navigator) staysPut() bool {
	v := n.vehicle
	if v.Order() != vehicle.Stay || n.Evicted() || n.mayBeMoved() && n.updateYielding(v.Position()) {
		return false
	}
	n.navigation = navigation{steerClock: n.steerClock}
	return true
}
