package airspace

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/dbsd-project/dbsd/geo"
)

const (
	maxCorners = 2000
	touchingM  = 1e-3
)

// tidyRing makes an outline fit for geo.Area: it drops repeated corners, and refuses one that
// crosses itself or encloses nothing, since its inside would be a guess.
func tidyRing(corners []geo.Point) ([]geo.Point, error) {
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
	boxes := make([]box, n)
	for i := range boxes {
		boxes[i] = boxOf(geo.Area{Ring: []geo.Point{edge(i).From, edge(i).To}}).grown(touchingM)
	}
	for i := range ring {
		for j := i + 2; j < n && (i > 0 || j < n-1); j++ {
			if boxes[i].overlaps(boxes[j]) && edge(i).DistanceM(edge(j)) < touchingM {
				return nil, fmt.Errorf("the outline crosses itself, on the edges after corners %d and %d", i+1, j+1)
			}
		}
	}
	if sizeM2(geo.Area{Ring: ring}) < 1 {
		return nil, errors.New("the polygon encloses no area")
	}
	return ring, nil
}

func sizeM2(a geo.Area) float64 { return math.Abs(signedSizeM2(a.Ring)) + math.Pi*a.RadiusM*a.RadiusM }

// signedSizeM2 is positive for a ring that turns left.
func signedSizeM2(ring []geo.Point) float64 {
	var twice float64
	for i, p := range ring {
		twice += cross(p, ring[(i+1)%len(ring)])
	}
	return twice / 2
}

// cross is positive if q points to the left of p.
func cross(p, q geo.Point) float64 { return p.EastM*q.NorthM - q.EastM*p.NorthM }
