// Package recordtest records made-up flights for tests.
package recordtest

import (
	"fmt"
	"testing"
	"testing/synctest"
	"time"

	"github.com/dbsd-project/dbsd/fleet"
	"github.com/dbsd-project/dbsd/geo"
	"github.com/dbsd-project/dbsd/internal/daemon/view"
	"github.com/dbsd-project/dbsd/internal/flightlog/record"
	"github.com/dbsd-project/dbsd/internal/flightlog/recorder"
	"github.com/dbsd-project/dbsd/planner"
)

// Record runs script in virtual time with a new recorder, closes that, and returns the flight's directory.
func Record(t *testing.T, script func(*recorder.Recorder)) (dir string) {
	t.Helper()
	flights := t.TempDir()
	synctest.Test(t, func(t *testing.T) {
		r := recorder.Open(recorder.Settings{Dir: flights, Program: "test", Config: []byte("site: {lat: 47, lon: 8}\n")})
		script(r)
		if err := r.Close(); err != nil {
			t.Fatal(err)
		}
		dir = r.Dir()
	})
	return dir
}

// Fly records State for each second from first to last, after change has had its way with it.
func Fly(r *recorder.Recorder, first, last int, change func(second int, state *view.State)) {
	for second := first; second <= last; second++ {
		state := State(second, 2)
		if change != nil {
			change(second, state)
		}
		r.State(state)
		if second < last {
			time.Sleep(time.Second)
		}
	}
}

// Open opens a flight until the test ends.
func Open(t testing.TB, dir string) *record.Flight {
	t.Helper()
	flight, err := record.Open(dir)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(flight.Close)
	return flight
}

// State is a station whose d1 flies east at 5 m/s while d2 hovers 40 m north of the site.
// Its count of plans is the second, by which a test can tell states apart.
func State(second, terminals int) *view.State {
	drone := func(id string, systemID uint8, at geo.Point) fleet.DroneStatus {
		return fleet.DroneStatus{
			ID: id, SystemID: systemID, State: fleet.Flying, Airborne: true, Position: &at, BatteryPercent: new(100 - float64(second)/10),
		}
	}
	s := &view.State{
		Time: time.Now(), Mode: view.Live, Site: geo.Site{LatDeg: 47, LonDeg: 8, AltMSLM: 400},
		Airspace: geo.Airspace{Boundary: geo.Area{RadiusM: 1000}, FloorM: 30, CeilingM: 120},
		Safety:   view.Safety{MinSeparationM: 20},
		Drones: []fleet.DroneStatus{
			drone("d1", 1, geo.Point{EastM: 5 * float64(second), UpM: 50}), drone("d2", 2, geo.Point{NorthM: 40, UpM: 50}),
		},
		Allocation: &view.Plan{Plan: planner.Plan{ServedMbps: 30, NoDronesMbps: 10}},
		DemandMbps: 40, Plans: second, ModelErrorDB: new(9.0), LearnedErrorDB: new(4.0),
	}
	s.SeparationM = new(s.Drones[0].Position.DistanceM(*s.Drones[1].Position))
	for i := range terminals {
		id := fmt.Sprintf("t%d", i+1)
		s.Terminals = append(s.Terminals, view.Terminal{
			ID: id, LatDeg: 47, LonDeg: 8.001, Position: geo.Point{EastM: 76}, TargetMbps: 20, RateMbps: 20 / float64(i+1),
		})
		s.Allocation.Terminals = append(s.Allocation.Terminals, planner.Grant{ID: id, Airtime: map[string]float64{"d1": 0.25}})
	}
	return s
}
