// Package route finds ways around no-fly zones and other vehicles. It only proposes: each step of a
// route still has to pass the gate.
package route

import (
	"math"

	"github.com/dbsd-project/dbsd/fleet/internal/envelope"
	"github.com/dbsd-project/dbsd/fleet/internal/gate"
	"github.com/dbsd-project/dbsd/geo"
)

// Routes keep more room than the gate's margin, so that a vehicle's sway does not block them.
const (
	// clearSlackM is added for the distance of a route from the boundary and the zones.
	clearSlackM = 1.5
	// cornerSlackM is added for how far a route turns from a corner.
	cornerSlackM = 3
)

// Chart is an airspace with the places where routes turn. It follows the envelope's margins as they change.
type Chart struct {
	envelope *envelope.Envelope
	airspace geo.Airspace
	outlines outlines
	// corners are found for each gate.EdgeOf when a route first needs them.
	corners []corners
	acrossM float64
}

// corners are where routes with a margin turn round one outline.
type corners struct {
	marginM float64
	points  []geo.Point
}

// NewChart prepares an envelope's airspace for routing.
func NewChart(e *envelope.Envelope) *Chart {
	c := &Chart{envelope: e}
	c.Redraw()
	return c
}

// Redraw takes the envelope's zones anew. No earlier Search may be run after it.
func (c *Chart) Redraw() {
	c.airspace = c.envelope.Airspace
	c.outlines = newOutlines(c.airspace)
	c.corners = make([]corners, gate.Edges(c.airspace))
	low, high := c.airspace.Bounds()
	c.acrossM = low.DistanceM(high)
}

func (c *Chart) clearM() float64 { return c.envelope.Error.MarginM() + clearSlackM }

func (c *Chart) cornersOfEdge(i int) []geo.Point {
	const distinctM = 2.0
	marginM := c.envelope.Error.MarginM()
	if c.corners[i].marginM == marginM {
		return c.corners[i].points
	}
	var kept []geo.Point
	for _, p := range cornersOf(gate.EdgeOf(c.airspace, i), marginM+cornerSlackM) {
		if (kept == nil || kept[len(kept)-1].DistanceM(p) > distinctM) && c.outlines.clears(p, c.clearM()) {
			kept = append(kept, p)
		}
	}
	c.corners[i] = corners{marginM: marginM, points: kept}
	return kept
}

// Level returns p moved up or down to a height that routes use.
func (c *Chart) Level(p geo.Point) geo.Point { return c.envelope.Level(p) }

// Free reports whether a vehicle can hover at p. Obstacles are already grown by the separation.
func (c *Chart) Free(p geo.Point, obstacles []gate.Capsule) bool {
	return p == c.Level(p) && !Inside(p, obstacles) && c.outlines.clears(p, c.clearM()) && c.envelope.Open(p)
}

// Inside reports whether any obstacle holds p.
func Inside(p geo.Point, obstacles []gate.Capsule) bool {
	for i := range obstacles {
		if obstacles[i].Holds(p) {
			return true
		}
	}
	return false
}

// Clear reports whether a route may go straight along way, as far as obstacles and outlines go.
func (c *Chart) Clear(way geo.Segment, obstacles []gate.Capsule) bool {
	return obstacleOn(way, obstacles, true) < 0 && c.edgeOn(way, true) < 0
}

// obstacleOn returns the index of an obstacle in the way, or -1.
func obstacleOn(way geo.Segment, obstacles []gate.Capsule, mayLeave bool) int {
	for i, o := range obstacles {
		if o.Within(0, gate.Capsule{Spine: way}) && (!mayLeave || !o.LeftBy(way)) {
			return i
		}
	}
	return -1
}

// edgeOn returns the index of an outline in the way, or -1.
func (c *Chart) edgeOn(way geo.Segment, mayLeave bool) int {
	return c.outlines.blocking(way, c.clearM(), mayLeave)
}

// cornersOf returns points cornerM from every corner that juts into the airspace.
func cornersOf(e gate.Edge, cornerM float64) []geo.Point {
	if len(e.Ring) == 0 {
		if !e.IsZone {
			return nil
		}
		radiusM := e.RadiusM + cornerM
		return arc(e.Center, radiusM, 0, 2*math.Pi, 2*math.Acos(radiusM/(radiusM+max(2, radiusM/100))))
	}
	var twiceArea float64
	for i, p := range e.Ring {
		q := e.Ring[(i+1)%len(e.Ring)]
		twiceArea += p.EastM*q.NorthM - q.EastM*p.NorthM
	}
	// side is 1 if the forbidden ground is on the left of the ring.
	side := 1.0
	if twiceArea > 0 != e.IsZone {
		side = -1
	}
	var corners []geo.Point
	for i, p := range e.Ring {
		in, out := p.Sub(e.Ring[(i+len(e.Ring)-1)%len(e.Ring)]), e.Ring[(i+1)%len(e.Ring)].Sub(p)
		if turn := math.Remainder(bearing(out)-bearing(in), 2*math.Pi); turn*side > 0 {
			corners = append(corners, arc(p, cornerM, bearing(in)-side*math.Pi/2, turn, math.Pi/3)...)
		}
	}
	return corners
}

// arc returns the vertices of a polygon drawn around an arc, turning at most maxTurn at each.
func arc(center geo.Point, radiusM, from, sweep, maxTurn float64) []geo.Point {
	points := make([]geo.Point, int(math.Ceil(math.Abs(sweep)/maxTurn)))
	turn := sweep / float64(len(points))
	for i := range points {
		points[i] = center.AtHeight(0).Add(heading(from + turn*(float64(i)+0.5)).Scale(radiusM / math.Cos(turn/2)))
	}
	return points
}

func bearing(p geo.Point) float64 { return math.Atan2(p.NorthM, p.EastM) }

func heading(angle float64) geo.Point {
	sin, cos := math.Sincos(angle)
	return geo.Point{EastM: cos, NorthM: sin}
}
