package daemon

import (
	"github.com/dbsd-project/dbsd/fleet"
	"github.com/dbsd-project/dbsd/internal/daemon/view"
)

// unknownGroundAlerts stand for as long as a terminal's links are planned without all of their terrain.
func unknownGroundAlerts(allocation *view.Plan) []fleet.Notice {
	if allocation == nil || len(allocation.UnknownGround) == 0 {
		return nil
	}
	ids := allocation.UnknownGround
	return []fleet.Notice{unknownGround.notice(
		"the terrain has a gap under or on the way to %d of the terminals, such as %s, so their links may lose more than planned; add a file to terrain.ground",
		len(ids), ids[0])}
}
