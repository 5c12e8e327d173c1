package vehicle

import "time"

// Phase is what a vehicle is doing, as far as commands go.
type Phase int

// The phases.
const (
	Unseen     Phase = iota
	Parked           // disarmed on the ground
	Queued           // parked, and waiting for its column
	Arming           // its column is reserved
	Climbing         // in the autopilot's take-off
	Flying           // guided: the only phase in which it is sent targets
	Landing          // told to land
	Reclaiming       // being taken back, after a resume or a restart
	Released         // armed or airborne, and not ours
)

// Ours reports whether the fleet commands a vehicle in this phase.
func (p Phase) Ours() bool { return p >= Queued && p <= Reclaiming }

// Order is what was last asked of a vehicle.
type Order int

// The orders.
const (
	Follow Order = iota
	Stay
	GoHome
	LandHere
)

// EndsFlight reports whether the order brings the vehicle down.
func (o Order) EndsFlight() bool { return o == GoHome || o == LandHere }

// Change is something that the parts which direct a vehicle must know at once.
type Change int

// The changes.
const (
	PhaseChanged Change = iota
	// FlightEnded follows the change to Parked, except when the vehicle is first heard.
	FlightEnded
	OrderChanged
	OrderRepeated
	// ArmingFailed comes before the vehicle is Parked again, which can take a while.
	ArmingFailed
	// TargetWithdrawn means that the vehicle never took its newest target, and no longer can.
	TargetWithdrawn
	// SentLow follows the order of a Descend.
	SentLow
)

// progress starts afresh with each phase.
type progress struct {
	launch     launchProgress
	flight     flightProgress
	landing    landingProgress
	reclaiming reclaimProgress
	loss       loss
	// foreignTarget is set once the vehicle has reported a target that is not ours.
	foreignTarget bool
	// oddTarget is true while its last report in flight was of a target that is not ours, though maybe of the phase before.
	oddTarget    bool
	foreignClock time.Duration
}

func (v *Vehicle) enter(p Phase) {
	v.phase = p
	v.phaseClock = v.track.Clock
	v.progress = progress{}
	if p == Landing {
		v.alerts.ClearForLanding()
	} else {
		v.alerts.ClearAll()
	}
	v.changed(PhaseChanged)
}

func (v *Vehicle) inPhase() time.Duration { return v.track.Clock - v.phaseClock }

// SetOrder gives an order without asking whether it makes sense. The operator's commands do ask.
func (v *Vehicle) SetOrder(o Order) {
	v.flight.leftAlone = false
	v.flight.reordered = true
	if o == v.order {
		v.changed(OrderRepeated)
		return
	}
	v.order = o
	v.changed(OrderChanged)
}

// park ends a flight.
func (v *Vehicle) park() {
	v.landedElsewhere = v.phase == Released || v.order == LandHere
	v.enter(Parked)
	v.corridor.Clear()
	v.order = Follow
	v.keepsLow = false
	v.changed(FlightEnded)
}
