package traffic_test

import (
	"strings"
	"testing"
	"time"

	"github.com/dbsd-project/dbsd/fleet/internal/alert"
	"github.com/dbsd-project/dbsd/fleet/internal/autopilot"
	"github.com/dbsd-project/dbsd/fleet/internal/traffic"
	"github.com/dbsd-project/dbsd/fleet/internal/vehicle"
	"github.com/dbsd-project/dbsd/fleet/internal/vehicle/vehicletest"
	"github.com/dbsd-project/dbsd/geo"
)

func xyz(east, north, up float64) geo.Point { return geo.Point{EastM: east, NorthM: north, UpM: up} }

type drone struct {
	*vehicletest.Drone
	navigator *traffic.Navigator
	rank      int
}

func (*drone) Urgent() bool               { return false }
func (d *drone) LandingRank() int         { return d.rank }
func (*drone) Relieves() *vehicle.Vehicle { return nil }

// airborne launches a drone from each pad. The field then fails the test if any two come too close or one leaves the airspace.
func airborne(t *testing.T, f *vehicletest.Field, pads ...geo.Point) []*drone {
	control := traffic.New(f.Envelope)
	var drones []*drone
	for _, pad := range pads {
		d := &drone{Drone: f.Add(pad, vehicletest.Mains{})}
		d.navigator = control.Add(d.Vehicle, d, d.Alerts)
		d.Controller = d.navigator
		d.Changed = d.navigator.VehicleChanged
		drones = append(drones, d)
	}
	f.BeforeStep = control.Prepare
	f.AfterStep = func() {
		control.Search()
		for i, d := range drones {
			at := d.Aircraft.At
			if f.Envelope.Airspace.ClearanceM(at) < 0 {
				t.Fatalf("%s is outside, at %v", d.ID(), at)
			}
			for _, o := range drones[:i] {
				if at.UpM > 0 && o.Aircraft.At.UpM > 0 && at.DistanceM(o.Aircraft.At) < f.Envelope.SeparationM {
					t.Fatalf("%s at %v is too close to %s", d.ID(), at, o.ID())
				}
			}
		}
	}
	f.Launch(f.Drones...)
	return drones
}

func flyTo(f *vehicletest.Field, drones []*drone, goals ...geo.Point) {
	for i, goal := range goals {
		drones[i].navigator.SetGoal(goal)
	}
	for i, goal := range goals {
		f.Await("at its goal", func() bool { return drones[i].Position().DistanceM(goal) < 1 })
	}
}

func TestTwoVehiclesSwapPlacesRoundAZone(t *testing.T) {
	f := vehicletest.NewField(t, geo.Area{Center: xyz(0, 200, 0), RadiusM: 50})
	drones := airborne(t, f, xyz(-30, 0, 0), xyz(30, 0, 0))
	flyTo(f, drones, xyz(-100, 200, 60), xyz(100, 200, 60))
	flyTo(f, drones, xyz(100, 200, 60), xyz(-100, 200, 60))
}

func TestTheHigherRankLandsFirstOnPadsThatShareAColumn(t *testing.T) {
	for first := range 2 {
		f := vehicletest.NewField(t)
		drones := airborne(t, f, xyz(0, 0, 0), xyz(5, 0, 0))
		flyTo(f, drones, xyz(-100, 0, 60), xyz(100, 0, 60))
		drones[first].rank = 1
		for _, d := range drones {
			d.SetOrder(vehicle.GoHome)
		}
		f.Run(time.Second)
		if got, want := drones[1-first].navigator.Detail(), "waits for its turn, after "+drones[first].ID(); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
		for _, d := range drones {
			f.Await("down", func() bool { return d.Phase() == vehicle.Parked })
			if _, hasGoal := d.navigator.Goal(); hasGoal || d.Position().DistanceM(d.Aircraft.Home) > 1 {
				t.Errorf("%s stands at %v; has a goal: %v", d.ID(), d.Position(), hasGoal)
			}
		}
	}
}

func TestAGoalThatCannotBeHadIsExplained(t *testing.T) {
	f := vehicletest.NewField(t)
	drones := airborne(t, f, xyz(-30, 0, 0), xyz(30, 0, 0))
	flyTo(f, drones, xyz(0, 200, 60))
	drones[1].navigator.SetGoal(xyz(5000, 0, 60))
	f.Run(time.Second)
	if !drones[1].Alerts.Has(alert.GoalUnreachable) {
		t.Errorf("a goal outside: %v", drones[1].Alerts.Active())
	}
	drones[1].navigator.SetGoal(xyz(0, 200, 60))
	f.Await("blocked", func() bool { return drones[1].Alerts.Has(alert.GoalBlocked) })
	if got := drones[1].navigator.Detail(); got != "keeps as near its goal as others allow" {
		t.Errorf("another's goal: %q", got)
	}
}

