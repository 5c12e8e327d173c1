package replan_test

import (
	"maps"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/dbsd-project/dbsd/fleet"
	"github.com/dbsd-project/dbsd/geo"
	"github.com/dbsd-project/dbsd/internal/daemon/replan"
	"github.com/dbsd-project/dbsd/internal/wayhome"
)

// marginsAt returns a fleet's margins when its errors are worse than everyday ones by so much.
func marginsAt(worseM float64) replan.Margins {
	return replan.Margins{
		Room:           replan.Room{SeparationM: 37.6 + 2*worseM, ClearanceM: 6.8 + worseM, FloorM: 37.8 + worseM, CeilingM: 112.2 - worseM},
		PositionErrorM: 2.5 + worseM, AltitudeErrorM: 4.5 + worseM,
	}
}

// newRuledRig has three drones above a ring of pads 30 m apart, under the way-home rule.
func newRuledRig(t *testing.T, changes ...func(*replan.Settings)) *rig {
	r := newRig(t, append(changes, func(s *replan.Settings) {
		s.ReturnSeparationM, s.Room = 10, marginsAt(0).Room
		for j := range s.Scenario.Drones {
			s.Scenario.Drones[j].Airtime = 0.1 // so that the crowd needs all three
		}
	})...)
	r.Drones, r.Margins = nil, marginsAt(0)
	for j, pad := range wayhome.Ring(3, wayhome.RingRadiusM(3, 30)) {
		id := r.settings.Scenario.Drones[j].ID
		r.Drones = append(r.Drones, replan.Drone{ID: id, Position: pad.AtHeight(38), Airborne: true, Available: true})
		r.Homes = append(r.Homes, wayhome.Member{ID: id, Return: wayhome.Return{Home: pad, UpM: 35, DirectWithinM: wayhome.ConeM}})
	}
	return r
}

// auditWays holds the goals to the fleet's contract, as it is now.
func (r *rig) auditWays() {
	r.t.Helper()
	s, m := r.settings.Scenario, r.Margins
	room := wayhome.Room{
		Rule: wayhome.NewRule(10, s.MinSeparationM, len(s.Drones), s.Airspace), Airspace: s.Airspace,
		Margin: wayhome.MarginFor(m.PositionErrorM, m.AltitudeErrorM), PassingM: m.Room.SeparationM, LowestUpM: m.Room.FloorM,
	}
	stands := make([]wayhome.Stand, len(r.Drones))
	for j, d := range r.Drones {
		if d.Available {
			room.SetGoal(&stands[j], r.Homes[j].Return, *d.Goal)
		} else {
			room.SetGoal(&stands[j], r.Homes[j].Return, d.Position)
		}
		for i := range j {
			if !room.Fit(&stands[i], &stands[j]) {
				r.t.Errorf("the ways of %s and %s do not fit", r.Drones[i].ID, d.ID)
			}
		}
		if !room.Inside(&stands[j]) {
			r.t.Errorf("%s has no way home", d.ID)
		}
	}
}

func TestEverydayMarginsAreTheFleets(t *testing.T) {
	space := newSettings().Scenario.Airspace
	f, err := fleet.New(fleet.Settings{Airspace: space, MinSeparationM: 20, MaxStepM: 60, MaxSpeedMPS: 8, StationSystemID: 252}, nil)
	if err != nil {
		t.Fatal(err)
	}
	got, want := replan.MarginsOf(f.Status(0)), marginsAt(0)
	if wayhome.MarginFor(got.PositionErrorM, got.AltitudeErrorM) != wayhome.Everyday || got.Room.SeparationM-want.Room.SeparationM > 1e-9 {
		t.Errorf("the fleet's everyday margins are %+v, want %+v", got, want)
	}
}

