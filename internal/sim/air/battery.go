package air

import "time"

// drainedPercent is the charge below which the ground crew changes a battery.
const drainedPercent = 90

// battery is the true charge, on which the motors run.
type battery struct {
	percent float64
	// idle is how long it has stood drained on the ground.
	idle time.Duration
}

// load is the power drawn, as a share of a hover's. A full climb costs a fifth more, and full speed
// through the air a tenth.
func (v *Vehicle) load() float64 {
	if !v.armed || !v.body.airborne {
		return 0
	}
	velocity := v.body.velocity
	return 1 + 0.2*max(0, velocity.UpM)/climbMPS + 0.1*velocity.GroundDistanceM(v.world.settings.Wind)/levelMPS
}

func (v *Vehicle) drain() {
	b, load := &v.battery, v.load()
	v.gauge.step(v.world.now, load)
	if !v.armed && !v.body.airborne && b.percent < drainedPercent {
		b.idle += tick
		if after := v.world.settings.BatterySwapAfter; after > 0 && b.idle >= after {
			v.SwapBattery()
		}
		return
	}
	b.idle = 0
	if load == 0 {
		return
	}
	if v.spec.Endurance > 0 {
		b.percent = max(0, b.percent-100*load*tickS/v.spec.Endurance.Seconds())
	}
	if b.percent <= 0 {
		v.disarm()
	}
}
