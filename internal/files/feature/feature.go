// Package feature reads the shapes that maps, authorities and ground stations write: GeoJSON with ED-318,
// ED-269, KML and KMZ, and the fences of QGroundControl and Mission Planner. It gives them no meaning.
// A shape that cannot be read is an error, never left out.
package feature

import (
	"bytes"
	"errors"
	"fmt"
	"strings"

	"github.com/dbsd-project/dbsd/geo"
	"github.com/dbsd-project/dbsd/internal/files/document"
	"github.com/dbsd-project/dbsd/internal/files/textfile"
)

// MaxFileMB is the limit of a file, packed or not.
const MaxFileMB = 64

// Collection is what one file holds.
type Collection struct {
	// Title is what the file calls itself.
	Title    string
	Features []Feature
}

// Feature is one named thing. It has no parts if its geometry is null, or is a picture.
type Feature struct {
	// Name is empty if the file gives none.
	Name       string
	Attributes Attributes
	// Folders holds the names of the KML folders around it.
	Folders []string
	Parts   []Part
}

// Attributes has lower-case keys and no empty values. Nested keys are joined by dots, and a list's
// values by line ends. A fence has the attribute role, which is inclusion or exclusion.
type Attributes map[string]string

// Kind is a kind of geometry.
type Kind string

// The kinds are named as in GeoJSON. A circle is a Point with a radius among its attributes.
const (
	Point   Kind = "Point"
	Line    Kind = "LineString"
	Polygon Kind = "Polygon"
)

// Part is one geometry of a feature.
type Part struct {
	Kind Kind
	// Rings holds a point, a line, or an outline and its holes. None is empty, and altitudes are zero.
	Rings [][]geo.Position
	// Attributes are the geometry's own, such as the layer and extent of ED-318.
	Attributes Attributes
}

// Label returns the feature's name, or else calls it by its index.
func (f Feature) Label(index int) string {
	if f.Name == "" {
		return fmt.Sprintf("feature %d", index+1)
	}
	return f.Name
}

// Load reads a file of any of the formats; its content tells which. Every error names the file.
func Load(path string) (Collection, error) {
	data, err := textfile.ReadBytes(path, MaxFileMB)
	if err != nil {
		return Collection{}, err
	}
	collection, err := Parse(data)
	if err != nil {
		return Collection{}, fmt.Errorf("%s: %w", path, err)
	}
	return collection, nil
}

// Parse is Load for a file's bytes.
func Parse(data []byte) (Collection, error) {
	if bytes.HasPrefix(data, []byte("PK\x03\x04")) {
		return parseKMZ(data)
	}
	if bytes.HasPrefix(data, []byte("\x00\x00\x27\x0a")) {
		return Collection{}, errors.New("a shapefile; export it as GeoJSON")
	}
	text, err := textfile.Decode(recodeXML(data))
	if err != nil {
		return Collection{}, err
	}
	switch start := strings.TrimSpace(text); {
	case strings.HasPrefix(start, "<"):
		return parseKML(text, nil)
	case strings.HasPrefix(start, "QGC WPL"):
		return parseWaypoints(text)
	case isPointList(start):
		return parsePointList(text)
	}
	root, err := document.ParseNode(text)
	switch {
	case err != nil:
		return Collection{}, err
	case root.Has("geofence"):
		return parsePlan(root.Get("geofence"))
	}
	return parseGeoJSON(root)
}

func (a Attributes) add(key, value string) {
	key = strings.ToLower(strings.TrimSpace(key))
	value = strings.TrimSpace(value)
	switch {
	case value == "":
	case a[key] == "":
		a[key] = value
	case len(a[key]) < 1<<12: // joining a list without end would take quadratic time
		a[key] += "\n" + value
	}
}
