package air

import (
	"math"
	"time"

	"github.com/bluenviron/gomavlib/v3/pkg/dialects/common"

	"github.com/dbsd-project/dbsd/geo"
)

// SetLink changes the vehicle's link to the station. Frames already on their way still arrive.
func (v *Vehicle) SetLink(l Link) { v.ports[stationPort].link = l }

// TakeOver has a pilot switch to Position mode and fly to a point, from the ground if need be.
func (v *Vehicle) TakeOver(to geo.Point, speedMPS float64) {
	v.failsafe.active, v.control, v.mode = false, Pilot, Position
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

// Failsafe trips a failsafe that holds for five seconds and then does action: Hold, Return or Land.
// It lasts until a mode is asked for or the vehicle disarms.
func (v *Vehicle) Failsafe(action Mode) { v.trip(action) }

// GoTo has another station send the vehicle to a point, as QGroundControl does: forcing Hold.
func (v *Vehicle) GoTo(to geo.Point, speedMPS float64) {
	at := v.world.settings.Site.ToGlobal(to)
	v.obey(command{
		id: common.MAV_CMD_DO_REPOSITION, p1: speedMPS, p2: 1, p4: math.NaN(),
		latDeg: at.LatDeg, lonDeg: at.LonDeg, altM: at.AltMSLM, by: OtherStation,
	})
}

// Reboot restarts the autopilot, which keeps only its parameters and fence. In flight it falls.
func (v *Vehicle) Reboot() { v.boot(v.world.now + rebootTakes) }

// LosePosition takes the position fix away, or with false gives it back. Without it the vehicle
// reports no position and descends.
func (v *Vehicle) LosePosition(lost bool) { v.noFix = lost }

// Jump shifts the position estimate for good. The vehicle then flies its estimate back onto its
// target, and so truly moves the other way. An upward jump is a wrong altitude.
func (v *Vehicle) Jump(by geo.Point) { v.body.bias = v.body.bias.Add(by) }

// Gust carries an airborne vehicle off its path at a velocity in m/s. Afterwards it flies back.
func (v *Vehicle) Gust(velocity geo.Point, lasts time.Duration) {
	if v.body.airborne {
		v.body.gust, v.body.gustS = velocity, lasts.Seconds()
	}
}

// MoveHome changes the home that the vehicle reports and returns to.
func (v *Vehicle) MoveHome(to geo.Point) { v.home, v.hasHome = to, true }

// SetBattery sets the charge. At zero a flying vehicle falls.
func (v *Vehicle) SetBattery(percent float64) { v.battery.percent = min(100, max(0, percent)) }

// SwapBattery fits a full battery, which reboots the vehicle.
func (v *Vehicle) SwapBattery() {
	v.battery = battery{percent: 100}
	v.Reboot()
}

// PowerOff silences the vehicle until Reboot. In flight it falls.
func (v *Vehicle) PowerOff() { v.boot(math.MaxInt64 / 2) }

// CarryTo has the ground crew take a landed vehicle to another place, switched off on the way.
func (v *Vehicle) CarryTo(to geo.Point) {
	if !v.body.airborne {
		v.body.path, v.body.groundM = to, to.UpM
		v.Reboot()
	}
}
