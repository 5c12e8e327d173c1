package daemon

import (
	"fmt"
	"slices"
	"strings"

	"github.com/dbsd-project/dbsd/fleet"
)

// changeAlerts stand for as long as a change in flight does not do all that the operator might think.
func changeAlerts(latest taskResults) (alerts []fleet.Notice) {
	changes := latest.state.Changes
	raise := func(drone string, n fleet.Notice) {
		n.Drone = drone
		alerts = append(alerts, n)
	}
	if changes.Lost != "" {
		raise("", changesLost.notice("%s", lostText(changes.Lost)))
	}
	if added := slices.Concat(changes.Zones, changes.ReloadedZones); len(added) > 0 {
		raise("", zoneUnfenced.notice("the vehicles' own fences do not have %s: dbsd keeps drones out, but a pilot or a failsafe may fly in", zonesText(added)))
	}
	for _, p := range changes.Pins {
		if p.Suspended != "" {
			raise(p.Drone, pinSuspended.notice("its pin is suspended, and the planner places it until the place is safe again: %s", p.Suspended))
		}
	}
	for _, d := range changes.Uncovered(latest.state.Drones) {
		raise(d.ID, pinUncovered.notice("it is %s, and no drone covers its pinned place", d.State))
	}
	if ids := latest.inForce.overlay.OutOfRange(); len(ids) > 0 {
		raise("", terminalTooFar.notice("not served, being placed beyond terminals.max_range_m: %s", firstFew(ids)))
	}
	return alerts
}

func lostText(why string) string {
	return fmt.Sprintf("a no-fly zone may be missing, since %s; launch and resume are refused until you have added what is missing "+
		"and confirmed that, in the console or with `dbsd zone confirm`", why)
}

func zonesText(names []string) string {
	switch {
	case slices.Contains(names, ""):
		return "the zones that were added in flight"
	case len(names) == 1:
		return "the added zone " + names[0]
	}
	return "the added zones " + firstFew(names)
}

func firstFew(names []string) string {
	const most = 5
	if len(names) <= most {
		return strings.Join(names, ", ")
	}
	return fmt.Sprintf("%s and %d more", strings.Join(names[:most], ", "), len(names)-most)
}
