package airspace

import (
	"errors"
	"fmt"
	"math"

	"github.com/dbsd-project/dbsd/geo"
)

// Outline is a typed area: a ring of [east, north] corners in the site's frame, or a circle about a
// centre in that frame or at a latitude and longitude.
type Outline struct {
	Name    string      `key:"name"`
	Ring    [][]float64 `key:"ring" allow:"-1e7..1e7"`
	Center  []float64   `key:"center" count:"2..2" allow:"-1e7..1e7"`
	RadiusM float64     `key:"radius_m" allow:"0..1e7"`
	LatDeg  *float64    `key:"lat" allow:"-90..90"`
	LonDeg  *float64    `key:"lon" allow:"-180..180"`
}

// Area checks the outline's shape. The site may be nil if it is not known.
func (o Outline) Area(site *geo.Site) (geo.Area, error) {
	onEarth := o.LatDeg != nil || o.LonDeg != nil
	switch {
	case o.Ring != nil && o.Center == nil && !onEarth && o.RadiusM == 0:
		return o.polygon(site)
	case o.Ring == nil && len(o.Center) == 2 && !onEarth && o.RadiusM > 0:
		return geo.Area{Name: o.Name, Center: geo.Point{EastM: o.Center[0], NorthM: o.Center[1]}, RadiusM: o.RadiusM}, nil
	case o.Ring != nil || o.Center != nil || o.LatDeg == nil || o.LonDeg == nil || !(o.RadiusM > 0):
		return geo.Area{}, errors.New("give either ring, or a radius_m above 0 with center or with lat and lon")
	case site == nil:
		return geo.Area{}, errors.New("lat and lon need the site's own; give site")
	}
	center := site.ToLocal(geo.Position{LatDeg: *o.LatDeg, LonDeg: *o.LonDeg}).AtHeight(0)
	if center.NormM()-o.RadiusM > maxReachM {
		return geo.Area{}, fmt.Errorf("lat %g, lon %g is %.0f km from the site; check their signs, and that they are not swapped",
			*o.LatDeg, *o.LonDeg, center.NormM()/1000)
	}
	return geo.Area{Name: o.Name, Center: center, RadiusM: o.RadiusM}, nil
}

func (o Outline) polygon(site *geo.Site) (geo.Area, error) {
	corners := make([]geo.Point, len(o.Ring))
	for i, corner := range o.Ring {
		if len(corner) != 2 {
			return geo.Area{}, fmt.Errorf("corner %d of the ring must be [east, north] in metres", i+1)
		}
		corners[i] = geo.Point{EastM: corner[0], NorthM: corner[1]}
	}
	ring, err := tidyRing(corners)
	if doubt := o.Doubt(site); err != nil && doubt != "" {
		err = errors.New(doubt)
	}
	return geo.Area{Name: o.Name, Ring: ring}, err
}

// Doubt returns a warning if the outline's metres look like degrees near the site, and else "".
func (o Outline) Doubt(site *geo.Site) string {
	isDegrees := func(pair []float64) bool {
		nearSite := func(latDeg, lonDeg float64) bool {
			return math.Abs(latDeg-site.LatDeg) < 1 && math.Abs(lonDeg-site.LonDeg) < 1
		}
		return site != nil && len(pair) == 2 && (nearSite(pair[0], pair[1]) || nearSite(pair[1], pair[0]))
	}
	if isDegrees(o.Center) {
		return fmt.Sprintf("center [%g, %g] looks like degrees, but is read as metres east and north of the site; "+
			"for degrees, give lat and lon instead", o.Center[0], o.Center[1])
	}
	for _, corner := range o.Ring {
		if !isDegrees(corner) {
			return ""
		}
	}
	if len(o.Ring) == 0 {
		return ""
	}
	return "the ring looks like degrees, but is read as metres east and north of the site; draw it in a GeoJSON or KML file instead"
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
