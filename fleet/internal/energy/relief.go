package energy

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/dbsd-project/dbsd/fleet/internal/alert"
	"github.com/dbsd-project/dbsd/fleet/internal/vehicle"
)

const (
	// spareAfter lets whoever changed a battery walk away before the vehicle may arm by itself.
	spareAfter = 30 * time.Second
	// earlyS is how much sooner than needed a relief is launched.
	earlyS = 20.0
)

// Rotates reports whether the settings call for spares that launch by themselves.
func (r *Roster) Rotates() bool { return r.rotate && r.active > 0 && r.active < len(r.duties) }

// FreePlaces is how many more vehicles may go on duty.
func (r *Roster) FreePlaces() int {
	free := cmp.Or(r.active, len(r.duties))
	for _, d := range r.duties {
		if d.holdsPlace() {
			free--
		}
	}
	return free
}

func (d *Duty) holdsPlace() bool { return d.vehicle.OnDuty() && d.relieves == nil }

// Launch is the operator's command. It also allows spares to launch.
func (d *Duty) Launch() error {
	r := d.roster
	if d.vehicle.Launching() {
		return nil
	}
	if err := d.vehicle.CanLaunch(); err != nil {
		return err
	}
	if r.FreePlaces() <= 0 {
		return fmt.Errorf("fleet.active is %d, and so many already fly; return one first", r.active)
	}
	d.change = change{}
	d.vehicle.QueueLaunch()
	r.vacancies = min(r.vacancies, r.FreePlaces())
	if !r.sparesAllowed {
		r.sparesAllowed = true
		r.trustBatteries()
		r.vacancies = 0
	}
	return nil
}

// PauseSpares follows a hold of the whole fleet.
func (r *Roster) PauseSpares() { r.sparesAllowed = false }

// DismissSpares follows a return or a landing of the whole fleet.
func (r *Roster) DismissSpares() {
	r.sparesAllowed = false
	r.vacancies = 0
}

// ResumeSpares follows a resume of the whole fleet. With nothing in the air, it launches nothing.
func (r *Roster) ResumeSpares() {
	r.sparesAllowed = r.sparesAllowed || slices.ContainsFunc(r.duties, func(d *Duty) bool {
		phase := d.vehicle.Phase()
		return phase.Ours() && phase != vehicle.Landing && d.vehicle.Airborne()
	})
}

func (r *Roster) reliefOf(low *Duty) *Duty {
	for _, d := range r.duties {
		if d.relieves == low {
			return d
		}
	}
	return nil
}

// relieve hands goals over and launches spares. Flying is sorted with the least time left last.
func (r *Roster) relieve(flying []*Duty) {
	for _, d := range flying {
		d.rejoin()
	}
	for _, d := range r.duties {
		if d.relieves != nil {
			d.continueRelief()
		}
	}
	for _, d := range slices.Backward(flying) {
		if d.needsRelief() {
			d.launchRelief()
		}
	}
	r.fillVacancy()
}

// rejoin ends the surplus that a release in the middle of a relief leaves behind: the relief goes on, or the
// tired vehicle goes home.
func (d *Duty) rejoin() {
	r, other := d.roster, d.interrupted
	if d.vehicle.Order() != vehicle.Follow {
		return
	}
	switch {
	case r.FreePlaces() >= 0:
	case d.replaced:
		d.sendHome()
	case other != nil && other.holdsPlace() && r.reliefOf(other) == nil:
		d.relieves = other
	}
	d.interrupted = nil
	d.replaced = false
}

func (d *Duty) continueRelief() {
	v, other := d.vehicle, d.relieves.vehicle
	switch {
	case !other.OnDuty() && d.roster.FreePlaces() <= 0:
		_ = v.BringDown(false, vehicle.GoHome) // one that refuses is landing already
	case !other.OnDuty() || other.Phase() == vehicle.Released:
		d.navigator.InheritGoal(d.relieves.navigator.Goal())
		d.relieves.replaced = other.Phase() == vehicle.Released
		d.takeOver()
	case v.Phase() == vehicle.Flying && v.Order() == vehicle.Follow && other.Order() == vehicle.Follow && d.standsBy():
		d.relieves.sendHome()
	}
}

