package energy

import (
	"fmt"

	"github.com/dbsd-project/dbsd/fleet/internal/alert"
	"github.com/dbsd-project/dbsd/fleet/internal/vehicle"
)

const (
	// mostRecoveries is how often in one flight a return, and a landing, may be called off. A battery that
	// recovers only while it is spared would otherwise be flown until it is empty.
	mostRecoveries = 2
	// recoveredPercent is a rise that no change of load explains.
	recoveredPercent = 5
	// worthS is the least time at its goal that a vehicle goes back for.
	worthS = 90.0
	// spareS is what a vehicle must have beyond its way home for a landing to be called off.
	spareS = 30.0
)

// retreat is what the battery has made a vehicle do.
type retreat struct {
	// low is set once the battery has sent the vehicle home, and lowestPercent is the least level since.
	low           bool
	lowestPercent float64
	// ownReturn is true if it was sent from its work, workHomeS from its pad, and ownLanding if it is the battery
	// that lands it. Any order of the operator's ends both.
	ownReturn, ownLanding bool
	workHomeS             float64
	beforeLanding         vehicle.Order
	// The returns and the landings that were called off.
	returnsOff, landingsOff int
}

// judge sends a flying vehicle home or lands it, and calls off either when the reading has recovered.
func (d *Duty) judge() {
	v := d.vehicle
	d.lowestPercent = min(d.lowestPercent, d.battery.level.percent)
	if !d.low && d.leaveInS <= 0 && v.Order() != vehicle.LandHere {
		d.sendHome()
	}
	switch {
	case d.low && v.Order() == vehicle.Stay && d.padIsNearer() && d.lastS() < d.homeS()+d.trafficS+spareS:
		d.order(vehicle.GoHome)
		d.timeReturn()
	case (d.low || v.Order().EndsFlight()) && d.mustLandHere():
		d.landHere()
	case d.ownLanding && d.mayFlyHome():
		d.order(d.beforeLanding)
		d.landingCalledOff()
	case d.low && v.Order() != vehicle.LandHere && d.mayWork():
		d.backToWork()
	case d.low && d.landingsOff > 0 && v.Order() == vehicle.GoHome:
		d.alerts.Raise(alert.BatteryReturn, d.returnText()) // it ended with the landing
	}
	d.alerts.While(d.low && v.Order() == vehicle.Stay, alert.BatteryHeld, "it is held with a low battery; resume brings it home")
}

// order gives an order that VehicleChanged does not take for the operator's.
func (d *Duty) order(o vehicle.Order) {
	was := d.retreat
	d.vehicle.SetOrder(o)
	d.retreat = was
}

func (d *Duty) becomeLow() {
	d.low = true
	d.lowestPercent = d.battery.level.percent
}

// sendHome retires a vehicle, and gives its goal to its relief if there is one.
func (d *Duty) sendHome() {
	r, hadPlace := d.roster, d.holdsPlace()
	d.becomeLow()
	d.ownReturn = hadPlace && d.vehicle.Order() == vehicle.Follow
	d.workHomeS = d.homeS()
	d.order(vehicle.GoHome)
	d.timeReturn()
	d.alerts.Clear(alert.NoSpare)
	if relief := r.reliefOf(d); relief != nil {
		if goal, ok := d.navigator.Goal(); ok {
			relief.navigator.SetGoal(goal)
		}
		relief.takeOver()
	} else if hadPlace && r.Rotates() {
		r.vacancies++
	}
	d.alerts.Raise(alert.BatteryReturn, d.returnText())
}

func (d *Duty) returnText() string {
	if d.downInS() < d.readSecondsTo(d.battery.reservePercent) {
		return fmt.Sprintf("it returns by the clock, after %.0f s; see fleet.max_flight_time", d.flownS())
	}
	return fmt.Sprintf("it returns with %.0f %% to land with its reserve", d.battery.level.percent)
}

// mustLandHere is true with half the reserve gone and the pad still out of reach. The ground below is then
// the better place, also for a vehicle that is held or waits to land.
func (d *Duty) mustLandHere() bool {
	hereS := d.hereS()
	if d.navigator.CutOff() {
		return d.downInS() < caution*hereS // any later, its own failsafe would fly it into the zone
	}
	almostHome := d.navigator.OnFinalApproach() && d.homeS() < caution*(hereS+changeOverS)
	inReach := d.vehicle.Order() == vehicle.GoHome && d.lastS() > d.homeS()+d.trafficS
	return d.lastS() < caution*hereS && !almostHome && !inReach && !d.padIsNearer()
}

// padIsNearer is true over a valley so deep that the way down takes longer than the way home.
func (d *Duty) padIsNearer() bool {
	return !d.navigator.CutOff() && !d.navigator.Jammed() && d.homeS()+d.trafficS < caution*d.hereS()
}

// lastS is the time until half the reserve is gone.
func (d *Duty) lastS() float64 { return d.secondsTo(max(d.battery.reservePercent/2, 3)) }

func (d *Duty) landHere() {
	if was := d.vehicle.Order(); was != vehicle.LandHere {
		d.order(vehicle.LandHere)
		d.ownLanding = true
		d.beforeLanding = was
	}
	d.becomeLow()
	why := fmt.Sprintf("with %.0f %%", d.battery.level.percent)
	if !d.battery.known || d.battery.watch.stuck {
		why = "by the clock"
	}
	d.alerts.Raise(alert.BatteryCritical, why+" it cannot reach its pad, and lands where it is")
}

func (d *Duty) mayFlyHome() bool {
	recovered := d.battery.known && d.battery.steady(d.vehicle.Clock()) && d.lastS() > d.homeS()+d.trafficS+spareS
	return recovered && d.landingsOff < mostRecoveries && !d.navigator.CutOff()
}

// judgeLanding calls off a landing that the battery began. One that was held is not moved again.
func (d *Duty) judgeLanding() {
	v := d.vehicle
	if d.beforeLanding == vehicle.GoHome && d.mayFlyHome() && d.navigator.HasWayTo(v.Position(), v) {
		v.CallOffLanding()
	}
}

func (d *Duty) landingCalledOff() {
	d.ownLanding = false
	d.landingsOff++
	d.alerts.Clear(alert.BatteryCritical)
	d.alerts.Event(alert.BatteryRecovered, fmt.Sprintf("its charge is back at %.0f %%, so its landing is called off", d.battery.level.percent))
}

// mayWork reports whether the charge has recovered so far that the way back to its goal is worth flying.
func (d *Duty) mayWork() bool {
	b := d.battery
	recovered := b.level.percent >= d.lowestPercent+recoveredPercent && b.steady(d.vehicle.Clock())
	backS := max(0, d.workHomeS-d.homeS())
	hasPlace := d.vehicle.OnDuty() || d.roster.FreePlaces() > 0
	return recovered && hasPlace && d.returnsOff < mostRecoveries && d.leaveInS-2*backS > worthS
}

// backToWork leaves an order of the operator's as it is.
func (d *Duty) backToWork() {
	text := fmt.Sprintf("its charge is back at %.0f %%", d.battery.level.percent)
	if d.ownReturn {
		d.order(vehicle.Follow)
		text += ", so it goes back to work"
	}
	d.low = false
	d.ownReturn = false
	d.returnsOff++
	d.alerts.Clear(alert.BatteryReturn)
	d.alerts.Clear(alert.BatteryCritical)
	d.alerts.Event(alert.BatteryRecovered, text)
}
