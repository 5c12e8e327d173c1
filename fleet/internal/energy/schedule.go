package energy

import (
	"cmp"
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
	for _, d := range r.duties {
		if d.ownLanding && d.vehicle.Phase() == vehicle.Landing {
			d.navigator.MeasureDetour()
			d.judgeLanding()
		}
	}
	if r.Rotates() {
		r.relieve(flying)
	}
}

func (d *Duty) due() bool {
	phase := d.vehicle.Phase()
	watched := phase == vehicle.Flying || d.ownLanding || phase == vehicle.Parked && d.roster.vacancies > 0
	return d.vehicle.Clock()-d.judgedClock >= time.Second && watched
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
		d.trafficS = trafficS * float64(len(flying)-1) / r.envelope.Layers()
		d.leaveInS -= d.homeS() + d.trafficS
	}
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
