package air

import (
	"math"
	"testing"

	"github.com/bluenviron/gomavlib/v3/pkg/dialects/common"
)

func TestRepositionInHoldIsDoneThoughUnsupported(t *testing.T) {
	b := hovering(t, Spec{})
	b.move(at(60, 0, 50), 3) // its frame says relative; its altitude is above sea level
	equal(b, "ACK", b.result(), common.MAV_RESULT_UNSUPPORTED)
	b.within("speed", b.most(40, groundSpeed), 2.7, 3.3)
	b.isAt(at(60, 0, 50))
}

func TestRepositionOutsideHold(t *testing.T) {
	for mode, begin := range map[Mode]common.MAV_CMD{
		Takeoff: common.MAV_CMD_NAV_TAKEOFF, Land: common.MAV_CMD_NAV_LAND, Return: common.MAV_CMD_NAV_RETURN_TO_LAUNCH,
	} {
		b := hovering(t, Spec{})
		b.long(begin, 0, 0, 0, nan, nan, nan, 588)
		b.move(at(60, 0, 40), 8)
		b.run(2)
		equal(b, "mode", Mode(last[*common.MessageHeartbeat](b).CustomMode), mode)
		b.long(common.MAV_CMD_DO_SET_MODE, 1, 4, 3)
		b.within("way made, then or later", b.most(20, east), -2, 2)

		b.long(begin, 0, 0, 0, nan, nan, nan, 588)
		b.send(reposition(at(60, 0, 40), 8, 1))
		equal(b, "forced ACK", b.result(), common.MAV_RESULT_ACCEPTED)
		b.run(30)
		b.isAt(at(60, 0, 40))
	}
}

func TestForcedRepositionOnTheGround(t *testing.T) {
	b := newBench(t, Spec{})
	b.run(5)
	b.send(reposition(at(0, 0, 20), 5, 1))
	equal(b, "ACK while disarmed", b.result(), common.MAV_RESULT_ACCEPTED)
	b.long(common.MAV_CMD_COMPONENT_ARM_DISARM, 1)
	b.within("height", b.most(5, height), 0, 0)
	b.send(reposition(at(0, 0, 20), 5, 1))
	b.run(20)
	b.isAt(at(0, 0, 20))
}

func TestSettingHoldDoesNotStopAMove(t *testing.T) {
	b := cruising(t, 5)
	b.long(common.MAV_CMD_DO_SET_MODE, 1, 4, 3)
	b.run(10)
	b.within("speed", groundSpeed(b.v.Truth()), 4.5, 5.5)
}

func TestUnavailableModeIsFirstAccepted(t *testing.T) {
	b := hovering(t, Spec{})
	b.long(common.MAV_CMD_DO_SET_MODE, 1, 3)
	acks := all[*common.MessageCommandAck](b)
	equal(b, "first ACK", acks[0].Result, common.MAV_RESULT_ACCEPTED)
	equal(b, "second ACK", acks[1].Result, common.MAV_RESULT_TEMPORARILY_REJECTED)
	equal(b, "mode without sticks", b.v.Truth().Mode, Hold)

	b.send(&common.MessageManualControl{Target: 1})
	b.long(common.MAV_CMD_DO_SET_MODE, 1, 3)
	equal(b, "control", b.v.Truth().Control, Pilot)
}

func TestTargetReportCanBeOffByOne(t *testing.T) {
	b := hovering(t, Spec{})
	misses := map[int32]int{}
	for i := range 200 {
		m := reposition(at(float64(i)/7, float64(i)/5, 40), 5, 0)
		b.send(m)
		b.run(1)
		report := last[*common.MessagePositionTargetGlobalInt](b)
		misses[m.X-report.LatInt]++
		misses[m.Y-report.LonInt]++
	}
	if len(misses) != 2 || misses[0] == 0 || misses[1] == 0 {
		t.Errorf("reports miss by %v, want by 0 and by 1", misses)
	}
}

func TestArduPilotTakesARelativeAltitude(t *testing.T) {
	b := hovering(t, Spec{Kind: ArduPilot})
	equal(b, "autopilot", last[*common.MessageHeartbeat](b).Autopilot, common.MAV_AUTOPILOT_ARDUPILOTMEGA)
	b.within("height", b.most(400, height), 526, 530)
}

func TestParameters(t *testing.T) {
	b := newBench(t, Spec{})
	set := &common.MessageParamSet{ParamId: "NAV_DLL_ACT", ParamValue: math.Float32frombits(2), ParamType: common.MAV_PARAM_TYPE_INT32}
	b.send(set)
	b.v.Reboot()
	b.run(5)
	b.send(&common.MessageParamRequestRead{ParamId: "NAV_DLL_ACT", ParamIndex: -1})
	equal(b, "bytes after a reboot", math.Float32bits(last[*common.MessageParamValue](b).ParamValue), 2)

	b.send(&common.MessageParamSet{ParamId: set.ParamId, ParamValue: 2, ParamType: set.ParamType})
	value, _ := b.v.Param(set.ParamId)
	equal(b, "an integer sent as a float", value, 1<<30)

	b.send(&common.MessageParamRequestRead{ParamId: "NO_SUCH", ParamIndex: -1})
	equal(b, "replies to an unknown name", len(all[*common.MessageParamValue](b)), 0)
}

func TestStreamRatesAreForgottenAtReboot(t *testing.T) {
	b := newBench(t, Spec{})
	positions := func() float64 {
		b.run(10)
		return float64(len(all[*common.MessageGlobalPositionInt](b))) / 10
	}
	b.run(5)
	equal(b, "spare parameter", b.long(common.MAV_CMD_SET_MESSAGE_INTERVAL, 33, 1e5, 1), common.MAV_RESULT_FAILED)
	equal(b, "unknown stream", b.long(common.MAV_CMD_SET_MESSAGE_INTERVAL, 9999, 1e5), common.MAV_RESULT_FAILED)
	b.within("default rate", positions(), 5, 5)
	b.long(common.MAV_CMD_SET_MESSAGE_INTERVAL, 33, -1)
	b.within("stopped", positions(), 0, 0)
	b.long(common.MAV_CMD_SET_MESSAGE_INTERVAL, 33, 1e5)
	b.within("rate asked for", positions(), 10, 10)

	b.v.Reboot()
	b.run(5)
	b.within("time since boot", float64(last[*common.MessageGlobalPositionInt](b).TimeBootMs), 1000, 2000)
	b.within("rate after a reboot", positions(), 5, 5)
}

func TestRadioCapSlowsAllButTheHeartbeat(t *testing.T) {
	b := newBench(t, Spec{RadioBytesPerS: 350})
	b.run(100)
	b.within("heartbeats", float64(len(all[*common.MessageHeartbeat](b))), 99, 101)
	b.within("positions", float64(len(all[*common.MessageGlobalPositionInt](b))), 230, 270)
}