func TestGoalsOutlastWanderingMargins(t *testing.T) {
	r := newRuledRig(t)
	settled := r.settle()
	for _, worseM := range []float64{0.25, 0, -0.25, 0.5, 0.25, 0} {
		r.Margins = marginsAt(worseM)
		r.Now = r.Now.Add(2 * time.Second)
		if r.Due(r.Snapshot) {
			t.Errorf("a plan is due at %+v m", worseM)
		}
		if result := r.plan(); !maps.Equal(result.Goals, settled.Goals) {
			t.Errorf("at %+v m: %s", worseM, result.Decision.Text)
		}
		r.auditWays()
	}

	r.Margins = marginsAt(1.5)
	r.Now = r.Now.Add(2 * time.Second)
	if !r.Due(r.Snapshot) {
		t.Error("no plan is due for goals that have become unfit")
	}
	if result := r.plan(); !result.Decision.Moved || result.Decision.FlightM > 150 {
		t.Errorf("a smaller room should cost a short flight: %s", result.Decision.Text)
	}
	r.auditWays()
}

func TestGoalsGiveWayToAHeldDrone(t *testing.T) {
	r := newRuledRig(t)
	r.settle()
	r.Drones[0].Available = false
	r.Homes[0].HeldAt = &r.Drones[0].Position
	r.settle()

	// A pilot takes it to where the next one hovers.
	r.Drones[0].Position = r.Drones[1].Goal.Add(geo.Point{EastM: 20})
	r.Now = r.Now.Add(2 * time.Second)
	if !r.Due(r.Snapshot) {
		t.Error("no plan is due")
	}
	if result := r.plan(); !result.Decision.Moved || !strings.Contains(result.Decision.Text, "the ways home of") {
		t.Errorf("the decision is %q", result.Decision.Text)
	}
	r.auditWays()
}

func TestDecisionsNameTheWayHomeRule(t *testing.T) {
	r := newRuledRig(t, func(s *replan.Settings) {
		s.Scenario.Airspace.Zones = []geo.Area{{Center: square.Scale(0.15), RadiusM: 60}}
	})
	result := r.settle()
	r.auditWays()
	if result.Plan.Limit.Resource != "way_home" || !strings.Contains(result.Decision.Text, "The way-home rule costs") {
		t.Errorf("with the crowd behind a zone, the limit is %v: %s", result.Plan.Limit, result.Decision.Text)
	}
}

func TestADroneWithoutAWayGetsNoGoal(t *testing.T) {
	r := newRuledRig(t, func(s *replan.Settings) {
		s.Scenario.Airspace.Zones = []geo.Area{{Center: geo.Point{EastM: -9, NorthM: -23}, RadiusM: 5}}
	})
	result := r.settle()
	if ids := slices.Sorted(maps.Keys(result.Goals)); !slices.Equal(ids, []string{"d1", "d2"}) || !strings.Contains(result.Decision.Text, "found for d3") {
		t.Errorf("%v have goals: %s", ids, result.Decision.Text)
	}
}

func TestWhoKeepsTheirWay(t *testing.T) {
	at, goal := &geo.Point{EastM: 100, UpM: 80}, geo.Point{EastM: 300, UpM: 100}
	drone := func(id string, state fleet.State, airborne bool) fleet.DroneStatus {
		return fleet.DroneStatus{ID: id, State: state, Airborne: airborne, Position: at, Home: &geo.Point{}, ReturnUpM: new(35.0)}
	}
	tired, relief, deaf := drone("tired", fleet.Flying, true), drone("relief", fleet.Flying, true), drone("deaf", fleet.Flying, true)
	tired.Available, tired.Goal, relief.Goal, deaf.Goal = true, new(goal), new(goal), at
	members := replan.Homes([]fleet.DroneStatus{
		tired, relief, deaf, drone("held", fleet.Holding, true), drone("silent", fleet.Silent, true), drone("piloted", fleet.Released, true),
		drone("cleared", fleet.Silent, false), drone("returning", fleet.Returning, true), drone("spare", fleet.Grounded, false), {ID: "unseen"},
	})
	var held []string
	for _, m := range members {
		if m.HeldAt != nil {
			held = append(held, m.ID)
		}
	}
	if want := []string{"deaf", "held", "silent", "piloted"}; len(members) != 9 || !slices.Equal(held, want) {
		t.Errorf("of %d members, %v keep their ways; want 9 and %v", len(members), held, want)
	}
}
