package campaign

import (
	"fmt"
	"time"

	"github.com/dbsd-project/dbsd/internal/sim/air"
)

// The faults of a single vehicle.

type beginFault = func(*flight, *drone) (end func(), detail string)

func inFlight(begin beginFault) beginFault {
	return func(f *flight, d *drone) (func(), string) {
		if !d.truth.Airborne || !d.truth.Armed {
			return nil, ""
		}
		return begin(f, d)
	}
}

func onLink(change func(dice, *air.Link)) beginFault {
	return func(f *flight, d *drone) (func(), string) {
		if d.badLink {
			return nil, ""
		}
		link := f.world.Link
		change(f.dice, &link)
		d.vehicle.SetLink(link)
		d.badLink = true
		return func() {
			d.vehicle.SetLink(f.world.Link)
			d.badLink = false
		}, fmt.Sprintf("(delay %.1f s, jitter %.1f s)", link.Delay.Seconds(), link.Jitter.Seconds())
	}
}

// handBack returns the end of a fault in which a person has the vehicle.
func handBack(d *drone) func() {
	return func() {
		switch d.vehicle.Truth().Control {
		case air.Pilot:
			d.vehicle.HandBack()
		case air.OtherStation:
			d.vehicle.SwitchMode(air.Position) // Hold alone would not stop the move
			d.vehicle.HandBack()
		}
	}
}

func (f *flight) pilot(d *drone) (func(), string) {
	to := f.somewhere(d)
	d.vehicle.TakeOver(to, f.dice.between(2, 10))
	return handBack(d), "flies to " + place(to)
}

// fetch has a pilot fly a drone back over its pad.
func (f *flight) fetch(d *drone) {
	const speedMPS = 8
	to := f.lifted(d.pad.AtHeight(f.fleet.Airspace.CeilingM - 5))
	f.note(d, "pilot: fetches it")
	d.vehicle.TakeOver(to, speedMPS)
	takes := time.Duration(30+d.truth.Position.DistanceM(to)/speedMPS) * time.Second
	d.faulted, f.cures = true, append(f.cures, cure{f.now + takes, "fetching", d, handBack(d)})
}

func (f *flight) pilotReturn(d *drone) (func(), string) {
	d.vehicle.SwitchMode(air.Return)
	return handBack(d), ""
}

// failsafe lasts until the vehicle is down or the operator takes it back.
func (f *flight) failsafe(d *drone) (func(), string) {
	action := pick(f.dice, air.Hold, air.Return, air.Land)
	d.vehicle.Failsafe(action)
	return func() {}, action.String()
}

func (f *flight) otherStation(d *drone) (func(), string) {
	to := f.somewhere(d)
	d.vehicle.GoTo(to, 5)
	return handBack(d), "sends it to " + place(to)
}

func (f *flight) gust(d *drone) (func(), string) {
	velocity, lasts := f.dice.heading(f.dice.between(1, 4)), f.dice.seconds(2, 6)
	d.vehicle.Gust(velocity, lasts)
	return func() {}, fmt.Sprintf("%s m/s for %.1f s", place(velocity), lasts.Seconds())
}

func (f *flight) jump(d *drone) (func(), string) {
	by := f.dice.heading(f.dice.between(5, 40)).AtHeight(f.dice.between(-8, 8))
	d.vehicle.Jump(by)
	return func() { d.vehicle.Jump(by.Scale(-1)) }, "by " + place(by)
}

func (f *flight) positionLoss(d *drone) (func(), string) {
	d.vehicle.LosePosition(true)
	return func() { d.vehicle.LosePosition(false) }, ""
}

func (f *flight) moveHome(d *drone) (func(), string) {
	to := d.truth.Position.AtHeight(d.truth.SurfaceUpM)
	d.vehicle.MoveHome(to)
	d.homeMovedAt = f.now
	return func() { d.homeMovedAt = 0 }, "to " + place(to)
}

// twin switches on a second vehicle with the same id, on the ground, maybe behind the same radio.
func (f *flight) twin(d *drone) (func(), string) {
	spec := air.Spec{SystemID: d.truth.SystemID, Pad: f.dice.heading(f.dice.between(20, 200)), Stranger: true}
	if f.dice.oneIn(2) {
		spec.Origin = d.origin
	}
	return f.air.Add(spec).PowerOff, fmt.Sprintf("at %s, origin %q", place(spec.Pad), spec.Origin)
}

func (f *flight) reboot(d *drone) (func(), string) {
	if d.truth.Airborne && !f.dice.oneIn(3) {
		return nil, ""
	}
	d.vehicle.Reboot()
	return func() {}, ""
}
