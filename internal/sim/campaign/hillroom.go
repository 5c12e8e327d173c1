package campaign

import (
	"math"
	"slices"

	"github.com/dbsd-project/dbsd/geo"
)

// What the ground leaves of the room for goals. It errs on the fleet's side, so whatever it allows must be reached.

// hillSlackM is what a fair goal keeps beyond the fleet's own room above and below.
const hillSlackM = 2

// hoverUpM returns the heights between which a vehicle can surely hover at a place.
func (f *flight) hoverUpM(p geo.Point) (lowUpM, highUpM float64) {
	a, room := &f.fleet.Airspace, f.shown.Room
	if f.land == nil {
		return room.FloorM, room.CeilingM
	}
	r := f.land.reliefAt(p)
	if a.FromGround {
		return f.terrainUpM(r) + f.headroomM(), r.lowUpM + a.CeilingM - f.headroomM()
	}
	return max(a.FloorM, f.terrainUpM(r)) + f.headroomM(), a.CeilingM - f.headroomM()
}

// terrainUpM is the most that the terrain can ask of a vehicle or a way home.
func (f *flight) terrainUpM(r relief) float64 {
	a := &f.fleet.Airspace
	if a.FromGround {
		return max(r.topUpM+a.TerrainMarginM, r.highUpM+a.FloorM)
	}
	return r.topUpM + a.TerrainMarginM
}

func (f *flight) headroomM() float64 {
	return f.shown.Room.FloorM - f.fleet.Airspace.FloorM + hillSlackM
}

// ascent is what the straight line from a drone's home to a place asks of it.
type ascent struct {
	// lowUpM is the least height at that place that surely has a way home.
	lowUpM float64
	// open is true if every point of the line has such a height under the ceiling, and peakUpM is the highest of those.
	open    bool
	peakUpM float64
}

func (f *flight) ascentTo(d *drone, to geo.Point) ascent {
	if f.land == nil {
		return ascent{lowUpM: f.shown.Room.FloorM, open: true, peakUpM: math.Inf(-1)}
	}
	home, returnUpM := f.returnOf(d)
	a := ascent{open: true, peakUpM: math.Inf(-1)}
	wayUpM := math.Inf(-1)
	for _, p := range along(home, to, f.land.cellM) {
		lowUpM, highUpM := f.hoverUpM(p)
		wayUpM = max(wayUpM, f.terrainUpM(f.land.reliefAt(p))+f.headroomM())
		if wayUpM > returnUpM {
			lowUpM = max(lowUpM, wayUpM)
		}
		a.lowUpM = lowUpM
		a.peakUpM = max(a.peakUpM, lowUpM)
		a.open = a.open && lowUpM <= highUpM
	}
	return a
}

// returnOf gives where a drone's own return ends, and the least height at which it is flown, as the fleet shows them.
func (f *flight) returnOf(d *drone) (home geo.Point, upM float64) {
	if s := f.shownOf(d); s.Home != nil {
		return *s.Home, *s.ReturnUpM
	}
	return d.pad, d.pad.UpM
}

// overHill reports whether a return from a place would come within the terrain's margin of the ground at its own least height.
func (f *flight) overHill(d *drone, from geo.Point) bool {
	home, returnUpM := f.returnOf(d)
	tooHigh := func(p geo.Point) bool { return f.land.groundUpM(p) > returnUpM-f.fleet.Airspace.TerrainMarginM }
	return f.land != nil && slices.ContainsFunc(along(home, from, f.land.cellM), tooHigh)
}

// behindAHill returns a place whose way home needs more height than the return's own, at about the least that will do.
func (f *flight) behindAHill(d *drone) (goal geo.Point) {
	for range 50 {
		goal = f.anywhere()
		if a := f.ascentTo(d, goal); a.open && f.overHill(d, goal) {
			return goal.AtHeight(a.lowUpM + f.dice.between(0, 3))
		}
	}
	return goal
}
