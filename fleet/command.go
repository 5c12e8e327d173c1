package fleet

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/dbsd-project/dbsd/fleet/internal/track"
)

// Command carries out an operator's verb for the named drones, or with no name for the whole fleet.
// The error wraps ErrUnknownDrone, and then nothing was done, or is a *Refusal.
func (f *Fleet) Command(now time.Duration, verb Verb, drones ...string) error {
	f.setTime(now)
	crafts, err := f.named(drones)
	if err != nil {
		return err
	}
	all := len(drones) == 0
	do := map[Verb]func(c *craft, named bool) string{
		Launch: f.launchOne, Hold: f.hold, Resume: f.resume, Provision: f.provision,
		Return: func(c *craft, named bool) string { return f.bringDown(c, named, goHome) },
		Land:   func(c *craft, named bool) string { return f.bringDown(c, named, landHere) },
	}[verb]
	var reasons []string
	switch {
	case do == nil:
		reasons = []string{fmt.Sprintf("%q is no command; use launch, hold, resume, return, land or provision", verb)}
	case f.stopped && verb != Hold:
		reasons = []string{"dbsd is shutting down"}
	case verb == Launch && all:
		reasons = f.launchAll()
	default:
		for _, c := range crafts {
			if reason := do(c, !all); reason != "" {
				reasons = append(reasons, c.ID+": "+reason)
			}
		}
	}
	if all {
		f.leadRotation(verb)
	}
	if reasons != nil {
		return &Refusal{Reasons: reasons}
	}
	return nil
}

func (f *Fleet) named(ids []string) ([]*craft, error) {
	for _, id := range ids {
		if !slices.ContainsFunc(f.crafts, func(c *craft) bool { return c.ID == id }) {
			var known []string
			for _, c := range f.crafts {
				known = append(known, c.ID)
			}
			return nil, fmt.Errorf("%w %q; the drones are %s", ErrUnknownDrone, id, strings.Join(known, ", "))
		}
	}
	return slices.DeleteFunc(slices.Clone(f.crafts), func(c *craft) bool { return len(ids) > 0 && !slices.Contains(ids, c.ID) }), nil
}

// places is how many more vehicles may go on duty.
func (f *Fleet) places() int {
	free := cmp.Or(f.settings.Active, len(f.crafts))
	for _, c := range f.crafts {
		if c.onDuty() && c.relieves == nil {
			free--
		}
	}
	return free
}

// onDuty is true for a vehicle that flies for the fleet, is about to, or may again after a resume.
func (c *craft) onDuty() bool {
	return c.phase == released || c.phase.ours() && c.phase != landing && c.order <= stay && !c.launch.cancelled
}

func (f *Fleet) launchAll() (reasons []string) {
	// The fullest batteries go first; among much the same, the order of the settings holds.
	crafts := slices.Clone(f.crafts)
	slices.SortStableFunc(crafts, func(a, b *craft) int { return int(b.Battery.Percent+5)/10 - int(a.Battery.Percent+5)/10 })
	for _, c := range crafts {
		if f.places() > 0 && (!c.onDuty() || c.phase == released) {
			if reason := f.launchOne(c, false); reason != "" {
				reasons = append(reasons, c.ID+": "+reason)
			}
		}
	}
	if f.places() <= 0 {
		return nil
	}
	slices.Sort(reasons)
	return reasons
}

// Each of the verbs below returns why it refuses, or "". Given to the whole fleet, a verb passes
// over in silence a vehicle that it does not concern.

func (f *Fleet) launchOne(c *craft, _ bool) string {
	switch {
	case c.phase == released:
		return c.notOurs()
	case c.launch.cancelled:
		return "its last launch is still being called off"
	case c.phase >= queued && c.phase <= climbing:
		return ""
	case c.phase.ours():
		return "is already in the air"
	}
	if reasons := f.grounds(c); reasons != nil {
		return strings.Join(reasons, "; ")
	}
	if f.places() <= 0 {
		return fmt.Sprintf("fleet.active is %d, and so many already fly; return one first", f.settings.Active)
	}
	f.queueLaunch(c)
	if f.vacancies = min(f.vacancies, f.places()); !f.rotating {
		f.rotating, f.vacancies = true, 0
	}
	return ""
}

