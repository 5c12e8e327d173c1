package replan

import (
	"slices"

	"github.com/dbsd-project/dbsd/geo"
	"github.com/dbsd-project/dbsd/internal/wayhome"
)

// unfit says why the drones' goals cannot be kept whatever the gain. It is empty if they can.
// What only pinned drones are part of is not the planner's to mend, and the fleet checks it.
func (l limits) unfit(relays []relay, space geo.Airspace) string {
	const slackM = 0.01
	for j, relay := range relays {
		if relay.Goal == nil {
			return relay.ID + " had no goal"
		}
		at := *relay.Goal
		lowUpM, highUpM := l.HeightsUpM(space, at)
		outside := at.UpM < lowUpM-slackM || at.UpM > highUpM+slackM || space.ClearanceM(at) < l.ClearanceM-slackM
		if outside && !relay.radio.Pinned {
			return "the goal of " + relay.ID + " was too near the airspace's limits"
		}
		for _, other := range relays[:j] {
			if at.DistanceM(*other.Goal) < l.SeparationM-slackM && (!relay.radio.Pinned || !other.radio.Pinned) {
				return "the goals of " + other.ID + " and " + relay.ID + " were too close"
			}
		}
	}
	if l.ways == nil {
		return ""
	}
	return l.unfitWays(relays)
}

func (l limits) unfitWays(relays []relay) string {
	ids := idsOf(relays)
	homes, others, _ := l.ways.Split(ids)
	for j, limit := range l.ways.Ranges(ids) {
		if !limit.Holds(*relays[j].Goal) && !relays[j].radio.Pinned {
			return "the goal of " + ids[j] + " was beyond its autopilot's own limits"
		}
	}
	stands := append(make([]wayhome.Stand, len(relays)), others...)
	for _, m := range l.ways.Others(ids) {
		ids = append(ids, m.ID)
	}
	for j, relay := range relays {
		l.ways.SetGoal(&stands[j], homes[j], *relay.Goal)
	}
	fixed := func(j int) bool { return j >= len(relays) || relays[j].radio.Pinned }
	for j := range relays {
		if !fixed(j) && !l.ways.Inside(&stands[j]) {
			return "the goal of " + ids[j] + " had no straight way home"
		}
		for i := j + 1; i < len(stands); i++ {
			if (!fixed(j) || !fixed(i)) && !l.ways.Fit(&stands[j], &stands[i]) {
				return "the ways home of " + ids[j] + " and " + ids[i] + " were too close"
			}
		}
	}
	return ""
}

func idsOf(relays []relay) []string {
	ids := make([]string, len(relays))
	for j, relay := range relays {
		ids[j] = relay.ID
	}
	return ids
}

// without returns the relays that do not have these ids.
func without(relays []relay, ids []string) []relay {
	return slices.DeleteFunc(slices.Clone(relays), func(r relay) bool { return slices.Contains(ids, r.ID) })
}

// detourM is what the way-home rule adds to the flights between two sets of goals.
func (l limits) detourM(relays []relay, from, to []geo.Point) float64 {
	if l.ways == nil {
		return 0
	}
	homes, _, _ := l.ways.Split(idsOf(relays))
	return l.ways.DetourM(homes, from, to)
}
