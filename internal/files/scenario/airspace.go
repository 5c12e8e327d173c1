package scenario

import (
	"github.com/dbsd-project/dbsd/geo"
	"github.com/dbsd-project/dbsd/internal/files/airspace"
	"github.com/dbsd-project/dbsd/internal/files/document"
	"github.com/dbsd-project/dbsd/internal/files/textfile"
)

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
	switch {
	case a.GeoJSON != "" && (box || a.Boundary != nil), box && a.Boundary != nil:
		problems.Add("airspace", "give only one of: x and y, boundary, geojson")
	case a.GeoJSON != "" && site == nil:
		problems.Add("site", "missing; airspace.geojson needs the site's lat and lon")
	case a.GeoJSON != "":
		drawn, err := airspace.Load(textfile.Resolve(folder, a.GeoJSON), *site)
		if err != nil {
			problems.Add("airspace.geojson", "%v", err)
		}
		space.Boundary, space.Zones, notes = drawn.Boundary, drawn.Zones, drawn.Notes
		space.FloorM, space.CeilingM = drawn.Heights(space.FloorM, space.CeilingM)
	case a.Boundary != nil:
		space.Boundary = area("airspace.boundary", *a.Boundary, problems)
	default:
		var low, high geo.Point
		low.EastM, high.EastM = span("x", a.X)
		low.NorthM, high.NorthM = span("y", a.Y)
		space.Boundary = geo.Rectangle(low, high)
	}
	for i, zone := range a.Zones {
		space.Zones = append(space.Zones, area(document.Item("airspace.zones", i), zone, problems))
	}
	return space, notes
}

func area(key string, outline airspace.Outline, problems *document.Problems) geo.Area {
	built, err := outline.Area()
	if err != nil {
		problems.Add(key, "%v", err)
	}
	return built
}
