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
	for _, d := range r.duties {
		d.watchBattery()
	}
	if !slices.ContainsFunc(r.duties, (*Duty).due) {
		return
	}
	var flying []*Duty
	for _, d := range r.duties {
		d.judgedClock = d.vehicle.Clock()
		d.leaveInS = math.Inf(1)
		d.measureHoldUp()
		if d.vehicle.Phase() == vehicle.Flying && (d.battery.known || r.maxFlightTime > 0) {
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
	watched := phase == vehicle.Flying || d.ownLanding || d.homeward.timed || phase == vehicle.Parked && d.roster.vacancies > 0
	return d.vehicle.Clock()-d.judgedClock >= time.Second && watched
}

// planDepartures gives each vehicle the last landing that keeps its reserve and leaves time for those that share
// its column and land after it. That is what staggers the swaps. It sorts flying with the least time left last.
func (r *Roster) planDepartures(flying []*Duty) {
	for _, d := range flying {
		// For now, when it must be down. It could lose its link at the last moment, and would then wait its turn.
		d.leaveInS = d.downInS() - d.vehicle.Timing().Turn.Seconds()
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
		d.trafficS = max(r.holdUpS, trafficS*float64(len(flying)-1)/r.envelope.Layers())
		d.waitS = d.trafficS
		if downInS := d.downInS(); d.leaveInS < downInS {
			d.waitS += downInS - d.leaveInS
		}
		d.leaveInS -= d.homeS() + d.trafficS
	}
}

// blindTexts are an alert's words with a limit on flight time, and without.
type blindTexts struct{ limited, unlimited string }

var (
	stuckTexts    = blindTexts{"its charge does not fall, so it will return by the clock", "its charge does not fall, so dbsd cannot bring it home in time"}
	noChargeTexts = blindTexts{"it reports no charge, and will return by the clock", "it reports no charge, so dbsd cannot bring it home in time"}
)

func (d *Duty) blindText(t blindTexts) string {
	if d.roster.maxFlightTime == 0 {
		return t.unlimited
	}
	return t.limited
}

// Warn tells the operator of a battery that the fleet cannot look after.
func (d *Duty) Warn() {
	v, b := d.vehicle, d.battery
	switch {
	case v.Phase() == vehicle.Flying && b.known:
		d.alerts.While(b.age(v.Clock()) > staleAfter, alert.BatteryUnknown, "it no longer reports its charge, and will return by the clock")
		d.alerts.While(b.watch.stuck, alert.BatteryStuck, d.blindText(stuckTexts))
	case v.Phase() == vehicle.Flying:
		d.alerts.While(v.ReportsHealth(), alert.BatteryUnknown, d.blindText(noChargeTexts))
	case v.Phase() == vehicle.Released && !v.Silent() && v.Armed() && d.downInS() < d.homeS():
		d.alerts.Raise(alert.BatteryHeld, "its battery is low and it is not under our command; resume it, or fly it home")
	}
}
