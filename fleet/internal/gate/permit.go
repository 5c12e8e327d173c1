package gate

import "github.com/dbsd-project/dbsd/geo"

// Action is what a permit allows.
type Action int

// The actions.
const (
	Nothing Action = iota
	GoTo
	TakeOff
	Land
	Arm
	// Hover is the change to the mode in which a vehicle brakes and stays.
	Hover
)

// Permit is the gate's leave to send one command. Only a corridor can make one, and the zero value allows nothing.
type Permit struct {
	action   Action
	at       geo.Point
	speedMPS float64
}

// Action is what may be commanded.
func (p Permit) Action() Action { return p.action }

// Target is where a go-to or a take-off ends.
func (p Permit) Target() geo.Point { return p.at }

// SpeedMPS is a go-to's speed over the ground.
func (p Permit) SpeedMPS() float64 { return p.speedMPS }

// Permit allows the newest target to be sent, for the first time or again. There must be a target.
func (c *Corridor) Permit() Permit {
	t := c.newest()
	t.sentAt = c.clock
	return Permit{action: t.kind, at: t.at, speedMPS: t.speedMPS}
}

// PermitArming allows nothing unless the column for a take-off is reserved.
func (c *Corridor) PermitArming() Permit {
	if len(c.targets) == 0 || c.newest().kind != TakeOff {
		return Permit{}
	}
	c.newest().sentAt = c.clock
	return Permit{action: Arm}
}

// PermitHover needs no verdict: it is for a vehicle on the ground, or one that the operator takes back, and only ends a movement.
func (c *Corridor) PermitHover() Permit { return Permit{action: Hover} }

// PermitCallOff is PermitHover for a landing of ours. No return begins during a landing, but one may from the hover that
// ends it, so this allows nothing unless that place has a way home.
func (c *Corridor) PermitCallOff() Permit {
	if !c.gate.hasWayFromLanding(c) {
		return Permit{}
	}
	return Permit{action: Hover}
}