func TestGoalsWhoseWaysChangeSidesAreReachedWithEveryWayClear(t *testing.T) {
	f := vehicletest.NewFieldWithWays(t, 10)
	drones := airborne(t, f, xyz(-20, 0, 0), xyz(20, 0, 0), xyz(0, -35, 0))
	judge := f.AfterStep
	f.AfterStep = func() {
		judge()
		for _, d := range drones {
			if problem := d.navigator.WayHomeProblem(); problem != "" {
				t.Fatalf("%s at %v: %s", d.ID(), d.Position(), problem)
			}
		}
	}
	flyTo(f, drones, xyz(150, 300, 80), xyz(-150, 300, 50), xyz(0, -300, 60))
	flyTo(f, drones, xyz(150, 300, 50), xyz(-150, 300, 80), xyz(0, 400, 110))
	flyTo(f, drones, xyz(-300, 0, 40), xyz(300, 0, 40), xyz(0, -300, 40))
}

func TestAGoalWithNoWayHomeIsNotFlownTo(t *testing.T) {
	f := vehicletest.NewFieldWithWays(t, 10, geo.Area{Center: xyz(-20, 200, 0), RadiusM: 30})
	drones := airborne(t, f, xyz(-20, 0, 0), xyz(20, 0, 0))
	flyTo(f, drones, xyz(-200, 0, 60), xyz(300, 0, 60))
	drones[0].navigator.SetGoal(xyz(-20, 400, 60))
	f.Run(time.Minute)
	if !drones[0].Alerts.Has(alert.GoalUnreachable) || drones[0].Position().DistanceM(xyz(-200, 0, 60)) > 1 {
		t.Errorf("behind a zone: at %v, with %v", drones[0].Position(), drones[0].Alerts.Active())
	}
	drones[0].navigator.SetGoal(xyz(500, 0, 60))
	f.Run(3 * time.Minute)
	if got := drones[0].navigator.Detail(); got != "keeps as near its goal as the ways home allow" || drones[0].Position().EastM < 400 {
		t.Errorf("through another's column: at %v, %q", drones[0].Position(), got)
	}
}

func TestAVehicleStaysWithinItsOwnRange(t *testing.T) {
	f := vehicletest.NewField(t)
	drones := airborne(t, f, xyz(0, 0, 0))
	drones[0].Aircraft.Limits = autopilot.Range{DistanceM: 500, HeightM: 100}
	drones[0].navigator.SetGoal(xyz(700, 0, 110))
	f.Run(5 * time.Minute)
	if at := drones[0].Position(); at.EastM < 490 || at.EastM > 497 || at.UpM < 90 || at.UpM > 97 || !strings.Contains(drones[0].navigator.Detail(), "its own limits") {
		t.Errorf("at %v: %q", at, drones[0].navigator.Detail())
	}
}

func TestNoRouteOfAVehicleThatWasSentLowClimbs(t *testing.T) {
	f := vehicletest.NewField(t)
	drones := airborne(t, f, xyz(0, 0, 0))
	flyTo(f, drones, xyz(100, 0, 60))
	d := drones[0]
	if !d.navigator.MayRouteTo(xyz(150, 0, 80)) {
		t.Fatal("it may not climb before it is sent low")
	}
	if err := d.Descend(false, false); err != nil {
		t.Fatal(err)
	}
	if d.navigator.MayRouteTo(xyz(150, 0, 80)) || !d.navigator.MayRouteTo(xyz(150, 0, 55)) {
		t.Error("it should be free to sink on its way, but not to climb")
	}
}

func TestALaunchWaitsALittleAfterALandingBesideIt(t *testing.T) {
	f := vehicletest.NewField(t)
	drones := airborne(t, f, xyz(0, 0, 0), xyz(5, 0, 0))
	spare, tired := drones[0], drones[1]
	spare.SetOrder(vehicle.GoHome)
	f.Await("ready again", func() bool { return spare.CanLaunch() == nil })
	tired.SetOrder(vehicle.GoHome)
	f.Await("landing", func() bool { return tired.Phase() == vehicle.Landing })
	spare.QueueLaunch()
	f.Await("down", func() bool { return tired.Phase() == vehicle.Parked })
	f.Run(4 * time.Second)
	if spare.Phase() != vehicle.Queued {
		t.Errorf("it is in phase %d", spare.Phase())
	}
	f.Await("airborne", func() bool { return spare.Phase() == vehicle.Flying })
}
