package campaign

import (
	"math"
	"slices"
	"time"

	"github.com/dbsd-project/dbsd/geo"
)

// A pin reaches the fleet as a goal that has passed CheckGoal and that the planner leaves alone.

// pinDrones asks for many places for one or two drones, and pins each at the last that the fleet accepts.
func (f *flight) pinDrones() {
	const asked, keptFor = 30, time.Minute
	f.pins = map[*drone]geo.Point{}
	for range 2 {
		d := pick(f.whims, f.drones...)
		for i := 0; i < asked && f.atWork(d); i++ {
			if goal := f.wish(d); f.askForPin(d, goal) {
				f.pins[d] = goal
			}
		}
	}
	for _, d := range f.drones {
		if pin, pinned := f.pins[d]; pinned {
			f.note(d, "operator: pins it at %s", place(pin))
		}
	}
	f.makeFair(f.goals)
	f.setGoals(f.goals, "arranged round the pins")
	f.calm()

	there := map[*drone]time.Duration{}
	kept := func(d *drone) bool {
		f.dropStalePin(d)
		pin, pinned := f.pins[d]
		if !pinned || !f.atWork(d) {
			return true
		}
		there[d] += time.Second
		if d.estimate().DistanceM(pin) > arrivedM {
			there[d] = 0
		}
		if there[d] == keptFor {
			count(&f.figures.Changes, "pin kept", 1)
		}
		return there[d] == keptFor
	}
	f.await("keep its pin", f.drones, kept, f.takeBack)
	f.pins = nil
}

// wish returns a place that an operator might ask for: often at a limit, or at another's pin.
func (f *flight) wish(d *drone) geo.Point {
	w, a := f.whims, f.fleet.Airspace
	p := f.lifted(w.anywhere(a))
	b := f.boundsAt(p.AtHeight(math.Inf(-1)))
	near := pick(w, f.drones...)
	beside, pinned := f.pins[near]
	if !pinned {
		beside = near.pad.AtHeight(p.UpM)
	}
	return pick(w, p, p, p, p.AtHeight(b.floorUpM+w.between(-5, 12)), p.AtHeight(b.ceilingUpM-w.between(-5, 12)),
		beside.Add(w.heading(w.between(0, 60))), d.truth.Position, p.AtHeight(pick(w, -10, 1000, math.NaN())))
}

func (f *flight) pinsBut(d *drone) map[string]geo.Point {
	others := map[string]geo.Point{}
	for o, pin := range f.pins {
		if o != d {
			others[o.id] = pin
		}
	}
	return others
}

// askForPin reports whether the fleet accepts a place. It must refuse an unsafe one, and accept a fair one.
func (f *flight) askForPin(d *drone, goal geo.Point) bool {
	err := f.station.core.CheckGoal(d.id, goal, f.pinsBut(d))
	danger := f.dangerOf(d, goal)
	switch {
	case err == nil && danger != "":
		f.fail(Pin, []*drone{d}, "a pin of %s at %s was accepted, though %s", d.id, place(goal), danger)
	case danger != "":
		count(&f.figures.Changes, "unsafe pin refused", 1)
	case err != nil && f.roomBesidePins(d).place(slices.Index(f.drones, d), goal):
		f.fail(Pin, []*drone{d}, "a fair pin of %s at %s was refused: %v", d.id, place(goal), err)
	}
	return err == nil
}

// dangerOf says what rule a drone that hovers at a place would surely break, or nothing.
func (f *flight) dangerOf(d *drone, goal geo.Point) string {
	if !goal.Finite() {
		return "it is no place"
	}
	if b := f.boundsAt(goal); b.clearM < 0 || goal.UpM < b.floorUpM || goal.UpM > b.ceilingUpM {
		return "it is " + b.String()
	}
	for id, pin := range f.pinsBut(d) {
		if pin.DistanceM(goal) < f.fleet.MinSeparationM {
			return "it is too near the pin of " + id
		}
	}
	if f.withoutWayHome {
		return ""
	}
	home, returnUpM := f.returnOf(d)
	legUpM := max(goal.UpM, returnUpM)
	from, to := goal.AtHeight(legUpM), home.AtHeight(legUpM)
	if slices.ContainsFunc(along(from, to, 1), func(p geo.Point) bool { return f.boundsAt(p).clearM < 0 }) {
		return "its way home leaves the airspace"
	}
	if f.zone != nil && f.zone.keepsOutM(from, to) <= 0 {
		return "it or its way home is in the new zone"
	}
	tooLow := func(p geo.Point) bool { return p.GroundDistanceM(home) > arrivedM && p.UpM < f.boundsAt(p).terrainUpM }
	if slices.ContainsFunc(along(from, to, 1), tooLow) {
		return "its way home is too low over the terrain"
	}
	return ""
}

// roomBesidePins returns the room with every pin in it but that of one drone, or of nil.
func (f *flight) roomBesidePins(but *drone) *goalRoom {
	room := f.newGoalRoom()
	for i, d := range f.drones {
		if pin, pinned := f.pins[d]; pinned && d != but {
			room.fix(i, pin)
		}
	}
	return room
}

// dropStalePins unpins a drone whose place the fleet no longer accepts, as when margins have grown.
func (f *flight) dropStalePins() {
	for _, d := range f.drones {
		f.dropStalePin(d)
	}
}

func (f *flight) dropStalePin(d *drone) {
	if pin, pinned := f.pins[d]; pinned && f.station.core.CheckGoal(d.id, pin, f.pinsBut(d)) != nil {
		f.note(d, "operator: unpins it, since its place is no longer accepted")
		delete(f.pins, d)
	}
}
