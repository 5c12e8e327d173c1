package view

import "github.com/dbsd-project/dbsd/geo"

// Heights says what floor and ceiling count from.
type Heights string

// The heights. A record from before the terrain has neither, and counts from the site.
const (
	FromSite   Heights = "site"
	FromGround Heights = "ground"
)

// Relief is the terrain as a map shows it. It does not change while the station runs.
type Relief struct {
	// Grids has the airspace first, and then the land around it more coarsely.
	Grids []ReliefGrid `json:"grids"`
}

// ReliefGrid has values for the centres of square cells, row by row from the south-west cell.
type ReliefGrid struct {
	// Origin is the centre of the first cell.
	Origin  geo.Point `json:"origin"`
	CellM   float64   `json:"cell_m"`
	Columns int       `json:"columns"`
	Rows    int       `json:"rows"`
	// GroundUpM is nil where the ground is unknown.
	GroundUpM []*float64 `json:"ground_up_m"`
	// ObstacleM is the height of what stands on the ground. It is empty if nothing does.
	ObstacleM []float64 `json:"obstacle_m,omitempty"`
	// Closed lists the cells of the airspace in which the terrain leaves no height to fly at, or is unknown.
	Closed []int `json:"closed,omitempty"`
}
