package energy_test

import (
	"testing"
	"time"

	"github.com/dbsd-project/dbsd/fleet/internal/alert"
	"github.com/dbsd-project/dbsd/fleet/internal/energy"
	"github.com/dbsd-project/dbsd/fleet/internal/vehicle"
	"github.com/dbsd-project/dbsd/fleet/internal/vehicle/vehicletest"
	"github.com/dbsd-project/dbsd/geo"
)

const reservePercent = 20

// drone hovers above its pad whatever it is told, and is its own navigator.
type drone struct {
	*vehicletest.Drone
	duty    *energy.Duty
	goal    geo.Point
	hasGoal bool
	detourM float64
	barred  bool
}

func (d *drone) Goal() (geo.Point, bool)          { return d.goal, d.hasGoal }
func (d *drone) SetGoal(p geo.Point)              { d.InheritGoal(p, true) }
func (d *drone) ClearGoal()                       { d.hasGoal = false }
func (d *drone) InheritGoal(p geo.Point, ok bool) { d.goal, d.hasGoal = p, ok }
func (*drone) MeasureDetour()                     {}
func (d *drone) DetourM() float64                 { return d.detourM }
func (*drone) CutOff() bool                       { return false }
func (d *drone) Jammed() bool                     { return d.Order() == vehicle.GoHome } // nothing steers it
func (*drone) OnFinalApproach() bool              { return false }

func (*drone) AsNearAsAllowed() bool                       { return false }
func (d *drone) HasWayTo(geo.Point, *vehicle.Vehicle) bool { return !d.barred }

func oneFlying(t *testing.T, n int) (*vehicletest.Field, *energy.Roster, []*drone) {
	return someFlying(t, n, 1)
}

// someFlying has the first of n drones in the air, on 20-minute batteries.
func someFlying(t *testing.T, n, active int) (*vehicletest.Field, *energy.Roster, []*drone) {
	f := vehicletest.NewFieldWithWays(t, 10)
	roster := energy.NewRoster(energy.Settings{Envelope: f.Envelope, Active: active, Rotate: true})
	var drones []*drone
	for i := range n {
		battery := energy.NewBattery(reservePercent)
		d := &drone{Drone: f.Add(geo.Point{EastM: 50 * float64(i)}, battery)}
		d.duty = roster.Add(d.Vehicle, battery, d.Alerts)
		d.duty.SetNavigator(d)
		d.Changed = d.duty.VehicleChanged
		drones = append(drones, d)
	}
	f.BeforeStep = func() {
		for _, d := range drones {
			if d.Aircraft.Armed {
				d.Aircraft.BatteryPercent -= 100 * vehicletest.Tick.Minutes() / 20
			}
			d.duty.Warn()
		}
		roster.Schedule()
	}
	f.Run(3 * time.Second)
	for _, d := range drones[:active] {
		if err := d.duty.Launch(); err != nil {
			t.Fatal(err)
		}
		f.Await("airborne", func() bool { return d.Phase() == vehicle.Flying })
	}
	return f, roster, drones
}

func TestAVehicleLeavesInTimeForItsWayHome(t *testing.T) {
	for _, detourM := range []float64{0, 1000} {
		f, _, drones := oneFlying(t, 1)
		d := drones[0]
		d.detourM = detourM
		f.Await("sent home", d.duty.Urgent)
		top := d.Position()
		needPercent := (f.Envelope.FlightS(top, top, detourM) + f.Envelope.LandingS(d.Pad(), top.UpM)) / 12
		if spare := d.Aircraft.BatteryPercent - needPercent - reservePercent; spare < 0 || spare > 8 || d.Order() != vehicle.GoHome {
			t.Errorf("a detour of %g m: order %d, with %.1f %% to spare", detourM, d.Order(), spare)
		}
	}
}

