package feature

import (
	"errors"
	"fmt"
	"path"
	"regexp"
	"slices"
	"strings"

	"github.com/dbsd-project/dbsd/geo"
	"github.com/dbsd-project/dbsd/internal/files/document"
)

var (
	spacedComma       = regexp.MustCompile(`\s*,\s*`)
	roleInDescription = regexp.MustCompile(`(?i)^(?:<\w+>)*role: *(boundary|no-fly)\b`)
)

// kmlReader gathers the placemarks of one document.
type kmlReader struct {
	Collection
	// packed names the KML files of the same archive, which are all read.
	packed []string
}

func parseKML(text string, packed []string) (Collection, error) {
	root, err := parseXML(text)
	if err != nil {
		return Collection{}, err
	}
	if !slices.Contains([]string{"kml", "document", "folder", "placemark"}, root.name) {
		return Collection{}, fmt.Errorf("XML that begins with %s is not KML; export it as GeoJSON or KML", document.Quote(root.name))
	}
	r := kmlReader{packed: packed}
	err = r.walk(root, nil)
	return r.Collection, err
}

func (r *kmlReader) walk(e *element, folders []string) error {
	name := e.childText("name")
	switch e.name {
	case "placemark":
		return r.addPlacemark(e, folders)
	case "groundoverlay":
		r.Features = append(r.Features, Feature{Name: name, Folders: folders})
		return nil
	case "networklink":
		href := e.child("link").childText("href") + e.child("url").childText("href")
		if slices.Contains(r.packed, path.Clean(href)) {
			return nil
		}
		return fmt.Errorf("line %d: a NetworkLink points to %s, whose shapes are not in this file; save a copy of what it shows",
			e.line, document.Quote(href))
	case "polygon", "linearring", "linestring", "point":
		return fmt.Errorf("line %d: a shape outside a Placemark", e.line)
	case "document", "folder":
		if e.name == "document" && r.Title == "" && folders == nil {
			r.Title = name
		} else {
			folders = append(slices.Clip(folders), name)
		}
	}
	for _, child := range e.children {
		if err := r.walk(child, folders); err != nil {
			return err
		}
	}
	return nil
}

func (r *kmlReader) addPlacemark(e *element, folders []string) error {
	f := Feature{Name: e.childText("name"), Attributes: Attributes{}, Folders: folders}
	for _, key := range []string{"name", "description", "snippet", "styleurl"} {
		f.Attributes.add(key, e.childText(key))
	}
	// Google Earth cannot edit a placemark's data.
	if role := roleInDescription.FindStringSubmatch(f.Attributes["description"]); role != nil {
		f.Attributes.add("role", role[1])
	}
	if err := f.addKML(e); err != nil {
		return fmt.Errorf("%s: %w", document.Quote(f.Label(len(r.Features))), err)
	}
	r.Features = append(r.Features, f)
	return nil
}

// addKML takes the data and geometries at any depth below e.
func (f *Feature) addKML(e *element) error {
	switch e.name {
	case "data":
		f.Attributes.add(e.nameAttribute, e.childText("value"))
	case "simpledata":
		f.Attributes.add(e.nameAttribute, string(e.text))
	case "point":
		return f.addKMLPart(Point, e)
	case "linestring":
		return f.addKMLPart(Line, e)
	case "linearring":
		return f.addKMLPart(Polygon, e)
	case "polygon":
		outer := e.grandchildren("outerboundaryis", "linearring")
		if len(outer) != 1 {
			return fmt.Errorf("line %d: a Polygon needs one outerBoundaryIs with a LinearRing", e.line)
		}
		return f.addKMLPart(Polygon, append(outer, e.grandchildren("innerboundaryis", "linearring")...)...)
	case "track", "model", "coordinates":
		return fmt.Errorf("line %d: only a Polygon, LinearRing, LineString or Point can be read", e.line)
	}
	for _, child := range e.children {
		if err := f.addKML(child); err != nil {
			return err
		}
	}
	return nil
}

func (f *Feature) addKMLPart(kind Kind, rings ...*element) error {
	part := Part{Kind: kind}
	for _, ring := range rings {
		positions, err := readTuples(ring.childText("coordinates"))
		if err == nil && kind == Point && len(positions) > 1 {
			err = errors.New("a Point has one position")
		}
		if err != nil {
			return fmt.Errorf("line %d: %w", ring.line, err)
		}
		part.Rings = append(part.Rings, positions)
	}
	f.Parts = append(f.Parts, part)
	return nil
}

func readTuples(text string) ([]geo.Position, error) {
	var positions []geo.Position
	for i, tuple := range strings.Fields(spacedComma.ReplaceAllString(text, ",")) {
		numbers := strings.Split(tuple, ",")
		if len(numbers) < 2 || len(numbers) > 3 {
			return nil, fmt.Errorf("corner %d: %s is not longitude,latitude or longitude,latitude,altitude", i+1, document.Quote(tuple))
		}
		at, err := placeText(numbers[0], numbers[1], lonLat)
		if err != nil {
			return nil, fmt.Errorf("corner %d: %w", i+1, err)
		}
		positions = append(positions, at)
	}
	if positions == nil {
		return nil, errors.New("a shape has no coordinates")
	}
	return positions, nil
}