func (d *Duty) takeOver() {
	d.alerts.Event(alert.Relieved, "takes over from "+d.relieves.vehicle.ID())
	d.relieves = nil
}

// standsBy reports whether a relief is as near as it can come while the other is still there.
func (d *Duty) standsBy() bool {
	at, nearM := d.vehicle.Position(), 2*d.envelope.RestingM()
	goal, hasGoal := d.relieves.navigator.Goal()
	return at.DistanceM(d.relieves.vehicle.Position()) < nearM || !hasGoal || at.DistanceM(goal) < nearM || d.navigator.AsNearAsAllowed()
}

func (d *Duty) needsRelief() bool {
	r, v := d.roster, d.vehicle
	if v.Order() != vehicle.Follow || d.low || d.relieves != nil || r.reliefOf(d) != nil || r.FreePlaces() < 0 {
		return false
	}
	return d.leaveInS < earlyS+caution*d.reliefS()
}

// reliefS is the time that a relief needs to come. Its way out is about this one's way home.
func (d *Duty) reliefS() float64 {
	v, e := d.vehicle, d.envelope
	return e.LaunchS(v.Pad()) + e.FlightS(e.ColumnTop(v.Pad()), v.Position(), d.navigator.DetourM())
}

func (d *Duty) launchRelief() {
	spare := d.roster.bestSpare(d)
	switch {
	case !d.roster.sparesAllowed:
		d.alerts.Raise(alert.NoSpare, "it needs relief soon, but spares wait for a resume of the whole fleet")
	case spare == nil:
		d.alerts.Raise(alert.NoSpare, "it needs relief soon, and no spare is ready")
	default:
		d.alerts.Clear(alert.NoSpare)
		spare.vehicle.QueueLaunch()
		spare.relieves = d
		spare.navigator.ClearGoal()
		spare.alerts.Event(alert.ReliefLaunched, "launches to relieve "+d.vehicle.ID())
	}
}

func (r *Roster) fillVacancy() {
	r.vacancies = min(r.vacancies, max(0, r.FreePlaces()))
	if r.vacancies == 0 {
		return
	}
	if spare := r.bestSpare(nil); spare != nil {
		r.vacancies--
		spare.vehicle.QueueLaunch()
		spare.alerts.Event(alert.ReliefLaunched, "launches to fill the place of a drone that came home")
	}
}

// bestSpare is the vehicle that should launch by itself, or nil. It is the fullest, unless ways home make one pad
// better than another for the vehicle to relieve, which may be nil.
func (r *Roster) bestSpare(toRelieve *Duty) *Duty {
	if !r.sparesAllowed {
		return nil
	}
	var best *Duty
	bestScore := math.Inf(-1)
	for _, d := range r.duties {
		if !d.isSpare() {
			continue
		}
		score := d.battery.latest.percent
		if toRelieve != nil && r.envelope.WayHome.On() {
			score += d.suitability(toRelieve)
		}
		if score > bestScore {
			best, bestScore = d, score
		}
	}
	return best
}

// suitability is high for a spare that has a way to another's goal, and whose pad lies toward that goal rather
// than toward those that the other spares will take. Such ways do not cross. A metre counts as a percent of charge.
func (d *Duty) suitability(toRelieve *Duty) float64 {
	const wayWorthM = 1000
	goal, ok := toRelieve.navigator.Goal()
	if !ok {
		return 0
	}
	pad, othersM, others := d.vehicle.Pad(), 0.0, 0.0
	for _, o := range d.roster.duties {
		if elsewhere, ok := o.navigator.Goal(); ok && o != toRelieve && o.holdsPlace() && d.roster.reliefOf(o) == nil {
			othersM += pad.GroundDistanceM(elsewhere)
			others++
		}
	}
	scoreM := othersM/max(1, others) - pad.GroundDistanceM(goal)
	if d.navigator.HasWayTo(goal, toRelieve.vehicle) {
		scoreM += wayWorthM
	}
	return scoreM
}

func (d *Duty) isSpare() bool {
	v, b := d.vehicle, d.battery
	crewClear := v.IdleFor(spareAfter) && v.Clock()-b.fittedClock >= spareAfter
	return crewClear && !d.AwaitsBattery() && !v.NeedsOperator() && b.charged() && v.LaunchBlockers() == nil
}
