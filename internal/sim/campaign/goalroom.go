package campaign

import (
	"slices"

	"github.com/dbsd-project/dbsd/fleet"
	"github.com/dbsd-project/dbsd/geo"
	"github.com/dbsd-project/dbsd/internal/wayhome"
)

// rangeRoomM is how far inside its own limits on distance and height a vehicle's goal must lie.
const rangeRoomM = 8

// goalRoom is the room that the fleet asks of goals, with the goals that have been placed in it.
type goalRoom struct {
	fleet.Room
	flight *flight
	ways   wayhome.Room
	homes  []wayhome.Return
	// stands hold each drone's goal, or until it has one its pad.
	stands []wayhome.Stand
	placed []geo.Point
}

func (f *flight) newGoalRoom() *goalRoom {
	s, room := f.fleet, f.shown.Room
	r := &goalRoom{Room: room, flight: f, stands: make([]wayhome.Stand, len(f.drones)), ways: wayhome.Room{
		Rule:     wayhome.NewRule(s.ReturnSeparationM, s.MinSeparationM, len(f.drones), s.Airspace),
		Airspace: f.airspace(), Margin: wayhome.MarginFor(f.shown.PositionErrorM, f.shown.AltitudeErrorM),
		PassingM: room.SeparationM, LowestUpM: room.FloorM,
	}}
	places := make([]geo.Point, len(f.drones))
	r.homes = make([]wayhome.Return, len(f.drones))
	for i, shown := range f.shown.Drones {
		r.homes[i].Home = f.drones[i].pad
		if shown.Home != nil {
			r.homes[i] = wayhome.Return{Home: *shown.Home, UpM: *shown.ReturnUpM, DirectWithinM: wayhome.ConeM}
		}
		places[i] = r.homes[i].Home
	}
	for i, cluster := range r.ways.Clusters(places, r.ways.Margin) {
		r.homes[i].Cluster = cluster
		r.reserve(i)
	}
	return r
}

// reserve keeps a drone with no goal its pad, and where pads are wide enough apart a place to wait above it.
func (r *goalRoom) reserve(i int) {
	ways := r.ways
	ways.LowestUpM, _ = r.flight.hoverUpM(r.homes[i].Home)
	if r.flight.padPitchM > r.SeparationM+5 {
		ways.SetGoal(&r.stands[i], r.homes[i], r.homes[i].Home.AtHeight(ways.LowestUpM))
	} else {
		ways.SetPad(&r.stands[i], r.homes[i])
	}
}

// fix gives a drone a goal, whether that keeps the room or not.
func (r *goalRoom) fix(i int, goal geo.Point) {
	r.ways.SetGoal(&r.stands[i], r.homes[i], goal)
	r.placed = append(r.placed, goal)
}

// place gives a drone a goal, if that keeps the room.
func (r *goalRoom) place(i int, goal geo.Point) bool {
	crowds := func(other geo.Point) bool { return other.DistanceM(goal) < r.SeparationM }
	lowUpM, highUpM := r.flight.hoverUpM(goal)
	inside := goal.UpM >= lowUpM && goal.UpM <= highUpM && r.ways.Airspace.ClearanceM(goal) >= r.ClearanceM
	if !inside || !r.inRange(i, goal) || slices.ContainsFunc(r.placed, crowds) || !r.clearsHills(i, goal) || r.ways.On() && !r.hasWay(i, goal) {
		r.reserve(i)
		return false
	}
	r.placed = append(r.placed, goal)
	return true
}

func (r *goalRoom) inRange(i int, goal geo.Point) bool {
	v, home := r.flight.drones[i].vehicle, r.homes[i].Home
	distanceM, _ := v.Param("GF_MAX_HOR_DIST")
	heightM, _ := v.Param("GF_MAX_VER_DIST")
	return (distanceM == 0 || goal.GroundDistanceM(home) <= distanceM-rangeRoomM) && (heightM == 0 || goal.UpM-home.UpM <= heightM-rangeRoomM)
}

func (r *goalRoom) clearsHills(i int, goal geo.Point) bool {
	a := r.flight.ascentTo(r.flight.drones[i], goal)
	return a.open && goal.UpM >= a.lowUpM && r.inRange(i, goal.AtHeight(a.peakUpM))
}

func (r *goalRoom) hasWay(i int, goal geo.Point) bool {
	r.ways.SetGoal(&r.stands[i], r.homes[i], goal)
	for k := range r.stands {
		if k != i && !r.ways.Fit(&r.stands[i], &r.stands[k]) {
			return false
		}
	}
	return r.ways.Inside(&r.stands[i])
}
