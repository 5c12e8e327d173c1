package config

import (
	"fmt"
	"slices"

	"github.com/dbsd-project/dbsd/geo"
	"github.com/dbsd-project/dbsd/internal/files/airspace"
	"github.com/dbsd-project/dbsd/internal/files/document"
)

// readAirspace reads the airspace's files into its Boundary and Zones.
func (c *Config) readAirspace(problems *document.Problems) {
	a := &c.Airspace
	files := airspace.Files{
		Site: geo.Site(c.Site), Drawing: a.GeoJSON, ZoneFiles: a.ZoneFiles, Default: &geo.Area{RadiusM: Default().Airspace.RadiusM},
		FloorM: a.FloorM, CeilingM: a.CeilingM, CeilingKnown: !problems.Has("site.alt_msl_m") && !a.fromGround(),
	}
	a.GeoJSON = ""
	a.ZoneFiles = nil
	if a.Boundary != nil || a.RadiusM != 0 {
		files.Typed = new(c.airspace().Boundary)
	}
	drawn := files.Read(problems)
	mayHoldBoundary := drawn.Boundary != nil || problems.Has("airspace.geojson")
	if files.Typed != nil && mayHoldBoundary || a.Boundary != nil && a.RadiusM != 0 {
		problems.Add("airspace.radius_m", "give only one of radius_m, boundary and a geojson with a boundary in it; "+
			"a file of zones belongs in airspace.zone_files")
	}
	if drawn.Boundary != nil {
		a.Boundary = new(Area(airspace.OutlineOf(*drawn.Boundary)))
	}
	for _, zone := range drawn.Zones {
		a.Zones = append(a.Zones, Area(airspace.OutlineOf(zone)))
	}
	a.FloorM, a.CeilingM = drawn.FloorM, drawn.CeilingM
	c.loadWarnings = append(c.loadWarnings, drawn.Notes...)
}

func (a Area) build(site Site) (geo.Area, error) {
	return airspace.Outline(a).Area(new(geo.Site(site)))
}

// airspace leaves malformed areas to Validate.
func (c *Config) airspace() geo.Airspace {
	a := c.Airspace
	space := geo.Airspace{Boundary: geo.Area{RadiusM: a.RadiusM}, FloorM: a.FloorM, CeilingM: a.CeilingM}
	if a.Boundary != nil {
		space.Boundary, _ = a.Boundary.build(c.Site)
	}
	for _, zone := range a.Zones {
		area, _ := zone.build(c.Site)
		space.Zones = append(space.Zones, area)
	}
	c.addTerrain(&space)
	return space
}

// eachArea visits the boundary, if there is one, and the zones.
func (a Airspace) eachArea(visit func(key string, area Area)) {
	if a.Boundary != nil {
		visit("airspace.boundary", *a.Boundary)
	}
	for i, zone := range a.Zones {
		visit(document.Item("airspace.zones", i), zone)
	}
}

func (c *Config) validateAirspace(problems *document.Problems) {
	a := c.Airspace
	if a.Boundary == nil && a.RadiusM == 0 {
		problems.Add("airspace.radius_m", "0 leaves no room; give a radius, or geojson")
	}
	if a.FloorM >= a.CeilingM && !problems.Has("airspace.ceiling_m") {
		problems.Add("airspace.floor_m", "%g is not below airspace.ceiling_m, %g", a.FloorM, a.CeilingM)
	}
	a.eachArea(func(key string, area Area) {
		if problems.Has(key) || area.LatDeg != nil && problems.Has("site.lat", "site.lon") {
			return
		}
		if _, err := area.build(c.Site); err != nil {
			problems.Add(key, "%v", err)
		}
	})
}

// shapeWarnings tells of areas that are probably not where they were meant to be.
func (c *Config) shapeWarnings() (warnings []string) {
	c.Airspace.eachArea(func(key string, area Area) {
		if doubt := airspace.Outline(area).Doubt(new(geo.Site(c.Site))); doubt != "" {
			warnings = append(warnings, key+": "+doubt)
		}
	})
	zones := c.airspace().Zones
	if i := slices.IndexFunc(zones, func(zone geo.Area) bool { return zone.DepthM(geo.Point{}) > 0 && zone.Name != "" }); i >= 0 {
		warnings = append(warnings, fmt.Sprintf("airspace: the no-fly zone %s covers the site", document.Quote(zones[i].Name)))
	}
	return warnings
}
