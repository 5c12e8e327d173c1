package change

import (
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/dbsd-project/dbsd/fleet"
	"github.com/dbsd-project/dbsd/geo"
	"github.com/dbsd-project/dbsd/internal/files/airspace"
)

const (
	maxZones   = 100
	maxCorners = 500
	// maxReachM is how far the site's frame is exact.
	maxReachM = 100e3

	unfencedNote = "The vehicles' own fences do not have an added zone: dbsd keeps drones out, but a pilot or a failsafe does not know of it."
)

// Zone is a no-fly zone on the globe: a circle, or a ring of [lon, lat] corners.
type Zone struct {
	Name    string      `json:"name"`
	LatDeg  *float64    `json:"lat,omitempty"`
	LonDeg  *float64    `json:"lon,omitempty"`
	RadiusM *float64    `json:"radius_m,omitempty"`
	Ring    [][]float64 `json:"ring,omitempty"`
}

type addedZone struct {
	Zone
	area geo.Area
}

func (z Zone) isCircle() bool {
	return z.Ring == nil && z.LatDeg != nil && z.LonDeg != nil && z.RadiusM != nil
}

func (z Zone) shape() string {
	if z.isCircle() {
		return fmt.Sprintf("%g m around %.6f, %.6f", *z.RadiusM, *z.LatDeg, *z.LonDeg)
	}
	return fmt.Sprintf("%d corners", len(z.Ring))
}

// area checks the zone, every point of which must be within rangeM of the site.
func (z Zone) area(site geo.Site, rangeM float64) (geo.Area, error) {
	if err := checkName("a zone's name", z.Name); err != nil {
		return geo.Area{}, err
	}
	switch {
	case z.Ring != nil && z.LatDeg == nil && z.LonDeg == nil && z.RadiusM == nil:
		return z.polygon(site, rangeM)
	case !z.isCircle():
		return geo.Area{}, invalid("give either lat, lon and radius_m, or ring")
	case !(*z.RadiusM >= 1 && *z.RadiusM <= maxReachM):
		return geo.Area{}, invalid("radius_m must be from 1 to %g, not %g", maxReachM, *z.RadiusM)
	}
	center, err := locate(site, *z.LatDeg, *z.LonDeg, rangeM)
	return geo.Area{Name: z.Name, Center: center, RadiusM: *z.RadiusM}, err
}

func (z Zone) polygon(site geo.Site, rangeM float64) (geo.Area, error) {
	if len(z.Ring) > maxCorners {
		return geo.Area{}, invalid("the ring has %d corners, and the limit is %d", len(z.Ring), maxCorners)
	}
	outline := airspace.Outline{Name: z.Name, Ring: [][]float64{}}
	for i, corner := range z.Ring {
		if len(corner) != 2 && len(corner) != 3 { // GeoJSON may add a height, and a zone is closed at all of them
			return geo.Area{}, invalid("corner %d of the ring must be [lon, lat]", i+1)
		}
		at, err := locate(site, corner[1], corner[0], rangeM)
		if err != nil {
			return geo.Area{}, invalid("corner %d of the ring: %w", i+1, err)
		}
		outline.Ring = append(outline.Ring, []float64{at.EastM, at.NorthM})
	}
	area, err := outline.Area(nil)
	if err != nil {
		return area, InvalidError{err}
	}
	return area, nil
}

// Zones returns every no-fly zone: the config's, and then the operator's.
func (s *Set) Zones() []geo.Area { return allZones(s.station, s.zones) }

func allZones(station Station, added []addedZone) []geo.Area {
	zones := slices.Concat(station.Airspace.Zones, station.ReloadedZones)
	for _, z := range added {
		zones = append(zones, z.area)
	}
	return zones
}

func (s *Set) zoneIndex(name string) int {
	return slices.IndexFunc(s.zones, func(z addedZone) bool { return z.Name == name })
}

func named(name string) func(geo.Area) bool { return func(a geo.Area) bool { return a.Name == name } }

