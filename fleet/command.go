package fleet

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/dbsd-project/dbsd/fleet/internal/vehicle"
)

// verbs carry out a command for one drone, and return why it refuses.
var verbs = map[Verb]func(d *drone, byName bool) error{
	Launch:    func(d *drone, _ bool) error { return d.duty.Launch() },
	Hold:      func(d *drone, byName bool) error { return d.vehicle.Hold(byName) },
	Resume:    func(d *drone, byName bool) error { return d.vehicle.Resume(byName, d.duty.Urgent()) },
	Return:    func(d *drone, byName bool) error { return d.vehicle.BringDown(byName, vehicle.GoHome) },
	Land:      func(d *drone, byName bool) error { return d.vehicle.BringDown(byName, vehicle.LandHere) },
	Descend:   func(d *drone, byName bool) error { return d.vehicle.Descend(byName, d.duty.Urgent()) },
	Clear:     func(d *drone, byName bool) error { return d.vehicle.Clear(byName) },
	Provision: func(d *drone, _ bool) error { return d.vehicle.Provision() },
}

// Command carries out an operator's verb for the named drones, or with no name for the whole fleet.
// The error wraps ErrUnknownDrone, and then nothing was done, or is a *Refusal.
func (f *Fleet) Command(now time.Duration, verb Verb, drones ...string) error {
	f.clock.advance(now)
	chosen, err := f.named(drones)
	if err != nil {
		return err
	}
	byName := len(drones) > 0
	var reasons []string
	switch {
	case verbs[verb] == nil:
		reasons = []string{fmt.Sprintf("%q is no command; use launch, hold, resume, return, land, descend, clear or provision", verb)}
	case f.stopped && verb != Hold:
		reasons = []string{"dbsd is shutting down"}
	case verb == Launch && !byName:
		reasons = f.launchFullest()
	default:
		for _, d := range chosen {
			reasons = d.carryOut(verb, byName, reasons)
		}
	}
	if !byName {
		f.directSpares(verb)
	}
	if reasons != nil {
		return &Refusal{Reasons: reasons}
	}
	return nil
}

// carryOut adds the drone's refusal, if any, to reasons.
func (d *drone) carryOut(verb Verb, byName bool, reasons []string) []string {
	if err := verbs[verb](d, byName); err != nil {
		return append(reasons, d.vehicle.ID()+": "+err.Error())
	}
	return reasons
}

// named returns the drones with these ids, or all for none.
func (f *Fleet) named(ids []string) ([]*drone, error) {
	var known []string
	var chosen []*drone
	for _, d := range f.drones {
		known = append(known, d.vehicle.ID())
		if len(ids) == 0 || slices.Contains(ids, d.vehicle.ID()) {
			chosen = append(chosen, d)
		}
	}
	for _, id := range ids {
		if !slices.Contains(known, id) {
			return nil, fmt.Errorf("%w %q; the drones are %s", ErrUnknownDrone, id, strings.Join(known, ", "))
		}
	}
	return chosen, nil
}

// launchFullest fills the free places. Among batteries that are much the same, the first shift goes first,
// and then the order of the settings holds.
func (f *Fleet) launchFullest() (reasons []string) {
	ranks := map[*drone]int{}
	for _, d := range f.drones {
		percent, _ := d.battery.Percent()
		ranks[d] = 2 * (int(percent+5) / 10)
		if d.duty.InFirstShift() {
			ranks[d]++
		}
	}
	drones := slices.Clone(f.drones)
	slices.SortStableFunc(drones, func(a, b *drone) int { return ranks[b] - ranks[a] })
	for _, d := range drones {
		if f.roster.FreePlaces() > 0 && (!d.vehicle.OnDuty() || d.vehicle.Phase() == vehicle.Released) {
			reasons = d.carryOut(Launch, false, reasons)
		}
	}
	if f.roster.FreePlaces() <= 0 {
		return nil
	}
	slices.Sort(reasons)
	return reasons
}

// directSpares follows a command to the whole fleet.
func (f *Fleet) directSpares(verb Verb) {
	switch verb {
	case Hold, Descend:
		f.roster.PauseSpares()
	case Return, Land:
		f.roster.DismissSpares()
	case Resume:
		f.roster.ResumeSpares()
	}
}
