// Package airspace reads a flying area as people draw it: GeoJSON, or the fence of a QGroundControl plan.
package airspace

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"strings"

	"github.com/dbsd-project/dbsd/geo"
	"github.com/dbsd-project/dbsd/internal/files/document"
	"github.com/dbsd-project/dbsd/internal/files/textfile"
)

const (
	maxFileMB      = 8
	maxShapes      = 500
	maxFileCorners = 20000
	maxReachM      = 100e3 // how far the site's frame is exact
)

// Drawing is what a file says, in the site's frame.
type Drawing struct {
	Boundary geo.Area
	Zones    []geo.Area
	// Notes tell of parts of the file that were left out or made stricter.
	Notes []string

	floorM, ceilingM float64
}

// Heights narrows a floor and ceiling to those of the file, if it gives stricter ones.
func (d Drawing) Heights(floorM, ceilingM float64) (float64, float64) {
	return max(floorM, d.floorM), min(ceilingM, d.ceilingM)
}

type role int

const (
	unmarked role = iota
	boundary
	noFly
)

// shape is one polygon or circle of a file, before it is known which is the boundary.
type shape struct {
	geo.Area
	holes            []geo.Area
	role             role
	floorM, ceilingM *float64
}

// reader gathers the shapes of one file.
type reader struct {
	site     geo.Site
	mercator bool
	corners  int
	shapes   []shape
	notes    []string
}

// Load reads either format; the content tells which.
func Load(path string, site geo.Site) (Drawing, error) {
	text, err := textfile.Read(path, maxFileMB)
	if err != nil {
		return Drawing{}, err
	}
	drawing, err := parse(text, site)
	if err != nil {
		return Drawing{}, fmt.Errorf("%s: %w", path, err)
	}
	return drawing, nil
}

// Check reports what is wrong with a file wherever the site may be: that it cannot be read, or is not JSON.
func Check(path string) error {
	text, err := textfile.Read(path, maxFileMB)
	if err != nil {
		return err
	}
	if _, err := parseTree(text); err != nil {
		return fmt.Errorf("%s: %w", path, err)
	}
	return nil
}

func parseTree(text string) (node, error) {
	if strings.HasPrefix(strings.TrimSpace(text), "<") {
		return node{}, errors.New("XML, perhaps KML; export it as GeoJSON")
	}
	tree, err := document.ParseJSON(text)
	return node{tree}, err
}

func parse(text string, site geo.Site) (Drawing, error) {
	root, err := parseTree(text)
	if err != nil {
		return Drawing{}, err
	}
	r := reader{site: site}
	switch {
	case root.has("geofence"):
		err = r.fence(root.get("geofence"))
	case root.has("type"):
		err = r.geoJSON(root)
	default:
		err = errors.New(`neither GeoJSON (no "type") nor a QGroundControl plan (no "geoFence")`)
	}
	if err != nil {
		return Drawing{}, err
	}
	return r.drawing()
}

func (r *reader) add(s shape) error {
	if len(r.shapes) == maxShapes {
		return fmt.Errorf("more than %d shapes; clip the file to the site", maxShapes)
	}
	r.shapes = append(r.shapes, s)
	return nil
}

func (r *reader) note(format string, args ...any) {
	r.notes = append(r.notes, fmt.Sprintf(format, args...))
}

// drawing treats every shape but the boundary as a no-fly zone, which errs on the safe side.
func (r *reader) drawing() (Drawing, error) {
	outer, err := r.boundary()
	if err != nil {
		return Drawing{}, err
	}
	if low, high := box(outer.Area); max(low.NormM(), high.NormM()) > maxReachM*math.Sqrt2 {
		return Drawing{}, fmt.Errorf("the boundary %s reaches over %.0f km from the site; %s",
			document.Quote(outer.Name), maxReachM/1000, swapHint)
	}
	d := Drawing{
		Boundary: outer.Area, Zones: outer.holes,
		floorM: *cmp.Or(outer.floorM, new(math.Inf(-1))), ceilingM: *cmp.Or(outer.ceilingM, new(math.Inf(1))),
	}
	for i := range r.shapes {
		zone := &r.shapes[i]
		name := document.Quote(zone.Name)
		switch {
		case zone == outer:
			continue
		case !overlap(zone.Area, outer.Area):
			r.note("the zone %s lies outside the boundary and is left out", name)
			continue
		case len(zone.holes) > 0:
			r.note("the holes in the zone %s are closed too", name)
		}
		if zone.floorM != nil || zone.ceilingM != nil {
			r.note("the zone %s is closed at every height, whatever its floor_m and ceiling_m", name)
		}
		d.Zones = append(d.Zones, zone.Area)
	}
	d.Notes = r.notes
	return d, nil
}

const swapHint = "check site.lat and site.lon, and that positions are [longitude, latitude] in GeoJSON, [latitude, longitude] in a plan"

// boundary returns the shape so marked, or else the largest unmarked one around the site.
func (r *reader) boundary() (*shape, error) {
	var marked, around *shape
	for i := range r.shapes {
		switch s := &r.shapes[i]; {
		case s.role == boundary && marked != nil:
			return nil, fmt.Errorf("%s and %s are both boundaries (inclusion fences); keep one",
				document.Quote(marked.Name), document.Quote(s.Name))
		case s.role == boundary:
			marked = s
		case s.role == unmarked && s.DepthM(geo.Point{}) > 0 && (around == nil || sizeM2(s.Area) > sizeM2(around.Area)):
			around = s
		}
	}
	switch {
	case len(r.shapes) == 0:
		return nil, errors.New("no polygon or circle; draw the boundary of the flying area")
	case marked == nil && around == nil:
		return nil, errors.New(`no boundary: nothing surrounds the site, and no shape has the property role "boundary" ` +
			"or is an inclusion fence; " + swapHint)
	}
	return cmp.Or(marked, around), nil
}

func box(a geo.Area) (low, high geo.Point) { return geo.Airspace{Boundary: a}.Bounds() }

// overlap compares bounding boxes, so it may say yes to areas that only come near each other.
func overlap(a, b geo.Area) bool {
	lowA, highA := box(a)
	lowB, highB := box(b)
	return lowA.EastM <= highB.EastM && lowB.EastM <= highA.EastM && lowA.NorthM <= highB.NorthM && lowB.NorthM <= highA.NorthM
}
