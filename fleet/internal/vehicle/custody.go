package vehicle

import "github.com/dbsd-project/dbsd/geo"

// Custody is what a restarted daemon needs to know of a vehicle before it hears from it.
type Custody int

// Who had the vehicle.
const (
	OnGround Custody = iota
	OursInFlight
	NotOurs
)

// Custody is what to remember of the vehicle now.
func (v *Vehicle) Custody() Custody {
	switch {
	case v.loss.cleared:
		return OnGround
	case v.phase == Released, v.phase == Flying && v.foreignTarget:
		return NotOurs
	case v.phase == Reclaiming && !v.reclaiming.afterRestart:
		return NotOurs // it may have a target that never passed the gate
	case v.phase.Ours():
		return OursInFlight
	}
	return v.recalled
}

// Recall gives a vehicle that has not been heard what an earlier daemon knew.
func (v *Vehicle) Recall(c Custody) { v.recalled = c }

// SetPad says where the vehicle returns to, until it is seen standing elsewhere.
func (v *Vehicle) SetPad(pad geo.Point) {
	v.pad = pad
	v.hasPad = true
}
