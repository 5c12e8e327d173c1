package fleet

import (
	"slices"
	"time"
)

const (
	// spareAfter lets whoever changed a battery walk away before the vehicle may arm by itself.
	spareAfter = 30 * time.Second
	// earlyS is how much sooner than needed a relief is launched.
	earlyS = 20.0
)

func (f *Fleet) rotates() bool {
	return f.settings.Rotate && f.settings.Active > 0 && f.settings.Active < len(f.crafts)
}

// leadRotation follows a command to the whole fleet. A resume with nothing in the air launches nothing.
func (f *Fleet) leadRotation(verb Verb) {
	switch verb {
	case Hold:
		f.rotating = false
	case Return, Land:
		f.rotating, f.vacancies = false, 0
	case Resume:
		f.rotating = f.rotating || slices.ContainsFunc(f.crafts, func(c *craft) bool {
			return c.phase.ours() && c.airborne() && c.phase != landing
		})
	}
}

func (f *Fleet) launchS(c *craft) float64 {
	return spoolUpS + (f.columnTop(c.pad).UpM-c.pad.UpM)/climbMPS
}

func (f *Fleet) reliefOf(tired *craft) *craft {
	for _, c := range f.crafts {
		if c.relieves == tired {
			return c
		}
	}
	return nil
}

// rotate launches spares and hands goals over. Up is sorted with the most tired last.
func (f *Fleet) rotate(up []*craft) {
	if !f.rotates() || f.stopped {
		return
	}
	for _, c := range f.crafts {
		switch tired := c.relieves; {
		case tired == nil:
		case !tired.onDuty() && f.places() <= 0:
			f.bringDown(c, false, goHome)
		case !tired.onDuty() || tired.phase == released:
			c.relieves, c.goal, c.hasGoal = nil, tired.goal, tired.hasGoal
			f.event(c, relieved, "takes over from "+tired.ID)
		case c.phase == flying && c.order == follow && tired.order == follow && f.standsBy(c):
			f.sendHome(tired)
		}
	}
	for _, c := range slices.Backward(up) {
		if c.order != follow || c.tired || c.relieves != nil || f.reliefOf(c) != nil || f.places() < 0 {
			continue
		}
		// The relief's way out is about the tired one's way home.
		due := c.leaveInS < earlyS+caution*(f.launchS(c)+f.flightS(f.columnTop(c.pad), c.At, c.detourM))
		if !due {
			continue
		}
		spare, text := f.bestSpare(), "it needs relief soon, and no spare is ready"
		if !f.rotating {
			text = "it needs relief soon, but spares wait for a resume of the whole fleet"
		}
		if f.flag(c, noSpare, spare == nil, text); spare != nil {
			f.queueLaunch(spare)
			spare.relieves, spare.hasGoal = c, false
			f.event(spare, reliefLaunched, "launches to relieve "+c.ID)
		}
	}
	if f.vacancies = min(f.vacancies, max(0, f.places())); f.vacancies > 0 {
		if spare := f.bestSpare(); spare != nil {
			f.vacancies--
			f.queueLaunch(spare)
			f.event(spare, reliefLaunched, "launches to fill the place of a drone that came home")
		}
	}
}

// standsBy reports whether a relief is as near as it can come while the tired one is still there.
func (f *Fleet) standsBy(c *craft) bool {
	tired := c.relieves
	nearM := 2 * f.restingM()
	return c.At.DistanceM(tired.At) < nearM || !tired.hasGoal || c.At.DistanceM(tired.goal) < nearM
}

// sidelined is true for a parked vehicle that only the operator may launch.
func (c *craft) sidelined() bool {
	const besidePadM = 10
	return c.benched || c.strayed && c.At.GroundDistanceM(c.pad) > besidePadM
}

// bestSpare is the fullest vehicle that may launch by itself, or nil.
func (f *Fleet) bestSpare() *craft {
	freshPercent := (100 + f.settings.ReservePercent) / 2
	var best *craft
	for _, c := range f.crafts {
		ready := f.rotating && c.phase == parked && !c.sidelined() && c.Battery.Known && c.Battery.Percent >= freshPercent &&
			!c.Doubtful() && min(c.inPhase(), c.Clock-c.bootClock, c.Clock-c.Battery.FittedClock) >= spareAfter
		if ready && (best == nil || c.Battery.Percent > best.Battery.Percent) && f.grounds(c) == nil {
			best = c
		}
	}
	return best
}
