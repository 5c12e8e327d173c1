package fence

import (
	"slices"

	"github.com/dbsd-project/dbsd/geo"
)

// shape is the boundary or a zone, on its way from a polygon to a circle.
type shape struct {
	isBoundary bool
	// corners run with the closed ground on their left. There are none once the shape is its circle.
	corners []corner
	// circle lies inside a boundary, or around a zone, and closes up to circleExtraM more.
	circle       geo.Area
	circleExtraM float64
}

type corner struct {
	at geo.Point
	// extraM bounds how far the edge to the next corner lies from ground that was closed at first.
	extraM float64
}

func newShape(a geo.Area, isBoundary bool) *shape {
	s := &shape{isBoundary: isBoundary, circle: a}
	if len(a.Ring) == 0 {
		return s
	}
	low, high := geo.Airspace{Boundary: a}.Bounds()
	centre := low.Lerp(high, 0.5)
	var twiceArea, farthestM float64
	for i, p := range a.Ring {
		s.corners = append(s.corners, corner{at: p.AtHeight(0)})
		twiceArea += cross(p, a.Ring[(i+1)%len(a.Ring)])
		farthestM = max(farthestM, p.GroundDistanceM(centre))
	}
	if twiceArea > 0 == isBoundary {
		slices.Reverse(s.corners)
	}
	depthM := a.DepthM(centre)
	s.circle = geo.Area{Center: centre, RadiusM: farthestM}
	s.circleExtraM = farthestM - depthM
	if isBoundary {
		s.circle.RadiusM = depthM
	}
	return s
}

func (s *shape) points() int { return max(1, len(s.corners)) }

func (s *shape) area() geo.Area {
	if s.corners == nil {
		return s.circle
	}
	var a geo.Area
	for _, c := range s.corners {
		a.Ring = append(a.Ring, c.at)
	}
	return a
}

func (s *shape) extraM() (mostM float64) {
	if s.corners == nil {
		return s.circleExtraM
	}
	for _, c := range s.corners {
		mostM = max(mostM, c.extraM)
	}
	return mostM
}

// round makes a polygon its circle if that is within the tolerance, and returns the points saved.
func (s *shape) round(toleranceM float64) int {
	fromSiteM := -s.circle.DepthM(geo.Point{})
	if s.isBoundary {
		fromSiteM = -fromSiteM
	}
	if s.circle.RadiusM <= 0 || !affordable(s.circleExtraM, fromSiteM, toleranceM) {
		return 0
	}
	saved := s.points() - 1
	s.corners = nil
	return saved
}

// absorb grows a round zone to hold another, if that is within the tolerance.
func (s *shape) absorb(other *shape, toleranceM float64) bool {
	if s.corners != nil || other.corners != nil {
		return false
	}
	large, small := s, other
	if small.circle.RadiusM > large.circle.RadiusM {
		large, small = small, large
	}
	both := large.circle
	apartM := both.Center.GroundDistanceM(small.circle.Center)
	growM := max(0, (apartM+small.circle.RadiusM-both.RadiusM)/2)
	if growM > 0 {
		both.Center = both.Center.Lerp(small.circle.Center, growM/apartM)
		both.RadiusM += growM
	}
	extraM := large.circleExtraM + 2*growM
	if extraM > toleranceM || !affordable(extraM, -both.DepthM(geo.Point{}), toleranceM) {
		return false
	}
	s.circle = both
	s.circleExtraM = extraM
	return true
}

// cutCorners goes round the polygon once, takes out up to wanted corners, and returns how many.
func (s *shape) cutCorners(toleranceM float64, wanted int) (saved int) {
	for i := 0; i < len(s.corners) && len(s.corners) > 3 && saved < wanted; i++ {
		cut := s.bridge(i, toleranceM) || s.sharpen(i, toleranceM)
		if cut {
			saved++
		}
	}
	return saved
}

func (s *shape) index(i int) int { return (i + len(s.corners)) % len(s.corners) }

func (s *shape) corner(i int) *corner { return &s.corners[s.index(i)] }

// bridge closes the notch at corner i, by joining its neighbours.
func (s *shape) bridge(i int, toleranceM float64) bool {
	before, tip, after := s.corner(i-1), s.corner(i), s.corner(i+1)
	if turn(before.at, tip.at, after.at) > 0 {
		return false
	}
	chord := geo.Segment{From: before.at, To: after.at}
	extraM := max(before.extraM, tip.extraM) + min(gapM(chord, tip.at), before.at.DistanceM(after.at)/2)
	if !affordable(extraM, gapM(chord, geo.Point{}), toleranceM) || s.touches(i-1, i+1, [3]geo.Point{before.at, after.at, tip.at}) {
		return false
	}
	before.extraM = extraM
	s.corners = slices.Delete(s.corners, i, i+1)
	return true
}

// sharpen replaces the edge from corner i by the point where the edges on either side of it would meet.
func (s *shape) sharpen(i int, toleranceM float64) bool {
	before, from, to, after := s.corner(i-1), s.corner(i), s.corner(i+1), s.corner(i+2)
	in, out := from.at.Sub(before.at), after.at.Sub(to.at)
	if turn(before.at, from.at, to.at) <= 0 || turn(from.at, to.at, after.at) <= 0 || cross(in, out) <= 0 {
		return false
	}
	tip := from.at.Add(in.Scale(cross(to.at.Sub(from.at), out) / cross(in, out)))
	extraM := from.extraM + gapM(geo.Segment{From: from.at, To: to.at}, tip)
	if !affordable(extraM, tip.NormM(), toleranceM) || s.touches(i, i+1, [3]geo.Point{from.at, tip, to.at}) {
		return false
	}
	before.extraM = max(before.extraM, extraM)
	*from = corner{at: tip, extraM: max(to.extraM, extraM)}
	gone := s.index(i + 1)
	s.corners = slices.Delete(s.corners, gone, gone+1)
	return true
}

// touches reports whether the polygon, but for its corners from first to last, reaches into a triangle that
// turns left. Closing that would make the polygon cross itself, and so open the ground that it covers twice.
func (s *shape) touches(first, last int, t [3]geo.Point) bool {
	straight := turn(t[0], t[1], t[2]) == 0
	for i := last + 1; i < first+len(s.corners) && !straight; i++ {
		p := s.corner(i).at
		if turn(t[0], t[1], p) >= 0 && turn(t[1], t[2], p) >= 0 && turn(t[2], t[0], p) >= 0 {
			return true
		}
		next := s.corner(i + 1).at
		if crosses(p, next, t[0], t[1]) || crosses(p, next, t[1], t[2]) {
			return true
		}
	}
	// The first edge beyond starts on the triangle, and may leave through it.
	return !straight && crosses(s.corner(last).at, s.corner(last+1).at, t[0], t[1])
}

func cross(a, b geo.Point) float64 { return a.EastM*b.NorthM - a.NorthM*b.EastM }

// turn is above zero if the way from a over b to c turns left.
func turn(a, b, c geo.Point) float64 { return cross(b.Sub(a), c.Sub(a)) }

// crosses reports whether the lines ab and cd cross between their ends.
func crosses(a, b, c, d geo.Point) bool {
	return turn(a, b, c)*turn(a, b, d) < 0 && turn(c, d, a)*turn(c, d, b) < 0
}

func gapM(s geo.Segment, p geo.Point) float64 { return s.Nearest(p).DistanceM(p) }
