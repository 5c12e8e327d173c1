package air

import (
	"math"
	"time"

	"github.com/dbsd-project/dbsd/geo"
)

// Control says who last decided where a vehicle goes.
type Control int

// Who can have a vehicle.
const (
	Station Control = iota // the station under test, or nobody
	Pilot
	Failsafe
	OtherStation
)

func (c Control) String() string {
	return [...]string{"station", "pilot", "failsafe", "other station"}[c]
}

// columnRadiusM is how far from its pad, or from where it lifted off or began to land, a vehicle
// may be below the floor.
const columnRadiusM = 5.0

// Truth is what a vehicle really does, whatever it reports.
type Truth struct {
	SystemID uint8
	Position geo.Point
	// GroundUpM is that of the bare ground below, and SurfaceUpM that of whatever stands on it.
	GroundUpM, SurfaceUpM float64
	// Crashed is true from when it flies into the Ground, which stops its motors, until it next lifts off.
	Crashed bool
	// Velocity is in m/s.
	Velocity        geo.Point
	Airborne, Armed bool
	Mode            Mode
	Control         Control
	// Target is the setpoint, if HasTarget.
	Target         geo.Point
	HasTarget      bool
	BatteryPercent float64
	// ReportedPercent is the charge that the autopilot reports and acts on.
	ReportedPercent float64
	// Bias is the estimate less the truth, but for its noise: drift, a standing altitude error and jumps.
	Bias geo.Point
	// Causes are the reasons for a failsafe or a warning that stand while it is armed.
	Causes Cause
	// InGap is true while its Radio carries nothing.
	InGap bool
	// InColumn is true where a take-off or a landing may be below the floor.
	InColumn bool
	// BlownM is how far a gust has the vehicle off its path, and MisledM how far its estimate has jumped.
	BlownM, MisledM float64
}

// Truth returns the vehicle's true state.
func (v *Vehicle) Truth() Truth {
	b := &v.body
	return Truth{
		SystemID: v.spec.SystemID, Position: b.position(), Velocity: b.moved, Airborne: b.airborne, Armed: v.armed,
		GroundUpM: b.groundUpM, SurfaceUpM: b.surfaceUpM, Crashed: v.crashed,
		Mode: v.mode, Control: v.control, Target: v.target.local, HasTarget: v.target.valid,
		BatteryPercent: v.battery.percent, InColumn: v.inColumn(), BlownM: b.blown.NormM(), MisledM: b.jumped.NormM(),
		ReportedPercent: v.charge(), Bias: b.bias, Causes: v.failsafe.present, InGap: v.ports[stationPort].radio.inGap(v.world.now),
	}
}

func (v *Vehicle) inColumn() bool {
	at := v.body.position()
	return at.GroundDistanceM(v.column) <= columnRadiusM || at.GroundDistanceM(v.spec.Pad) <= columnRadiusM
}

// Truth returns every vehicle's true state, in the order in which they were given.
func (w *World) Truth() []Truth {
	all := make([]Truth, len(w.vehicles))
	for i, v := range w.vehicles {
		all[i] = v.Truth()
	}
	return all
}

// Breaches reports whether the vehicle flies where it may not. Below the floor, its column is allowed.
func (t Truth) Breaches(a geo.Airspace) bool {
	heightM := t.HeightM(a)
	return t.Airborne && (heightM > a.CeilingM || heightM < a.FloorM && !t.InColumn || a.ClearanceM(t.Position) < 0)
}

// HeightM is the height that an airspace's floor and ceiling limit: above the site, or above the true ground.
func (t Truth) HeightM(a geo.Airspace) float64 {
	if a.FromGround {
		return t.Position.UpM - t.GroundUpM
	}
	return t.Position.UpM
}

// Summary is the ground truth of a whole flight. It excuses nothing: a pilot's flying counts too.
type Summary struct {
	// MinSeparationM is the least distance between two airborne vehicles, or nil if there never were two.
	MinSeparationM *float64 `json:"min_separation_m"`
	// MaxStepM is the farthest that a target from the station lay from the vehicle that took it up.
	MaxStepM float64 `json:"max_step_m"`
	// MaxSpeedMPS is over the ground.
	MaxSpeedMPS float64 `json:"max_speed_mps"`
	// AirspaceBreaches counts the times that a vehicle left the airspace.
	AirspaceBreaches int `json:"airspace_breaches"`
	// Crashes counts the times that a vehicle flew into the ground or an obstacle.
	Crashes        int     `json:"crashes"`
	DistanceFlownM float64 `json:"distance_flown_m"`
	// Moves counts the targets from the station that vehicles took up, without repeats.
	Moves int `json:"moves"`
	// FlightS adds up every vehicle's time in the air.
	FlightS float64 `json:"flight_s"`
}

// Summary returns the flight so far.
func (w *World) Summary() Summary {
	s := w.tally.Summary
	if w.tally.paired {
		s.MinSeparationM = new(math.Sqrt(w.tally.closest2))
	}
	return s
}

type tally struct {
	Summary
	paired    bool
	closest2  float64
	sampledAt time.Duration
	airborne  []geo.Point
}

func (t *tally) move(v *Vehicle, to geo.Point) {
	if !v.spec.Stranger {
		t.Moves++
		t.MaxStepM = max(t.MaxStepM, v.body.position().DistanceM(to))
	}
}

func (t *tally) crash(v *Vehicle) {
	if !v.spec.Stranger {
		t.Crashes++
	}
}

func (t *tally) sample(w *World) {
	elapsedS := (w.now - t.sampledAt).Seconds()
	t.sampledAt, t.airborne = w.now, t.airborne[:0]
	judged := w.settings.Airspace.CeilingM > w.settings.Airspace.FloorM
	for _, v := range w.vehicles {
		if !v.body.airborne || v.spec.Stranger {
			v.breached = false
			continue
		}
		truth := v.Truth()
		t.FlightS += elapsedS
		// The path's length, so that swaying in a hover is no distance.
		t.DistanceFlownM += v.body.velocity.NormM() * elapsedS
		t.MaxSpeedMPS = max(t.MaxSpeedMPS, truth.Velocity.AtHeight(0).NormM())
		breached := judged && truth.Breaches(w.settings.Airspace)
		if breached && !v.breached {
			t.AirspaceBreaches++
		}
		v.breached = breached
		for _, other := range t.airborne {
			if gap := other.Sub(truth.Position); !t.paired || gap.Dot(gap) < t.closest2 {
				t.paired, t.closest2 = true, gap.Dot(gap)
			}
		}
		t.airborne = append(t.airborne, truth.Position)
	}
}
