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
	// changeOverS is for one vehicle to leave a shared column and the next to enter it.
	changeOverS = 15.0
	// trafficS is allowed on the way home for each other vehicle in the same layer of the airspace.
	trafficS = 5.0
	// caution stretches every flight time, for wind, detours and the error of the drain.
	caution = 1.3
	// staleAfter is how old a reading may be before the operator is told.
	staleAfter = 30 * time.Second
)

// Schedule works out, about once a second, when each vehicle has to leave, and acts on it.
func (r *Roster) Schedule() {
	if !slices.ContainsFunc(r.duties, (*Duty).due) {
		return
	}
	var flying []*Duty
	for _, d := range r.duties {
		d.judgedClock = d.vehicle.Clock()
		d.leaveInS = math.Inf(1)
		if d.vehicle.Phase() == vehicle.Flying && d.battery.known {
			flying = append(flying, d)
			d.navigator.MeasureDetour()
		}
	}
	r.planDepartures(flying)
	if r.stopped {
		return
	}
	for _, d := range flying {
		d.judge()
	}
	if r.Rotates() {
		r.relieve(flying)
	}
}

func (d *Duty) due() bool {
	phase := d.vehicle.Phase()
	return d.vehicle.Clock()-d.judgedClock >= time.Second && (phase == vehicle.Flying || phase == vehicle.Parked && d.roster.vacancies > 0)
}

func (d *Duty) secondsTo(percent float64) float64 {
	return d.battery.secondsTo(d.vehicle.Clock(), percent)
}

func (d *Duty) landingS() float64 {
	pad := d.vehicle.Pad()
	return d.envelope.LandingS(pad, d.envelope.ColumnTop(pad).UpM)
}

// homeS is the time to fly home and land, with nobody in the way.
func (d *Duty) homeS() float64 {
	top := d.envelope.ColumnTop(d.vehicle.Pad())
	return caution * (d.envelope.FlightS(d.vehicle.Position(), top, d.navigator.DetourM()) + d.landingS())
}

// planDepartures gives each vehicle the last landing that keeps its reserve and leaves time for those that share
// its column and land after it. That is what staggers the swaps. It sorts flying with the least time left last.
func (r *Roster) planDepartures(flying []*Duty) {
	for _, d := range flying {
		d.leaveInS = d.secondsTo(d.battery.reservePercent) // for now, when it must be down
	}
	slices.SortStableFunc(flying, func(a, b *Duty) int { return cmp.Compare(b.leaveInS, a.leaveInS) })
	for i, d := range flying {
		d.landingRank = i
		slotS := d.landingS() + changeOverS
		if r.Rotates() {
			slotS += r.envelope.LaunchS(d.vehicle.Pad()) + changeOverS
		}
		for _, later := range flying[:i] {
			if r.envelope.SharesColumn(d.vehicle.Pad(), later.vehicle.Pad()) {
				d.leaveInS = min(d.leaveInS, later.leaveInS-slotS)
			}
		}
	}
	for _, d := range flying {
		d.leaveInS -= d.homeS() + trafficS*float64(len(flying)-1)/r.envelope.Layers()
	}
}

func (d *Duty) judge() {
	v := d.vehicle
	if !d.low && d.leaveInS <= 0 && v.Order() != vehicle.LandHere {
		d.sendHome()
	}
	if (d.low || v.Order().EndsFlight()) && d.mustLandHere() {
		d.low = true
		v.SetOrder(vehicle.LandHere)
		d.alerts.Raise(alert.BatteryCritical, fmt.Sprintf("with %.0f %% it cannot reach its pad, and lands where it is", d.battery.latest.percent))
	}
	d.alerts.While(d.low && v.Order() == vehicle.Stay, alert.BatteryHeld, "it is held with a low battery; resume brings it home")
}

// mustLandHere is true with half the reserve gone and the pad still out of reach. The ground below is then
// the better place, also for a vehicle that is held or waits to land.
func (d *Duty) mustLandHere() bool {
	lastPercent := max(d.battery.reservePercent/2, 3)
	hereS := d.envelope.LandingS(d.vehicle.Pad(), d.vehicle.Position().UpM)
	almostHome := d.navigator.OnFinalApproach() && d.homeS() < caution*(hereS+changeOverS)
	return d.secondsTo(lastPercent) < caution*hereS && !almostHome
}

// sendHome retires a vehicle, and gives its goal to its relief if there is one.
func (d *Duty) sendHome() {
	r, hadPlace := d.roster, d.holdsPlace()
	d.low = true
	d.vehicle.SetOrder(vehicle.GoHome)
	d.alerts.Clear(alert.NoSpare)
	if relief := r.reliefOf(d); relief != nil {
		if goal, ok := d.navigator.Goal(); ok {
			relief.navigator.SetGoal(goal)
		}
		relief.takeOver()
	} else if hadPlace && r.Rotates() {
		r.vacancies++
	}
	d.alerts.Raise(alert.BatteryReturn, fmt.Sprintf("it returns with %.0f %% to land with its reserve", d.battery.latest.percent))
}

// Warn tells the operator of a battery that the fleet cannot look after.
func (d *Duty) Warn() {
	v, b := d.vehicle, d.battery
	switch {
	case v.Phase() == vehicle.Flying && b.known:
		d.alerts.While(b.age(v.Clock()) > staleAfter, alert.BatteryUnknown, "it no longer reports its charge, and will return by the clock")
	case v.Phase() == vehicle.Flying:
		d.alerts.While(v.ReportsHealth(), alert.BatteryUnknown, "it reports no charge, so dbsd cannot bring it home in time")
	case v.Phase() == vehicle.Released && !v.Silent() && v.Armed() && b.known && d.secondsTo(b.reservePercent) < d.homeS():
		d.alerts.Raise(alert.BatteryHeld, "its battery is low and it is not under our command; resume it, or fly it home")
	}
}
