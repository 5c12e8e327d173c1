package vehicletest

import (
	"time"

	"github.com/dbsd-project/dbsd/fleet/internal/autopilot"
	"github.com/dbsd-project/dbsd/fleet/internal/gate"
	"github.com/dbsd-project/dbsd/geo"
)

const speedMPS = 5

// Aircraft is an ideal autopilot that speaks only the neutral terms. A test may change its fields at any time.
type Aircraft struct {
	At, Home, Target geo.Point
	Activity         autopilot.Activity
	Armed, Failsafe  bool
	BatteryPercent   float64
	GNSS             autopilot.GNSS
	Limits           autopilot.Range
	Times            autopilot.Timing
	OwnReturn        autopilot.Return
	// Mute sends no report, and Deaf obeys no command.
	Mute, Deaf bool
	// Sent is every command that it was sent.
	Sent []gate.Action

	velocity geo.Point
	bootMS   uint32
}

// Terms are made up, so that a test can tell that a message uses them.
func (*Aircraft) Terms() autopilot.Terms {
	return autopilot.Terms{Name: "Ideal", GuidedMode: "Hover", SystemIDSetting: "address"}
}

// Send obeys at once.
func (a *Aircraft) Send(p gate.Permit) {
	a.Sent = append(a.Sent, p.Action())
	if a.Deaf {
		return
	}
	switch p.Action() {
	case gate.Arm:
		a.Armed = true
	case gate.Hover:
		a.Activity = autopilot.Guided
		a.Target = a.At
		a.Failsafe = false
	case gate.TakeOff:
		a.Activity = autopilot.TakingOff
		a.Target = p.Target()
	case gate.Land:
		a.Activity = autopilot.Landing
		a.Target = a.At.AtHeight(0)
	case gate.GoTo:
		if a.Activity == autopilot.Guided {
			a.Target = p.Target()
		}
	}
}

// Checks finds nothing.
func (*Aircraft) Checks() []autopilot.Check { return nil }

// WhyNotArmable has no reason to give.
func (*Aircraft) WhyNotArmable() string { return "" }

// TakeMessages has nothing to say.
func (*Aircraft) TakeMessages() []autopilot.Message { return nil }

// Link has no delay.
func (*Aircraft) Link(time.Duration) autopilot.Link { return autopilot.Link{Measured: true} }

// IgnoresLinkLoss is false.
func (*Aircraft) IgnoresLinkLoss() bool { return false }

// TakeClock has no delay to measure.
func (*Aircraft) TakeClock(time.Duration, uint32) {}

// Reread has nothing to read.
func (*Aircraft) Reread(time.Duration) {}

// SharePad changes nothing.
func (*Aircraft) SharePad(bool) {}

// Timing is the aircraft's Times.
func (a *Aircraft) Timing() autopilot.Timing { return a.Times }

// Return is the aircraft's OwnReturn, which at first keeps the height that it has.
func (a *Aircraft) Return(geo.Point) autopilot.Return { return a.OwnReturn }

// Range is the aircraft's Limits.
func (a *Aircraft) Range() autopilot.Range { return a.Limits }

// Provision has nothing to write.
func (*Aircraft) Provision() error { return nil }

// Provisioning is always done.
func (*Aircraft) Provisioning() autopilot.Provisioning {
	return autopilot.Provisioning{Stage: autopilot.Done}
}

// BootMS is the time of its last position. Its target is always a little older.
func (a *Aircraft) BootMS() uint32 { return a.bootMS }

// step flies for a tick, and returns what the aircraft then reports.
func (a *Aircraft) step() []autopilot.Report {
	a.bootMS += uint32(Tick.Milliseconds())
	a.move()
	if a.Mute {
		return nil
	}
	reports := []autopilot.Report{autopilot.Position{At: a.At, Velocity: a.velocity, BootMS: a.bootMS}}
	if a.Armed && a.At.UpM > 0 {
		reports = append(reports, autopilot.Target{At: a.Target, BootMS: a.bootMS - 10})
	}
	if a.bootMS%1000 == 0 {
		reports = append(reports,
			autopilot.Heartbeat{Armed: a.Armed, Failsafe: a.Failsafe, Activity: a.Activity, ModeName: "Some", Supported: true, Kind: "ideal"},
			autopilot.Home{At: a.Home},
			a.GNSS,
			autopilot.LandedState{OnGround: a.At.UpM <= 0},
			autopilot.Health{Armable: true, BatteryPercent: int(a.BatteryPercent)})
	}
	return reports
}

func (a *Aircraft) move() {
	from := a.At
	if leftM := a.At.DistanceM(a.Target); a.Armed && leftM > 0 {
		// It slows down near its target, as the gate expects.
		a.At = a.At.Lerp(a.Target, min(1, min(speedMPS, 0.3+leftM/3)*Tick.Seconds()/leftM))
	}
	a.velocity = a.At.Sub(from).Scale(1 / Tick.Seconds())
	switch {
	case a.At.DistanceM(a.Target) > 1e-6:
	case a.Activity == autopilot.TakingOff:
		a.Activity = autopilot.Guided
	case a.Activity == autopilot.Landing:
		a.At = a.Target
		a.Armed = false
	}
}
