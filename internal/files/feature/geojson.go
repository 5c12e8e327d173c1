package feature

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/dbsd-project/dbsd/geo"
	"github.com/dbsd-project/dbsd/internal/files/crs"
	"github.com/dbsd-project/dbsd/internal/files/document"
)

// listKeys are the members that hold features in GeoJSON, and zones in the editions of ED-269.
var listKeys = []string{"features", "uaszonelist", "uaszones"}

// geometryKeys are the members that say where a geometry is. Any other is an attribute.
var geometryKeys = []string{"type", "coordinates", "center", "geometries", "horizontalprojection", "bbox", "crs"}

// parseGeoJSON also reads ED-269, whose zones are features with their attributes beside a list of volumes.
func parseGeoJSON(root document.Node) (Collection, error) {
	if !root.IsList() && !root.Has("type") && !root.Has("geometry") && !slices.ContainsFunc(listKeys, root.Has) {
		return Collection{}, errors.New(`neither GeoJSON (no "type"), ED-269 (no "features" or "UASZoneList") nor a QGroundControl plan (no "geoFence")`)
	}
	c := Collection{Title: cmp.Or(root.Get("name").Text(), root.Get("title").Text())}
	err := c.addJSON(root, crs.System{})
	return c, err
}

func (c *Collection) addJSON(object document.Node, system crs.System) error {
	system, err := systemOf(object, system)
	if err != nil {
		return err
	}
	var lists []document.Node
	if object.IsList() {
		lists = append(lists, object)
	}
	for _, key := range listKeys {
		if object.Has(key) {
			lists = append(lists, object.Get(key))
		}
	}
	if lists == nil {
		return c.addFeature(object, system)
	}
	for _, list := range lists {
		items, err := list.Items("features")
		for i := 0; err == nil && i < len(items); i++ {
			err = c.addJSON(items[i], system)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// systemOf reads the crs member that QGIS and web services write.
func systemOf(object document.Node, outer crs.System) (crs.System, error) {
	member := object.Get("crs")
	if member.IsNull() {
		return outer, nil
	}
	properties := member.Get("properties")
	return crs.FromName(cmp.Or(properties.Get("name").Text(), properties.Get("code").Text(), properties.Get("href").Text(), member.Text()))
}

func (c *Collection) addFeature(object document.Node, system crs.System) error {
	f := Feature{Attributes: Attributes{}}
	f.Attributes.addJSON("", object.Get("properties"))
	geometry := object
	switch {
	case object.Get("type").Word() == "feature":
		geometry = object.Get("geometry")
		f.Attributes.addMembers(object, "type", "id", "geometry", "properties", "bbox", "crs")
	case object.Has("geometry"):
		geometry = object.Get("geometry")
		f.Attributes.addMembers(object, "geometry", "properties")
	}
	// A feature's own id is mostly its row number, so a name or an id among its properties comes first.
	if f.Attributes["id"] == "" && f.Attributes["name"] == "" {
		f.Attributes.add("id", object.Get("id").Text())
	}
	f.Name, _, _ = strings.Cut(cmp.Or(f.Attributes["name"], f.Attributes["name.text"], f.Attributes["identifier"]), "\n")
	if !geometry.IsNull() {
		if err := f.addGeometry(geometry, system, nil); err != nil {
			return fmt.Errorf("%s: %w", document.Quote(f.Label(len(c.Features))), err)
		}
	}
	c.Features = append(c.Features, f)
	return nil
}

func (a Attributes) addMembers(object document.Node, but ...string) {
	for _, key := range object.Keys() {
		if !slices.Contains(but, key) {
			a.addJSON(key, object.Get(key))
		}
	}
}

func (a Attributes) addJSON(key string, value document.Node) {
	a.add(key, value.Text())
	for _, inner := range value.Keys() {
		a.addJSON(strings.TrimPrefix(key+"."+inner, "."), value.Get(inner))
	}
	if value.IsList() {
		items, _ := value.Items(key)
		for _, item := range items {
			a.addJSON(key, item)
		}
	}
}

// addGeometry takes attributes from the ED-269 volume around the geometry, if there is one.
func (f *Feature) addGeometry(geometry document.Node, system crs.System, volume Attributes) error {
	system, err := systemOf(geometry, system)
	if err != nil {
		return err
	}
	own := volume
	if own == nil {
		own = Attributes{}
	}
	own.addMembers(geometry, geometryKeys...)
	add := func(kind Kind) func(document.Node) error {
		return func(coordinates document.Node) error {
			rings, err := readRings(kind, coordinates, system)
			f.Parts = append(f.Parts, Part{kind, rings, own})
			return err
		}
	}
	addInner := func(inner document.Node) error {
		before := len(f.Parts)
		err := f.addGeometry(inner, system, nil)
		for _, part := range f.Parts[before:] {
			part.Attributes.inheritRadius(own)
		}
		return err
	}
	coordinates := geometry.Get("coordinates")
	kinds := map[string]Kind{"point": Point, "linestring": Line, "polygon": Polygon}
	single, multiple := strings.CutPrefix(geometry.Get("type").Word(), "multi")
	switch {
	case geometry.IsList():
		return eachPart(geometry, addInner)
	case geometry.Has("horizontalprojection") && volume == nil:
		return f.addGeometry(geometry.Get("horizontalprojection"), system, own)
	case single == "geometrycollection":
		return eachPart(geometry.Get("geometries"), addInner)
	case single == "circle" && own["radius"] == "":
		return errors.New("a Circle needs a radius")
	case single == "circle" && geometry.Has("center"):
		return add(Point)(geometry.Get("center"))
	case single == "circle":
		return add(Point)(coordinates)
	case kinds[single] == "":
		return fmt.Errorf("a geometry of type %s cannot be read; export the layer as GeoJSON with polygons", document.Quote(geometry.Get("type").Text()))
	case multiple:
		return eachPart(coordinates, add(kinds[single]))
	}
	return add(kinds[single])(coordinates)
}

// inheritRadius lets the radius of a collection hold for the points in it.
func (a Attributes) inheritRadius(outer Attributes) {
	for _, key := range []string{"radius", "extent.radius"} {
		if a[key] == "" {
			a.add(key, outer[key])
		}
	}
}

func eachPart(list document.Node, read func(document.Node) error) error {
	parts, err := list.Items("its parts")
	if err == nil && len(parts) == 0 {
		return errors.New("it has no parts")
	}
	for i := 0; err == nil && i < len(parts); i++ {
		err = read(parts[i])
	}
	return err
}

func readRings(kind Kind, coordinates document.Node, system crs.System) ([][]geo.Position, error) {
	place := system.ToPosition
	switch kind {
	case Point:
		at, err := readPosition(coordinates, place)
		return [][]geo.Position{{at}}, err
	case Line:
		line, err := readPositions(coordinates, place)
		return [][]geo.Position{line}, err
	}
	items, err := coordinates.Items("coordinates")
	if err != nil || len(items) == 0 {
		return nil, errors.New("a Polygon's coordinates must be a list of rings")
	}
	rings := make([][]geo.Position, len(items))
	for i, item := range items {
		rings[i], err = readPositions(item, place)
		if err != nil && i > 0 {
			err = fmt.Errorf("hole %d: %w", i, err)
		}
		if err != nil {
			return nil, err
		}
	}
	return rings, nil
}

// placer turns a position's two numbers, in the file's order, into a place.
type placer func(first, second float64) (geo.Position, error)

func readPositions(list document.Node, place placer) ([]geo.Position, error) {
	items, err := list.Items("a ring or line")
	if err == nil && len(items) == 0 {
		err = errors.New("a ring or line has no corners")
	}
	if err != nil {
		return nil, err
	}
	positions := make([]geo.Position, len(items))
	for i, item := range items {
		positions[i], err = readPosition(item, place)
		if err != nil {
			return nil, fmt.Errorf("corner %d: %w", i+1, err)
		}
	}
	return positions, nil
}

func readPosition(position document.Node, place placer) (geo.Position, error) {
	items, err := position.Items("a position")
	if err != nil || len(items) < 2 || len(items) > 4 {
		return geo.Position{}, errors.New("a position must be a list of two numbers, or three with an altitude")
	}
	return placeText(items[0].Text(), items[1].Text(), place)
}

func placeText(first, second string, place placer) (geo.Position, error) {
	var numbers [2]float64
	for i, text := range []string{first, second} {
		number, ok := document.Number(text)
		if !ok {
			return geo.Position{}, fmt.Errorf("a coordinate must be a number with a decimal point, not %s", document.Quote(text))
		}
		numbers[i] = number
	}
	return place(numbers[0], numbers[1])
}

func lonLat(lonDeg, latDeg float64) (geo.Position, error) {
	return crs.System{}.ToPosition(lonDeg, latDeg)
}

func latLon(latDeg, lonDeg float64) (geo.Position, error) { return lonLat(lonDeg, latDeg) }
