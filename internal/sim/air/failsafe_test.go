package air

import (
	"testing"
	"time"

	"github.com/bluenviron/gomavlib/v3/pkg/dialects/common"
)

func (b *bench) status() common.MAV_STATE {
	b.run(1.1)
	return last[*common.MessageHeartbeat](b).SystemStatus
}

func (b *bench) resume() common.MAV_RESULT { return b.long(common.MAV_CMD_DO_SET_MODE, 1, 4, 3) }

func withTransmitter(p params) Spec {
	spec := exactWith(p)
	spec.Conditions.Transmitter.On = true
	return spec
}

func TestTransmitterLoss(t *testing.T) {
	b := hovering(t, withTransmitter(params{"COM_RC_LOSS_T": 2, "COM_FAIL_ACT_T": 8}))
	b.v.SwitchTransmitter(false)
	b.within("time to the failsafe", b.until(under(Failsafe)), 2, 2.1)
	equal(b, "causes", b.v.Truth().Causes.String(), "transmitter lost")
	b.within("time in Hold", b.until(inMode(Return)), 7.9, 8.1)

	for name, spec := range map[string]Spec{
		"never on": exactWith(nil),
		"excepted": withTransmitter(params{"COM_RCL_EXCEPT": 2}),
		"disabled": withTransmitter(params{"COM_RC_IN_MODE": 4}),
	} {
		b = hovering(t, spec)
		b.v.SwitchTransmitter(false)
		b.run(20)
		equal(b, name, b.v.Truth().Control, Station)
	}

	b = hovering(t, exactWith(nil))
	b.v.SwitchTransmitter(true)
	b.run(1)
	b.v.SwitchTransmitter(false)
	b.within("time to miss one first heard in flight", b.until(under(Failsafe)), 0.5, 0.6)
}

func TestValuesThatStopTheMotors(t *testing.T) {
	b := hovering(t, withTransmitter(params{"NAV_RCL_ACT": 5, "COM_RCL_EXCEPT": 2}))
	b.v.SwitchTransmitter(false)
	equal(b, "status in Hold", b.status(), common.MAV_STATE_ACTIVE)
	b.long(common.MAV_CMD_NAV_LAND)
	equal(b, "status in Land", b.status(), common.MAV_STATE_FLIGHT_TERMINATION)
	b.within("fall", b.until(landed), 1, 4)
	equal(b, "arming", b.long(common.MAV_CMD_COMPONENT_ARM_DISARM, 1), common.MAV_RESULT_TEMPORARILY_REJECTED)
	b.v.Reboot()
	b.run(8)
	equal(b, "status after a reboot", b.status(), common.MAV_STATE_STANDBY)

	b = hovering(t, Spec{Params: params{"NAV_DLL_ACT": 6, "COM_DL_LOSS_T": 180}})
	b.quiet = true
	b.within("time to disarming", b.until(disarmed), 181, 182)
	equal(b, "airborne", b.v.Truth().Airborne, true)

	b = hovering(t, Spec{Params: params{"GF_ACTION": 4, "GF_MAX_HOR_DIST": 20}})
	b.v.Gust(at(3, 0, 0), 10*time.Second)
	b.within("time to termination", b.until(inMode(Termination)), 6, 8)
}

func TestDistanceLimitsDropATarget(t *testing.T) {
	b := hoveringAt(t, Spec{Params: params{"GF_MAX_HOR_DIST": 500, "GF_MAX_VER_DIST": 100}}, at(480, 0, 98))
	b.move(at(480, 0, 102), 5)
	b.move(at(510, 0, 98), 5)
	b.run(20)
	b.isAt(at(480, 0, 98))
	b.move(at(450, 0, 98), 5)
	b.run(20)
	b.isAt(at(450, 0, 98))
}

