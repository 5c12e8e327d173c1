package campaign

import (
	"math"
	"slices"
	"testing"
	"time"

	"gonum.org/v1/gonum/stat/combin"

	"github.com/dbsd-project/dbsd/fleet"
	"github.com/dbsd-project/dbsd/geo"
)

// postPlanner stands in for the planner: it keeps the drones that take goals on three fixed posts. Of the
// assignments that leave every drone a way home, with a post's height changed if need be, it takes the shortest flight.
type postPlanner struct {
	flight *flight
	posts  []geo.Point
}

func (p *postPlanner) goals(status fleet.Status) map[string]geo.Point {
	available := slices.DeleteFunc(slices.Clone(status.Drones), func(s fleet.DroneStatus) bool { return !s.Available })
	available = available[:min(len(available), len(p.posts))]
	var best map[string]geo.Point
	leastM := math.Inf(1)
	shiftsM := []float64{0, 12, -12, 24, -24, 36, -36}
	n := len(p.posts)
	for _, shifts := range combin.Cartesian(slices.Repeat([]int{len(shiftsM)}, n)) {
		for _, order := range combin.Permutations(n, n) {
			goals, costM := map[string]geo.Point{}, 0.0
			for i, s := range available {
				goals[s.ID] = p.posts[order[i]].Add(geo.Point{UpM: shiftsM[shifts[i]]})
				costM += s.Position.DistanceM(goals[s.ID]) + 2*math.Abs(shiftsM[shifts[i]])
			}
			if costM < leastM && p.fit(available, goals) {
				best, leastM = goals, costM
			}
			if leastM < arrivedM*float64(n) {
				return best
			}
		}
	}
	return best
}

func (p *postPlanner) fit(drones []fleet.DroneStatus, goals map[string]geo.Point) bool {
	room := p.flight.newGoalRoom()
	return !slices.ContainsFunc(drones, func(s fleet.DroneStatus) bool { return !room.place(int(s.SystemID)-1, goals[s.ID]) })
}

func TestThreeHoursOnStation(t *testing.T) {
	const (
		mission = 3 * time.Hour
		// onStationM allows for a relief that waits beside the drone it replaces.
		onStationM = 50
	)
	for seed := range uint64(3) {
		s := plainScenario(seed, 6, 25*time.Minute)
		s.fleet.Active, s.fleet.Rotate = 3, true
		planner := postPlanner{posts: []geo.Point{{EastM: 400, UpM: 100}, {EastM: -200, NorthM: 350, UpM: 80}, {EastM: -150, NorthM: -250, UpM: 60}}}
		f := newFlight(t.Context(), seed, s, nil)
		planner.flight = f
		var manned time.Duration
		outcome := f.run(func() {
			f.wait(10 * time.Second)
			f.command(fleet.Launch, nil) // the operator's only word
			for end := f.now + mission; f.now < end && !f.over(); f.wait(time.Second) {
				if f.every(planPeriod) {
					f.station.core.SetGoals(planner.goals(f.status()))
				}
				empty := func(post geo.Point) bool {
					return !slices.ContainsFunc(f.drones, func(d *drone) bool { return d.truth.Position.DistanceM(post) <= onStationM })
				}
				if !slices.ContainsFunc(planner.posts, empty) {
					manned += time.Second
				}
			}
		})
		if outcome.Failure != nil {
			t.Fatal(outcome.Failure)
		}
		percent := 100 * manned.Seconds() / mission.Seconds()
		t.Logf("seed %d: 3 on station %.1f %% of the time, %d landings, lowest battery %.0f %%", seed, percent, outcome.Landings, *outcome.BatteryPercent)
		if percent < 95 {
			t.Errorf("seed %d: want at least 95 %%", seed)
		}
	}
}
