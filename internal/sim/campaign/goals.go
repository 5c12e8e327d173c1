package campaign

import (
	"math"

	"github.com/dbsd-project/dbsd/geo"
)

// nowhere is outside every airspace.
var nowhere = geo.Point{EastM: 1e5}

// fairGoals returns a goal for each drone that keeps the room which the fleet asks of goals, so
// that each must be reached. Most patterns are made to bring vehicles into each other's way.
func (f *flight) fairGoals() (goals []geo.Point, pattern string) {
	d, airspace, room := f.dice, f.fleet.Airspace, f.shown.Room
	n := len(f.drones)
	level := d.between(room.FloorM, room.CeilingM)
	centre := d.anywhere(airspace).Scale(0.5)
	ringM := max(40, 1.05*room.SeparationM/2/math.Sin(math.Pi/float64(n)))
	pattern = pick(d, "scattered", "one level", "ring", "cluster", "over the pads")
	if f.lastFair != nil && !d.oneIn(3) {
		pattern = pick(d, "head-on swaps", "crossing", "shuffle")
	}
	if f.land != nil && d.oneIn(3) {
		pattern = "behind the hills"
	}
	for i := range n {
		var goal geo.Point
		switch pattern {
		case "head-on swaps":
			goal = f.lastFair[min(i^1, n-1)]
		case "crossing":
			goal = f.lastFair[(i+n/2)%n]
		case "shuffle":
			goal = f.lastFair[i]
		case "ring":
			goal = f.lifted(centre.Add(polar(ringM, 2*math.Pi*float64(i)/float64(n))).AtHeight(level))
		case "cluster":
			goal = f.lifted(centre.Add(padGrid(n, 1.01*room.SeparationM)[i]).AtHeight(level))
		case "over the pads":
			goal = f.lifted(f.drones[(i+1)%n].pad.AtHeight(level))
		case "one level":
			goal = f.lifted(d.anywhere(airspace).AtHeight(level))
		case "behind the hills":
			goal = f.behindAHill(f.drones[i])
		default:
			goal = f.anywhere()
		}
		goals = append(goals, goal)
	}
	if pattern == "shuffle" {
		d.Shuffle(n, func(i, j int) { goals[i], goals[j] = goals[j], goals[i] })
	}
	f.makeFair(goals)
	return goals, pattern
}

// makeFair moves each goal that lacks the fleet's room, and reports whether there was any. A drone for
// which it finds no place is given a goal far outside, and so only has to keep out of the way.
func (f *flight) makeFair(goals []geo.Point) (changed bool) {
	const tries = 400
	f.dropStalePins()
	room := f.roomBesidePins(nil)
	unplaced := map[*drone]bool{}
	for i, d := range f.drones {
		if pin, pinned := f.pins[d]; pinned {
			goals[i] = pin
			continue
		}
		wished := goals[i]
		placed := room.place(i, wished)
		givenUp := f.unplaced[d] && wished == nowhere
		for try := 0; !placed && !givenUp && try < tries; try++ {
			goals[i] = f.dice.anywhere(f.fleet.Airspace)
			if try < tries/10 { // another height keeps the pattern
				goals[i] = wished.AtHeight(goals[i].UpM)
			}
			goals[i] = f.lifted(goals[i])
			placed = room.place(i, goals[i])
		}
		if !placed {
			goals[i] = nowhere
		}
		unplaced[d] = !placed
		changed = changed || goals[i] != wished
	}
	f.unplaced = unplaced
	f.lastFair = goals
	return changed
}

// wildGoals returns what a broken planner might: goals outside the airspace, in zones, on top of
// each other, underground or not numbers at all.
func (f *flight) wildGoals() []geo.Point {
	d := f.dice
	shared := f.anywhere()
	goals := make([]geo.Point, len(f.drones))
	for i := range goals {
		p := f.anywhere()
		goals[i] = pick(d, p, p, shared, shared, p.Scale(3), p.AtHeight(-10), p.AtHeight(math.NaN()), pick(d, f.drones...).truth.Position)
	}
	return goals
}
