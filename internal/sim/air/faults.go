package air

import (
	"math"
	"slices"
	"time"

	"github.com/bluenviron/gomavlib/v3/pkg/dialects/common"

	"github.com/dbsd-project/dbsd/geo"
)

// SetLink changes the vehicle's link to the station. Frames already on their way still arrive.
func (v *Vehicle) SetLink(l Link) { v.ports[stationPort].link = l }

// TakeOver has a pilot switch to Position mode and fly to a point, from the ground if need be.
func (v *Vehicle) TakeOver(to geo.Point, speedMPS float64) {
	if v.mode == Termination {
		return
	}
	v.failsafe.active = false
	v.control, v.mode, v.intended = Pilot, Position, Position
	if !v.armed {
		v.arm()
	}
	v.target, v.cruise = v.targetAt(to.Add(v.body.bias)), speedMPS
}

// HandBack has the pilot switch to Hold and let go.
func (v *Vehicle) HandBack() { v.request(Hold, Station) }

// SwitchMode has a pilot flick the mode switch.
func (v *Vehicle) SwitchMode(mode Mode) {
	v.hasSticks = true
	v.request(mode, Pilot)
}

// Failsafe trips a failsafe that holds for COM_FAIL_ACT_T and then enters a mode: Hold, Return or Land.
// It lasts until a mode is asked for or the vehicle disarms.
func (v *Vehicle) Failsafe(mode Mode) { v.trip(action(slices.Index(actionModes[:], mode))) }

// Warn raises a warning that calls for no failsafe, such as an unbalanced propeller, or with false ends it.
func (v *Vehicle) Warn(warns bool) { v.warns = warns }

// FailPrearm makes a pre-arm check fail, until it is called with the zero Check.
func (v *Vehicle) FailPrearm(c Check) { v.failedCheck = c }

// SwitchTransmitter turns the pilot's transmitter on or off.
func (v *Vehicle) SwitchTransmitter(on bool) { v.transmitter.On = on }

// GoTo has another station send the vehicle to a point, as QGroundControl does: forcing Hold.
func (v *Vehicle) GoTo(to geo.Point, speedMPS float64) {
	at := v.world.settings.Site.ToGlobal(to)
	v.obey(command{
		id: common.MAV_CMD_DO_REPOSITION, p1: speedMPS, p2: 1, p4: math.NaN(),
		latDeg: at.LatDeg, lonDeg: at.LonDeg, altM: at.AltMSLM, by: OtherStation,
	})
}

// Reboot restarts the autopilot, which keeps only its parameters and plans. In flight it falls.
func (v *Vehicle) Reboot() { v.boot(v.world.now + rebootTakes) }

// LosePosition takes the position fix away, or with false gives it back. Without it the vehicle
// reports no position and descends.
func (v *Vehicle) LosePosition(lost bool) { v.noFix = lost }

// Jump shifts the position estimate for good. The vehicle then flies its estimate back onto its
// target, and so truly moves the other way. An upward jump is a wrong altitude.
func (v *Vehicle) Jump(by geo.Point) {
	v.body.bias = v.body.bias.Add(by)
	v.body.jumped = v.body.jumped.Add(by)
}

// RunAway has the estimate run off steadily, unreported, and then be reset to where it should be.
func (v *Vehicle) RunAway(by geo.Point, over time.Duration) {
	v.runaway.ticksLeft = max(1, int(over/tick))
	v.runaway.perTick = by.Scale(1 / float64(v.runaway.ticksLeft))
}

// SetGNSS changes the receiver's accuracy. The report follows at once, and the drift within 20 s.
func (v *Vehicle) SetGNSS(g GNSS) { v.receiver.GNSS, v.receiver.drifting = g, true }

// Gust carries an airborne vehicle off its path at a velocity in m/s. Afterwards it flies back.
func (v *Vehicle) Gust(velocity geo.Point, lasts time.Duration) {
	if v.body.airborne {
		v.body.gust, v.body.gustS = velocity, lasts.Seconds()
	}
}

// MoveHome changes the home that the vehicle reports and returns to.
func (v *Vehicle) MoveHome(to geo.Point) { v.home, v.hasHome = to, true }

// SetHome sets home by hand, as another station can. Unlike MoveHome it outlasts arming, though not a reboot.
func (v *Vehicle) SetHome(to geo.Point) {
	v.MoveHome(to)
	v.homeIsManual = true
}

// ShowCharges has the charge read these percentages, for a second each, whatever is in the battery.
func (v *Vehicle) ShowCharges(percents ...float64) {
	v.gauge.forced, v.gauge.forcedAt = slices.Clone(percents), v.world.now+tick
}

// StickCharge freezes the reported charge, or with false frees it.
func (v *Vehicle) StickCharge(stuck bool) { v.gauge.stuckPercent, v.gauge.stuck = v.charge(), stuck }

// SetBattery sets the true charge. At zero a flying vehicle falls.
func (v *Vehicle) SetBattery(percent float64) { v.battery.percent = min(100, max(0, percent)) }

// SwapBattery fits a full battery, which reboots the vehicle.
func (v *Vehicle) SwapBattery() {
	v.battery = battery{percent: 100}
	v.gauge.sagPercent = 0
	v.Reboot()
}

// PowerOff silences the vehicle until Reboot. In flight it falls.
func (v *Vehicle) PowerOff() { v.boot(math.MaxInt64 / 2) }

// CarryTo has the ground crew take a landed vehicle to another place, switched off on the way.
func (v *Vehicle) CarryTo(to geo.Point) {
	if !v.body.airborne {
		v.standAt(to)
		v.Reboot()
	}
}
