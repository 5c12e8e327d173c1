package config

import "github.com/dbsd-project/dbsd/internal/files/document"

// Terrain names files of heights. Only `dbsd profile` uses them: flight and planning take the ground to be
// flat. Load does not open them.
type Terrain struct {
	// Ground has heights above sea level. The first file that covers a place counts.
	Ground []string `key:"ground,path" count:"0..200"`
	// Obstacles has heights above the ground.
	Obstacles []string `key:"obstacles,path" count:"0..200"`
}

const terrainWarning = "terrain: only `dbsd profile` uses it. Flight and planning take the ground to be flat, " +
	"and nothing keeps a drone clear of hills or obstacles but airspace.floor_m and the no-fly zones"

func (t Terrain) validate(problems *document.Problems) {
	if len(t.Ground) == 0 && len(t.Obstacles) > 0 {
		problems.Add("terrain.ground", "missing; terrain.obstacles gives heights above the ground, so the ground is needed too")
	}
}
