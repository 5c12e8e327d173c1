package air

import "time"

// drainedPercent is the charge below which the ground crew changes a battery.
const drainedPercent = 90

type battery struct {
	percent float64
	// idle is how long it has stood drained on the ground.
	idle time.Duration
}

func (v *Vehicle) drain() {
	b := &v.battery
	if !v.armed && !v.body.airborne && b.percent < drainedPercent {
		b.idle += tick
		if after := v.world.settings.BatterySwapAfter; after > 0 && b.idle >= after {
			v.SwapBattery()
		}
		return
	}
	b.idle = 0
	if !v.armed || !v.body.airborne {
		return
	}
	if v.spec.Endurance > 0 {
		// A full climb costs a fifth more than a hover, and full speed a tenth.
		velocity := v.body.velocity
		load := 1 + 0.2*max(0, velocity.UpM)/climbMPS + 0.1*velocity.AtHeight(0).NormM()/levelMPS
		b.percent = max(0, b.percent-100*load*tickS/v.spec.Endurance.Seconds())
	}
	if b.percent <= 0 {
		v.disarm()
	}
}