func (s *Set) addZone(now time.Duration, z Zone, drones []fleet.DroneStatus) (Reply, error) {
	area, err := z.area(s.station.Site, maxReachM)
	if err != nil {
		return Reply{}, err
	}
	reply := Reply{Text: fmt.Sprintf("Zone %s is closed at every height.", z.Name), Notes: s.zoneNotes(area, drones)}
	i := s.zoneIndex(z.Name)
	switch {
	case i >= 0 && s.zones[i].area.SameShape(area):
		return reply, nil // a repeat, from a sender that had no answer
	case slices.ContainsFunc(s.Zones(), named(z.Name)):
		return Reply{}, refuse("there is a zone named %s already; give this one another name", z.Name)
	case len(s.zones) >= maxZones:
		return Reply{}, refuse("%d zones have been added, which is the limit; remove one first", maxZones)
	}
	notes, err := s.replaceZones(now, append(slices.Clip(s.zones), addedZone{z, area}))
	reply.Notes = append(reply.Notes, notes...)
	return reply, err
}

func (s *Set) zoneNotes(area geo.Area, drones []fleet.DroneStatus) []string {
	notes := []string{unfencedNote}
	if !overlap(area, s.station.Airspace.Boundary) {
		notes = append(notes, "It lies wholly outside the boundary, where no drone flies. Check its place.")
	}
	for _, d := range drones {
		if d.Airborne && d.Position != nil && area.DepthM(*d.Position) > 0 {
			notes = append(notes, insideNote(d))
		}
		if d.Pad != nil && area.DepthM(*d.Pad) > 0 {
			notes = append(notes, fmt.Sprintf("It covers the pad of %s.", d.ID))
		}
	}
	return notes
}

func insideNote(d fleet.DroneStatus) string {
	if d.State == fleet.Flying || d.State == fleet.Holding || d.State == fleet.Returning {
		return fmt.Sprintf("%s is in it now. Watch it leave.", d.ID)
	}
	return fmt.Sprintf("%s is in it now, and is %s: do not count on it to leave.", d.ID, d.State)
}

func overlap(a, b geo.Area) bool {
	if len(a.Ring) == 0 {
		return b.DepthM(a.Center) > -a.RadiusM
	}
	if len(b.Ring) == 0 {
		return overlap(b, a)
	}
	aroundB := geo.Airspace{Boundary: geo.Area{RadiusM: math.Inf(1)}, Zones: []geo.Area{b}}
	for i, corner := range a.Ring {
		if aroundB.PathClearanceM(geo.Segment{From: corner, To: a.Ring[(i+1)%len(a.Ring)]}) <= 0 {
			return true
		}
	}
	return a.DepthM(b.Ring[0]) > 0
}

func (s *Set) removeZone(now time.Duration, name string) (Reply, error) {
	i := s.zoneIndex(name)
	switch {
	case i >= 0:
	case slices.ContainsFunc(s.station.Airspace.Zones, named(name)):
		return Reply{}, refuse("%s is a zone of the config, and so part of the vehicles' own fences, which would stop a drone that was sent there; "+
			"take it out of the config, restart dbsd, and provision the drones", shown(name))
	case slices.ContainsFunc(s.station.ReloadedZones, named(name)):
		return Reply{}, refuse("%s is a zone of the config, which would bring it back; take it out of the config, and reload", shown(name))
	default:
		return Reply{}, unknown("no zone is named %s", shown(name))
	}
	reply := Reply{Text: fmt.Sprintf("Zone %s is removed.", name)}
	notes, err := s.replaceZones(now, slices.Delete(slices.Clone(s.zones), i, i+1))
	if slices.ContainsFunc(s.Zones(), named(name)) {
		notes = append(notes, "The config has a zone of the same name, which stays.")
	}
	reply.Notes = notes
	return reply, err
}

// replaceZones returns what that did to the pins.
func (s *Set) replaceZones(now time.Duration, zones []addedZone) (notes []string, err error) {
	if err := s.fleet.SetZones(allZones(s.station, zones)); err != nil {
		return nil, refuse("%v", err)
	}
	s.zones = zones
	return s.reviewPins(now, 0), nil
}
