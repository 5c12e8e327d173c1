package fleet_test

import (
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/dbsd-project/dbsd/fleet"
	"github.com/dbsd-project/dbsd/geo"
	"github.com/dbsd-project/dbsd/internal/sim/air"
)

var (
	seeds = flag.Int("seeds", 1, "how many seeds each routing test flies")
	lossy = air.Link{Loss: 0.3, Duplicate: 0.05, Delay: 50 * time.Millisecond, Jitter: 300 * time.Millisecond}
)

// randomGoals returns n goals that keep the fleet's room, and no more than that.
func randomGoals(random *rand.Rand, s fleet.Settings, n int, reachM float64) []geo.Point {
	room := s.GoalRoom()
	var goals []geo.Point
	for len(goals) < n {
		p := xyz(reachM*(2*random.Float64()-1), reachM*(2*random.Float64()-1), room.FloorM+random.Float64()*(room.CeilingM-room.FloorM))
		if s.Airspace.ClearanceM(p) >= room.ClearanceM && !slices.ContainsFunc(goals, func(q geo.Point) bool { return p.DistanceM(q) < room.SeparationM }) {
			goals = append(goals, p)
		}
	}
	return goals
}

func TestEveryGoalIsReachedAndEveryoneComesHome(t *testing.T) {
	thin := func(s *fleet.Settings) { s.Airspace.CeilingM = 45 }
	scattered := func(n int, reachM float64) func(*rand.Rand, fleet.Settings) []geo.Point {
		return func(random *rand.Rand, s fleet.Settings) []geo.Point { return randomGoals(random, s, n, reachM) }
	}
	lattice := func(side, layers int) func(*rand.Rand, fleet.Settings) []geo.Point {
		return func(random *rand.Rand, s fleet.Settings) (goals []geo.Point) {
			room := s.GoalRoom()
			for i := range side * side * layers {
				goals = append(goals, xyz(float64(i%side-1), float64(i/side%side-1), float64(i/side/side)).Scale(room.SeparationM).Add(xyz(0, 0, room.FloorM)))
			}
			random.Shuffle(len(goals), func(i, j int) { goals[i], goals[j] = goals[j], goals[i] })
			return goals
		}
	}
	for _, c := range []struct {
		name   string
		change func(*fleet.Settings)
		goals  func(*rand.Rand, fleet.Settings) []geo.Point
		speed  time.Duration
	}{
		{name: "three", goals: scattered(3, 400)},
		{name: "four times faster", goals: scattered(4, 300), speed: 4},
		{name: "ten times faster", goals: scattered(4, 300), speed: 10},
		{name: "thirty times faster", goals: scattered(4, 300), speed: 30},
		{name: "thirty-two", goals: scattered(32, 300)},
		{name: "packed cube over the pads", goals: lattice(3, 3)},
		{name: "packed single layer", change: thin, goals: lattice(4, 1)},
		{name: "ring through the centre", change: thin, goals: func(random *rand.Rand, _ fleet.Settings) (goals []geo.Point) {
			turn := math.Pi * float64(random.IntN(2))
			for i := range 10 {
				sin, cos := math.Sincos(turn + float64(i)*math.Pi/5)
				goals = append(goals, xyz(150*cos, 150*sin, 38))
			}
			return goals
		}},
		{name: "zones in a concave field", goals: scattered(8, 300), change: func(s *fleet.Settings) {
			s.Airspace.Boundary = geo.Area{Ring: []geo.Point{xyz(-300, -300, 0), xyz(300, -300, 0), xyz(300, 300, 0), xyz(20, 90, 0), xyz(-300, 300, 0)}}
			s.Airspace.Zones = []geo.Area{{Center: xyz(130, -40, 0), RadiusM: 70}, geo.Rectangle(xyz(-200, -150, 0), xyz(-60, 60, 0))}
		}},
		{name: "one lane between two halves", goals: scattered(6, 250), change: func(s *fleet.Settings) {
			thin(s)
			s.Airspace.Boundary = geo.Rectangle(xyz(-250, -250, 0), xyz(250, 250, 0))
			s.Airspace.Zones = []geo.Area{geo.Rectangle(xyz(-130, 9, 0), xyz(-70, 260, 0)), geo.Rectangle(xyz(-130, -260, 0), xyz(-70, -9, 0))}
		}},
		{name: "short steps to a high floor", goals: scattered(4, 150), change: func(s *fleet.Settings) {
			s.MaxStepM, s.MaxSpeedMPS, s.MinSeparationM, s.Airspace.FloorM, s.LowBandwidth = 20, 5, 10, 60, true
		}},
		{name: "wide separation over a low floor", goals: scattered(6, 300), change: func(s *fleet.Settings) {
			s.MaxStepM, s.MaxSpeedMPS, s.MinSeparationM, s.Airspace.FloorM = 150, 12, 50, 5
		}},
	} {
		count := *seeds
		if c.speed > 1 {
			count *= 6 // each seed puts the streams in another order within a tick
		}
		for seed := range uint64(count) {
			t.Run(fmt.Sprint(c.name, "/", seed), func(t *testing.T) {
				s, random := defaultSettings(), rand.New(rand.NewPCG(seed, 1))
				if c.change != nil {
					c.change(&s)
				}
				goals := c.goals(random, s)
				world := air.Settings{Seed: seed, Link: lossy, Vehicles: padGrid(len(goals), 3+7*random.Float64(), 0)}
				if c.speed > 1 {
					world.Link = air.Link{}
				}
				r := newRig(t, s, world)
				r.speed = max(1, c.speed)
				patience := 6*time.Minute + time.Duration(len(goals))*80*time.Second
				r.launch()
				r.setGoals(goals)
				took := []time.Duration{r.await("at the first goals", patience, atGoal)}
				for range 2 {
					r.setGoals(c.goals(random, s))
					took = append(took, r.await("at the next goals", patience, atGoal))
				}
				r.must(fleet.Return)
				took = append(took, r.await("home", patience, onPad))
				for i, truth := range r.world.Truth() {
					if awayM := truth.Position.DistanceM(world.Vehicles[i].Pad); awayM > 5 {
						t.Errorf("d%d landed %.1f m from its pad", truth.SystemID, awayM)
					}
				}
				t.Logf("took %v, never closer than %.1f m", took, r.closest)
			})
		}
	}
}
