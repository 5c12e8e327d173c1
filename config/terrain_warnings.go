package config

import (
	"fmt"
	"math"
	"slices"

	"github.com/dbsd-project/dbsd/geo"
	"github.com/dbsd-project/dbsd/internal/files/terrain"
)

// terrainWarnings tells of what the terrain that was read closes, or does not agree with.
func (c *Config) terrainWarnings() []string {
	m := c.flightTerrain
	if m == nil {
		return nil
	}
	warnings := slices.Clone(m.Notes)
	if siteUpM, _ := m.GroundUpM(geo.Point{}); math.Abs(siteUpM) > terrain.UsualMismatchM {
		warnings = append(warnings, fmt.Sprintf("site.alt_msl_m: it is %g m, but the terrain has the site's ground at %.0f m; "+
			"if the vehicles on the ground report the former, set terrain.offset_m to %.0f",
			c.Site.AltMSLM, c.Site.AltMSLM+siteUpM, c.Terrain.OffsetM-siteUpM))
	}
	a := c.airspace()
	inside, closed := 0, 0
	var gap error
	for p := range terrain.SurveyPlaces(a) {
		inside++
		_, known := m.GroundUpM(p)
		floorUpM, ceilingUpM := a.HeightsUpM(geo.Segment{From: p, To: p}, 0)
		if !known && gap == nil {
			gap = m.WhyUnknown(p)
			warnings = append(warnings, gap.Error()+". Unknown ground is closed, and so is all that lies behind it")
		} else if known && floorUpM > ceilingUpM {
			closed++
		}
	}
	if closed > 0 {
		advice := "set airspace.heights to ground, and the ceiling rises with it"
		if a.FromGround {
			advice = "drones go round it"
		}
		warnings = append(warnings, fmt.Sprintf("airspace.ceiling_m: the terrain leaves no room under it in %.0f %% of the airspace; %s",
			math.Ceil(100*float64(closed)/float64(inside)), advice))
	}
	return warnings
}
