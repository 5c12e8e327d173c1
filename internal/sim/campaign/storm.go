package campaign

import (
	"fmt"
	"slices"
	"time"

	"github.com/dbsd-project/dbsd/fleet"
	"github.com/dbsd-project/dbsd/geo"
	"github.com/dbsd-project/dbsd/internal/sim/air"
)

// fault is something that can go wrong. begin returns how to end it and in words what it did, or a
// nil end where it does not apply just now.
type fault struct {
	name string
	// It lasts from minS to maxS. A fault of the station or the whole field is given no drone.
	minS, maxS float64
	ofDrone    bool
	begin      func(*flight, *drone) (end func(), detail string)
}

type cure struct {
	at    time.Duration
	name  string
	drone *drone
	end   func()
}

var faults = []fault{
	{"pilot", 5, 45, true, inFlight((*flight).pilot)},
	{"pilot's return", 5, 60, true, inFlight((*flight).pilotReturn)},
	{"failsafe", 5, 30, true, inFlight((*flight).failsafe)},
	{"other station", 10, 45, true, inFlight((*flight).otherStation)},
	{"gust", 20, 30, true, inFlight((*flight).gust)},
	{"position jump", 10, 40, true, inFlight((*flight).jump)},
	{"position loss", 2, 30, true, (*flight).positionLoss},
	{"home moved", 10, 60, true, inFlight((*flight).moveHome)},
	{"twin id", 5, 40, true, inFlight((*flight).twin)},
	{"reboot", 10, 10, true, (*flight).reboot},
	{"late frames", 10, 60, true, onLink(func(d dice, l *air.Link) { l.Delay, l.Jitter = d.seconds(0.2, 1.5), d.seconds(0, 1.5) })},
	{"duplicates", 10, 60, true, onLink(func(d dice, l *air.Link) { l.Duplicate, l.Jitter = 0.5, d.seconds(0, 1) })},
	{"batched frames", 10, 60, true, onLink(func(d dice, l *air.Link) { l.Batch = d.seconds(0.3, 1.5) })},
	{"corrupt frames", 10, 60, true, onLink(func(d dice, l *air.Link) { l.Corrupt = d.between(0.1, 0.6) })},
	{"uplink cut", 3, 40, true, onLink(func(_ dice, l *air.Link) { l.UpCut = true })},
	{"downlink cut", 3, 40, true, onLink(func(_ dice, l *air.Link) { l.DownCut = true })},
	{"silence", 3, 40, true, onLink(func(_ dice, l *air.Link) { l.UpCut, l.DownCut = true, true })},
	{"operator", 5, 40, true, (*flight).meddle},
	{"operator to all", 5, 40, false, (*flight).meddle},
	{"unlisted vehicle", 40, 90, false, (*flight).intruder},
	{"radio unplugged", 1, 14, false, (*flight).unplug},
	{"daemon killed", 1, 14, false, (*flight).kill},
	{"station gone", 60, 240, false, (*flight).leave},
	{"daemon stalled", 0.5, 6, false, (*flight).stall},
	{"planner hung", 20, 90, false, (*flight).hangPlanner},
}

// storm changes goals and injects faults, several at a time, and returns when all have ended.
func (f *flight) storm(span time.Duration) {
	f.note(nil, "storm")
	for end := f.now + span; f.now < end && !f.over(); f.wait(f.dice.seconds(0.1, 60/(3+float64(len(f.drones))/4))) {
		switch f.dice.IntN(8) {
		case 0, 1:
			f.setGoals(f.fairGoals())
		case 2:
			f.setGoals(f.wildGoals(), "wild")
		}
		if !f.faultless {
			f.inject(pick(f.dice, faults...), pick(f.dice, f.drones...))
		}
		f.changeInAStorm()
		// Meanwhile the operator takes back what can be had, so that the fleet stays in motion.
		if f.up() && f.dice.oneIn(2) {
			for _, s := range f.status().Drones {
				if d := f.drones[s.SystemID-1]; !d.faulted {
					f.tend(d, s)
				}
			}
		}
	}
	for len(f.cures) > 0 && !f.over() {
		f.step()
	}
}

