package fleet_test

import (
	"flag"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/dbsd-project/dbsd/fleet"
	"github.com/dbsd-project/dbsd/geo"
	"github.com/dbsd-project/dbsd/internal/sim/air"
)

var closePadDrones = flag.Int("close-pad-drones", 0, "how many drones TestClosePads flies in each case, in fleets of 3, 6 and 12")

// closePads is one kind of flight from a grid of pads 5 m apart, in which the station dies.
type closePads struct {
	drones int
	// crowd has all goals on one side and at the ceiling, as the planner's mostly are. Otherwise they are anywhere.
	crowd bool
}

func TestClosePadsAreReturnedToInTurn(t *testing.T) {
	cases, drones := []closePads{{6, true}}, 30
	if *closePadDrones > 0 {
		cases, drones = []closePads{{3, true}, {6, true}, {12, true}, {3, false}, {6, false}, {12, false}}, *closePadDrones
	}
	var together, inTurn int
	for _, c := range cases {
		var without, with []string
		for seed := range uint64(drones / c.drones) {
			without = append(without, c.fly(t, seed, false)...)
			with = append(with, c.fly(t, seed, true)...)
		}
		t.Logf("%+v, %d flights: %d passes within 3 m with equal waits %v, and %d in turn %v",
			c, drones/c.drones, len(without), tally(without), len(with), tally(with))
		together += len(without)
		inTurn += len(with)
	}
	if together == 0 || 4*inTurn > together {
		t.Errorf("%d passes with equal waits, and %d in turn", together, inTurn)
	}
}

func tally(kinds []string) map[string]int {
	counts := map[string]int{}
	for _, kind := range kinds {
		counts[kind]++
	}
	return counts
}

// fly returns the kind of each pair's first pass within 3 m.
func (c closePads) fly(t *testing.T, seed uint64, inTurn bool) (passes []string) {
	r := c.launch(t, seed, inTurn)
	random := rand.New(rand.NewPCG(seed, uint64(c.drones)))
	r.setGoals(c.goals(random))
	r.await("up", 30*time.Minute, func(d fleet.DroneStatus) bool { return d.State != fleet.Launching && d.Airborne })
	r.run(time.Duration(60+random.IntN(90)) * time.Second)
	r.dead = true
	passed := map[[2]uint8]bool{}
	for end := r.now + 20*time.Minute; ; r.step() {
		up := slices.DeleteFunc(r.world.Truth(), func(v air.Truth) bool { return !v.Airborne })
		if len(up) == 0 {
			return passes
		}
		if r.now > end {
			r.fail("seed %d: d%d has not come down", seed, up[0].SystemID)
		}
		for i, a := range up {
			for _, b := range up[:i] {
				if pair := [2]uint8{a.SystemID, b.SystemID}; !passed[pair] && a.Position.DistanceM(b.Position) < 3 {
					passed[pair] = true
					passes = append(passes, min(stageOf(a), stageOf(b))+"-"+max(stageOf(a), stageOf(b)))
				}
			}
		}
	}
}

func (c closePads) launch(t *testing.T, seed uint64, inTurn bool) *rig {
	s := defaultSettings()
	s.ReturnSeparationM = 10
	s.LowBandwidth = true
	s.Airspace.Boundary.RadiusM = 450
	specs, side := padGrid(c.drones, 5, 0), int(math.Ceil(math.Sqrt(float64(c.drones))))
	for i := range specs {
		specs[i].Pad = xyz(float64(i%side)*5, float64(i/side)*5, 0)
	}
	world := air.FieldConditions(air.Settings{Seed: seed, Vehicles: specs})
	for i := range world.Vehicles {
		world.Vehicles[i].Conditions.Radio = air.Radio{} // no link is lost before the station is
	}
	r := newRig(t, s, world)
	r.run(15 * time.Second)
	r.must(fleet.Provision)
	r.await("provisioned", time.Minute, func(d fleet.DroneStatus) bool { return d.Provision.State == "done" })
	for _, spec := range specs {
		r.excused[spec.SystemID] = true
		if !inTurn {
			r.world.Vehicle(spec.SystemID).SetParam("COM_DL_LOSS_T", 10)
		}
	}
	r.launch()
	return r
}

func (c closePads) goals(random *rand.Rand) (goals []geo.Point) {
	for len(goals) < c.drones {
		angle, outM, upM := 2*math.Pi*random.Float64(), 300*math.Sqrt(random.Float64()), 40+70*random.Float64()
		if c.crowd {
			angle, outM, upM = (1+float64(c.drones)/3)*random.Float64(), 300+100*random.Float64(), 110
		}
		goal := xyz(outM*math.Cos(angle), outM*math.Sin(angle), upM)
		if !slices.ContainsFunc(goals, func(other geo.Point) bool { return other.DistanceM(goal) < 40 }) {
			goals = append(goals, goal)
		}
	}
	return goals
}

func stageOf(v air.Truth) string {
	switch {
	case v.Mode != air.Return:
		return "hover"
	case v.Velocity.UpM > 1:
		return "climb"
	case v.Position.GroundDistanceM(v.Target) > 3:
		return "leg"
	}
	return "column"
}
