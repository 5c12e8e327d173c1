package airspace

import (
	"errors"
	"fmt"
	"slices"

	"github.com/dbsd-project/dbsd/geo"
	"github.com/dbsd-project/dbsd/internal/files/document"
)

const (
	// A zone of more than clipCorners is cut off clipMarginM outside the box around the boundary.
	clipCorners = 64
	clipMarginM = 200
	// unknownReachM is how far a zone may be thought to reach from a point or line that stands for it.
	unknownReachM = 20e3
)

// takeZones closes every shape that may reach into the box around the boundary.
func (r *reader) takeZones(boundary geo.Area) error {
	near := boxOf(boundary)
	for _, s := range r.shapes {
		if err := r.takeZone(s, near); err != nil {
			return fmt.Errorf("%s: %w", document.Quote(s.name), err)
		}
	}
	corners := 0
	for _, zone := range r.result.Zones {
		corners += len(zone.Ring)
	}
	if zones := len(r.result.Zones); zones > maxZones || corners > maxZoneCorners {
		return fmt.Errorf("%d zones with %d corners lie at the boundary or inside it, and the limits are %d and %d; "+
			"fly in a smaller area, or simplify the zones", zones, corners, maxZones, maxZoneCorners)
	}
	return nil
}

func (r *reader) takeZone(s shape, near box) error {
	area := s.area(r.Site, outward)
	var parts []geo.Area
	var err error
	switch {
	case s.spansTheGlobe(r.Site):
		return errors.New("it spans much of the earth, so its inside is unclear; cut it down to the region")
	case s.noArea != nil && boxOf(area).overlaps(near.grown(unknownReachM)):
		return s.noArea
	case !boxOf(area).overlaps(near) || s.isRemote(r.Site):
		if r.isSwapped(s, near) {
			return fmt.Errorf("its latitudes and longitudes seem to be swapped; %s", swapHint)
		}
	case r.CeilingKnown && s.limits.isOverhead(r.Site.AltMSLM+r.result.CeilingM):
		r.notes.tally(s.name, "the zone %s begins far above the ceiling and is left out", "the zones %s begin far above the ceiling and are left out")
		return nil
	default:
		parts, err = nearParts(area, near)
	}
	if err != nil {
		return err
	}
	if parts == nil {
		r.notes.tally(s.name, "the zone %s lies outside the boundary and is left out", "the zones %s lie outside the boundary and are left out")
		return nil
	}
	r.result.Zones = append(r.result.Zones, parts...)
	if len(s.holes) > 0 {
		r.notes.tally(s.name, "the holes in the zone %s are closed too", "the holes in the zones %s are closed too")
	}
	if s.limits.hasHeights {
		r.notes.tally(s.name, "the zone %s is closed at every height, whatever limits it gives", "the zones %s are closed at every height, whatever limits they give")
	}
	if s.limits.hasTimes {
		r.notes.tally(s.name, "the zone %s is closed at all times, whatever dates it gives", "the zones %s are closed at all times, whatever dates they give")
	}
	return nil
}

// isSwapped reports a zone that is far away as written, and near if its coordinates change places.
func (r *reader) isSwapped(s shape, near box) bool {
	if r.Site.ToLocal(s.outline[0]).NormM() < maxReachM {
		return false
	}
	s.outline = slices.Clone(s.outline)
	for i, p := range s.outline {
		if p.LonDeg < -90 || p.LonDeg > 90 {
			return false
		}
		s.outline[i] = geo.Position{LatDeg: p.LonDeg, LonDeg: p.LatDeg}
	}
	return boxOf(s.area(r.Site, outward)).overlaps(near) && !s.isRemote(r.Site)
}

// nearParts returns a zone whole, or if it is detailed or faulty, those of its parts that are near.
func nearParts(zone geo.Area, near box) ([]geo.Area, error) {
	if zone.Ring == nil {
		return []geo.Area{zone}, nil
	}
	window := near.grown(clipMarginM)
	inside := !slices.ContainsFunc(zone.Ring, func(p geo.Point) bool { return !window.holds(p) })
	if inside || len(zone.Ring) <= clipCorners {
		ring, err := tidyRing(zone.Ring)
		if err == nil {
			return []geo.Area{{Name: zone.Name, Ring: ring}}, nil
		}
		if inside {
			return nil, err
		}
	}
	rings, err := clip(zone.Ring, window)
	if err != nil {
		return nil, err
	}
	var parts []geo.Area
	for _, ring := range rings {
		if !boxOf(geo.Area{Ring: ring}).overlaps(near) {
			continue
		}
		ring, err = tidyRing(ring)
		if err != nil {
			return nil, fmt.Errorf("in its part near the boundary, %w", err)
		}
		parts = append(parts, geo.Area{Name: zone.Name, Ring: ring})
	}
	return parts, nil
}
