package fleet_test

import (
	"flag"
	"slices"
	"testing"
	"time"

	"github.com/dbsd-project/dbsd/fleet"
	"github.com/dbsd-project/dbsd/geo"
	"github.com/dbsd-project/dbsd/internal/sim/air"
)

// The radios have queues and gaps of up to 35 s, and lose 30 % each way.
func TestThirtyTwoVehiclesAreReadAndProvisionedOverFieldRadios(t *testing.T) {
	for seed := range uint64(4) {
		s := defaultSettings()
		s.ReturnSeparationM = 10
		s.LowBandwidth = seed%2 == 0
		s.Airspace.Zones = []geo.Area{geo.Rectangle(xyz(-300, 0, 0), xyz(-200, 90, 0)), geo.Rectangle(xyz(0, -300, 0), xyz(90, -200, 0))}
		vehicles := padGrid(32, 50, 0)
		for i := range vehicles {
			vehicles[i].Params = nil
		}
		r := newRig(t, s, air.FieldConditions(air.Settings{Seed: seed, Link: lossy, Vehicles: vehicles}))
		read := r.await("read", time.Minute, func(d fleet.DroneStatus) bool {
			return !slices.ContainsFunc(d.Preflight, func(n fleet.Notice) bool { return n.Severity == fleet.Critical })
		})
		r.await("heard", time.Minute, func(d fleet.DroneStatus) bool { return *d.LinkAgeS < 5 })
		r.must(fleet.Provision)
		provisioned := r.await("provisioned", 2*time.Minute, func(d fleet.DroneStatus) bool { return d.Provision.State == "done" })
		t.Logf("seed %d: all are ready after %v, and provisioned in %v", seed, read, provisioned)
		for _, d := range r.fleet.Status(r.now).Drones {
			if d.WayHome != "clear" || d.Mode != "Hold" || d.GNSS.Satellites < 10 || d.GNSS.PositionAccuracyM < 1 || d.LinkDelayS == nil {
				t.Errorf("seed %d: %+v", seed, d)
			}
		}
	}
}

var dipFlights = flag.Int("dip-flights", 2, "how many flights TestDips makes of each kind")

// The charge reads low and dips, and PX4 acts on a single reading. With room for that in the reserve, it changes nothing.
func TestDipsNeverEmptyAProvisionedBattery(t *testing.T) {
	for _, reserve := range []float64{20, 30, 45} {
		var cutIn, short int
		for seed := range uint64(*dipFlights) {
			ours := flyUntilDown(t, seed, reserve, false)
			if slices.ContainsFunc(ours.events, func(e fleet.Notice) bool { return e.Code == "failsafe" }) {
				cutIn++
			}
			if flyUntilDown(t, seed, reserve, true).world.Vehicle(1).Truth().Position.NormM() > 15 {
				short++
			}
		}
		t.Logf("reserve %g %%: PX4 cut into %d returns, and %d released drones landed short", reserve, cutIn, short)
		if reserve == 45 && cutIn+short > 0 {
			t.Error("that reserve has room for every dip")
		}
	}
}

func flyUntilDown(t *testing.T, seed uint64, reservePercent float64, released bool) *rig {
	s := defaultSettings()
	s.ReservePercent = reservePercent
	s.Airspace.Boundary.RadiusM = 320
	world := air.FieldConditions(air.Settings{Seed: seed, Vehicles: padGrid(1, 50, 20*time.Minute)})
	world.Vehicles[0].Conditions.Radio = air.Radio{}
	world.Vehicles[0].Conditions.Transmitter = air.Transmitter{}
	r := newRig(t, s, world)
	r.excused[1] = true
	r.run(20 * time.Second)
	r.must(fleet.Provision)
	r.run(20 * time.Second)
	r.launch()
	r.setGoals([]geo.Point{xyz(300, 0, 100)})
	r.run(150 * time.Second)
	v := r.world.Vehicle(1)
	if released {
		v.SwitchMode(air.Position)
		r.run(2 * time.Second)
		v.HandBack()
	}
	for v.Truth().Airborne {
		r.run(time.Second)
	}
	if percent := v.Truth().BatteryPercent; percent < 2 {
		r.fail("seed %d: it is down with %.1f %%", seed, percent)
	}
	return r
}
