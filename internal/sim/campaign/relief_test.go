package campaign

import (
	"cmp"
	"slices"
	"testing"
	"time"

	"github.com/dbsd-project/dbsd/fleet"
	"github.com/dbsd-project/dbsd/geo"
)

// postPlanner stands in for the planner: it keeps the drones that take goals on three fixed posts, the nearest on each.
type postPlanner struct {
	posts   []geo.Point
	holders [3]string
}

func (p *postPlanner) goals(status fleet.Status) map[string]geo.Point {
	var idle []fleet.DroneStatus
	for _, s := range status.Drones {
		post := slices.Index(p.holders[:], s.ID)
		if post >= 0 && !s.Available {
			p.holders[post] = ""
		} else if post < 0 && s.Available {
			idle = append(idle, s)
		}
	}
	goals := map[string]geo.Point{}
	for i, post := range p.posts {
		if p.holders[i] == "" && len(idle) > 0 {
			slices.SortStableFunc(idle, func(a, b fleet.DroneStatus) int {
				return cmp.Compare(a.Position.DistanceM(post), b.Position.DistanceM(post))
			})
			p.holders[i], idle = idle[0].ID, idle[1:]
		}
		if p.holders[i] != "" {
			goals[p.holders[i]] = post
		}
	}
	return goals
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
