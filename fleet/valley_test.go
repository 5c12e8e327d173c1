package fleet_test

import (
	"strings"
	"testing"
	"time"

	"github.com/dbsd-project/dbsd/fleet"
	"github.com/dbsd-project/dbsd/geo"
)

// plateau has the pads on top. From 60 m east the ground falls by depthM in widthM.
func plateau(t *testing.T, depthM, widthM float64) *geo.Terrain {
	return landscape(t, func(east, _ float64) (float64, float64) { return -depthM * min(1, max(0, (east-60)/widthM)), 0 })
}

func TestADroneWhoseChargeDropsOverAValleyFliesHomeIfThatIsNearer(t *testing.T) {
	for _, depthM := range []float64{150, 400} {
		r := provisionedRig(t, plateau(t, depthM, 300), false, 1, 20*time.Minute)
		r.launchTo(xyz(400, 0, 60))
		r.run(4 * time.Minute)
		r.world.Vehicle(1).SetBattery(24)
		r.excused[1] = true
		if down := r.untilDown(); down.Position.NormM() > 5 || down.BatteryPercent < 10 {
			t.Errorf("over %g m: it ends at %.0f with %.0f %%", depthM, down.Position, down.BatteryPercent)
		}
	}
}

func TestADroneThatIsHeldOverAValleyIsDownWithHalfItsReserve(t *testing.T) {
	for _, depthM := range []float64{20, 60, 150, 300} {
		r := provisionedRig(t, plateau(t, depthM, 300), false, 1, 20*time.Minute)
		r.world.Vehicle(1).SetParam("COM_LOW_BAT_ACT", 0) // or its own failsafe would save it
		r.launchTo(xyz(400, 0, 60))
		r.await("returning", 20*time.Minute, func(d fleet.DroneStatus) bool { return d.State == fleet.Returning })
		r.must(fleet.Hold)
		r.excused[1] = true
		if down := r.untilDown(); down.BatteryPercent < 10 {
			t.Errorf("over %g m: it ends at %.0f with %.0f %%", depthM, down.Position, down.BatteryPercent)
		}
	}
}

func TestADroneBelowACliffGoesHomeAlongItsOwnWay(t *testing.T) {
	// The cliff is in the south, and a ramp in the north.
	ground := landscape(t, func(east, north float64) (float64, float64) {
		widthM := 10 + 390*min(1, max(0, (north-100)/100))
		return -120 * min(1, max(0, (east-100)/widthM)), 0
	})
	r := provisionedRig(t, ground, true, 1, 2*time.Hour)
	r.launchTo(xyz(80, 300, 60))
	for _, goal := range []geo.Point{xyz(520, 300, -50), xyz(450, -100, -50)} {
		r.setGoals([]geo.Point{goal})
		r.await("there", 10*time.Minute, atGoal)
	}
	if err := r.fleet.SetZones([]geo.Area{geo.Rectangle(xyz(50, 80, 0), xyz(700, 700, 0))}); err != nil {
		t.Fatal(err)
	}
	r.overCeiling = new(0)
	r.must(fleet.Return)
	r.await("home", 6*time.Minute, onPad)
}

func TestNoDroneLaunchesAtTheFootOfAWall(t *testing.T) {
	ground := landscape(t, func(east, _ float64) (float64, float64) { return 40 * min(1, max(0, east/4)), 0 })
	r := provisionedRig(t, ground, false, 1, 2*time.Hour)
	r.world.Vehicle(1).CarryTo(xyz(-1, 0, 0))
	r.run(30 * time.Second)
	if err := r.fleet.Command(r.now, fleet.Launch); err == nil || !strings.Contains(err.Error(), "right beside its pad") {
		t.Errorf("got %v", err)
	}
}
