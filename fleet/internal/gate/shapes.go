package gate

import (
	"math"

	"github.com/dbsd-project/dbsd/geo"
)

// A move leaves something if it never comes nearer than it began, and gains a quarter of its first
// 20 m. Without the gain, a row of moves could creep inwards by the noise that each is forgiven.
const (
	leaveNoiseM  = 0.25
	leaveWithinM = 20.0
	leaveShare   = 0.25
)

// Capsule is all space within RadiusM of Spine.
type Capsule struct {
	Spine   geo.Segment
	RadiusM float64
}

// Between returns the capsule around the line from a to b.
func Between(a, b geo.Point, radiusM float64) Capsule {
	return Capsule{geo.Segment{From: a, To: b}, radiusM}
}

// Grown returns the capsule widened on every side.
func (c Capsule) Grown(byM float64) Capsule { return Capsule{c.Spine, c.RadiusM + byM} }

// Holds reports whether p is inside.
func (c Capsule) Holds(p geo.Point) bool {
	return !apart(c.Spine, geo.Segment{From: p, To: p}, c.RadiusM) && c.spineDistanceM(p) < c.RadiusM
}

// Within reports whether the two capsules come closer than gapM.
func (c Capsule) Within(gapM float64, d Capsule) bool {
	gapM += c.RadiusM + d.RadiusM
	return !apart(c.Spine, d.Spine, gapM) && c.Spine.DistanceM(d.Spine) < gapM
}

// LeftBy reports whether way leads away from the capsule.
func (c Capsule) LeftBy(way geo.Segment) bool {
	startM := c.spineDistanceM(way.From)
	soon, gainM := early(way)
	return c.Spine.DistanceM(way) >= startM-leaveNoiseM && c.spineDistanceM(soon) >= min(c.RadiusM, startM+gainM)
}

func (c Capsule) spineDistanceM(p geo.Point) float64 { return c.Spine.Nearest(p).DistanceM(p) }

// early returns the point by which a leaving move must have gained, and how much.
func early(way geo.Segment) (soon geo.Point, gainM float64) {
	lengthM := way.From.DistanceM(way.To)
	if lengthM <= leaveWithinM {
		return way.To, leaveShare * lengthM
	}
	return way.From.Lerp(way.To, leaveWithinM/lengthM), leaveShare * leaveWithinM
}

// apart is a quick test that settles most pairs: true only if s and t are at least gapM apart.
func apart(s, t geo.Segment, gapM float64) bool {
	// Twice the distance between the middles, against both lengths, along each level axis.
	between, u, v := s.From.Add(s.To).Sub(t.From).Sub(t.To), s.To.Sub(s.From), t.To.Sub(t.From)
	return math.Abs(between.EastM) > math.Abs(u.EastM)+math.Abs(v.EastM)+2*gapM ||
		math.Abs(between.NorthM) > math.Abs(u.NorthM)+math.Abs(v.NorthM)+2*gapM
}

// enclose returns a capsule that holds every mix of the points with MarginM to spare.
func enclose(points []geo.Point) Capsule {
	c, longest2 := Between(points[0], points[0], 0), 0.0
	for i, p := range points {
		for _, q := range points[:i] {
			if d := p.Sub(q); d.Dot(d) > longest2 {
				c.Spine, longest2 = geo.Segment{From: q, To: p}, d.Dot(d)
			}
		}
	}
	for _, p := range points {
		if p != c.Spine.From && p != c.Spine.To {
			c.RadiusM = max(c.RadiusM, c.spineDistanceM(p))
		}
	}
	return c.Grown(MarginM)
}

// Edge is the outline of the boundary or of one zone, with the side that is allowed.
type Edge struct {
	geo.Area
	IsZone bool
}

// Edges counts an airspace's outlines.
func Edges(a geo.Airspace) int { return 1 + len(a.Zones) }

// EdgeOf returns the boundary for 0, and then each zone.
func EdgeOf(a geo.Airspace, i int) Edge {
	if i == 0 {
		return Edge{Area: a.Boundary}
	}
	return Edge{Area: a.Zones[i-1], IsZone: true}
}

// ClearanceM is the distance to the outline, negative on the forbidden side.
func (e Edge) ClearanceM(p geo.Point) float64 {
	if e.IsZone {
		return -e.DepthM(p)
	}
	return e.DepthM(p)
}

// PathClearanceM is the least ClearanceM along s, or at most zero if s touches the forbidden side.
func (e Edge) PathClearanceM(s geo.Segment) float64 {
	if e.IsZone {
		return geo.Airspace{Boundary: geo.Area{RadiusM: math.Inf(1)}, Zones: []geo.Area{e.Area}}.PathClearanceM(s)
	}
	return geo.Airspace{Boundary: e.Area}.PathClearanceM(s)
}

// LeftBy reports whether way leads away from the forbidden side until it is clearM clear, and then stays so.
func (e Edge) LeftBy(way geo.Segment, clearM float64) bool {
	way = geo.Segment{From: way.From.AtHeight(0), To: way.To.AtHeight(0)}
	startM, lengthM := e.ClearanceM(way.From), way.From.DistanceM(way.To)
	if soon, gainM := early(way); e.ClearanceM(soon) < min(clearM, startM+gainM) {
		return false
	}
	// Clearance changes no faster than the distance flown, so a stride of the slack misses nothing.
	keepM := startM
	for flownM, hereM := 0.0, startM; flownM < lengthM; {
		flownM = min(lengthM, flownM+max(leaveNoiseM*2, hereM-keepM))
		hereM = e.ClearanceM(way.From.Lerp(way.To, flownM/lengthM))
		if hereM < keepM-leaveNoiseM {
			return false
		}
		keepM = max(keepM, min(clearM, hereM))
	}
	return true
}
