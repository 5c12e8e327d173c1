// Package wayhome is the geometry of the way-home rule. A drone's way home is the space that its autopilot's
// own return would sweep: the climb to its return height if it is lower, the straight level leg, and the column
// down to home. While all ways are inside the airspace and apart, any drones may return at any times and speeds.
package wayhome

import (
	"math"

	"github.com/dbsd-project/dbsd/geo"
)

// ConeM is the DirectWithinM to assume where the autopilot is not asked.
const ConeM = 10

// Return is how a drone returns by itself.
type Return struct {
	Home geo.Point
	// UpM is the least height of the level leg.
	UpM float64
	// DirectWithinM is how near home it may leave out the climb.
	DirectWithinM float64
	// Cluster numbers a group of pads that are too near each other to be kept apart. It is zero for any other pad.
	Cluster int
}

// Margin widens a way on every side, and above and below.
type Margin struct{ LevelM, UpM float64 }

// prism is a polygon between two heights. One with no vertices is absent.
type prism struct {
	polygon     polygon
	lowM, highM float64
	// southWest and northEast bound the polygon.
	southWest, northEast vertex
}

func (p *prism) set(points []vertex, lowM, highM float64) {
	p.polygon = p.polygon.hull(points)
	p.lowM = lowM
	p.highM = highM
	p.southWest = vertex{math.Inf(1), math.Inf(1)}
	p.northEast = vertex{math.Inf(-1), math.Inf(-1)}
	for _, v := range p.polygon {
		p.southWest = vertex{min(p.southWest.east, v.east), min(p.southWest.north, v.north)}
		p.northEast = vertex{max(p.northEast.east, v.east), max(p.northEast.north, v.north)}
	}
}

// The parts of a way.
const (
	legPart = iota
	climbPart
	columnPart
	partCount
)

// The rule sets in over fadeM beyond the shared radius. At the radius itself no gap is too small.
const (
	fadeM      = 15
	reliefPerM = 2
)

// enoughM is the clearance beyond which no caller needs to know more.
const enoughM = 10

// maxPoints is how many points a way is made of without allocating.
const maxPoints = 16

// Way is one drone's way home. The zero value is empty, and its memory is reused when it is set again.
type Way struct {
	margin  Margin
	cluster int
	whole   [partCount]prism
	// outer is what lies beyond the rule's shared radius. It is kept only for a pad in a cluster.
	outer [partCount]prism
	// reliefM is added to the gap of a way that reaches only a little beyond that radius, so that the rule sets in gradually.
	reliefM float64
	// returnLowM is the lowest height at which the autopilot would fly the leg.
	returnLowM float64
}

// Clear makes the way empty.
func (w *Way) Clear() {
	w.cluster = 0
	for i := range partCount {
		w.whole[i].polygon = w.whole[i].polygon[:0]
		w.outer[i].polygon = w.outer[i].polygon[:0]
	}
}

// Empty reports whether the way holds no space.
func (w *Way) Empty() bool { return len(w.whole[legPart].polygon)+len(w.whole[climbPart].polygon) == 0 }

func (w *Way) begin(m Margin, points []geo.Point, into []vertex) (vertices []vertex, lowM, highM float64) {
	w.Clear()
	w.margin = m
	lowM, highM = math.Inf(1), math.Inf(-1)
	for _, p := range points {
		into = append(into, flat(p))
		lowM = min(lowM, p.UpM)
		highM = max(highM, p.UpM)
	}
	return into, lowM, highM
}

// Occupy sets the way to just the space among the points, for a vehicle whose return is not known.
func (w *Way) Occupy(m Margin, points ...geo.Point) {
	var buffer [maxPoints]vertex
	w.whole[climbPart].set(w.begin(m, points, buffer[:0]))
}

// Sweep sets the way to that of a drone that may be anywhere among the points.
func (r Rule) Sweep(w *Way, home Return, m Margin, points ...geo.Point) {
	r.sweep(w, home, m, points, false)
}

// SweepLanding is Sweep with the space down to the ground below the points, for a drone that lands there.
func (r Rule) SweepLanding(w *Way, home Return, m Margin, points ...geo.Point) {
	r.sweep(w, home, m, points, true)
}

