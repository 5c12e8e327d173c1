package airspace

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/dbsd-project/dbsd/geo"
)

const maxCorners = 2000

// Outline is an area typed in the site's frame: a ring of [east, north] corners, or a circle.
type Outline struct {
	Name    string      `key:"name"`
	Ring    [][]float64 `key:"ring" allow:"-1e7..1e7"`
	Center  []float64   `key:"center" count:"2..2" allow:"-1e7..1e7"`
	RadiusM float64     `key:"radius_m" allow:"0..1e7"`
}

// Area checks the outline's shape.
func (o Outline) Area() (geo.Area, error) {
	switch {
	case o.Ring == nil && len(o.Center) == 2 && o.RadiusM > 0:
		return geo.Area{Name: o.Name, Center: geo.Point{EastM: o.Center[0], NorthM: o.Center[1]}, RadiusM: o.RadiusM}, nil
	case o.Ring == nil || o.Center != nil || o.RadiusM != 0:
		return geo.Area{}, errors.New("give either ring, or center and a radius_m above 0")
	}
	corners := make([]geo.Point, len(o.Ring))
	for i, corner := range o.Ring {
		if len(corner) != 2 {
			return geo.Area{}, fmt.Errorf("corner %d of the ring must be [east, north] in metres", i+1)
		}
		corners[i] = geo.Point{EastM: corner[0], NorthM: corner[1]}
	}
	ring, err := tidyRing(corners)
	return geo.Area{Name: o.Name, Ring: ring}, err
}

// OutlineOf inverts Area.
func OutlineOf(a geo.Area) Outline {
	o := Outline{Name: a.Name, RadiusM: a.RadiusM}
	for _, p := range a.Ring {
		o.Ring = append(o.Ring, []float64{p.EastM, p.NorthM})
	}
	if o.Ring == nil {
		o.Center = []float64{a.Center.EastM, a.Center.NorthM}
	}
	return o
}

// tidyRing makes an outline fit for geo.Area: it drops repeated corners, and refuses one that
// crosses itself or encloses nothing, since its inside would be a guess.
func tidyRing(corners []geo.Point) ([]geo.Point, error) {
	const touchingM = 1e-3
	same := func(p, q geo.Point) bool { return p.GroundDistanceM(q) < 10*touchingM }
	ring := slices.CompactFunc(slices.Clone(corners), same)
	for len(ring) > 1 && same(ring[0], ring[len(ring)-1]) {
		ring = ring[:len(ring)-1]
	}
	n := len(ring)
	switch {
	case n < 3:
		return nil, fmt.Errorf("a polygon needs at least 3 different corners, not %d", n)
	case n > maxCorners:
		return nil, fmt.Errorf("the polygon has %d corners and the limit is %d; simplify it", n, maxCorners)
	}
	edge := func(i int) geo.Segment { return geo.Segment{From: ring[i], To: ring[(i+1)%n]} }
	for i := range ring {
		e := edge(i)
		for j := i + 2; j < n && (j+1)%n != i; j++ {
			if e.DistanceM(edge(j)) < touchingM {
				return nil, fmt.Errorf("the outline crosses itself, on the edges after corners %d and %d", i+1, j+1)
			}
		}
	}
	if sizeM2(geo.Area{Ring: ring}) < 1 {
		return nil, errors.New("the polygon encloses no area")
	}
	return ring, nil
}

func sizeM2(a geo.Area) float64 {
	var twice float64
	for i, p := range a.Ring {
		q := a.Ring[(i+1)%len(a.Ring)]
		twice += p.EastM*q.NorthM - q.EastM*p.NorthM
	}
	return math.Abs(twice)/2 + math.Pi*a.RadiusM*a.RadiusM
}
