package replan_test

import (
	"fmt"
	"math"
	"testing"
	"time"

	"github.com/dbsd-project/dbsd/geo"
	"github.com/dbsd-project/dbsd/internal/daemon/replan"
	"github.com/dbsd-project/dbsd/planner"
	"github.com/dbsd-project/dbsd/telemetry"
)

const period = 5 * time.Second

var square = geo.Point{EastM: 700, NorthM: 200}

// rig is a replanner with its world: two drones just launched, and a crowd that wants more than it can get.
type rig struct {
	*replan.Replanner
	replan.Snapshot
	t        *testing.T
	settings replan.Settings
}

func newSettings() replan.Settings {
	s := replan.Settings{
		Site: geo.Site{LatDeg: 47, LonDeg: 8}, TerminalNoiseFigureDB: 7, SpeedMPS: 8, Period: period, MinGainPercent: 1, Seed: 1, Workers: 1,
		Room: replan.Room{SeparationM: 30, ClearanceM: 5, FloorM: 34, CeilingM: 116},
		Scenario: planner.Scenario{
			Environment: planner.Urban, NoiseDBmPerHz: -174, SNRGapDB: 3, MinSeparationM: 20,
			Station:  planner.Station{Position: geo.Point{UpM: 10}, Radio: planner.Radio{BandwidthMHz: 20, PowerW: 20, CarrierMHz: 2000}},
			Airspace: geo.Airspace{Boundary: geo.Area{RadiusM: 1000}, FloorM: 30, CeilingM: 120},
		},
	}
	for _, id := range []string{"d1", "d2", "d3"} {
		radio := planner.Radio{BandwidthMHz: 20, PowerW: 0.1, CarrierMHz: 2437}
		s.Scenario.Drones = append(s.Scenario.Drones, planner.Drone{ID: id, Radio: radio, NoiseFigureDB: 5, Airtime: 0.6})
	}
	return s
}

func newRig(t *testing.T, changes ...func(*replan.Settings)) *rig {
	t.Helper()
	r := &rig{t: t, settings: newSettings()}
	for _, change := range changes {
		change(&r.settings)
	}
	r.use(nil)
	r.Now, r.Terminals, r.Drones = time.Unix(1.8e9, 0), crowd(square, 6, 80), []replan.Drone{launched("d1", 40), launched("d2", 80)}
	return r
}

func (r *rig) use(learner *telemetry.Learner) {
	r.t.Helper()
	var err error
	r.Replanner, err = replan.New(r.settings, learner)
	if err != nil {
		r.t.Fatal(err)
	}
}

func launched(id string, eastM float64) replan.Drone {
	return replan.Drone{ID: id, Position: geo.Point{EastM: eastM, UpM: 34}, Airborne: true, Available: true}
}

func crowd(center geo.Point, count int, targetMbps float64) []telemetry.Terminal {
	terminals := make([]telemetry.Terminal, count)
	for k := range terminals {
		sin, cos := math.Sincos(float64(k))
		terminals[k] = telemetry.Terminal{ID: fmt.Sprint("t", k), Position: center.Add(geo.Point{EastM: 30 * cos, NorthM: 30 * sin}), TargetMbps: targetMbps}
	}
	return terminals
}

// plan plans a period later, and hands out the goals.
func (r *rig) plan() replan.Result {
	r.t.Helper()
	r.Now = r.Now.Add(period)
	result, err := r.Plan(r.t.Context(), r.Snapshot)
	if err != nil {
		r.t.Fatal(err)
	}
	r.audit(result)
	for j, d := range r.Drones {
		if goal, ok := result.Goals[d.ID]; ok {
			r.Drones[j].Goal = &goal
		}
	}
	return result
}

// audit checks what must hold of every result.
func (r *rig) audit(result replan.Result) {
	r.t.Helper()
	room, flightM := r.settings.Room, 0.0
	for _, d := range r.Drones {
		goal, has := result.Goals[d.ID]
		switch kept := d.Goal != nil && goal == *d.Goal; {
		case !has:
		case !d.Available:
			r.t.Errorf("%s is not available, and got a goal", d.ID)
		case !kept && !result.Decision.Moved:
			r.t.Errorf("%s got a new goal under %q", d.ID, result.Decision.Text)
		case !kept:
			flightM += d.Position.DistanceM(goal)
		}
	}
	if result.Decision.Moved && math.Abs(flightM-result.Decision.FlightM) > 1e-6 {
		r.t.Errorf("the flight is %.1f m, and the decision says %.1f m", flightM, result.Decision.FlightM)
	}
	for j, d := range result.Plan.Drones {
		goal, has := result.Goals[d.ID]
		if !has {
			continue
		}
		if d.Local != goal || goal.UpM < room.FloorM || goal.UpM > room.CeilingM || r.settings.Scenario.Airspace.ClearanceM(goal) < room.ClearanceM {
			r.t.Errorf("%s is planned at %v with the goal %v, in the room %v", d.ID, d.Local, goal, room)
		}
		for _, other := range result.Plan.Drones[:j] {
			if gapM := other.Local.DistanceM(goal); gapM < room.SeparationM {
				r.t.Errorf("the goals of %s and %s are %.1f m apart", other.ID, d.ID, gapM)
			}
		}
	}
}

// fly moves each drone toward its goal for a time.
func (r *rig) fly(d time.Duration) {
	for j, drone := range r.Drones {
		if drone.Goal != nil && drone.Position.DistanceM(*drone.Goal) > r.settings.SpeedMPS*d.Seconds() {
			r.Drones[j].Position = drone.Position.Lerp(*drone.Goal, r.settings.SpeedMPS*d.Seconds()/drone.Position.DistanceM(*drone.Goal))
		} else if drone.Goal != nil {
			r.Drones[j].Position = *drone.Goal
		}
	}
}

// settle plans and flies until the fleet stays.
func (r *rig) settle() replan.Result {
	r.t.Helper()
	for range 5 {
		if result := r.plan(); !result.Decision.Moved {
			return result
		}
		r.fly(time.Hour)
	}
	r.t.Fatal("the fleet does not come to rest")
	return replan.Result{}
}

func (r *rig) servedMbps() float64 {
	r.t.Helper()
	allocation, err := r.Allocate(r.t.Context(), r.Snapshot)
	if err != nil {
		r.t.Fatal(err)
	}
	return allocation.ServedMbps
}
