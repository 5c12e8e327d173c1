package main

import (
	"fmt"
	"math"

	"github.com/dbsd-project/dbsd/config"
	"github.com/dbsd-project/dbsd/geo"
	"github.com/dbsd-project/dbsd/internal/files/terrain"
)

// checkTerrain reads the terrain under the airspace, and returns a line about it if there is one.
// The site's ground must be known.
func checkTerrain(cfg *config.Config) (summary string, warnings []string, err error) {
	const steps, usualMismatchM = 400, 15
	if len(cfg.Terrain.Ground) == 0 {
		return "", nil, nil
	}
	boundary := cfg.FleetSettings().Airspace.Boundary
	low, high := geo.Airspace{Boundary: boundary}.Bounds()
	m, err := terrain.Files(cfg.Terrain).Area(geo.Site(cfg.Site),
		geo.Point{EastM: min(0, low.EastM), NorthM: min(0, low.NorthM)}, geo.Point{EastM: max(0, high.EastM), NorthM: max(0, high.NorthM)})
	if err != nil {
		return "", nil, err
	}
	siteUpM, known := m.GroundUpM(geo.Point{})
	if !known {
		return "", nil, m.WhyUnknown(geo.Point{})
	}
	warnings = m.Notes
	if math.Abs(siteUpM) > usualMismatchM {
		warnings = append(warnings, fmt.Sprintf("site.alt_msl_m: it is %g m, but the terrain has the site's ground at %.0f m",
			cfg.Site.AltMSLM, cfg.Site.AltMSLM+siteUpM))
	}
	lowestUpM, highestUpM := siteUpM, siteUpM
	var gap error
	for i := range steps * steps {
		p := geo.Point{
			EastM: low.Lerp(high, (float64(i%steps)+0.5)/steps).EastM, NorthM: low.Lerp(high, (float64(i/steps)+0.5)/steps).NorthM,
		}
		upM, known := m.GroundUpM(p)
		isNew := known && (upM < lowestUpM || upM > highestUpM) || !known && gap == nil
		switch {
		case !isNew || boundary.DepthM(p) < 0:
		case known:
			lowestUpM = min(lowestUpM, upM)
			highestUpM = max(highestUpM, upM)
		default:
			gap = m.WhyUnknown(p)
			warnings = append(warnings, gap.Error())
		}
	}
	if highestUpM >= cfg.Airspace.FloorM {
		warnings = append(warnings, fmt.Sprintf("airspace.floor_m: it is %g m, but the ground inside the boundary rises to about %.0f m above the site, "+
			"and drones will not avoid it", cfg.Airspace.FloorM, highestUpM))
	}
	return fmt.Sprintf("for `dbsd profile` alone: ground at %.0f m at the site, and from about %.0f to %.0f m inside the boundary",
		cfg.Site.AltMSLM+siteUpM, cfg.Site.AltMSLM+lowestUpM, cfg.Site.AltMSLM+highestUpM), warnings, nil
}