func (f *flight) inject(what fault, d *drone) {
	if !what.ofDrone {
		d = nil
	}
	if slices.ContainsFunc(f.cures, func(c cure) bool { return c.name == what.name && c.drone == d }) {
		return
	}
	// A vehicle may suffer two faults at once, but seldom.
	if d != nil && d.faulted && !f.dice.oneIn(2) {
		return
	}
	end, detail := what.begin(f, d)
	if end == nil {
		return
	}
	if d != nil {
		d.faulted = true
	}
	count(&f.figures.Faults, what.name, 1)
	f.note(d, "FAULT %s %s", what.name, detail)
	f.cures = append(f.cures, cure{f.now + f.dice.seconds(what.minS, what.maxS), what.name, d, end})
}

func (f *flight) cureDue() {
	for i := len(f.cures) - 1; i >= 0; i-- {
		if c := f.cures[i]; c.at <= f.now {
			f.cures = slices.Delete(f.cures, i, i+1)
			f.note(c.drone, "end of %s", c.name)
			c.end()
			if c.drone != nil {
				c.drone.faulted = slices.ContainsFunc(f.cures, func(other cure) bool { return other.drone == c.drone })
			}
		}
	}
}

func (f *flight) unplug(*drone) (func(), string) {
	f.air.Unplug(true)
	return func() { f.air.Unplug(false) }, ""
}

// leave kills the daemon for so long that the whole fleet returns by itself. Only roomy pads can make that safe.
func (f *flight) leave(d *drone) (func(), string) {
	if !f.roomy || !f.dice.oneIn(3) {
		return nil, ""
	}
	return f.kill(d)
}

func (f *flight) kill(*drone) (func(), string) {
	if f.station.core == nil {
		return nil, ""
	}
	memory := slices.Clone(f.station.core.Memory())
	f.station.core = nil
	return func() { f.start(memory) }, ""
}

// stall stops the daemon's loop while frames queue up for it.
func (f *flight) stall(*drone) (func(), string) {
	f.station.stalled = true
	return func() { f.station.stalled = false }, ""
}

// hangPlanner stops the goals, as a lost broker does too.
func (f *flight) hangPlanner(*drone) (func(), string) {
	f.plannerHung = true
	return func() { f.plannerHung = false }, ""
}

// meddle gives a command at a bad moment, and may take it back.
func (f *flight) meddle(d *drone) (func(), string) {
	verb := pick(f.dice, fleet.Hold, fleet.Hold, fleet.Return, fleet.Land, fleet.Launch)
	if !f.command(verb, d) {
		return nil, ""
	}
	return func() {
		if f.dice.oneIn(2) {
			f.command(pick(f.dice, fleet.Hold, fleet.Resume), d)
		}
	}, string(verb)
}

// intruder flies an unlisted vehicle in from outside, hovers it in the airspace, and switches it off.
func (f *flight) intruder(*drone) (func(), string) {
	to := f.anywhere()
	if near := pick(f.dice, f.drones...); f.dice.oneIn(2) {
		to = near.truth.Position.Add(f.dice.heading(50)).AtHeight(to.UpM)
	}
	id := uint8(100 + f.figures.Faults["unlisted vehicle"])
	v := f.air.Add(air.Spec{SystemID: id, Pad: to.Add(f.dice.heading(80)).AtHeight(0), Stranger: true})
	v.TakeOver(to, 8)
	f.strangers = []*drone{{id: fmt.Sprint("#", id), vehicle: v}}
	return func() {
		v.PowerOff()
		f.strangers = nil
	}, "to " + place(to)
}

// somewhere returns a point that a person might fly a drone to, with no regard for the airspace.
func (f *flight) somewhere(d *drone) geo.Point {
	to := d.truth.Position.Add(f.dice.heading(f.dice.between(10, 120)))
	lowestUpM := 10.0
	if f.land != nil {
		lowestUpM += f.land.groundUpM(to) + f.land.obstacleM(to, 0)
	}
	return to.AtHeight(max(lowestUpM, to.UpM+f.dice.between(-20, 20)))
}
