// Package fence fits an airspace into the few points that a vehicle's fence can hold. It errs on the safe
// side: the boundary only shrinks, and zones only grow.
package fence

import (
	"math"
	"slices"

	"github.com/dbsd-project/dbsd/geo"
)

const (
	// The tolerance starts at firstToleranceM and grows by toleranceGrowth, until the points fit.
	firstToleranceM = 0.02
	toleranceGrowth = 1.15
	// Ground within nearSiteM of the site, where the pads are, counts nearSiteWeight times.
	nearSiteM      = 100.0
	nearSiteWeight = 10.0
)

// Fence is an airspace that allows nothing which the original forbids.
type Fence struct {
	Airspace geo.Airspace
	// ExtraM bounds how far it reaches into ground that the original allows.
	ExtraM float64
}

// Points counts the corners of an airspace. A circle is one.
func Points(a geo.Airspace) int {
	n := max(1, len(a.Boundary.Ring))
	for _, zone := range a.Zones {
		n += max(1, len(zone.Ring))
	}
	return n
}

// Fit returns the airspace itself if it has at most limit points, which must be 4 or more. Otherwise it
// gives up the least ground first, until it has.
func Fit(a geo.Airspace, limit int) Fence {
	if Points(a) <= limit {
		return Fence{Airspace: a}
	}
	f := fitting{shapes: []*shape{newShape(a.Boundary, true)}}
	for _, zone := range a.Zones {
		if overlaps(zone, a.Boundary) {
			f.shapes = append(f.shapes, newShape(zone, false))
		}
	}
	for toleranceM := firstToleranceM; f.points() > limit && !math.IsInf(toleranceM, 1); toleranceM *= toleranceGrowth {
		f.simplify(toleranceM, limit)
	}
	result := Fence{Airspace: geo.Airspace{Boundary: f.shapes[0].area(), FloorM: a.FloorM, CeilingM: a.CeilingM}}
	for i, s := range f.shapes {
		result.ExtraM = max(result.ExtraM, s.extraM())
		if i > 0 {
			result.Airspace.Zones = append(result.Airspace.Zones, s.area())
		}
	}
	return result
}

// overlaps is false only for a zone that lies wholly outside the boundary.
func overlaps(zone, boundary geo.Area) bool {
	if len(zone.Ring) == 0 {
		return boundary.DepthM(zone.Center) > -zone.RadiusM
	}
	if len(boundary.Ring) == 0 {
		return overlaps(boundary, zone)
	}
	if zone.DepthM(boundary.Ring[0]) >= 0 || boundary.DepthM(zone.Ring[0]) >= 0 {
		return true
	}
	around := geo.Airspace{Boundary: geo.Area{RadiusM: math.Inf(1)}, Zones: []geo.Area{boundary}}
	for i, from := range zone.Ring {
		if around.PathClearanceM(geo.Segment{From: from, To: zone.Ring[(i+1)%len(zone.Ring)]}) <= 0 {
			return true
		}
	}
	return false
}

// fitting holds the boundary first, and then the zones.
type fitting struct{ shapes []*shape }

func (f *fitting) points() (n int) {
	for _, s := range f.shapes {
		n += s.points()
	}
	return n
}

func (f *fitting) simplify(toleranceM float64, limit int) {
	excess := f.points() - limit
	for _, s := range f.shapes {
		excess -= s.cutCorners(toleranceM, excess)
		if excess > 0 {
			excess -= s.round(toleranceM)
		}
	}
	for i := 1; i < len(f.shapes); i++ {
		for j := len(f.shapes) - 1; j > i && excess > 0; j-- {
			merged := f.shapes[i].absorb(f.shapes[j], toleranceM)
			if merged {
				f.shapes = slices.Delete(f.shapes, j, j+1)
				excess--
			}
		}
	}
}

// affordable weighs a loss of ground against the tolerance.
func affordable(extraM, fromSiteM, toleranceM float64) bool {
	if fromSiteM < nearSiteM {
		extraM *= nearSiteWeight
	}
	return extraM <= toleranceM
}
