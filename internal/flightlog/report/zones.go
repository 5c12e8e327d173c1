package report

import (
	"slices"

	"github.com/dbsd-project/dbsd/geo"
	"github.com/dbsd-project/dbsd/internal/flightlog/record"
)

// brakingS is how long after a zone was closed a drone may still come into it on its last move.
const brakingS = 10

// addedZones follows the zones that were closed in flight. A drone that one was closed over has not left the airspace.
type addedZones struct {
	all []*addedZone
	// standing are those of the latest state, in its order.
	standing []*addedZone
	// caughtS is how long some drone was still in a zone that was closed over it.
	caughtS float64
}

type addedZone struct {
	geo.Area
	sinceS float64
	// caught has the drones that it was closed over, until they have left.
	caught map[string]bool
}

func (z *addedZones) add(m sampleTime, state record.State) {
	zones := state.Airspace.Zones
	before := z.standing
	z.standing = nil
	for _, area := range zones[max(0, len(zones)-len(state.Changes.Zones)-len(state.Changes.ReloadedZones)):] {
		if i := slices.IndexFunc(before, func(old *addedZone) bool { return old.SameShape(area) }); i >= 0 {
			z.standing = append(z.standing, before[i])
			continue
		}
		zone := &addedZone{Area: area, sinceS: m.atS, caught: map[string]bool{}}
		z.standing = append(z.standing, zone)
		z.all = append(z.all, zone)
	}
	anyCaught := false
	for _, zone := range z.standing {
		for _, d := range state.Drones {
			inside := d.Airborne && d.Position != nil && zone.DepthM(*d.Position) > 0
			zone.caught[d.ID] = inside && (zone.caught[d.ID] || m.atS-zone.sinceS <= brakingS)
			anyCaught = anyCaught || zone.caught[d.ID]
		}
	}
	if anyCaught {
		z.caughtS += m.weightS
	}
}

// binding returns the latest state's airspace without the zones that were closed over a drone.
func (z *addedZones) binding(space geo.Airspace, drone string) geo.Airspace {
	space.Zones = slices.Clip(space.Zones[:len(space.Zones)-len(z.standing)])
	for _, zone := range z.standing {
		if !zone.caught[drone] {
			space.Zones = append(space.Zones, zone.Area)
		}
	}
	return space
}

// everClosed returns the latest state's airspace with the zones that have been removed again.
func (z *addedZones) everClosed(space geo.Airspace) geo.Airspace {
	space.Zones = slices.Clone(space.Zones)
	for _, zone := range z.all {
		if !slices.ContainsFunc(space.Zones, zone.SameShape) {
			space.Zones = append(space.Zones, zone.Area)
		}
	}
	return space
}
