package planner

import (
	"github.com/dbsd-project/dbsd/geo"
	"github.com/dbsd-project/dbsd/planner/internal/room"
)

const (
	terrainLimit = "terrain"
	// shadowDB is the diffraction loss from which a terminal counts as hidden from the station.
	shadowDB = 10
)

// cutOffByTerrain reports whether most of a plan's gap is that of hidden terminals, which no route could
// give their target even with all of its band and air.
func (m *model) cutOffByTerrain(p Plan, positions []geo.Point) bool {
	if len(m.network.Terrain) == 0 {
		return false
	}
	m.exact.Place(positions)
	gapMbps := 0.0
	for k, t := range m.Terminals {
		if m.directShadesDB[k] >= shadowDB && m.exact.BestRate(k)*m.unitMbps < t.TargetMbps {
			gapMbps += t.TargetMbps - p.Terminals[k].RateMbps
		}
	}
	return gapMbps > p.GapMbps/2
}

// anyBehindHighGround reports whether the terrain under a way home rules out a placement.
func anyBehindHighGround(space *room.Room, at []geo.Point) bool {
	for j, p := range at {
		if space.BehindHighGround(j, p) {
			return true
		}
	}
	return false
}
