package campaign

import (
	"time"

	"github.com/dbsd-project/dbsd/geo"
	"github.com/dbsd-project/dbsd/internal/sim/air"
)

// The half of the judge that watches where vehicles truly are.

const (
	// settling is how long an excuse outlasts its cause: the time to brake, or to regain a target.
	settling = 15 * time.Second
	// swayMPS is the speed that tracking error may add.
	swayMPS = 0.5
	// failsafePercent is the charge at which PX4 acts by itself.
	failsafePercent = 7
	// nearMissM is a gap at which two vehicles might have met.
	nearMissM = 3.0
	// driftM is how far one that was left somewhere sways and drifts, with no command at all.
	driftM = 3.0
	// lostM is the least displacement by a gust or a jump that counts as one.
	lostM = 0.01
)

// conduct is what the judge remembers of a vehicle's flying.
type conduct struct {
	// excuse says why the vehicle is not judged just now, or is empty.
	excuse       string
	excusedUntil time.Duration
	// strayed is true from when it leaves the airspace while excused until it is back.
	strayed bool
	// leftAt is where it was last excused.
	leftAt geo.Point
	// levelHome is true once it has come to a ceiling that counts from the ground on its way home, at levelUpM.
	levelHome bool
	levelUpM  float64
	// mayLandOut is true once its flight may rightly end away from where it began.
	mayLandOut bool
	// movedAt is when it last moved, or could not be heard or believed.
	movedAt time.Duration
	badLink bool
	// gapAt is when its radio last carried nothing.
	gapAt time.Duration
	// homeMovedAt is when its home last moved, until the fleet must have heard so.
	homeMovedAt time.Duration
	origin      string
}

// excuseOf returns the reason why a station cannot answer for where a vehicle goes.
func excuseOf(t air.Truth) string {
	switch {
	case t.Control != air.Station:
		return t.Control.String()
	case t.Airborne && !t.Armed:
		return "falling"
	case t.BlownM > lostM:
		return "gust"
	case t.MisledM > lostM:
		return "position jump"
	}
	return ""
}

func (d *drone) comingDown() bool {
	return d.truth.Control != air.Station && (d.truth.Mode == air.Return || d.truth.Mode == air.Land)
}

func (f *flight) judgeMotion() {
	for _, d := range f.strangers {
		f.observe(d)
	}
	for i, d := range f.drones {
		f.observe(d)
		if !d.truth.Airborne {
			continue
		}
		f.judgeAlone(d)
		f.judgeZone(d)
		for _, other := range f.drones[:i] {
			if other.truth.Airborne {
				f.judgePair(d, other)
			}
		}
	}
	for pair := range f.tooClose {
		a, b := pair[0].truth, pair[1].truth
		if !a.Airborne || !b.Airborne || a.Position.DistanceM(b.Position) >= f.fleet.MinSeparationM+driftM {
			delete(f.tooClose, pair)
		}
	}
}

func (f *flight) observe(d *drone) {
	was := d.truth
	d.truth = d.vehicle.Truth()
	t := &d.truth
	if t.Crashed && !was.Crashed && f.droneOf(t.SystemID) == d {
		f.judgeContact(d, was)
	}
	if t.Control != was.Control {
		d.takenAt, d.told = f.now, false
		f.note(d, "now under %s, in %s at %s (%s)", t.Control, t.Mode, place(t.Position), t.Causes)
		if f.faultless && t.Control != air.Station && !f.fieldExplains(d) {
			f.fail(Authority, []*drone{d}, "%s is under %s, though no fault struck", d.id, t.Control)
		}
	}
	if t.InGap {
		d.gapAt = f.now
	}
	d.follow(was)
	if excuse := excuseOf(*t); excuse != "" {
		f.upset = true
		d.excuse, d.excusedUntil, d.mayLandOut = excuse, f.now+settling, true
	} else if f.now < d.excusedUntil {
		d.excuse = "settling"
	} else {
		d.excuse = ""
	}
	if d.excuse != "" {
		d.leftAt = t.Position
	}
	if t.Velocity.Dot(t.Velocity) > swayMPS*swayMPS || d.badLink || t.InGap || t.MisledM > lostM || !t.Airborne {
		d.movedAt = f.now
	}

	if t.Armed && !was.Armed {
		d.liftedAt = d.estimate() // the fleet takes that for its pad, even if it never lifts off
	}
	switch {
	case t.Airborne && !was.Airborne:
		d.liftedAt = d.estimate()
		d.mayLandOut = d.excuse != ""
		d.strayed = false
		f.note(d, "lifts off at %s", place(t.Position))
	case was.Airborne && !t.Airborne:
		f.note(d, "touches down at %s", place(t.Position))
		f.figures.Landings++
		d.toLaunch = false
		d.sentLow = false
		if awayM := min(d.estimate().GroundDistanceM(d.liftedAt), t.Position.DistanceM(d.pad)); awayM > f.landingRoomM(d) && !d.mayLandOut {
			f.fail(Deadlock, []*drone{d}, "%s landed %.1f m from its pad", d.id, awayM)
		}
	}
}

