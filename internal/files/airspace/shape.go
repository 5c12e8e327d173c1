package airspace

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/dbsd-project/dbsd/geo"
	"github.com/dbsd-project/dbsd/internal/files/document"
	"github.com/dbsd-project/dbsd/internal/files/feature"
)

// shape is one part of a feature, before it is known which is the boundary.
type shape struct {
	name string
	marking
	// outline is a circle's centre if there is a radius, and else its corners.
	outline []geo.Position
	radiusM float64
	holes   [][]geo.Position
	// noArea says why a point or a line cannot be closed.
	noArea error
	// floorM and ceilingM count for a boundary, and limits for a zone.
	floorM, ceilingM float64
	limits           limits
}

// gather makes shapes of the features.
func (r *reader) gather(collection feature.Collection, fileName string) error {
	for i, f := range collection.Features {
		mark := marking{role: noFly, reason: "it is in a file of zones"}
		var err error
		if !r.zonesOnly {
			mark, err = markingOf(f, collection, fileName)
		}
		if err == nil {
			err = r.addFeature(f, f.Label(i), mark)
		}
		if err != nil {
			return fmt.Errorf("%s: %w", document.Quote(f.Label(i)), err)
		}
	}
	if len(r.shapes) == 0 {
		return errors.New("no polygon or circle in the file")
	}
	return nil
}

func (r *reader) addFeature(f feature.Feature, name string, mark marking) error {
	floorM, floorErr := heightM(f.Attributes, "floor_m", math.Inf(-1))
	ceilingM, ceilingErr := heightM(f.Attributes, "ceiling_m", math.Inf(1))
	if err := cmp.Or(floorErr, ceilingErr); err != nil {
		return err
	}
	var shapes []shape
	var points []shape
	for _, part := range f.Parts {
		s := shape{name: name, marking: mark, floorM: floorM, ceilingM: ceilingM, limits: limitsOf(f, part)}
		if err := s.takeGeometry(f, part); err != nil {
			return err
		}
		if part.Kind == feature.Point && s.noArea != nil {
			points = append(points, s)
		} else {
			shapes = append(shapes, s)
		}
	}
	switch {
	case mark.role == unmarked && (points != nil || shapes == nil):
		r.notes.tally(name, "%s has no area and is left out; a point becomes a circle with the property radius_m",
			"%s have no area and are left out; a point becomes a circle with the property radius_m")
	case shapes == nil && points == nil:
		return fmt.Errorf("it has no outline, though %s", mark.reason)
	default:
		// KML sets the label of an area at a point inside it.
		isLabel := func(point shape) bool {
			at := point.area(r.Site, outward).Ring[0]
			return slices.ContainsFunc(shapes, func(s shape) bool { return s.noArea == nil && boxOf(s.area(r.Site, outward)).holds(at) })
		}
		if len(points) == 1 && isLabel(points[0]) {
			points = nil
		}
		shapes = append(shapes, points...)
	}
	for i, s := range shapes {
		if len(shapes) > 1 {
			s.name = fmt.Sprintf("%s, part %d", name, i+1)
		}
		r.shapes = append(r.shapes, s)
	}
	return nil
}

func (s *shape) takeGeometry(f feature.Feature, part feature.Part) (err error) {
	const closingM = 1
	s.outline = part.Rings[0]
	s.holes = part.Rings[1:]
	first, last := s.outline[0], s.outline[len(s.outline)-1]
	encloses := true
	switch part.Kind {
	case feature.Point:
		s.radiusM, err = radiusM(f.Attributes, part.Attributes)
		encloses = s.radiusM > 0
	case feature.Line:
		encloses = len(s.outline) > 3 && geo.Site(first).ToLocal(last).NormM() <= closingM
		if encloses {
			s.outline = s.outline[:len(s.outline)-1]
		}
	}
	if !encloses {
		s.noArea = fmt.Errorf("a geometry of type %q encloses no area; draw a Polygon, end a line where it begins, "+
			"or give a Point the property radius_m", part.Kind)
	}
	return err
}

// side is where an edge is drawn when its course is in doubt.
type side float64

const (
	outward side = 1
	inward  side = -1
)

// area returns the shape in the site's frame, with its ring as drawn. A long edge may be meant as the
// shortest line or, as in GeoJSON, as straight in degrees. It takes the course that lies to the safe side.
func (s shape) area(site geo.Site, safe side) geo.Area {
	const longM, toleranceM, mostPieces = 1000, 0.25, 100
	local := func(p geo.Position) geo.Point { return site.ToLocal(p).AtHeight(0) }
	if s.radiusM > 0 {
		return geo.Area{Name: s.name, Center: local(s.outline[0]), RadiusM: s.radiusM}
	}
	corners := make([]geo.Point, len(s.outline))
	for i, p := range s.outline {
		corners[i] = local(p)
	}
	// Outward is to the right of a ring that turns left.
	right := float64(safe) * math.Copysign(1, signedSizeM2(corners))
	ring := make([]geo.Point, 0, len(corners))
	for i, from := range corners {
		ring = append(ring, from)
		next := (i + 1) % len(corners)
		edge := corners[next].Sub(from)
		if edge.NormM() < longM {
			continue
		}
		a, b := s.outline[i], s.outline[next]
		inDegrees := func(share float64) geo.Point {
			return local(geo.Position{LatDeg: a.LatDeg + share*(b.LatDeg-a.LatDeg), LonDeg: a.LonDeg + share*math.Remainder(b.LonDeg-a.LonDeg, 360)})
		}
		bulgeM := right * cross(inDegrees(0.5).Sub(from), edge) / edge.NormM()
		if bulgeM < 4*toleranceM {
			continue
		}
		pieces := min(mostPieces, math.Ceil(math.Sqrt(bulgeM/toleranceM)))
		for piece := 1.0; piece < pieces; piece++ {
			ring = append(ring, inDegrees(piece/pieces))
		}
	}
	return geo.Area{Name: s.name, Ring: ring}
}

// isRemote reports a shape on the far side of the earth, which the site's frame would turn inside out.
func (s shape) isRemote(site geo.Site) bool {
	const quarterTurnM = 10000e3
	return !slices.ContainsFunc(s.outline, func(p geo.Position) bool { return site.ToLocal(p).NormM() < quarterTurnM })
}

// spansTheGlobe reports a shape around the site, such as a mask of the world, that no flat frame can hold.
func (s shape) spansTheGlobe(site geo.Site) bool {
	const mostDeg = 60
	var inDegrees geo.Area
	for _, p := range s.outline {
		inDegrees.Ring = append(inDegrees.Ring, geo.Point{EastM: p.LonDeg, NorthM: p.LatDeg})
	}
	b := boxOf(inDegrees)
	size := b.high.Sub(b.low)
	return min(size.EastM, size.NorthM) > mostDeg && b.holds(geo.Point{EastM: site.LonDeg, NorthM: site.LatDeg})
}

// fault returns what is wrong with the shape as it was drawn.
func (s shape) fault(site geo.Site) error {
	if s.noArea != nil || s.radiusM > 0 {
		return s.noArea
	}
	_, err := tidyRing(s.area(site, inward).Ring)
	return err
}

func heightM(attributes feature.Attributes, key string, absentM float64) (float64, error) {
	if attributes[key] == "" {
		return absentM, nil
	}
	return number(key, attributes[key])
}

func number(what, text string) (float64, error) {
	value, ok := document.Number(text)
	if !ok {
		return 0, fmt.Errorf("%s must be a number with a decimal point, not %s", what, document.Quote(text))
	}
	return value, nil
}