func (f *Fleet) hold(c *craft, named bool) string {
	switch {
	case c.phase == landing:
		return "is landing and will finish; only its pilot can stop that"
	case c.phase == released && c.airborne():
		return c.notOurs()
	case !c.phase.ours() && named:
		return "is not in the air"
	case c.phase.ours():
		c.benched = c.benched || named && !c.airborne()
		c.setOrder(stay)
		f.callOffLaunch(c)
	}
	return ""
}

func (f *Fleet) resume(c *craft, named bool) string {
	switch {
	case c.phase == released:
		return f.takeBack(c, named)
	case c.phase == unseen && c.remembered != onGround:
		return "was airborne when dbsd last ran, and has not been heard from"
	case c.phase == landing && named:
		return "is landing and will finish"
	case (!c.phase.ours() || c.launch.cancelled) && named:
		return "is not in the air; use launch"
	case !c.phase.ours() || c.phase == landing || c.launch.cancelled:
	case c.tired && c.order == stay:
		c.setOrder(goHome)
	case c.tired && named:
		return "its battery is too low to go back to work"
	case !c.tired:
		c.setOrder(follow)
		c.benched = false
	}
	return ""
}

// takeBack overrides a pilot or a failsafe only by name, or a failsafe that our own link caused.
func (f *Fleet) takeBack(c *craft, named bool) string {
	b := c.Beat
	switch {
	case c.loss.silent:
		return "its link is lost"
	case !b.Supported():
		return fmt.Sprintf("is not a PX4 multicopter, but reports %q", b.Kind())
	case c.Twin(f.now):
		return twinText
	case !b.Armed || !c.airborne():
		return "is not in the air"
	case !c.Located || f.now-c.PositionAt > silentAfter:
		return blindText
	case !named && (b.Failsafe || b.Mode != track.Hold) && (!b.Failsafe || !c.loss.byLink || b.Mode == track.Land):
		_, who := blame(b)
		return fmt.Sprintf("%s; switch it to Hold, or take it back by name with `dbsd resume %s`", who, c.ID)
	}
	was := c.loss
	f.enter(c, adopting)
	c.takeUp, c.order = adoptionStep{from: b, inHold: was.inHold, holdClock: was.holdClock}, follow
	c.takeUp.before, c.takeUp.hasBefore = c.Target, c.HasTarget && c.Clock-c.TargetClock < freshPosition
	if was.inHold && c.HasTarget && c.TargetClock > was.holdClock+modeShowsIn {
		// The operator overrides this target, and not one that comes later.
		c.takeUp.target, c.takeUp.targetClock, c.takeUp.hasTarget = c.Target, c.TargetClock, true
	}
	if c.tired {
		c.order = goHome
	}
	return ""
}

func (f *Fleet) bringDown(c *craft, named bool, how order) string {
	switch {
	case c.phase == released && c.airborne():
		return c.notOurs()
	case c.phase == unseen && c.remembered != onGround:
		return "was airborne when dbsd last ran, and has not been heard from"
	case c.phase == landing && how == goHome && c.At.GroundDistanceM(c.pad) > 2*samePadM:
		return "is already landing where it is"
	case !c.phase.ours() && named:
		return "is not in the air"
	case c.phase.ours() && c.phase != landing:
		c.setOrder(how)
		c.relieves, c.benched = nil, c.benched || named
		f.callOffLaunch(c)
	}
	return ""
}

func (f *Fleet) provision(c *craft, _ bool) string {
	switch {
	case c.phase == unseen:
		return "has not been heard from"
	case c.phase != parked:
		return "must be disarmed on the ground"
	case c.Twin(f.now):
		return twinText
	case f.now-c.HeardAt > silentAfter:
		return "its link is lost"
	}
	if err := c.setup.Provision(); err != nil {
		return err.Error()
	}
	c.provisioning = true
	return ""
}

func (c *craft) notOurs() string { return "is not under our command: " + c.alertText(c.loss.cause) }