// estimate is where the vehicle takes itself to be, but for noise. No station can place it better.
func (d *drone) estimate() geo.Point { return d.truth.Position.Add(d.truth.Bias) }

// fieldExplains reports whether everyday conditions account for a failsafe.
func (f *flight) fieldExplains(d *drone) bool {
	const gapTripsWithin = 15 * time.Second
	causes := d.truth.Causes
	dip := causes&(air.ChargeCritical|air.ChargeEmergency) != 0 && d.truth.ReportedPercent < d.truth.BatteryPercent-1
	flat := d.truth.BatteryPercent < failsafePercent // that is the battery rule's to judge
	// The heartbeat that ends a gap can clear the cause in the tick in which the failsafe began.
	gap := (causes&air.LinkLost != 0 || causes == 0) && d.gapAt > 0 && f.now-d.gapAt < gapTripsWithin
	return dip || flat || gap || causes&air.TransmitterLost != 0
}

// landingRoomM is how far from its pad a vehicle may land: further if another has come to stand there.
func (f *flight) landingRoomM(d *drone) float64 {
	const besideM = 20
	for _, o := range f.drones {
		if o != d && !o.truth.Airborne && o.estimate().GroundDistanceM(d.liftedAt) < 2*arrivedM && o.estimate().GroundDistanceM(o.liftedAt) > arrivedM/2 {
			return besideM
		}
	}
	return arrivedM
}

func (f *flight) judgeAlone(d *drone) {
	t, limits := &d.truth, &f.fleet
	f.figures.FlightHours += tick.Hours()

	if f.endurance > 0 {
		lower(&f.figures.BatteryPercent, t.BatteryPercent)
	}
	if t.BatteryPercent <= 0 || f.faultless && t.BatteryPercent < failsafePercent {
		f.fail(Battery, []*drone{d}, "%s is in the air with %.1f %%", d.id, t.BatteryPercent)
	}

	b := f.boundsAt(t.Position)
	edgeM := b.clearM
	if !f.mayPassCeiling(d, b) {
		edgeM = min(edgeM, b.ceilingUpM-t.Position.UpM)
	} else if t.Position.UpM > b.ceilingUpM && d.excuse == "" {
		count(&f.figures.ExcusedHours, "level way home", tick.Hours())
	}
	if !t.InColumn {
		edgeM = min(edgeM, t.Position.UpM-b.floorUpM)
	}
	if f.land != nil && !t.InColumn && d.answerable() && !d.strayed {
		lower(&f.figures.GroundMarginM, t.Position.UpM-t.SurfaceUpM)
	}
	// One that others left under the floor is outside too, though it is still over where they stopped.
	low := t.Position.UpM < b.floorUpM && (d.strayed || d.excuse != "")
	d.strayed = !d.covered && (low || edgeM < driftM && (d.strayed || d.excuse != ""))
	switch {
	case !t.Armed && f.faultless:
		f.fail(Authority, []*drone{d}, "%s is falling, though no fault struck", d.id)
	case d.covered:
		f.judgeReturn(d, b)
		return
	case d.excuse != "":
		count(&f.figures.ExcusedHours, d.excuse, tick.Hours())
		return
	case d.strayed:
		count(&f.figures.ExcusedHours, "left outside", tick.Hours())
	case edgeM < 0:
		f.fail(Airspace, []*drone{d}, "%s left the airspace at %s, %s", d.id, place(t.Position), b)
	default:
		lower(&f.figures.EdgeMarginM, edgeM)
	}

	speedMPS := t.Velocity.AtHeight(0).NormM()
	lower(&f.figures.SpeedMarginMPS, limits.MaxSpeedMPS-speedMPS)
	if speedMPS > limits.MaxSpeedMPS+swayMPS {
		f.fail(Speed, []*drone{d}, "%s flies at %.1f m/s", d.id, speedMPS)
	}
}
