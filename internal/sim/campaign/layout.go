package campaign

import (
	"fmt"
	"math"
	"slices"

	"github.com/dbsd-project/dbsd/geo"
)

// drawAirspace returns an airspace around the pads, and its name. Zones stand at least passageM
// from each other and from the boundary, so all of it is connected and every goal can be reached.
func drawAirspace(d dice, pads []geo.Point, separationM float64) (geo.Airspace, string) {
	const passageM = 60
	// The pads stand within yardM of the site, and so does no edge.
	yardM := pads[0].NormM() + 40
	unitM := max(yardM, d.between(70, 130), 1.2*separationM*math.Sqrt(float64(len(pads))))
	turn := d.between(0, 2*math.Pi)
	ring := func(corners ...[2]float64) geo.Area {
		var area geo.Area
		for _, c := range corners {
			area.Ring = append(area.Ring, polar(unitM*math.Hypot(c[0], c[1]), turn+math.Atan2(c[1], c[0])))
		}
		return area
	}

	a := geo.Airspace{FloorM: pick(d, 20.0, 30, 30, 40)}
	a.CeilingM = pick(d, a.FloorM+25, 80, 120, 120)
	shape := pick(d, "circle", "L", "U", "star")
	switch shape {
	case "circle":
		a.Boundary = geo.Area{RadiusM: 3 * unitM}
	case "L":
		a.Boundary = ring([2]float64{-1, -1}, [2]float64{4, -1}, [2]float64{4, 1}, [2]float64{1, 1}, [2]float64{1, 4}, [2]float64{-1, 4})
	case "U":
		a.Boundary = ring([2]float64{-2, -1}, [2]float64{2, -1}, [2]float64{2, 3}, [2]float64{0.3, 3},
			[2]float64{0.3, 1}, [2]float64{-0.3, 1}, [2]float64{-0.3, 3}, [2]float64{-2, 3})
	case "star":
		for i := range 10 {
			a.Boundary.Ring = append(a.Boundary.Ring, polar(unitM*[]float64{3.5, 1.7}[i%2], turn+float64(i)*math.Pi/5))
		}
	}

	for wanted, tries := d.IntN(5), 0; len(a.Zones) < wanted && tries < 200; tries++ {
		centre, radiusM := d.anywhere(a), d.between(10, 60)
		if a.ClearanceM(centre) < radiusM+passageM || centre.AtHeight(0).NormM() < radiusM+yardM {
			continue
		}
		a.Zones = append(a.Zones, drawZone(d, centre.AtHeight(0), radiusM))
		a.Zones[len(a.Zones)-1].Name = fmt.Sprint("zone ", len(a.Zones))
	}
	return a, fmt.Sprintf("%s of unit %.0f m", shape, unitM)
}

// drawZone returns a circle, a thin wall or an arrowhead that fits the given circle.
func drawZone(d dice, centre geo.Point, radiusM float64) geo.Area {
	turn := d.between(0, 2*math.Pi)
	corner := func(share, angle float64) geo.Point { return centre.Add(polar(share*radiusM, turn+angle)) }
	return pick(d,
		geo.Area{Center: centre, RadiusM: radiusM},
		geo.Area{Ring: []geo.Point{corner(1, -0.05), corner(1, 0.05), corner(1, math.Pi-0.05), corner(1, math.Pi+0.05)}},
		geo.Area{Ring: []geo.Point{corner(1, 0), corner(1, 2.1), corner(0.1, 0), corner(1, -2.1)}},
	)
}

// anywhere returns a point in the box around the airspace, allowed or not.
func (d dice) anywhere(a geo.Airspace) geo.Point {
	low, high := a.Bounds()
	return geo.Point{
		EastM: d.between(low.EastM, high.EastM), NorthM: d.between(low.NorthM, high.NorthM), UpM: d.between(low.UpM, high.UpM),
	}
}

// fairGoals returns a goal for each drone that keeps the room which the fleet asks of goals, so
// that each must be reached. Most patterns are made to bring vehicles into each other's way.
func (f *flight) fairGoals() (goals []geo.Point, pattern string) {
	d, airspace, room := f.dice, f.fleet.Airspace, f.fleet.GoalRoom()
	n := len(f.drones)
	level := d.between(room.FloorM, room.CeilingM)
	centre := d.anywhere(airspace).Scale(0.5)
	ringM := max(40, 1.05*room.SeparationM/2/math.Sin(math.Pi/float64(n)))
	pattern = pick(d, "scattered", "one level", "ring", "cluster", "over the pads")
	if f.lastFair != nil && !d.oneIn(3) {
		pattern = pick(d, "head-on swaps", "crossing", "shuffle")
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
			goal = centre.Add(polar(ringM, 2*math.Pi*float64(i)/float64(n))).AtHeight(level)
		case "cluster":
			goal = centre.Add(padGrid(n, 1.01*room.SeparationM)[i]).AtHeight(level)
		case "over the pads":
			goal = f.drones[(i+1)%n].pad.AtHeight(level)
		case "one level":
			goal = d.anywhere(airspace).AtHeight(level)
		default:
			goal = d.anywhere(airspace)
		}
		crowds := func(other geo.Point) bool { return other.DistanceM(goal) < room.SeparationM }
		for tries := 0; goal.UpM < room.FloorM || goal.UpM > room.CeilingM ||
			airspace.ClearanceM(goal) < room.ClearanceM || slices.ContainsFunc(goals, crowds); tries++ {
			if tries > 100000 {
				panic("campaign: the airspace has no room for a goal")
			}
			goal = d.anywhere(airspace)
		}
		goals = append(goals, goal)
	}
	if pattern == "shuffle" {
		d.Shuffle(n, func(i, j int) { goals[i], goals[j] = goals[j], goals[i] })
	}
	f.lastFair = goals
	return goals, pattern
}

// wildGoals returns what a broken planner might: goals outside the airspace, in zones, on top of
// each other, underground or not numbers at all.
func (f *flight) wildGoals() []geo.Point {
	d := f.dice
	shared := d.anywhere(f.fleet.Airspace)
	goals := make([]geo.Point, len(f.drones))
	for i := range goals {
		p := d.anywhere(f.fleet.Airspace)
		goals[i] = pick(d, p, p, shared, shared, p.Scale(3), p.AtHeight(-10), p.AtHeight(math.NaN()), pick(d, f.drones...).truth.Position)
	}
	return goals
}
