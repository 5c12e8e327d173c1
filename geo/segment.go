package geo

// Segment is the straight line between two points, which may coincide.
type Segment struct {
	From, To Point
}

// Nearest returns the point of s that is closest to p.
func (s Segment) Nearest(p Point) Point {
	along := s.To.Sub(s.From)
	length2 := along.Dot(along)
	if length2 == 0 {
		return s.From
	}
	return s.From.Lerp(s.To, min(1, max(0, p.Sub(s.From).Dot(along)/length2)))
}

// DistanceM returns the smallest distance between any point of s and any point of t.
func (s Segment) DistanceM(t Segment) float64 {
	// The minimum is at an end of one segment, or where the two lines pass closest.
	best := min(s.gapM(t.From), s.gapM(t.To), t.gapM(s.From), t.gapM(s.To))
	u, v, w := s.To.Sub(s.From), t.To.Sub(t.From), s.From.Sub(t.From)
	uv, vv := u.Dot(v), v.Dot(v)
	if det := u.Dot(u)*vv - uv*uv; det > 0 {
		if share := (uv*v.Dot(w) - vv*u.Dot(w)) / det; share > 0 && share < 1 {
			best = min(best, t.gapM(s.From.Lerp(s.To, share)))
		}
	}
	return best
}

func (s Segment) gapM(p Point) float64 { return s.Nearest(p).DistanceM(p) }

func (s Segment) flat() Segment { return Segment{s.From.AtHeight(0), s.To.AtHeight(0)} }
