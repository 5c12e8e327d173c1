package fleet

import (
	"github.com/dbsd-project/dbsd/fleet/internal/gate"
	"github.com/dbsd-project/dbsd/geo"
)

// The capsules made here are grown so that they are compared with a vehicle's centre.

// company says which vehicles a route must go around.
type company int

const (
	everyone  company = iota
	immovable         // only those that will not make way
	nobody
)

// swayM is how far a hovering vehicle's corridor reaches beyond its target, at worst.
const swayM = 2.0

// passingM is the distance at which a route passes a hovering vehicle.
func (f *Fleet) passingM() float64 { return f.settings.MinSeparationM + 2*gate.MarginM + swayM }

// restingM is the distance between two destinations: a little under GoalRoom's separation.
func (f *Fleet) restingM() float64 { return f.passingM() + swayM - 0.25 }

// makesWay is true for a vehicle that the fleet can move aside.
func (c *craft) makesWay() bool {
	return c.phase == flying && (c.order == follow || c.order == goHome) && !c.foreign && !c.deaf() && !c.nav.drift.off
}

// obstacles are the spaces that c's route avoids.
func (f *Fleet) obstacles(list []gate.Capsule, c *craft, among company) []gate.Capsule {
	// A vehicle this far off and bound elsewhere will be gone when c gets there.
	const farM = 100
	if among == nobody {
		return list
	}
	for _, o := range f.crafts {
		leaving := o.nav.claims && o.At.DistanceM(o.nav.destination) > 2*arrivedM && o.At.DistanceM(c.At) > farM
		if o != c && (!o.makesWay() || o.outranks(c) || among == everyone && !leaving) {
			list = f.grown(list, o.corridor)
		}
	}
	for _, s := range f.strangers {
		list = f.grown(list, s.corridor)
	}
	return list
}

func (f *Fleet) grown(list []gate.Capsule, corridor *gate.Corridor) []gate.Capsule {
	for _, held := range corridor.Space() {
		list = append(list, held.Grown(f.passingM()-gate.MarginM))
	}
	return list
}

// keepOut are the spaces in which c must not hover.
func (f *Fleet) keepOut(list []gate.Capsule, c *craft, r rank) []gate.Capsule {
	for _, o := range f.crafts {
		switch {
		case o == c:
			continue
		case o.phase == flying && o.order == landHere && o.nav.aimed && c.order != landHere:
			list = append(list, f.resting(o.column(o.nav.destination)))
		case o.turn.held && r != docking:
			list = append(list, f.resting(o.column(f.columnTop(o.pad))))
		}
		if !o.makesWay() {
			list = f.grown(list, o.corridor)
		}
		if o.outranks(c) {
			list = f.laneOf(list, o)
		}
	}
	for _, s := range f.strangers {
		list = f.grown(list, s.corridor)
	}
	return f.destinations(list, c, r, f.restingM())
}

// destinations are the places taken by vehicles of at least rank r.
func (f *Fleet) destinations(list []gate.Capsule, c *craft, r rank, radiusM float64) []gate.Capsule {
	for _, o := range f.crafts {
		// A relief waits beside the one that it relieves, whoever was there first.
		if o != c && o.nav.claims && o.nav.rank >= r && o.relieves != c {
			list = append(list, gate.Between(o.nav.destination, o.nav.destination, radiusM))
		}
	}
	return list
}

// padColumns are the spaces above all pads.
func (f *Fleet) padColumns(list []gate.Capsule) []gate.Capsule {
	for _, o := range f.crafts {
		if o.hasPad && len(f.crafts) > 1 {
			list = append(list, f.resting(o.column(f.columnTop(o.pad))).Grown(swayM))
		}
	}
	return list
}

func (f *Fleet) resting(column gate.Capsule) gate.Capsule {
	return gate.Capsule{Spine: column.Spine, RadiusM: f.restingM() + swayM}
}

// laneOf is the rest of a vehicle's path.
func (f *Fleet) laneOf(list []gate.Capsule, c *craft) []gate.Capsule {
	from := c.At
	for _, to := range c.nav.path {
		list = append(list, gate.Capsule{Spine: geo.Segment{From: from, To: to}, RadiusM: f.restingM()})
		from = to
	}
	return list
}
