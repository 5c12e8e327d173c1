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

// Capsule is all space within RadiusM of Spine, stretched by TallerM upward and downward.
type Capsule struct {
	Spine   geo.Segment
	RadiusM float64
	TallerM float64
}

// Between returns the capsule around the line from a to b.
func Between(a, b geo.Point, radiusM float64) Capsule {
	return Capsule{Spine: geo.Segment{From: a, To: b}, RadiusM: radiusM}
}

// Grown returns the capsule widened on every side.
func (c Capsule) Grown(byM float64) Capsule {
	c.RadiusM += byM
	return c
}

// Taller returns the capsule stretched upward and downward.
func (c Capsule) Taller(byM float64) Capsule {
	c.TallerM += byM
	return c
}

// Holds reports whether p is inside.
func (c Capsule) Holds(p geo.Point) bool {
	return !apart(c.Spine, geo.Segment{From: p, To: p}, c.RadiusM) && c.coreDistanceM(p) < c.RadiusM
}

// Within reports whether the two capsules come closer than gapM.
func (c Capsule) Within(gapM float64, d Capsule) bool {
	gapM += c.RadiusM + d.RadiusM
	if apart(c.Spine, d.Spine, gapM) {
		return false
	}
	tallerM, spinesM := c.TallerM+d.TallerM, c.Spine.DistanceM(d.Spine)
	return spinesM < gapM || spinesM < gapM+tallerM && slidingDistanceM(c.Spine, d.Spine, tallerM) < gapM
}

// LeftBy reports whether way leads away from the capsule. That is judged from the spine, so that a move
// straight up or down leaves a tall capsule too.
func (c Capsule) LeftBy(way geo.Segment) bool {
	startM := c.spineDistanceM(way.From)
	soon, gainM := early(way)
	gains := c.spineDistanceM(soon) >= startM+gainM || c.coreDistanceM(soon) >= c.RadiusM
	return gains && c.Spine.DistanceM(way) >= startM-leaveNoiseM &&
		slidingDistanceM(c.Spine, way, c.TallerM) >= min(c.RadiusM, c.coreDistanceM(way.From))-leaveNoiseM
}

func (c Capsule) spineDistanceM(p geo.Point) float64 { return c.Spine.Nearest(p).DistanceM(p) }

// coreDistanceM is the distance from the stretched spine.
func (c Capsule) coreDistanceM(p geo.Point) float64 {
	if c.TallerM == 0 {
		return c.spineDistanceM(p)
	}
	_, riseM := nearestFromAbove(c.Spine, p)
	return c.spineDistanceM(p.AtHeight(p.UpM + min(c.TallerM, max(-c.TallerM, riseM))))
}

// slidingDistanceM is the least distance between s and t while t may slide up or down by slideM. The distance is
// convex in the slide, and least at the one that levels the two where they are nearest as seen from above.
func slidingDistanceM(s, t geo.Segment, slideM float64) float64 {
	if slideM == 0 {
		return s.DistanceM(t)
	}
	lift := geo.Point{UpM: min(slideM, max(-slideM, levellingRiseM(s, t)))}
	return s.DistanceM(geo.Segment{From: t.From.Add(lift), To: t.To.Add(lift)})
}

// levellingRiseM is how much higher s is than t where they are nearest as seen from above.
func levellingRiseM(s, t geo.Segment) float64 {
	u, v, w := s.To.Sub(s.From), t.To.Sub(t.From), t.From.Sub(s.From)
	cross := func(a, b geo.Point) float64 { return a.EastM*b.NorthM - a.NorthM*b.EastM }
	if det := cross(u, v); det != 0 {
		if ofS, ofT := cross(w, v)/det, cross(w, u)/det; ofS >= 0 && ofS <= 1 && ofT >= 0 && ofT <= 1 {
			return s.From.Lerp(s.To, ofS).UpM - t.From.Lerp(t.To, ofT).UpM
		}
	}
	leastM, bestRiseM := math.Inf(1), 0.0
	for _, end := range [...]struct {
		of   geo.Segment
		p    geo.Point
		sign float64
	}{{s, t.From, 1}, {s, t.To, 1}, {t, s.From, -1}, {t, s.To, -1}} {
		if apartM, riseM := nearestFromAbove(end.of, end.p); apartM < leastM {
			leastM = apartM
			bestRiseM = end.sign * riseM
		}
	}
	return bestRiseM
}

// nearestFromAbove returns the level distance from p to s, and how much higher s is there.
func nearestFromAbove(s geo.Segment, p geo.Point) (apartM, riseM float64) {
	along, share := s.To.Sub(s.From).AtHeight(0), 0.0
	if length2 := along.Dot(along); length2 > 0 {
		share = min(1, max(0, p.Sub(s.From).Dot(along)/length2))
	}
	nearest := s.From.Lerp(s.To, share)
	return nearest.GroundDistanceM(p), nearest.UpM - p.UpM
}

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

// enclose returns a capsule that holds every mix of the points with the margins for an error.
func enclose(points []geo.Point, e Error) Capsule {
	c, longest2 := Between(points[0], points[0], 0), 0.0
	for i, p := range points {
		for _, q := range points[:i] {
			if d := p.Sub(q); d.Dot(d) > longest2 {
				c.Spine = geo.Segment{From: q, To: p}
				longest2 = d.Dot(d)
			}
		}
	}
	for _, p := range points {
		if p != c.Spine.From && p != c.Spine.To {
			c.RadiusM = max(c.RadiusM, c.spineDistanceM(p))
		}
	}
	return e.Around(c.Spine, c.RadiusM)
}
