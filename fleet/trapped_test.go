package fleet_test

import (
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

// provisionedRig has drones with exact positions on roomy pads. The ground may be nil.
func provisionedRig(t *testing.T, ground *geo.Terrain, fromGround bool, drones int, endurance time.Duration) *rig {
	s := defaultSettings()
	s.Airspace.Boundary.RadiusM = 680
	s.Airspace.Terrain, s.Airspace.TerrainMarginM, s.Airspace.FromGround = ground, 15, fromGround
	s.ReturnSeparationM = 10
	pads := padGrid(drones, 0, endurance)
	for i := range pads {
		pads[i].Pad = xyz(0, -45*float64(i), 0)
		pads[i].Conditions.Exact = true
	}
	r := newRig(t, s, air.Settings{Vehicles: pads})
	r.run(30 * time.Second)
	r.must(fleet.Provision)
	r.run(30 * time.Second)
	return r
}

func (r *rig) launchTo(goals ...geo.Point) {
	r.tb.Helper()
	r.launch()
	r.setGoals(goals)
	r.await("there", 10*time.Minute, atGoal)
}

// closeZones fails unless the first drone is out of them in time, with a way home past them.
func (r *rig) closeZones(within time.Duration, zones ...geo.Area) {
	r.tb.Helper()
	if err := r.fleet.SetZones(zones); err != nil {
		r.tb.Fatal(err)
	}
	r.run(within)
	a, at := r.settings.Airspace, r.world.Truth()[0].Position
	a.Zones = zones
	if d := r.fleet.Status(r.now).Drones[0]; a.PathClearanceM(geo.Segment{From: at}) <= 0 {
		r.tb.Fatalf("it is still at %.0f: %s", at, d.Detail)
	}
}

// untilDown flies until the first drone has landed or its battery is empty.
func (r *rig) untilDown() air.Truth {
	for r.world.Truth()[0].Airborne && r.world.Truth()[0].BatteryPercent > 0 {
		r.run(time.Second)
	}
	return r.world.Truth()[0]
}

func TestADroneLeavesAZoneWhoseNearestEdgeIsNoWayOut(t *testing.T) {
	for name, c := range map[string]struct {
		at    geo.Point
		zones []geo.Area
	}{
		"half of the airspace":  {xyz(550, 0, 80), []geo.Area{geo.Rectangle(xyz(200, -700, 0), xyz(700, 700, 0))}},
		"across the boundary":   {xyz(620, 0, 80), []geo.Area{{Center: xyz(520, 0, 0), RadiusM: 200}}},
		"two circles that meet": {xyz(400, 0, 80), []geo.Area{{Center: xyz(400, 60, 0), RadiusM: 80}, {Center: xyz(400, -60, 0), RadiusM: 80}}},
	} {
		for _, held := range []bool{false, true} {
			t.Run(fmt.Sprint(name, ", held ", held), func(t *testing.T) {
				r := provisionedRig(t, nil, false, 1, 2*time.Hour)
				r.launchTo(c.at)
				if held {
					r.must(fleet.Hold)
				}
				r.closeZones(90*time.Second, c.zones...)
				r.must(fleet.Return)
				r.await("home", 5*time.Minute, onPad)
			})
		}
	}
}

func TestADroneLeavesAZoneOverTerrain(t *testing.T) {
	// With these, the nearest way out has no way home over the ground.
	for name, seeds := range map[string][]uint64{"slope": {22}, "town": {12, 20, 58}} {
		ground := landscape(t, landscapes[name])
		for _, seed := range seeds {
			random := rand.New(rand.NewPCG(seed, 3))
			r := provisionedRig(t, ground, seed%3 != 0, 1, 2*time.Hour)
			goal := acceptedGoals(r, random)["d1"]
			r.launchTo(goal)
			sin, cos := math.Sincos(2 * math.Pi * random.Float64())
			r.closeZones(4*time.Minute, geo.Area{Center: goal.AtHeight(0).Add(xyz(cos, sin, 0).Scale(20 + 50*random.Float64())), RadiusM: 80})
		}
	}
}

func TestWhileAnotherIsMissingADroneLeavesAZoneByItsOwnWay(t *testing.T) {
	r := provisionedRig(t, nil, false, 2, 2*time.Hour)
	from := xyz(400, 100, 80)
	r.launchTo(from, xyz(-300, -200, 60))
	saved := r.fleet.Memory()
	r.world.Vehicle(2).SetLink(air.Link{DownCut: true})
	r.start(saved)
	r.run(100 * time.Second)
	r.closeZones(time.Minute, geo.Area{Center: xyz(400, 130, 0), RadiusM: 50})
	at := r.world.Truth()[0].Position
	if way := (geo.Segment{From: from, To: xyz(0, 0, 80)}); way.Nearest(at).DistanceM(at) > 3 || at.DistanceM(from) > 100 {
		t.Errorf("it has gone to %.0f", at)
	}
}

func TestADroneWhosePadIsClosedIsDownBeforeItsFailsafeWouldFlyThere(t *testing.T) {
	for _, zone := range []geo.Area{{RadiusM: 60}, geo.Rectangle(xyz(100, -700, 0), xyz(150, 700, 0))} {
		r := provisionedRig(t, nil, false, 1, 25*time.Minute)
		r.launchTo(xyz(300, 0, 50))
		if err := r.fleet.SetZones([]geo.Area{zone}); err != nil {
			t.Fatal(err)
		}
		if down := r.untilDown(); zone.DepthM(down.Position) > -3 || down.BatteryPercent < 15 {
			t.Errorf("it is down at %.0f with %.0f %%", down.Position, down.BatteryPercent)
		}
	}
}

func TestALandingInANewZoneRaisesAnAlertUntilItIsOver(t *testing.T) {
	r := provisionedRig(t, nil, false, 1, 2*time.Hour)
	alerted := func() bool {
		return slices.ContainsFunc(r.fleet.Status(r.now).Alerts, func(a fleet.Notice) bool { return a.Code == "outside_airspace" })
	}
	r.launchTo(xyz(300, 0, 110))
	r.must(fleet.Land)
	r.run(10 * time.Second)
	if err := r.fleet.SetZones([]geo.Area{{Center: xyz(300, 0, 0), RadiusM: 50}}); err != nil {
		t.Fatal(err)
	}
	r.run(time.Second)
	during := alerted()
	r.untilDown()
	r.run(10 * time.Second)
	if !during || alerted() {
		t.Errorf("alerted during the landing: %v, and after it: %v", during, alerted())
	}
}
