// Package airspace turns the shapes of files into a boundary and no-fly zones.
// Where it is in doubt whether a shape is closed, the shape is closed or the file is refused.
package airspace

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"path/filepath"

	"github.com/dbsd-project/dbsd/geo"
	"github.com/dbsd-project/dbsd/internal/files/document"
	"github.com/dbsd-project/dbsd/internal/files/feature"
)

const (
	// These two limits count what is near the boundary, in all files together.
	maxZones       = 1000
	maxZoneCorners = 20000
	maxReachM      = 100e3 // how far the site's frame is exact

	drawingKey   = "airspace.geojson"
	zoneFilesKey = "airspace.zone_files"
	swapHint     = "check site.lat and site.lon, and that positions are [longitude, latitude] in GeoJSON and KML, [latitude, longitude] in a fence"
)

// Files is the files of an airspace, with what is typed beside them.
type Files struct {
	Site geo.Site
	// Drawing may hold the boundary; every shape in ZoneFiles is a zone.
	Drawing   string
	ZoneFiles []string
	// Typed, or else Default, is the boundary if Drawing holds none. Either may be nil.
	Typed, Default   *geo.Area
	FloorM, CeilingM float64
	// CeilingKnown says that the ceiling has one height above sea level, with which a zone's can be compared. That takes
	// the site's altitude, and a ceiling that does not follow the ground.
	CeilingKnown bool
}

// Result is what the files say, in the site's frame.
type Result struct {
	// Boundary is nil if the files hold none.
	Boundary *geo.Area
	Zones    []geo.Area
	// FloorM and CeilingM are the typed ones, or the drawing's where those are stricter.
	FloorM, CeilingM float64
	// Notes tell of what was guessed, left out or made stricter. Each begins with its key.
	Notes []string
}

// Read reads every file, and adds what is wrong to problems.
func (f Files) Read(problems *document.Problems) Result {
	result := Result{FloorM: f.FloorM, CeilingM: f.CeilingM}
	for _, source := range f.sources() {
		collection, err := feature.Load(source.path)
		if err != nil {
			problems.Add(source.key, "%v", err)
			continue
		}
		if problems.Has(drawingKey, "site.lat", "site.lon") {
			continue // what is near cannot be told
		}
		if err := f.add(&result, source, collection); err != nil {
			problems.Add(source.key, "%s: %v", source.path, err)
		}
	}
	return result
}

type source struct{ key, path string }

func (f Files) sources() []source {
	var all []source
	if f.Drawing != "" {
		all = append(all, source{drawingKey, f.Drawing})
	}
	for i, path := range f.ZoneFiles {
		all = append(all, source{document.Item(zoneFilesKey, i), path})
	}
	return all
}

func (f Files) add(result *Result, from source, collection feature.Collection) error {
	r := reader{Files: f, result: result, zonesOnly: from.key != drawingKey}
	if err := r.gather(collection, filepath.Base(from.path)); err != nil {
		return err
	}
	if !r.zonesOnly {
		if err := r.takeBoundary(); err != nil {
			return err
		}
	}
	if boundary := cmp.Or(result.Boundary, f.Typed, f.Default); boundary != nil {
		if err := r.takeZones(*boundary); err != nil {
			return err
		}
	}
	for _, note := range r.notes.lines() {
		result.Notes = append(result.Notes, from.key+": "+note)
	}
	return nil
}

// reader works through one file.
type reader struct {
	Files
	result    *Result
	zonesOnly bool
	shapes    []shape
	notes     notes
}

// takeBoundary moves the boundary out of the shapes, and leaves its holes there as zones.
func (r *reader) takeBoundary() error {
	index, err := r.chooseBoundary()
	if err != nil || index < 0 {
		return err
	}
	outer := r.shapes[index]
	r.shapes = append(r.shapes[:index], r.shapes[index+1:]...)
	name := document.Quote(outer.name)
	if outer.noArea != nil {
		return fmt.Errorf("%s: %w", name, outer.noArea)
	}
	area := outer.area(r.Site, inward)
	if b := boxOf(area); max(b.low.NormM(), b.high.NormM()) > maxReachM*math.Sqrt2 {
		return fmt.Errorf("the boundary %s reaches over %.0f km from the site; %s", name, maxReachM/1000, swapHint)
	}
	if area.Ring != nil {
		area.Ring, err = tidyRing(area.Ring)
		if err != nil {
			return fmt.Errorf("%s: %w", name, err)
		}
	}
	r.result.Boundary = &area
	r.result.FloorM = max(r.FloorM, outer.floorM)
	r.result.CeilingM = min(r.CeilingM, outer.ceilingM)
	var holes []shape
	for i, hole := range outer.holes {
		holes = append(holes, shape{name: fmt.Sprintf("%s, hole %d", outer.name, i+1), outline: hole})
	}
	r.shapes = append(holes, r.shapes...)
	return nil
}

// chooseBoundary returns the index of the shape so marked, or else of the largest unmarked one around
// the site, or -1 for a file of zones.
func (r *reader) chooseBoundary() (int, error) {
	marked, around, closed := -1, -1, -1
	largestM2, allZones := 0.0, true
	for i, s := range r.shapes {
		area := s.area(r.Site, inward)
		holdsSite := s.noArea == nil && area.DepthM(geo.Point{}) > 0 && !s.isRemote(r.Site)
		allZones = allZones && s.role == noFly
		switch {
		case s.role == boundary && marked >= 0:
			return 0, fmt.Errorf("%s and %s are both boundaries (inclusion fences); keep one",
				document.Quote(r.shapes[marked].name), document.Quote(s.name))
		case s.role == boundary:
			marked = i
		case s.role == unmarked && holdsSite && sizeM2(area) > largestM2:
			around = i
			largestM2 = sizeM2(area)
		case s.role != unmarked && holdsSite:
			closed = i
		}
	}
	switch {
	case marked >= 0:
		return marked, nil
	case around >= 0:
		r.notes.say("%s is taken as the area to fly in, only because it surrounds the site. If it is, give it the property "+
			`role: boundary; if it is closed, list the file in %s`, document.Quote(r.shapes[around].name), zoneFilesKey)
		return around, nil
	case r.Typed != nil:
		return -1, nil
	case closed >= 0:
		s := r.shapes[closed]
		return 0, fmt.Errorf("no boundary: %s surrounds the site, but it is a no-fly zone, since %s. "+
			`If you may fly there, draw your own area and give it the property role: boundary`, document.Quote(s.name), s.reason)
	case allZones && r.Default != nil:
		r.notes.say("the file holds no-fly zones only, so the boundary is the default circle of %g m; give airspace.radius_m to choose it", r.Default.RadiusM)
		return -1, nil
	}
	// A field that misses the site is more likely a mistake than a zone.
	for _, s := range r.shapes {
		if err := s.fault(r.Site); err != nil {
			return 0, fmt.Errorf("%s: %w", document.Quote(s.name), err)
		}
	}
	return 0, errors.New(`no boundary: nothing surrounds the site, and no shape has the property role "boundary" or is an inclusion fence. ` +
		"If these are zones, list the file in " + zoneFilesKey + "; if not, " + swapHint)
}
