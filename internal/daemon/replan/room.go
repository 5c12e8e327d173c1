package replan

import (
	"cmp"
	"slices"

	"github.com/dbsd-project/dbsd/fleet"
	"github.com/dbsd-project/dbsd/internal/wayhome"
	"github.com/dbsd-project/dbsd/planner"
)

// spareM is by how much the vehicles' errors may grow before new goals become unfit. Those errors wander in
// steps of a quarter of a metre, and goals at the very limit would have to follow each step.
const spareM = 0.5

// Room has the fields of the fleet's goal room, and converts from it.
type Room struct{ SeparationM, ClearanceM, FloorM, CeilingM float64 }

// Margins are what the fleet asks of goals, given the accuracy of the vehicles that fly now.
type Margins struct {
	Room                           Room
	PositionErrorM, AltitudeErrorM float64
}

// MarginsOf returns the margins of a fleet.
func MarginsOf(s fleet.Status) Margins {
	return Margins{Room: Room(s.Room), PositionErrorM: s.PositionErrorM, AltitudeErrorM: s.AltitudeErrorM}
}

// Homes returns what the way-home rule must keep for each vehicle whose return is known.
func Homes(statuses []fleet.DroneStatus) []wayhome.Member {
	var members []wayhome.Member
	for _, d := range statuses {
		if d.Home == nil || d.ReturnUpM == nil {
			continue
		}
		m := wayhome.Member{
			ID: d.ID, Return: wayhome.Return{Home: *d.Home, UpM: *d.ReturnUpM, DirectWithinM: wayhome.ConeM},
			MaxDistanceM: d.MaxDistanceM, MaxUpM: d.MaxUpM,
		}
		if keepsWay(d, statuses) {
			m.HeldAt = d.Position
		}
		members = append(members, m)
	}
	return members
}

// keepsWay reports a drone that is up, takes no goals, and is not about to be gone or to take another's place.
func keepsWay(d fleet.DroneStatus, all []fleet.DroneStatus) bool {
	if !d.Airborne || d.Available {
		return false
	}
	if d.State == fleet.Flying { // a relief shows the goal of the one that it relieves
		return d.Goal == nil || !slices.ContainsFunc(all, func(o fleet.DroneStatus) bool { return o.ID != d.ID && o.Goal != nil && *o.Goal == *d.Goal })
	}
	return d.State == fleet.Holding || d.State == fleet.Silent || d.State == fleet.Released
}

// limits is all that goals must keep.
type limits struct {
	Room
	// ways is nil without the way-home rule.
	ways *wayhome.Layout
}

// limits returns those that the fleet has now.
func (r *Replanner) limits(s Snapshot, relays []relay) limits {
	l := limits{Room: cmp.Or(s.Margins.Room, r.settings.Room)}
	if r.settings.ReturnSeparationM == 0 {
		return l
	}
	station := r.settings.Scenario
	room := wayhome.Room{
		Rule:     wayhome.NewRule(r.settings.ReturnSeparationM, station.MinSeparationM, len(station.Drones), station.Airspace),
		Airspace: station.Airspace, Margin: wayhome.Everyday, PassingM: l.SeparationM, LowestUpM: l.FloorM,
	}
	if s.Margins != (Margins{}) {
		room.Margin = wayhome.MarginFor(s.Margins.PositionErrorM, s.Margins.AltitudeErrorM)
	}
	members := slices.Clone(s.Homes)
	for _, relay := range relays {
		if !slices.ContainsFunc(members, func(m wayhome.Member) bool { return m.ID == relay.ID }) {
			// The fleet does not move a drone before it knows its home, so the ground below is the best guess.
			groundUpM, _ := station.Airspace.GroundUpM(relay.Position)
			members = append(members, wayhome.Member{ID: relay.ID, Return: wayhome.Return{Home: relay.Position.AtHeight(groundUpM)}})
		}
	}
	l.ways = wayhome.NewLayout(room, members)
	return l
}

// withSpare returns the limits as they would be if every error grew by spareM.
func (l limits) withSpare() limits {
	heightM := min(spareM, (l.CeilingM-l.FloorM)/2)
	l.SeparationM += 2 * spareM
	l.ClearanceM += spareM
	l.FloorM += heightM
	l.CeilingM = max(l.FloorM, l.CeilingM-heightM)
	if l.ways != nil {
		ways := *l.ways
		ways.Margin.LevelM += spareM
		ways.Margin.UpM += spareM
		ways.PassingM = l.SeparationM
		ways.LowestUpM = l.FloorM
		ways.Members = slices.Clone(ways.Members)
		for i := range ways.Members {
			m := &ways.Members[i]
			m.MaxDistanceM = max(0, m.MaxDistanceM-spareM)
			m.MaxUpM = max(0, m.MaxUpM-spareM)
		}
		l.ways = &ways
	}
	return l
}

// narrow returns a scenario whose separation and heights are those of the limits.
func (l limits) narrow(s planner.Scenario) planner.Scenario {
	s.MinSeparationM = l.SeparationM
	s.Airspace = l.Narrow(s.Airspace)
	return s
}