func (r Rule) sweep(w *Way, home Return, m Margin, points []geo.Point, toGround bool) {
	var buffer [maxPoints]vertex
	vertices, lowM, highM := w.begin(m, points, buffer[:0])
	centre := flat(home.Home)
	legLowM, topM := max(lowM, home.UpM), max(highM, home.UpM)
	climb := &w.whole[climbPart]
	if toGround {
		climb.set(vertices, math.Inf(-1), topM)
	} else if lowM < legLowM {
		climb.set(vertices, lowM, topM)
	}
	if lowM < legLowM && climb.polygon.distanceM(polygon{centre}) < home.DirectWithinM {
		legLowM = lowM
	}
	w.returnLowM = legLowM
	if r.overHomeM > 0 {
		// A drone that is steered home from a hill sinks with the ceiling, so no other way may pass beneath it there.
		legLowM = min(legLowM, home.Home.UpM+r.overHomeM)
	}
	w.whole[legPart].set(append(vertices, centre), legLowM, topM)
	w.whole[columnPart].set(append(buffer[:0], centre), math.Inf(-1), topM)

	w.cluster = home.Cluster
	if w.cluster == 0 {
		return
	}
	reachM := 0.0
	for _, p := range points {
		reachM = max(reachM, p.GroundDistanceM(home.Home))
	}
	w.reliefM = reliefPerM * max(0, r.SharedRadiusM+fadeM-reachM)
	for i := range columnPart {
		part := &w.whole[i]
		w.outer[i].set(part.polygon.beyond(buffer[:0], centre, r.SharedRadiusM), part.lowM, part.highM)
	}
}

// ClearanceM is the lesser of InsideM and AboveTerrainM.
func (w *Way) ClearanceM(a geo.Airspace) float64 { return min(w.InsideM(a), w.AboveTerrainM(a)) }

// InsideM is the least distance from the way, less its margin, to the boundary and the zones, up to
// enoughM. It is minus the margin for a way that crosses either.
func (w *Way) InsideM(a geo.Airspace) float64 {
	leg := &w.whole[legPart]
	if len(leg.polygon) == 0 {
		return enoughM
	}
	clearM := leg.clearanceM(a.Boundary, 1, w.margin.LevelM+enoughM)
	for _, zone := range a.Zones {
		clearM = leg.clearanceM(zone, -1, clearM)
	}
	return max(0, clearM) - w.margin.LevelM
}

// clearanceM lowers leastM to the distance from an area's outline. Side is 1 if the prism must be inside, and -1 if outside.
func (p *prism) clearanceM(area geo.Area, side, leastM float64) float64 {
	switch {
	case len(area.Ring) > 0:
		from := flat(area.Ring[len(area.Ring)-1])
		for _, corner := range area.Ring {
			to := flat(corner)
			if p.near(vertex{min(from.east, to.east), min(from.north, to.north)}, vertex{max(from.east, to.east), max(from.north, to.north)}, leastM) {
				leastM = min(leastM, p.polygon.distanceM(polygon{from, to}))
			}
			from = to
		}
		return min(leastM, side*area.DepthM(p.polygon[0].point()))
	case side < 0:
		return min(leastM, p.polygon.distanceM(polygon{flat(area.Center)})-area.RadiusM)
	}
	for _, v := range p.polygon {
		leastM = min(leastM, area.DepthM(v.point()))
	}
	return leastM
}

// near is false if the prism is surely reachM or more from a box, as seen from above.
func (p *prism) near(southWest, northEast vertex, reachM float64) bool {
	return p.southWest.east-northEast.east < reachM && southWest.east-p.northEast.east < reachM &&
		p.southWest.north-northEast.north < reachM && southWest.north-p.northEast.north < reachM
}

// SharesPadsWith reports whether the two ways end on pads of one cluster.
func (w *Way) SharesPadsWith(o *Way) bool { return w.cluster != 0 && w.cluster == o.cluster }

// Passes reports whether the way, without its margin, comes within withinM of a vertical line that
// reaches tallerM above and below p.
func (w *Way) Passes(p geo.Point, withinM, tallerM float64) bool {
	at := flat(p)
	spot := prism{polygon: polygon{at}, lowM: p.UpM, highM: p.UpM, southWest: at, northEast: at}
	for i := range w.whole {
		if gapM(&w.whole[i], &spot, Margin{UpM: tallerM}, withinM) < withinM {
			return true
		}
	}
	return false
}

// gapM is the distance between two prisms less a margin, or limitM if that is less. Where the margins
// overlap it is negative, so that it still tells a move closer from a move away.
func gapM(p, q *prism, m Margin, limitM float64) float64 {
	if len(p.polygon) == 0 || len(q.polygon) == 0 {
		return limitM
	}
	upM := -m.UpM
	if p.lowM > q.highM {
		upM += p.lowM - q.highM
	} else if q.lowM > p.highM {
		upM += q.lowM - p.highM
	}
	if upM >= limitM || !p.near(q.southWest, q.northEast, limitM+m.LevelM) {
		return limitM
	}
	levelM := p.polygon.distanceM(q.polygon) - m.LevelM
	if levelM > 0 && upM > 0 {
		return min(limitM, math.Sqrt(levelM*levelM+upM*upM))
	}
	return min(limitM, max(levelM, upM))
}
