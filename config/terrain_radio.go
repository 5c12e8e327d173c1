package config

import (
	"fmt"
	"slices"

	"github.com/dbsd-project/dbsd/geo"
	"github.com/dbsd-project/dbsd/internal/files/terrain"
	"github.com/dbsd-project/dbsd/planner"
)

// readRadioTerrain widens the flight's grid by coarser ones, out to the farthest terminal that is believed.
// Flight does not need them, so one that cannot be read is only a warning.
func (c *Config) readRadioTerrain(files terrain.Files, low, high geo.Point) {
	const widening = 4
	c.radioTerrain = planner.Terrain{c.flightTerrain.Terrain}
	rangeM := c.Terminals.MaxRangeM + terrainRimM
	if rangeM <= min(-low.EastM, -low.NorthM, high.EastM, high.NorthM) {
		return
	}
	flightM := max(-low.EastM, -low.NorthM, high.EastM, high.NorthM)
	reachesM := []float64{max(rangeM, flightM)}
	if 2*widening*flightM < rangeM {
		reachesM = slices.Insert(reachesM, 0, widening*flightM)
	}
	for _, reachM := range reachesM {
		corner := geo.Point{EastM: reachM, NorthM: reachM}
		m, err := files.Area(c.terrainSite(), corner.Scale(-1), corner)
		if err != nil {
			c.loadWarnings = append(c.loadWarnings, fmt.Sprintf(
				"terminals.max_range_m: the terrain was not read out to %.0f m, so the ground under far terminals is unknown: %v", reachM, err))
			return
		}
		c.radioTerrain = append(c.radioTerrain, m.Terrain)
	}
}

// antenna is where the station sends from: on its mast, which stands on the ground.
func (c *Config) antenna() geo.Point {
	heightM := c.Radio.Station.HeightM
	return c.radioTerrain.Above(geo.Point{UpM: heightM}, heightM)
}

// antennaWarnings tells of a mast that the terrain's obstacles bury.
func (c *Config) antennaWarnings() []string {
	if c.flightTerrain == nil {
		return nil
	}
	antenna := c.antenna()
	roofUpM, _ := c.flightTerrain.SurfaceUpM(antenna)
	if roofUpM <= antenna.UpM {
		return nil
	}
	heightM := c.Radio.Station.HeightM
	return []string{fmt.Sprintf("radio.station.height_m: %g m is inside the obstacle of %.0f m at the site, which shadows every link; it counts from the ground, not the roof",
		heightM, roofUpM-antenna.UpM+heightM)}
}
