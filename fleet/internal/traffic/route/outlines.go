package route

import (
	"github.com/dbsd-project/dbsd/fleet/internal/gate"
	"github.com/dbsd-project/dbsd/geo"
)

// outlines is an airspace with a circle around each zone, so that a question about one place looks at the
// corners of only the zones near it. The answers are those of the whole airspace.
type outlines struct {
	airspace geo.Airspace
	around   []circle
	// verticesPerLine is about how many vertices blocking looks at, and farVertices how many it spares.
	verticesPerLine, farVertices int
}

type circle struct{ eastM, northM, radiusM float64 }

func newOutlines(a geo.Airspace) outlines {
	const roundingM, nearVertices = 0.01, 100
	o := outlines{airspace: a}
	all, largest := 0, 0
	for _, zone := range a.Zones {
		all += len(zone.Ring) + 1
		largest = max(largest, len(zone.Ring)+1)
		low, high := geo.Airspace{Boundary: zone}.Bounds()
		center := low.Lerp(high, 0.5)
		o.around = append(o.around, circle{center.EastM, center.NorthM, center.GroundDistanceM(high) + roundingM})
	}
	o.verticesPerLine = len(a.Boundary.Ring) + min(all, largest+nearVertices)
	o.farVertices = len(a.Boundary.Ring) + all - o.verticesPerLine
	return o
}

// clears reports whether p is at least clearM from all forbidden ground.
func (o outlines) clears(p geo.Point, clearM float64) bool {
	for i, c := range o.around {
		eastM, northM, reachM := p.EastM-c.eastM, p.NorthM-c.northM, c.radiusM+clearM
		if eastM*eastM+northM*northM < reachM*reachM && -o.airspace.Zones[i].DepthM(p) < clearM {
			return false
		}
	}
	return o.airspace.Boundary.DepthM(p) >= clearM
}

// blocking returns the index of the first gate.EdgeOf that way comes within clearM of, or -1.
// With mayLeave, one that the way only leads away from does not count.
func (o outlines) blocking(way geo.Segment, clearM float64, mayLeave bool) int {
	flat := geo.Segment{From: way.From.AtHeight(0), To: way.To.AtHeight(0)}
	for i := range gate.Edges(o.airspace) {
		if i > 0 && !o.around[i-1].reaches(flat, clearM) {
			continue
		}
		if e := gate.EdgeOf(o.airspace, i); e.PathClearanceM(way) < clearM && (!mayLeave || !e.LeftBy(way, clearM)) {
			return i
		}
	}
	return -1
}

func (c circle) reaches(flat geo.Segment, withinM float64) bool {
	center := geo.Point{EastM: c.eastM, NorthM: c.northM}
	return flat.Nearest(center).DistanceM(center) < c.radiusM+withinM
}
