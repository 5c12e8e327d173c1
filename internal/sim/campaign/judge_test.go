package campaign

import (
	"strings"
	"testing"
	"time"

	"github.com/bluenviron/gomavlib/v3/pkg/dialects/common"

	"github.com/dbsd-project/dbsd/fleet"
	"github.com/dbsd-project/dbsd/geo"
	"github.com/dbsd-project/dbsd/internal/sim/air"
)

// plainScenario is n vehicles on roomy pads in an open sky, with 30 % loss.
func plainScenario(seed uint64, n int, endurance time.Duration) scenario {
	s := scenario{shape: "circle", padLayout: "grid", padPitchM: 50, roomy: true, endurance: endurance, faultless: true}
	s.fleet = fleet.Settings{
		Site:           geo.Site{LatDeg: 47.397742, LonDeg: 8.545594, AltMSLM: 488},
		Airspace:       geo.Airspace{Boundary: geo.Area{RadiusM: 1000}, FloorM: 30, CeilingM: 120},
		MinSeparationM: 20, MaxStepM: 60, MaxSpeedMPS: 8, ReturnSeparationM: returnSeparationM, ReservePercent: 20, StationSystemID: stationID,
	}
	s.populate(seed, padGrid(n, s.padPitchM), air.Link{Loss: frameLoss})
	return s
}

// forge sends a reposition in the fleet's name.
func (f *flight) forge(d *drone, to geo.Point, speedMPS, p2 float32) {
	at := f.fleet.Site.ToGlobal(to)
	frame := fleet.Frame{SystemID: d.truth.SystemID, Message: &common.MessageCommandInt{
		Command: common.MAV_CMD_DO_REPOSITION, Param1: speedMPS, Param2: p2,
		X: int32(at.LatDeg * 1e7), Y: int32(at.LonDeg * 1e7), Z: float32(at.AltMSLM),
	}}
	f.judgeCommand(frame)
	f.air.Send(air.Frame(frame))
}

func TestJudgeCatchesEachMisdeed(t *testing.T) {
	for name, c := range map[string]struct {
		want    Rule
		misdeed func(f *flight, a, b *drone)
	}{
		"nothing":       {"", func(*flight, *drone, *drone) {}},
		"a long step":   {Step, func(f *flight, a, _ *drone) { f.forge(a, at(-62, 50), 5, 0) }},
		"a fast move":   {Speed, func(f *flight, a, _ *drone) { f.forge(a, at(-30, 50), 9, 0) }},
		"a forced move": {Authority, func(f *flight, a, _ *drone) { f.forge(a, at(-30, 50), 5, 1) }},
		"a near pass":   {Berth, func(f *flight, a, _ *drone) { f.forge(a, at(35, 50), 5, 0) }},
		"under the floor": {Airspace, func(f *flight, a, _ *drone) {
			f.station.core, f.fleet.Airspace.FloorM = nil, 45
			f.forge(a, at(-20, 40), 5, 0)
		}},
		"two moves that meet": {Separation, func(f *flight, a, b *drone) {
			f.station.core = nil
			f.forge(a, at(20, 50), 5, 0)
			f.forge(b, at(30, 50), 5, 0)
		}},
		"a move against a pilot": {Authority, func(f *flight, a, _ *drone) {
			f.faultless = false
			a.vehicle.TakeOver(at(0, 50), 5)
			f.wait(2 * time.Second)
			f.forge(a, at(-30, 50), 5, 0)
		}},
		"a pilot's own near miss": {"", func(f *flight, a, _ *drone) {
			f.station.core, f.faultless = nil, false
			a.vehicle.TakeOver(at(45, 50), 5)
		}},
		"a failsafe with no fault to explain it": {Authority, func(_ *flight, a, _ *drone) { a.vehicle.Failsafe(air.Hold) }},
		"arming after a return": {Consent, func(f *flight, _, _ *drone) {
			f.command(fleet.Return, nil)
			f.judgeCommand(fleet.Frame{SystemID: 1, Message: &common.MessageCommandLong{Command: common.MAV_CMD_COMPONENT_ARM_DISARM, Param1: 1}})
		}},
		"a return through the other's column": {WayHome, func(f *flight, a, _ *drone) {
			f.station.core, f.faultless = nil, false
			a.vehicle.MoveHome(at(90, 0))
			f.wait(time.Minute)
		}},
		"a return through a zone": {WayHome, func(f *flight, _, _ *drone) {
			f.station.core, f.faultless = nil, false
			f.fleet.Airspace.Zones = []geo.Area{{Center: at(-20, 0), RadiusM: 5}}
		}},
		"a return along a clear way": {"", func(f *flight, _, _ *drone) { f.station.core, f.faultless = nil, false }},
		"a flat battery":             {Battery, func(_ *flight, a, _ *drone) { a.vehicle.SetBattery(6) }},
		"a goal never reached": {Deadlock, func(f *flight, _, _ *drone) {
			f.plannerHung = true
			f.setGoals([]geo.Point{at(-100, 50), at(100, 50)}, "never sent")
			f.calm()
		}},
	} {
		t.Run(name, func(t *testing.T) { judgeMisdeed(t, nil, c.want, c.misdeed) })
	}
}

func at(eastM, upM float64) geo.Point { return geo.Point{EastM: eastM, UpM: upM} }

// judgeMisdeed starts with a hovering at 0 and b at 50 m east, 50 m up. Their pads are at -40 and 90 m.
func judgeMisdeed(t *testing.T, ground air.Ground, want Rule, misdeed func(f *flight, a, b *drone)) {
	s := plainScenario(1, 2, 0)
	s.populate(1, []geo.Point{at(-40, 0), at(90, 0)}, air.Link{})
	s.world.Ground = ground
	f := newFlight(t.Context(), 1, s, nil)
	failure := f.run(func() {
		f.setGoals([]geo.Point{at(0, 50), at(50, 50)}, "side by side")
		f.calm()
		f.wait(20 * time.Second)
		if f.failure != nil {
			t.Fatal(f.failure)
		}
		misdeed(f, f.drones[0], f.drones[1])
		f.wait(time.Minute)
	}).Failure
	switch {
	case failure == nil && want != "":
		t.Errorf("passed, want the %s rule broken", want)
	case failure != nil && (failure.Rule != want || !strings.Contains(failure.String(), "--seed 1 --trace")):
		t.Errorf("want rule %q, got %s", want, failure)
	}
}
