// Package envelope gives the distances and times that follow from the safety limits and from how a
// multicopter flies. They keep more room than the gate asks for, so that sway does not block a move.
package envelope

import (
	"math"

	"github.com/dbsd-project/dbsd/fleet/internal/gate"
	"github.com/dbsd-project/dbsd/geo"
)

const (
	// SwayM is how far a hovering vehicle's corridor reaches beyond its target, at worst.
	SwayM = 2.0
	// EdgeClearanceM is the least distance of a place to hover from the boundary and the zones.
	EdgeClearanceM = gate.MarginM + SwayM
	// HeadroomM is the same below the ceiling and above the floor.
	HeadroomM = gate.MarginM + 1
	// ArrivedM is how near its target a vehicle that has arrived is.
	ArrivedM = 2.5
	// ArrivedMPS is how slow it is then.
	ArrivedMPS = 0.8
)

// How long things take, at an autopilot's default speeds.
const (
	climbMPS   = 1.5
	descentMPS = 1.5
	// touchDownS is the slow end of a landing and the disarming.
	touchDownS = 19.0
	// spoolUpS is arming and lifting off.
	spoolUpS = 10.0
)

// Envelope is the limits, with what follows from them.
type Envelope struct {
	gate.Limits
}

// Level returns p moved up or down to a height at which vehicles hover.
func (e *Envelope) Level(p geo.Point) geo.Point { return Level(e.Airspace, p) }

// Level returns p moved up or down to a height at which vehicles hover in an airspace.
func Level(a geo.Airspace, p geo.Point) geo.Point {
	return p.AtHeight(min(a.CeilingM-HeadroomM, max(a.FloorM+HeadroomM, p.UpM)))
}

// ColumnTop is where take-off ends and landing begins, above a place on the ground.
func (e *Envelope) ColumnTop(ground geo.Point) geo.Point {
	const leastClimbM = 5
	return e.Level(ground.AtHeight(ground.UpM + leastClimbM))
}

// LongestStepM is the longest step asked for.
func (e *Envelope) LongestStepM() float64 { return e.StepM - gate.MarginM - SwayM }

// PassingM is the distance at which a route passes a hovering vehicle.
func (e *Envelope) PassingM() float64 { return e.SeparationM + 2*gate.MarginM + SwayM }

// RestingM is the distance between two destinations: a little under GoalSeparationM.
func (e *Envelope) RestingM() float64 { return e.PassingM() + SwayM - 0.25 }

// GoalSeparationM is the distance at which two goals are both reached exactly.
func (e *Envelope) GoalSeparationM() float64 { return e.SeparationM + 2*(gate.MarginM+SwayM) }

// SharesColumn reports whether two pads are too close for both to be used at once.
func (e *Envelope) SharesColumn(a, b geo.Point) bool {
	roomM := e.GoalSeparationM()
	d := a.Sub(b)
	return d.EastM*d.EastM+d.NorthM*d.NorthM < roomM*roomM
}

// Layers counts how many vehicles fit one above the other.
func (e *Envelope) Layers() float64 {
	lowM := e.Airspace.FloorM + HeadroomM
	highM := e.Airspace.CeilingM - HeadroomM
	return 1 + math.Floor((highM-lowM)/e.GoalSeparationM())
}

// LaunchS is the time from arming to the top of the pad's column.
func (e *Envelope) LaunchS(pad geo.Point) float64 {
	return spoolUpS + (e.ColumnTop(pad).UpM-pad.UpM)/climbMPS
}

// LandingS is the time from a height to standing disarmed at the pad's level.
func (e *Envelope) LandingS(pad geo.Point, fromUpM float64) float64 {
	return max(0, fromUpM-pad.UpM)/descentMPS + touchDownS
}

// FlightS is the time between two places, on a way that is detourM longer than the straight line.
func (e *Envelope) FlightS(from, to geo.Point, detourM float64) float64 {
	const startAndStopS = 6
	// A vehicle slows for each target, so short steps cap the speed: v²/6 to brake and 3 v to send the next.
	speedMPS := min(e.CruiseMPS(), math.Sqrt(81+4.5*e.LongestStepM())-9)
	return startAndStopS + max((from.GroundDistanceM(to)+detourM)/speedMPS, math.Abs(from.UpM-to.UpM)/descentMPS)
}
