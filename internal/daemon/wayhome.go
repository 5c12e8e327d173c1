package daemon

import (
	"slices"
	"strings"

	"github.com/dbsd-project/dbsd/fleet"
	"github.com/dbsd-project/dbsd/internal/daemon/view"
)

// wayHomeAlerts stand for as long as the way-home rule does not protect every drone.
func wayHomeAlerts(state view.State) []fleet.Notice {
	if state.Safety.ReturnSeparationM == 0 {
		return []fleet.Notice{wayHomeOff.notice(
			"safety.return_separation_m is 0: if the station or its radio fails, the drones' own returns may meet each other or cross a no-fly zone")}
	}
	var crowded []string
	for _, d := range state.Drones {
		if slices.ContainsFunc(d.Preflight, func(check fleet.Notice) bool { return check.Code == "way_home" && check.Severity == fleet.Warning }) {
			crowded = append(crowded, d.ID)
		}
	}
	if crowded == nil {
		return nil
	}
	return []fleet.Notice{padsTooClose.notice(
		"the pads of %s are too near each other for their own returns to be kept apart; `dbsd check` says how to lay them out", strings.Join(crowded, ", "))}
}
