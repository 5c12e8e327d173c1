package main

import (
	"fmt"

	"github.com/dbsd-project/dbsd/geo"
	"github.com/dbsd-project/dbsd/internal/files/terrain"
)

// describeTerrain returns a line about the ground under an airspace, or nothing if it has no terrain.
func describeTerrain(site geo.Site, a geo.Airspace) string {
	siteUpM, known := a.GroundUpM(geo.Point{})
	if !known {
		return ""
	}
	lowestUpM, highestUpM := siteUpM, siteUpM
	for p := range terrain.SurveyPlaces(a) {
		if upM, known := a.GroundUpM(p); known {
			lowestUpM = min(lowestUpM, upM)
			highestUpM = max(highestUpM, upM)
		}
	}
	return fmt.Sprintf("ground at %.0f m at the site, and from about %.0f to %.0f m inside the boundary; drones keep %g m from it and its obstacles",
		site.AltMSLM+siteUpM, site.AltMSLM+lowestUpM, site.AltMSLM+highestUpM, a.TerrainMarginM)
}
