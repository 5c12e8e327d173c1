package main

import (
	"fmt"

	"github.com/dbsd-project/dbsd/geo"
)

// describeTerrain returns a line about the ground under an airspace, or nothing if it has no terrain.
func describeTerrain(site geo.Site, a geo.Airspace) string {
	const steps = 200
	siteUpM, known := a.GroundUpM(geo.Point{})
	if !known {
		return ""
	}
	low, high := a.Bounds()
	lowestUpM, highestUpM := siteUpM, siteUpM
	for i := range steps * steps {
		p := geo.Point{
			EastM: low.Lerp(high, (float64(i%steps)+0.5)/steps).EastM, NorthM: low.Lerp(high, (float64(i/steps)+0.5)/steps).NorthM,
		}
		if upM, known := a.GroundUpM(p); known && a.Boundary.DepthM(p) >= 0 {
			lowestUpM = min(lowestUpM, upM)
			highestUpM = max(highestUpM, upM)
		}
	}
	return fmt.Sprintf("ground at %.0f m at the site, and from about %.0f to %.0f m inside the boundary; drones keep %g m from it and its obstacles",
		site.AltMSLM+siteUpM, site.AltMSLM+lowestUpM, site.AltMSLM+highestUpM, a.TerrainMarginM)
}
