package config

import (
	"math"

	"github.com/dbsd-project/dbsd/geo"
	"github.com/dbsd-project/dbsd/internal/files/document"
	"github.com/dbsd-project/dbsd/internal/files/terrain"
)

// terrainRimM is read beyond the boundary, so that a drone that has strayed can be brought back.
const terrainRimM = 100

// Terrain names files of heights. Load does not open them; ReadTerrain does.
type Terrain struct {
	// Ground has heights above sea level. The first file that covers a place counts.
	Ground []string `key:"ground,path" count:"0..200"`
	// Obstacles has heights above the ground.
	Obstacles []string `key:"obstacles,path" count:"0..200"`
	// MarginM is kept from ground and obstacles, for the files' error.
	MarginM float64 `key:"margin_m" allow:"0..500"`
	// OffsetM is added to the ground's heights, to bring them to the vehicles' sea level.
	OffsetM float64 `key:"offset_m" allow:"-200..200"`
}

func (t Terrain) files() terrain.Files {
	return terrain.Files{Ground: t.Ground, Obstacles: t.Obstacles}
}

func (a Airspace) fromGround() bool { return a.Heights != nil && *a.Heights == "ground" }

func (c *Config) validateTerrain(problems *document.Problems) {
	switch {
	case len(c.Terrain.Ground) > 0:
	case len(c.Terrain.Obstacles) > 0:
		problems.Add("terrain.ground", "missing; terrain.obstacles gives heights above the ground, so the ground is needed too")
	case c.Airspace.fromGround():
		problems.Add("terrain.ground", "missing; airspace.heights counts from the ground, so a file of its heights is needed")
	}
}

// ReadTerrain opens the terrain's files, if there are any, for the settings that are built afterwards. Until it has
// succeeded their ground is unknown, so that nothing can fly. It adds to Warnings.
func (c *Config) ReadTerrain() error { return c.ReadTerrainWith(nil) }

// ReadTerrainWith is ReadTerrain for a program that holds some of the files in memory. Contents has them by path.
func (c *Config) ReadTerrainWith(contents map[string][]byte) error {
	if len(c.Terrain.Ground) == 0 || c.flightTerrain != nil {
		return nil
	}
	boundary := c.airspace().Boundary
	low, high := geo.Airspace{Boundary: boundary}.Bounds()
	rimM := terrainRimM + c.Terrain.MarginM
	low = geo.Point{EastM: min(0, low.EastM) - rimM, NorthM: min(0, low.NorthM) - rimM}
	high = geo.Point{EastM: max(0, high.EastM) + rimM, NorthM: max(0, high.NorthM) + rimM}
	files := c.Terrain.files()
	files.Contents = contents
	m, err := files.FineArea(c.terrainSite(), low, high)
	if err != nil {
		return err
	}
	if _, known := m.GroundUpM(geo.Point{}); !known {
		return m.WhyUnknown(geo.Point{})
	}
	c.flightTerrain = m
	c.readRadioTerrain(files, low, high)
	return nil
}

// terrainSite is the site on the files' sea level.
func (c *Config) terrainSite() geo.Site {
	site := geo.Site(c.Site)
	site.AltMSLM -= c.Terrain.OffsetM
	return site
}

// addTerrain puts the ground under an airspace.
func (c *Config) addTerrain(a *geo.Airspace) {
	if len(c.Terrain.Ground) == 0 {
		return
	}
	a.TerrainMarginM = c.Terrain.MarginM
	a.FromGround = c.Airspace.fromGround()
	if c.flightTerrain != nil {
		a.Terrain = c.flightTerrain.Terrain
		return
	}
	unknown := float32(math.NaN())
	a.Terrain, _ = geo.NewTerrain(geo.TerrainGrid{ // the grid is valid
		Step: geo.Point{EastM: 1}, Columns: 2, Rows: 2, GroundUpM: []float32{unknown, unknown, unknown, unknown},
	})
}
