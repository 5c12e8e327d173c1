// Package vehicle is one vehicle's state machine: who has it, its preflight, launch and landing, and the
// space that it holds. It knows no other vehicle; the gate's verdicts are all that it learns of them.
package vehicle

import (
	"time"

	"github.com/dbsd-project/dbsd/fleet/internal/alert"
	"github.com/dbsd-project/dbsd/fleet/internal/autopilot"
	"github.com/dbsd-project/dbsd/fleet/internal/envelope"
	"github.com/dbsd-project/dbsd/fleet/internal/gate"
	"github.com/dbsd-project/dbsd/fleet/internal/vehicle/internal/track"
	"github.com/dbsd-project/dbsd/geo"
)

// Autopilot is the vehicle's flight controller.
type Autopilot interface {
	Terms() autopilot.Terms
	// Send commands what the permit allows.
	Send(gate.Permit)
	Checks() []autopilot.Check
	// WhyNotArmable is in the autopilot's own words, or empty.
	WhyNotArmable() string
	// TakeMessages returns each of its texts once.
	TakeMessages() []autopilot.Message
	Link(now time.Duration) autopilot.Link
	// TakeClock is given the time of each new position, and Reread follows a reboot or a mix-up with another vehicle.
	TakeClock(now time.Duration, bootMS uint32)
	Reread(now time.Duration)
	// SharePad says whether its pad is too near another for their ways home to be kept apart.
	SharePad(shares bool)
	Timing() autopilot.Timing
	IgnoresLinkLoss() bool
	Return(home geo.Point) autopilot.Return
	Range() autopilot.Range
	Provision() error
	Provisioning() autopilot.Provisioning
}

// Battery is given the vehicle's readings of its charge, and judges them. Clocks are the vehicle's.
type Battery interface {
	Read(clock time.Duration, percent int, armed bool)
	Forget()
	// EmptyInS is the flying time left.
	EmptyInS(clock time.Duration) (seconds float64, known bool)
	Check(airborne bool) (alert.Severity, string)
}

// Settings are what a vehicle is made of.
type Settings struct {
	ID        string
	SystemID  uint8
	Envelope  *envelope.Envelope
	Corridor  *gate.Corridor
	Autopilot Autopilot
	Battery   Battery
	Alerts    *alert.Set
	// Now is the station's clock.
	Now func() time.Duration
	// Changed is told of each change as it happens. It may read the vehicle, but not change it.
	Changed func(Change)
}

// Vehicle is one listed vehicle. Times named ...Clock are on the vehicle's clock.
type Vehicle struct {
	id        string
	systemID  uint8
	envelope  *envelope.Envelope
	corridor  *gate.Corridor
	autopilot Autopilot
	battery   Battery
	alerts    *alert.Set
	now       func() time.Duration
	changed   func(Change)
	track     track.Track

	phase      Phase
	phaseClock time.Duration
	progress
	order Order
	// keepsLow is true from Descend until Resume, or the end of the flight.
	keepsLow bool

	// promptAt and slowAt are when its link last was so.
	promptAt, slowAt time.Duration
	// locatedAgainAt is when the last gap in its positions ended.
	locatedAgainAt time.Duration

	accuracy accuracy
	// returnDoubt says why its own return may not be the one that the gate holds.
	returnDoubt string

	pad    geo.Point
	hasPad bool
	// landedElsewhere is true for a parked vehicle whose last landing was not a return of ours.
	landedElsewhere bool
	// manualLaunchOnly lasts until the vehicle is restarted, or launched by the operator.
	manualLaunchOnly bool
	bootClock        time.Duration
	// recalled is what an earlier daemon knew, until the vehicle is heard.
	recalled    Custody
	grounding   recalledGrounding
	unaccounted bool

	// asExpected is true while the last heartbeat fitted the phase, and newHeartbeat until the next Step ends.
	asExpected, newHeartbeat bool
	disarmedHeartbeats       int
	provisioning             bool
	moves                    int
	scratch                  []gate.Capsule
}

// New returns a vehicle that has not been heard.
func New(s Settings) *Vehicle {
	v := &Vehicle{
		id: s.ID, systemID: s.SystemID, envelope: s.Envelope, corridor: s.Corridor,
		autopilot: s.Autopilot, battery: s.Battery, alerts: s.Alerts, now: s.Now, changed: s.Changed,
	}
	v.track.HeightM = v.HeightM
	return v
}

// Controller directs a vehicle in the two phases in which that depends on other vehicles.
type Controller interface {
	// OfferLaunch is called for a Queued vehicle, and may call Launch.
	OfferLaunch()
	// Steer is called for a Flying vehicle that can be commanded, and may call GoTo, Halt and Land.
	Steer()
}

// Step sends what the phase calls for. Call it once a tick, after Watch.
func (v *Vehicle) Step(c Controller) {
	switch v.phase {
	case Queued:
		c.OfferLaunch()
	case Arming:
		v.arm()
	case Climbing:
		v.climb()
	case Flying:
		v.fly(c)
	case Landing:
		v.descend()
	case Reclaiming:
		v.reclaim()
	}
	v.newHeartbeat = false
}

// sendOnHeartbeat sends a command that is tried only once a heartbeat, twice over if it was lost before.
func (v *Vehicle) sendOnHeartbeat(tries *int, permit gate.Permit) {
	v.autopilot.Send(permit)
	if *tries > 0 {
		v.autopilot.Send(permit)
	}
	*tries++
}
