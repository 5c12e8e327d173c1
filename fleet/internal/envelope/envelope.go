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

// Everyday is the accuracy of a receiver without corrections, at the worst that flight logs show.
var Everyday = Accuracy{LevelM: 1.6, UpM: 2.2}

// Accuracy is a receiver's own figure for its error, as a root mean square.
type Accuracy struct{ LevelM, UpM float64 }

// Error is what to allow for, given the accuracy and an offset of the altitude that was measured on the pad.
// Two vehicles' allowances then cover three standard deviations of their difference. It is rounded up, so that
// it seldom changes.
func (a Accuracy) Error(offsetM float64) gate.Error {
	roundUp := func(m float64) float64 { return math.Ceil(m*4-1e-6) / 4 }
	return gate.Error{LevelM: roundUp(1.5 * a.LevelM), UpM: roundUp(a.UpM + max(a.UpM, math.Abs(offsetM)))}
}

// Envelope is the limits, with what follows from them and from the worst error in the fleet.
type Envelope struct {
	gate.Limits
	Error gate.Error
}

// EdgeClearanceM is the least distance of a place to hover from the boundary and the zones.
func (e *Envelope) EdgeClearanceM() float64 { return e.Error.MarginM() + SwayM }

// HeadroomM is how far vehicles hover from floor and ceiling.
func (e *Envelope) HeadroomM() float64 { return e.Error.HeadroomM(e.Airspace) + 1 }

// Heights are those between which vehicles hover, counted as floor and ceiling are, and without the terrain.
func (e *Envelope) Heights() (lowM, highM float64) {
	return e.Airspace.FloorM + e.HeadroomM(), e.Airspace.CeilingM - e.HeadroomM()
}

// HeightsAt are those between which vehicles hover over a place, if the terrain leaves any.
func (e *Envelope) HeightsAt(p geo.Point) (lowM, highM float64, open bool) {
	lowM, highM = e.Band(e.EdgeClearanceM(), e.HeadroomM()).At(p)
	return lowM, highM, lowM <= highM || e.Airspace.Terrain == nil
}

// Open reports whether the terrain leaves a height at which to hover over a place.
func (e *Envelope) Open(p geo.Point) bool {
	_, _, open := e.HeightsAt(p)
	return open
}

// Level returns p moved up or down to a height at which vehicles hover, if the place is Open.
func (e *Envelope) Level(p geo.Point) geo.Point {
	lowM, highM, open := e.HeightsAt(p)
	if !open {
		return p
	}
	return p.AtHeight(min(highM, max(lowM, p.UpM)))
}

// Lowest returns p at the least height at which vehicles hover, if the place is Open.
func (e *Envelope) Lowest(p geo.Point) geo.Point { return e.levelFrom(p, math.Inf(-1)) }

// Highest is the counterpart of Lowest.
func (e *Envelope) Highest(p geo.Point) geo.Point { return e.levelFrom(p, math.Inf(1)) }

func (e *Envelope) levelFrom(p geo.Point, upM float64) geo.Point {
	if level := e.Level(p.AtHeight(upM)); level.Finite() {
		return level
	}
	return p
}

// ColumnTop is where take-off ends and landing begins, above a place on the ground.
func (e *Envelope) ColumnTop(ground geo.Point) geo.Point {
	const leastClimbM = 5
	return e.Level(ground.AtHeight(ground.UpM + leastClimbM))
}

// LongestStepM is the longest step asked for.
func (e *Envelope) LongestStepM() float64 { return e.ReachM(e.Error) - SwayM }

// PassingM is the distance at which a route passes beside a hovering vehicle.
func (e *Envelope) PassingM() float64 { return e.SeparationM + 2*e.Error.MarginM() + SwayM }

// RestingM is the distance between two destinations side by side.
func (e *Envelope) RestingM() float64 { return e.PassingM() + SwayM - 0.25 }

// TallerM is what those two need more between vehicles one above the other.
func (e *Envelope) TallerM() float64 { return 2 * e.Error.TallerM() }

// Around is the space within radiusM of a line, and TallerM more above and below.
func (e *Envelope) Around(from, to geo.Point, radiusM float64) gate.Capsule {
	return gate.Between(from, to, radiusM).Taller(e.TallerM())
}

// GoalSeparationM is the distance, in any direction, at which two goals are both reached exactly.
func (e *Envelope) GoalSeparationM() float64 { return e.PassingM() + SwayM + e.TallerM() }

// SharesColumn reports whether two pads are too close for both to be used at once.
func (e *Envelope) SharesColumn(a, b geo.Point) bool {
	roomM := e.PassingM()
	d := a.Sub(b)
	return d.EastM*d.EastM+d.NorthM*d.NorthM < roomM*roomM
}

// Layers counts how many vehicles fit one above the other.
func (e *Envelope) Layers() float64 {
	lowM, highM := e.Heights()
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
	levelS, verticalS := (from.GroundDistanceM(to)+detourM)/speedMPS, math.Abs(from.UpM-to.UpM)/descentMPS
	if e.WayHome.On() {
		return 2*startAndStopS + levelS + verticalS // a way home changes height only above the pad
	}
	return startAndStopS + max(levelS, verticalS)
}
