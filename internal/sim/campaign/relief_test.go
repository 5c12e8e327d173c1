package campaign

import (
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"gonum.org/v1/gonum/stat/combin"

	"github.com/dbsd-project/dbsd/fleet"
	"github.com/dbsd-project/dbsd/geo"
	"github.com/dbsd-project/dbsd/internal/sim/air"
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

// watch is what three hours on three posts came to.
type watch struct {
	mannedPercent float64
	Figures
	// failsafes counts the flights whose reading reached PX4's critical threshold.
	failsafes int
}

// mindWatch is the operator in the field, who resumes after a radio gap or a failsafe, and has a drone restarted
// when the status asks for that.
func (f *flight) mindWatch() {
	for i, s := range f.status().Drones {
		switch d := f.drones[i]; {
		case s.State == fleet.Released && s.Airborne:
			f.command(fleet.Resume, d)
		case f.every(time.Minute) && strings.Contains(s.Detail, "restarted on its pad"):
			d.vehicle.CarryTo(d.pad)
		}
	}
}

// keepWatch flies 3 active and 3 spare drones.
func keepWatch(t *testing.T, seed uint64, inField bool) watch {
	const (
		mission = 3 * time.Hour
		// onStationM allows for a relief that waits beside the drone it replaces.
		onStationM = 50
	)
	s := plainScenario(seed, 6, 25*time.Minute)
	s.fleet.Active, s.fleet.Rotate, s.fleet.MaxFlightTime = 3, true, 30*time.Minute
	if inField {
		s.world = air.FieldConditions(s.world)
	}
	f := newFlight(t.Context(), seed, s, nil)
	planner := postPlanner{flight: f, posts: []geo.Point{{EastM: 400, UpM: 100}, {EastM: -200, NorthM: 350, UpM: 80}, {EastM: -150, NorthM: -250, UpM: 60}}}
	empty := func(post geo.Point) bool {
		return !slices.ContainsFunc(f.drones, func(d *drone) bool { return d.truth.Position.DistanceM(post) <= onStationM })
	}
	var w watch
	critical := map[*drone]bool{}
	outcome := f.run(func() {
		f.wait(10 * time.Second)
		if inField {
			f.provisionAll()
		}
		f.command(fleet.Launch, nil)
		for end := f.now + mission; f.now < end && !f.over(); f.wait(time.Second) {
			if f.every(planPeriod) {
				f.station.core.SetGoals(planner.goals(f.status()))
			}
			if inField && f.every(lookPeriod) {
				f.mindWatch()
			}
			if !slices.ContainsFunc(planner.posts, empty) {
				w.mannedPercent += 100 / mission.Seconds()
			}
			for _, d := range f.drones {
				was := critical[d]
				critical[d] = d.truth.Causes&air.ChargeCritical != 0
				if critical[d] && !was {
					w.failsafes++
				}
			}
		}
	})
	if outcome.Failure != nil {
		t.Fatal(outcome.Failure)
	}
	w.Figures = outcome.Figures
	t.Logf("seed %d: 3 on station %.1f %% of the time, %d landings, %d battery failsafes, lowest battery %.0f %%",
		seed, w.mannedPercent, w.Landings, w.failsafes, *w.BatteryPercent)
	if w.mannedPercent < 95 || *w.BatteryPercent < s.fleet.ReservePercent {
		t.Errorf("seed %d: want at least 95 %% on station, and the reserve", seed)
	}
	return w
}

func TestThreeHoursOnStation(t *testing.T) {
	for seed := range uint64(3) {
		keepWatch(t, seed, false)
	}
}

func TestThreeHoursOnStationInTheField(t *testing.T) {
	landings, failsafes := 0, 0
	for seed := range uint64(3) {
		w := keepWatch(t, seed, true)
		landings += w.Landings
		failsafes += w.failsafes
	}
	if 20*failsafes > landings {
		t.Errorf("%d of %d flights reached PX4's battery failsafe; want at most one in twenty", failsafes, landings)
	}
}
