package energy_test

import (
	"math"
	"slices"
	"testing"
	"time"

	"github.com/dbsd-project/dbsd/fleet/internal/autopilot"
	"github.com/dbsd-project/dbsd/fleet/internal/vehicle"
	"github.com/dbsd-project/dbsd/fleet/internal/vehicle/vehicletest"
	"github.com/dbsd-project/dbsd/geo"
)

// flyNorth takes a drone 200 m from its pad, at the height that it has.
func flyNorth(f *vehicletest.Field, d *drone) {
	for d.Position().NorthM < 195 {
		to := d.Position().Add(geo.Point{NorthM: 25})
		d.GoTo(to)
		f.Await("there", func() bool { return d.Position().DistanceM(to) < 0.5 })
	}
}

func TestAVehicleLeavesEarlierForItsOwnSettings(t *testing.T) {
	f, _, drones := oneFlying(t, 1)
	d := drones[0]
	flyNorth(f, d)
	heightM := d.Position().UpM
	for name, c := range map[string]struct {
		times     autopilot.Timing
		returnUpM float64
		earlierS  float64
	}{
		"the usual speeds":     {autopilot.Timing{LevelMPS: 12, DescentMPS: 1.5}, 0, 0},
		"a turn at close pads": {autopilot.Timing{Turn: 90 * time.Second}, 0, 90},
		"a low top speed":      {autopilot.Timing{LevelMPS: 2}, 0, 1.3 * (200/2 - 200/7.3)},
		"a slow descent":       {autopilot.Timing{DescentMPS: 0.5}, 0, 1.3 * (heightM/0.5 - heightM/1.5)},
		"a high return":        {autopilot.Timing{}, heightM + 60, 1.3 * 2 * 60 / 1.5},
	} {
		minutesLeft := func(times autopilot.Timing, returnUpM float64) float64 {
			d.Aircraft.Times, d.Aircraft.OwnReturn.UpM = times, returnUpM
			f.Run(1200 * time.Millisecond)
			minutes, _ := d.duty.MinutesLeft()
			return minutes
		}
		usual := minutesLeft(autopilot.Timing{}, 0)
		if gotS := 60 * (usual - minutesLeft(c.times, c.returnUpM)); math.Abs(gotS-c.earlierS) > 20 {
			t.Errorf("%s: it leaves %.0f s earlier, and should %.0f", name, gotS, c.earlierS)
		}
	}
}

// The ground under it is 360 m lower than the pad, which is 240 s of descent and 20 % of the battery.
// So a held one is sent home again, and one whose return is jammed lands.
func TestALandingWhereItIsGoesByTheGroundBelow(t *testing.T) {
	for order, wantPercent := range map[vehicle.Order][2]float64{vehicle.Stay: {20, 27}, vehicle.GoHome: {17, 24}} {
		f, _, drones := oneFlying(t, 1)
		d := drones[0]
		flyNorth(f, d)
		terrain, err := geo.NewTerrain(geo.TerrainGrid{
			Origin: geo.Point{EastM: -50, NorthM: -50}, Step: geo.Point{EastM: 100}, Columns: 2, Rows: 4,
			GroundUpM: slices.Concat(make([]float32, 4), slices.Repeat([]float32{-360}, 4)),
		})
		if err != nil {
			t.Fatal(err)
		}
		f.Envelope.Airspace.Terrain = terrain
		d.Aircraft.Times.Turn = 5 * time.Minute // so that it is low early
		f.Await("sent home", d.duty.Urgent)
		d.SetOrder(vehicle.Stay) // or the wait would count as a jam
		f.Run(2 * time.Second)
		d.SetOrder(order)
		f.Await("given another order", func() bool { return d.Order() != order })
		wantOrder := map[vehicle.Order]vehicle.Order{vehicle.Stay: vehicle.GoHome, vehicle.GoHome: vehicle.LandHere}[order]
		if got := d.Aircraft.BatteryPercent; got < wantPercent[0] || got > wantPercent[1] || d.Order() != wantOrder {
			t.Errorf("with order %d: order %d at %.0f %%", order, d.Order(), got)
		}
	}
}
