package airspace

import (
	"cmp"
	"errors"
	"fmt"
	"strings"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/project"

	"github.com/dbsd-project/dbsd/geo"
	"github.com/dbsd-project/dbsd/internal/files/document"
)

var roles = map[string]role{
	"boundary": boundary, "inclusion": boundary,
	"nofly": noFly, "noflyzone": noFly, "nfz": noFly, "zone": noFly, "exclusion": noFly, "keepout": noFly,
}

func (r *reader) geoJSON(root node) error {
	if err := r.referenceSystem(root.get("crs")); err != nil {
		return err
	}
	features := []node{root}
	if root.get("type").word() == "featurecollection" {
		var err error
		features, err = root.get("features").items("features")
		if err != nil {
			return err
		}
	}
	for i, feature := range features {
		properties := feature.get("properties")
		name := cmp.Or(properties.get("name").text(), fmt.Sprintf("feature %d", i+1))
		if feature.get("type").word() == "feature" {
			feature = feature.get("geometry")
		}
		if err := r.feature(name, properties, feature); err != nil {
			return fmt.Errorf("%s: %w", document.Quote(name), err)
		}
	}
	return nil
}

// referenceSystem reads the crs member that QGIS writes.
func (r *reader) referenceSystem(crs node) error {
	name := cmp.Or(crs.get("properties").get("name").text(), crs.get("properties").get("code").text(), crs.text())
	switch strings.ToLower(name[strings.LastIndexAny(name, ":/")+1:]) {
	case "", "crs84", "crs84h", "4326", "4979":
		return nil
	case "3857", "900913":
		r.mercator = true
		return nil
	}
	return fmt.Errorf("the crs is %s; export the layer in WGS 84 (EPSG:4326)", document.Quote(name))
}

func (r *reader) feature(name string, properties, geometry node) (err error) {
	s := shape{Area: geo.Area{Name: name}}
	squash := strings.NewReplacer("-", "", "_", "", " ", "")
	for _, key := range []string{"role", "type", "kind", "name"} {
		word := squash.Replace(properties.get(key).word())
		s.role = cmp.Or(s.role, roles[word])
		if key == "role" && word != "" && s.role == unmarked {
			return fmt.Errorf("the role must be boundary or no-fly, not %s", document.Quote(properties.get(key).text()))
		}
	}
	s.floorM, err = height(properties, "floor_m")
	if err != nil {
		return err
	}
	s.ceilingM, err = height(properties, "ceiling_m")
	if err != nil {
		return err
	}
	radius := properties.get("radius_m")
	if radius.text() == "" {
		radius = properties.get("radius")
	}
	return r.geometry(s, radius, geometry)
}

func height(properties node, key string) (*float64, error) {
	// A table of attributes gives every feature every key, mostly empty.
	if properties.get(key).text() == "" {
		return nil, nil
	}
	heightM, err := properties.get(key).number(key)
	return &heightM, err
}

func (r *reader) geometry(s shape, radius, geometry node) (err error) {
	coordinates := geometry.get("coordinates")
	switch kind := geometry.get("type").word(); {
	case kind == "polygon":
		return r.rings(s, coordinates)
	case kind == "multipolygon":
		return eachPart(s, coordinates, r.rings)
	case kind == "geometrycollection":
		return eachPart(s, geometry.get("geometries"), func(s shape, part node) error { return r.geometry(s, radius, part) })
	case kind == "point" && radius.text() != "":
		s.Area, err = circle(s.Name, coordinates, radius, r.lonLat)
		if err != nil {
			return err
		}
		return r.add(s)
	case s.role == unmarked && (kind == "point" || kind == "multipoint" || geometry.tree == nil):
		r.note("%s has no area and is left out; a point becomes a circle with the property radius_m", document.Quote(s.Name))
		return nil
	}
	return fmt.Errorf("a geometry of type %s encloses no area; draw a Polygon, or give a Point the property radius_m",
		document.Quote(geometry.get("type").text()))
}

func eachPart(s shape, list node, read func(shape, node) error) error {
	parts, err := list.items("its parts")
	if err == nil && len(parts) == 0 {
		return errors.New("it has no parts")
	}
	for i := 0; err == nil && i < len(parts); i++ {
		part := s
		if len(parts) > 1 {
			part.Name = fmt.Sprintf("%s, part %d", s.Name, i+1)
		}
		err = read(part, parts[i])
	}
	return err
}

func (r *reader) rings(s shape, coordinates node) error {
	rings, err := coordinates.items("coordinates")
	if err != nil || len(rings) == 0 || len(rings) > maxShapes {
		return fmt.Errorf("a Polygon's coordinates must be a list of 1 to %d rings", maxShapes)
	}
	s.Area, err = r.polygon(s.Name, rings[0], r.lonLat)
	if err != nil {
		return err
	}
	for i, ring := range rings[1:] {
		hole, err := r.polygon(fmt.Sprintf("%s, hole %d", s.Name, i+1), ring, r.lonLat)
		if err != nil {
			return fmt.Errorf("hole %d: %w", i+1, err)
		}
		s.holes = append(s.holes, hole)
	}
	return r.add(s)
}

func (r *reader) lonLat(position node) (geo.Point, error) {
	x, y, err := position.pair()
	if err != nil {
		return geo.Point{}, err
	}
	at := orb.Point{x, y}
	if r.mercator {
		at = project.Mercator.ToWGS84(at)
	}
	return r.local(at.Lat(), at.Lon())
}
