package air

import (
	"fmt"
	"testing"
	"time"

	"github.com/bluenviron/gomavlib/v3/pkg/dialects/common"

	"github.com/dbsd-project/dbsd/geo"
)

// The figures in this file were measured on PX4 v1.17 SITL. The simulator may be somewhat worse
// than PX4, but hardly better.

// cruising returns a bench whose vehicle flies east at a true speed.
func cruising(t *testing.T, speedMPS float64) *bench {
	b := hovering(t, Spec{})
	b.move(at(900, 0, 40), float32(speedMPS/cruiseShare))
	b.run(20)
	return b
}

func TestBrakingDistance(t *testing.T) {
	for _, c := range []struct{ speedMPS, measuredM float64 }{{4.6, 7.5}, {8, 14}, {9.4, 24}} {
		b := cruising(t, c.speedMPS)
		from := east(b.v.Truth())
		b.stop()
		b.within(fmt.Sprint("braking from ", c.speedMPS), b.most(20, east)-from, 0.95*c.measuredM, 1.4*c.measuredM)
		b.within("speed afterwards", groundSpeed(b.v.Truth()), 0, 0.5)
	}
}

func TestTurnSwingsOut(t *testing.T) {
	for _, c := range []struct{ speedMPS, measuredM float64 }{{5, 7.5}, {10, 24}} {
		b := cruising(t, c.speedMPS)
		from := east(b.v.Truth())
		b.move(at(from, 100, 40), float32(c.speedMPS))
		b.within(fmt.Sprint("swing at ", c.speedMPS), b.most(30, east)-from, 0.95*c.measuredM, 1.25*c.measuredM)
	}
}

func TestPathIsStraightAndLimited(t *testing.T) {
	for _, to := range []geo.Point{at(60, 0, 40), at(30, -30, 80), at(5, 5, 100), at(-50, 20, 30), at(0, 0, 10), at(400, 300, 60)} {
		b := hovering(t, Spec{})
		line := geo.Segment{From: at(0, 0, 40), To: to}
		b.move(to, 20)
		var climb, descent, level float64
		off := b.most(90, func(t Truth) float64 {
			climb, descent, level = max(climb, t.Velocity.UpM), max(descent, -t.Velocity.UpM), max(level, groundSpeed(t))
			return line.Nearest(t.Position).DistanceM(t.Position)
		})
		b.within("distance from the line", off, 0.3, 2.3)
		b.within("climb", climb, 0, 3.2)
		b.within("descent", descent, 0, 1.7)
		b.within("level speed", level, 0, 10.5)
		b.isAt(to)
	}
}

func TestShortLegIsSlowAndOvershoots(t *testing.T) {
	b := hovering(t, Spec{})
	to := at(55, 0, 40)
	b.move(to, 8)
	atRest := func(t Truth) bool { return t.Position.DistanceM(to) < 1.5 && groundSpeed(t) < 0.5 }
	b.within("time", b.until(atRest), 13.5, 16) // PX4: 14.8 s
	var overshootM float64
	for range 10 {
		to.EastM += 55
		b.move(to, 8)
		overshootM = max(overshootM, b.most(21, east)-to.EastM)
	}
	b.within("overshoot", overshootM, 1, 2.3) // PX4: up to 1.6 m
}

func TestFurtherTargetKeepsItMoving(t *testing.T) {
	b := hovering(t, Spec{})
	b.move(at(60, 0, 40), 8)
	b.until(func(t Truth) bool { return east(t) > 33 })
	b.move(at(200, 0, 40), 8)
	b.within("slowest speed", -b.most(10, func(t Truth) float64 { return -groundSpeed(t) }), 7, 8)
	b.within("distance from the line", b.most(10, func(t Truth) float64 { return max(t.Position.NorthM, -t.Position.NorthM) }), 0, 1)
}

func TestTakeoffAndLanding(t *testing.T) {
	b := newBench(t, Spec{Pad: at(10, 20, 0)})
	b.run(2)
	equal(b, "early arming", b.long(common.MAV_CMD_COMPONENT_ARM_DISARM, 1), common.MAV_RESULT_TEMPORARILY_REJECTED)
	b.run(4)
	last[*common.MessageHomePosition](b)
	equal(b, "pre-arm bit", last[*common.MessageSysStatus](b).OnboardControlSensorsHealth&common.MAV_SYS_STATUS_PREARM_CHECK != 0, true)
	equal(b, "targets before the first", len(all[*common.MessagePositionTargetGlobalInt](b)), 0)

	b.long(common.MAV_CMD_COMPONENT_ARM_DISARM, 1)
	b.within("idle time", b.until(disarmed), 10.9, 11.1)

	b.launch()
	b.within("climb time", b.until(inMode(Hold)), 27, 33)
	b.within("shortfall", 40-b.v.body.estimate().UpM, 0.6, 0.75)
	equal(b, "disarming in flight", b.long(common.MAV_CMD_COMPONENT_ARM_DISARM, 0), common.MAV_RESULT_TEMPORARILY_REJECTED)

	b.long(common.MAV_CMD_NAV_LAND)
	b.run(2)
	equal(b, "target altitude", last[*common.MessagePositionTargetGlobalInt](b).Alt, 0)
	equal(b, "landed state", last[*common.MessageExtendedSysState](b).LandedState, common.MAV_LANDED_STATE_LANDING)
	b.until(func(t Truth) bool { return height(t) <= 10 })
	b.within("the last 10 m", b.until(func(Truth) bool {
		return last[*common.MessageExtendedSysState](b).LandedState == common.MAV_LANDED_STATE_ON_GROUND
	}), 19, 23)
	b.within("time to disarm", b.until(disarmed), 1, 2.1)
	b.isAt(at(10, 20, 0))
	equal(b, "breaches", b.world.Summary().AirspaceBreaches, 0)
}

func TestReturnClimbsOrKeepsItsHeight(t *testing.T) {
	for _, c := range []struct{ fromM, crossM float64 }{{15, 30}, {70, 70}} {
		b := hovering(t, Spec{})
		b.move(at(100, 0, c.fromM), 8)
		b.run(40)
		b.long(common.MAV_CMD_NAV_RETURN_TO_LAUNCH)
		b.until(func(t Truth) bool { return east(t) < 50 })
		b.within("height on the way", height(b.v.Truth()), c.crossM-1, c.crossM+1)
		b.until(disarmed)
		b.isAt(at(0, 0, 0))
	}
}

func BenchmarkFlightHour(b *testing.B) {
	w := NewWorld(Settings{Site: testSite, Airspace: testAirspace, Vehicles: []Spec{{SystemID: 1}}})
	w.Step(5 * time.Second)
	w.Vehicle(1).TakeOver(at(500, 0, 50), 5)
	for b.Loop() {
		for range 36000 {
			w.Step(100 * time.Millisecond)
		}
	}
}