func TestFailsafeActsOnTheReportedCharge(t *testing.T) {
	b := hoveringAt(t, exactWith(FailsafeParams()), at(300, 0, 40))
	b.v.ShowCharges(32, 14, 27)
	b.run(5)
	var shown []int8
	for _, m := range all[*common.MessageSysStatus](b) {
		shown = append(shown, m.BatteryRemaining)
	}
	equal(b, "readings", [5]int8(shown), [5]int8{32, 14, 27, 100, 100})
	equal(b, "control", b.v.Truth().Control, Station)
	b.v.ShowCharges(4)
	b.until(disarmed)
	b.isAt(at(300, 0, 0))

	b = hovering(t, Spec{Endurance: 10 * time.Minute, Params: FailsafeParams()})
	b.v.StickCharge(true)
	b.until(disarmed)
	b.within("stuck charge", b.v.Truth().ReportedPercent, 92, 95)
	b.within("height at which the motors stop", height(b.v.Truth()), 39, 41)

	b = hovering(t, Spec{Params: params{"COM_LOW_BAT_ACT": 3, "CBRK_SUPPLY_CHK": 894281}})
	b.v.SetBattery(3)
	equal(b, "status with the checks off", b.status(), common.MAV_STATE_ACTIVE)
}

func TestReturnsByTheClock(t *testing.T) {
	b := hovering(t, exactWith(params{"COM_FLT_TIME_MAX": 100}))
	b.within("flight time", 38+b.until(under(Failsafe)), 99.5, 100.5)
	equal(b, "Hold", b.resume(), common.MAV_RESULT_TEMPORARILY_REJECTED)

	spec := Spec{Endurance: 20 * time.Minute, Params: params{"COM_FLTT_LOW_ACT": 3, "BAT1_CAPACITY": 5000}}
	b = hoveringAt(t, spec, at(500, 0, 60))
	b.until(under(Failsafe))
	// 100 s to cross and 40 s to descend, with a tenth and 100 s to spare.
	b.within("seconds left", b.v.Truth().BatteryPercent*12, 252, 256)

	delete(spec.Params, "BAT1_CAPACITY")
	b = hovering(t, spec)
	b.within("flight time with no capacity set", b.until(func(t Truth) bool { return t.Control == Failsafe || !t.Armed }), 1150, 1165)
}

func TestFailsafesCombine(t *testing.T) {
	b := hoveringAt(t, exactWith(FailsafeParams()), at(300, 0, 40))
	b.goHome()
	b.v.SetBattery(6)
	equal(b, "status in a return that was asked for", b.status(), common.MAV_STATE_ACTIVE)
	b.resume()
	equal(b, "status when that is called off", b.status(), common.MAV_STATE_CRITICAL)
	b.until(inMode(Return))
	b.resume()
	equal(b, "status when overridden", b.status(), common.MAV_STATE_ACTIVE)

	b.v.SetParam("GF_MAX_HOR_DIST", 100)
	b.within("time for the fence to bring the return back", b.until(inMode(Return)), 0, 1)
}

func TestOldVersionIsCriticalForAWarning(t *testing.T) {
	for minor, want := range map[int]common.MAV_STATE{14: common.MAV_STATE_CRITICAL, 15: common.MAV_STATE_ACTIVE} {
		b := hovering(t, Spec{MinorVersion: minor})
		equal(b, "request", b.long(common.MAV_CMD_REQUEST_MESSAGE, 148), common.MAV_RESULT_ACCEPTED)
		equal(b, "version", last[*common.MessageAutopilotVersion](b).FlightSwVersion, uint32(0x010000ff|minor<<16))
		b.send(&common.MessageParamRequestRead{ParamId: "COM_DLL_EXCEPT", ParamIndex: -1})
		equal(b, "replies for a later version's parameter", len(all[*common.MessageParamValue](b)), 0)

		b.v.Warn(true)
		equal(b, "status with a warning", b.status(), want)
		b.v.Warn(false)
		equal(b, "status without", b.status(), common.MAV_STATE_ACTIVE)
		b.v.SetBattery(12)
		equal(b, "status with a low battery", b.status(), want)
		equal(b, "control", b.v.Truth().Control, Station)
	}
}
