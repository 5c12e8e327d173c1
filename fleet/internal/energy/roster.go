// Package energy looks after the batteries: how much is left, when each vehicle has to leave for its pad,
// and which spare relieves it.
package energy

import (
	"cmp"
	"time"

	"github.com/dbsd-project/dbsd/fleet/internal/alert"
	"github.com/dbsd-project/dbsd/fleet/internal/envelope"
	"github.com/dbsd-project/dbsd/fleet/internal/vehicle"
	"github.com/dbsd-project/dbsd/geo"
)

// Navigator is what energy needs to know of a vehicle's flight, and to hand its goal over.
type Navigator interface {
	Goal() (goal geo.Point, ok bool)
	SetGoal(goal geo.Point)
	ClearGoal()
	// InheritGoal gives a goal that the vehicle was already heading for, or none.
	InheritGoal(goal geo.Point, ok bool)
	// MeasureDetour keeps DetourM up to date: how much longer than the straight line the way to the pad is.
	MeasureDetour()
	DetourM() float64
	// CutOff is true while zones leave no way to the pad.
	CutOff() bool
	Jammed() bool
	OnFinalApproach() bool
	// HasWayTo reports whether the vehicle would have a way home from another's goal.
	HasWayTo(goal geo.Point, from *vehicle.Vehicle) bool
	AsNearAsAllowed() bool
}

// Settings say how many vehicles fly at once, and whether spares launch by themselves.
type Settings struct {
	Envelope *envelope.Envelope
	// Active is zero for all.
	Active int
	Rotate bool
	// MaxFlightTime is zero for no limit.
	MaxFlightTime time.Duration
}

// Roster keeps the duties of all vehicles.
type Roster struct {
	envelope      *envelope.Envelope
	active        int
	rotate        bool
	maxFlightTime time.Duration
	duties        []*Duty

	// sparesAllowed is the operator's leave for spares to launch by themselves.
	sparesAllowed bool
	stopped       bool
	// vacancies counts the vehicles that came home low with no spare to take over.
	vacancies int
	// holdUpS is the most time that recent returns have lost to traffic and queues.
	holdUpS float64
}

// Duty is one vehicle's place in the roster.
type Duty struct {
	roster    *Roster
	envelope  *envelope.Envelope
	vehicle   *vehicle.Vehicle
	battery   *Battery
	navigator Navigator
	alerts    *alert.Set
	timer     timer
	change    change
	sortie
}

// sortie lasts for one flight.
type sortie struct {
	retreat
	homeward homeward
	// leaveInS is how long it may stay. That allows waitS for the others, trafficS of it on its way home.
	leaveInS, waitS, trafficS float64
	landingRank               int
	judgedClock               time.Duration
	// relieves is the vehicle that this one is on its way to take over from.
	relieves *Duty
	// interrupted is the same for a relief that was released on its way.
	interrupted *Duty
	// replaced is set if its relief took over while it was released.
	replaced bool
}

// NewRoster returns a roster with no vehicles.
func NewRoster(s Settings) *Roster {
	return &Roster{envelope: s.Envelope, active: s.Active, rotate: s.Rotate, maxFlightTime: s.MaxFlightTime}
}

// Add returns a new vehicle's duty, which needs SetNavigator, and whose VehicleChanged must be told of the vehicle's changes.
func (r *Roster) Add(v *vehicle.Vehicle, b *Battery, alerts *alert.Set) *Duty {
	d := &Duty{roster: r, envelope: r.envelope, vehicle: v, battery: b, alerts: alerts}
	r.duties = append(r.duties, d)
	return d
}

// SetNavigator completes the duty. It comes late because the navigator in turn asks the duty for its priority.
func (d *Duty) SetNavigator(n Navigator) { d.navigator = n }

// Stop ends all returns and launches that the roster would begin, for a shutdown.
func (r *Roster) Stop() { r.stopped = true }

// Urgent is true once the battery has sent the vehicle home.
func (d *Duty) Urgent() bool { return d.low }

// LandingRank is higher for a vehicle with less time left.
func (d *Duty) LandingRank() int { return d.landingRank }

// Relieves is the vehicle that this one is on its way to take over from, or nil.
func (d *Duty) Relieves() *vehicle.Vehicle {
	if d.relieves == nil {
		return nil
	}
	return d.relieves.vehicle
}

// VehicleChanged drops whatever a change has made void.
func (d *Duty) VehicleChanged(c vehicle.Change) {
	phase := d.vehicle.Phase()
	ordered := c == vehicle.OrderChanged || c == vehicle.OrderRepeated
	if ordered || phase == vehicle.Released {
		d.ownReturn = false
		d.ownLanding = false
	}
	switch {
	case c == vehicle.PhaseChanged && phase == vehicle.Reclaiming && d.ownLanding:
		d.landingCalledOff()
	case c == vehicle.PhaseChanged && phase == vehicle.Parked:
		d.sortie = sortie{}
	case c == vehicle.PhaseChanged && phase == vehicle.Released:
		d.interrupted = cmp.Or(d.relieves, d.interrupted)
		d.relieves = nil
	case c == vehicle.ArmingFailed, ordered && d.vehicle.Order().EndsFlight():
		d.relieves = nil
	}
}
