package scenario

import (
	"github.com/dbsd-project/dbsd/geo"
	"github.com/dbsd-project/dbsd/internal/files/airspace"
	"github.com/dbsd-project/dbsd/internal/files/document"
	"github.com/dbsd-project/dbsd/internal/files/textfile"
)

const oneBoundary = "give only one of: x and y, boundary, a geojson with a boundary in it"

func (a airspaceFile) build(site *geo.Site, folder string, problems *document.Problems) (space geo.Airspace, notes []string) {
	if problems.Has("airspace") {
		return space, nil
	}
	span := func(axis string, ends []float64) (low, high float64) {
		switch {
		case ends == nil:
			problems.Add("airspace."+axis, "missing; give x and y as [lowest, highest], or a boundary, or geojson")
			return 0, 0
		case ends[0] > ends[1]:
			problems.Add("airspace."+axis, "must be [lowest, highest], not [%g, %g]", ends[0], ends[1])
		}
		return ends[0], ends[1]
	}
	space.FloorM, space.CeilingM = span("z", a.Z)
	box := a.X != nil || a.Y != nil
	files := airspace.Files{FloorM: space.FloorM, CeilingM: space.CeilingM}
	area := func(key string, outline airspace.Outline) geo.Area {
		built, err := outline.Area(site)
		if err != nil {
			problems.Add(key, "%v", err)
		}
		if doubt := outline.Doubt(site); doubt != "" {
			notes = append(notes, key+": "+doubt)
		}
		return built
	}
	switch {
	case box && a.Boundary != nil:
		problems.Add("airspace", oneBoundary)
	case a.Boundary != nil:
		space.Boundary = area("airspace.boundary", *a.Boundary)
		files.Typed = &space.Boundary
	case box || a.GeoJSON == "":
		var low, high geo.Point
		low.EastM, high.EastM = span("x", a.X)
		low.NorthM, high.NorthM = span("y", a.Y)
		space.Boundary = geo.Rectangle(low, high)
		files.Typed = &space.Boundary
	}
	drawn := a.readFiles(files, site, folder, problems)
	if drawn.Boundary != nil {
		space.Boundary = *drawn.Boundary
	}
	space.Zones = drawn.Zones
	space.FloorM, space.CeilingM = drawn.FloorM, drawn.CeilingM
	for i, zone := range a.Zones {
		space.Zones = append(space.Zones, area(document.Item("airspace.zones", i), zone))
	}
	return space, append(notes, drawn.Notes...)
}

func (a airspaceFile) readFiles(files airspace.Files, site *geo.Site, folder string, problems *document.Problems) airspace.Result {
	switch {
	case site != nil:
		files.Site = *site
		files.CeilingKnown = site.AltMSLM != 0 && !a.fromGround() // a scenario may leave the altitude out
		files.Drawing = textfile.Resolve(folder, a.GeoJSON)
		for _, path := range a.ZoneFiles {
			files.ZoneFiles = append(files.ZoneFiles, textfile.Resolve(folder, path))
		}
	case a.GeoJSON != "" || a.ZoneFiles != nil:
		problems.Add("site", "missing; airspace.geojson and airspace.zone_files need the site's lat and lon")
	}
	drawn := files.Read(problems)
	if drawn.Boundary != nil && files.Typed != nil {
		problems.Add("airspace", oneBoundary)
	}
	return drawn
}
