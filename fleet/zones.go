package fleet

import (
	"errors"
	"slices"

	"github.com/dbsd-project/dbsd/geo"
)

// SetZones replaces the airspace's no-fly zones. A drone that is ours and is in a new zone, or whose way home that cuts,
// leaves through the gate at once, even if it is held. The vehicles' fences keep the zones of the Settings.
func (f *Fleet) SetZones(zones []geo.Area) error {
	if err := errors.Join(zoneProblems(zones)...); err != nil {
		return err
	}
	old := f.envelope.Airspace.Zones
	if slices.EqualFunc(zones, old, geo.Area.SameShape) {
		return nil
	}
	anyNew := slices.ContainsFunc(zones, func(zone geo.Area) bool { return !slices.ContainsFunc(old, zone.SameShape) })
	zones = slices.Clone(zones)
	for i := range zones {
		zones[i].Ring = slices.Clone(zones[i].Ring)
	}
	f.envelope.Airspace.Zones = zones
	f.gate.SetZones(zones)
	f.traffic.ZonesChanged(anyNew)
	for _, d := range f.drones {
		d.vehicle.ZonesChanged()
	}
	return nil
}
