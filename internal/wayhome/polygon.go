package wayhome

import (
	"cmp"
	"math"
	"slices"

	"github.com/dbsd-project/dbsd/geo"
)

// vertex is a place seen from above.
type vertex struct{ east, north float64 }

func flat(p geo.Point) vertex { return vertex{p.EastM, p.NorthM} }

func (v vertex) point() geo.Point { return geo.Point{EastM: v.east, NorthM: v.north} }

func (v vertex) sub(w vertex) vertex { return vertex{v.east - w.east, v.north - w.north} }

func (v vertex) dot(w vertex) float64 { return v.east*w.east + v.north*w.north }

func (v vertex) along(direction vertex, share float64) vertex {
	return vertex{v.east + share*direction.east, v.north + share*direction.north}
}

// turn is positive if c lies left of the line from a to b.
func turn(a, b, c vertex) float64 {
	return (b.east-a.east)*(c.north-a.north) - (b.north-a.north)*(c.east-a.east)
}

// polygon is convex and runs anticlockwise. It may be a segment, a point or empty.
type polygon []vertex

// hull returns the convex hull in p's memory, by Andrew's monotone chain. It reorders points.
func (p polygon) hull(points []vertex) polygon {
	slices.SortFunc(points, func(a, b vertex) int { return cmp.Or(cmp.Compare(a.east, b.east), cmp.Compare(a.north, b.north)) })
	p = p[:0]
	if len(points) < 3 {
		return append(p, points...)
	}
	for _, v := range points {
		p = p.extend(v, 1)
	}
	lower := len(p)
	for _, v := range slices.Backward(points[:len(points)-1]) {
		p = p.extend(v, lower)
	}
	return p[:len(p)-1]
}

// extend adds a vertex to a chain, and drops those after the first keep at which it no longer turns left.
func (p polygon) extend(v vertex, keep int) polygon {
	for len(p) > keep && turn(p[len(p)-2], p[len(p)-1], v) <= 0 {
		p = p[:len(p)-1]
	}
	return append(p, v)
}

// edges counts a segment or a point as one edge.
func (p polygon) edges() int {
	if len(p) == 2 {
		return 1
	}
	return len(p)
}

func (p polygon) edge(i int) (from, to vertex) {
	if i == len(p)-1 {
		return p[i], p[0]
	}
	return p[i], p[i+1]
}

// encloses reports whether v lies strictly inside.
func (p polygon) encloses(v vertex) bool {
	for i := range p {
		if from, to := p.edge(i); turn(from, to, v) <= 0 {
			return false
		}
	}
	return len(p) > 2
}

// distanceM is zero for polygons that overlap. Neither may be empty.
func (p polygon) distanceM(q polygon) float64 {
	if p.encloses(q[0]) || q.encloses(p[0]) {
		return 0
	}
	least2 := math.Inf(1)
	for i := range p.edges() {
		a, b := p.edge(i)
		for k := range q.edges() {
			c, d := q.edge(k)
			if turn(a, b, c)*turn(a, b, d) < 0 && turn(c, d, a)*turn(c, d, b) < 0 {
				return 0
			}
		}
		least2 = q.nearestTo(a, b, least2)
	}
	for k := range q.edges() {
		c, d := q.edge(k)
		least2 = p.nearestTo(c, d, least2)
	}
	return math.Sqrt(least2)
}

// nearestTo lowers least2 to the squared distance of any vertex from the segment from a to b.
func (p polygon) nearestTo(a, b vertex, least2 float64) float64 {
	direction := b.sub(a)
	length2 := direction.dot(direction)
	for _, v := range p {
		off := v.sub(a)
		if ahead := off.dot(direction); ahead >= length2 {
			off = v.sub(b)
		} else if ahead > 0 {
			off = off.along(direction, -ahead/length2)
		}
		if off2 := off.dot(off); off2 < least2 {
			least2 = off2
		}
	}
	return least2
}

// beyond adds the corners of the polygon's part that lies outside a circle.
func (p polygon) beyond(points []vertex, centre vertex, radiusM float64) []vertex {
	for _, v := range p {
		if off := v.sub(centre); off.dot(off) >= radiusM*radiusM {
			points = append(points, v)
		}
	}
	for i := range p.edges() {
		from, to := p.edge(i)
		direction, off := to.sub(from), from.sub(centre)
		a, b, c := direction.dot(direction), off.dot(direction), off.dot(off)-radiusM*radiusM
		if a == 0 || b*b <= a*c {
			continue
		}
		root := math.Sqrt(b*b - a*c)
		for _, share := range [...]float64{(-b - root) / a, (-b + root) / a} {
			if share > 0 && share < 1 {
				points = append(points, from.along(direction, share))
			}
		}
	}
	return points
}