func TestAHeldVehicleLandsWhereItIsBeforeItIsEmpty(t *testing.T) {
	f, _, drones := oneFlying(t, 1)
	d := drones[0]
	f.Await("sent home", d.duty.Urgent)
	d.SetOrder(vehicle.Stay)
	f.Await("warned of", func() bool { return d.Alerts.Has(alert.BatteryHeld) })
	f.Await("told to land", func() bool { return d.Order() == vehicle.LandHere })
	if percent := d.Aircraft.BatteryPercent; percent < reservePercent/2 || percent > reservePercent {
		t.Errorf("at %.0f %%", percent)
	}
}

// These drones never get home, which is the worst of jams.
func TestAReturnThatIsHeldUpMakesTheNextLeaveEarlier(t *testing.T) {
	leavesWith := func(firstPercent float64) float64 {
		f, _, drones := someFlying(t, 2, 2)
		drones[0].Aircraft.BatteryPercent = firstPercent
		f.Await("sent home", drones[1].duty.Urgent)
		return drones[1].Aircraft.BatteryPercent
	}
	// The first is held up for about 100 s before the second is due, which is 8 %.
	if alone, behind := leavesWith(100), leavesWith(60); behind < alone+6 {
		t.Errorf("it left with %.0f %% alone, and with %.0f %% behind one that was held up", alone, behind)
	}
}

func TestEachShiftHasPadsAllAlongARow(t *testing.T) {
	_, _, drones := someFlying(t, 4, 2)
	if a, b := drones[0].duty.InFirstShift(), drones[1].duty.InFirstShift(); !a || b || drones[2].duty.InFirstShift() == drones[3].duty.InFirstShift() {
		t.Error("one shift has both pads of one end")
	}
}

func TestTheFullestSpareTakesOverTheGoal(t *testing.T) {
	f, _, drones := oneFlying(t, 3)
	goal := geo.Point{EastM: 80, UpM: 40}
	drones[0].SetGoal(goal)
	drones[1].Aircraft.BatteryPercent = 80
	if err := drones[1].duty.Launch(); err == nil {
		t.Error("more were launched than may be active")
	}
	f.Await("relieved", drones[0].duty.Urgent)
	if drones[1].Phase() != vehicle.Parked || drones[2].Phase() != vehicle.Flying || drones[2].goal != goal || drones[2].duty.Relieves() != nil {
		t.Errorf("phases %d and %d, goal %v", drones[1].Phase(), drones[2].Phase(), drones[2].goal)
	}
}

func TestNoSpareLaunchesAfterAHoldUntilAResume(t *testing.T) {
	f, roster, drones := oneFlying(t, 2)
	roster.PauseSpares()
	f.Await("sent home", drones[0].duty.Urgent)
	f.Run(5 * time.Second)
	if drones[1].Phase() != vehicle.Parked {
		t.Fatal("a spare launched")
	}
	roster.ResumeSpares()
	f.Await("filling the place", drones[1].Launching)
}

func TestTheSpareOnTheSideOfTheGoalGoesFirst(t *testing.T) {
	f, _, drones := oneFlying(t, 3)
	drones[0].SetGoal(geo.Point{EastM: 400, UpM: 40})
	f.Await("launching", func() bool { return drones[1].Launching() || drones[2].Launching() })
	if drones[1].Launching() {
		t.Error("the spare further from the goal was launched")
	}
}

func TestASpareWithAWayToTheGoalGoesBeforeAFullerOne(t *testing.T) {
	f, _, drones := oneFlying(t, 3)
	drones[0].SetGoal(geo.Point{EastM: 80, UpM: 40})
	drones[1].barred = true
	drones[2].Aircraft.BatteryPercent = 80
	f.Await("relieved", drones[0].duty.Urgent)
	if drones[1].Phase() != vehicle.Parked || drones[2].Phase() != vehicle.Flying {
		t.Errorf("phases %d and %d", drones[1].Phase(), drones[2].Phase())
	}
}
