package air

import "time"

const (
	// failsafeHold is how long a failsafe sits in Hold before it acts.
	failsafeHold = 5 * time.Second
	// heartbeatLasts is how long PX4 takes a station for present, before COM_DL_LOSS_T starts to run.
	heartbeatLasts = 2 * time.Second
)

// cause is a set of reasons for a failsafe.
type cause uint8

const (
	linkLost cause = 1 << iota
	chargeCritical
	chargeEmergency
	fenceCrossed
	fixLost
)

type failsafe struct {
	active bool
	action Mode
	actAt  time.Duration
	// present holds the causes already acted on. Each acts once, so a mode change can override it.
	present cause
	// onlyFix marks a descent for want of a position, which ends when the position returns.
	onlyFix bool
}

func (v *Vehicle) hearsStation() bool {
	patience := heartbeatLasts + time.Duration(v.params.get(linkLossTime)*float64(time.Second))
	return v.hasStation && v.world.now-v.stationAt < patience
}

// rises records whether a cause is present, and reports whether it is new.
func (f *failsafe) rises(c cause, present bool) bool {
	was := f.present&c != 0
	f.present &^= c
	if present {
		f.present |= c
	}
	return present && !was
}

func (v *Vehicle) watchFailsafes() {
	f := &v.failsafe
	if f.rises(linkLost, !v.hearsStation() && v.mode != Land) {
		v.trip(map[float64]Mode{1: Hold, 2: Return, 3: Land}[v.params.get(linkLossAction)])
	}
	if f.rises(chargeCritical, v.battery.percent < 100*v.params.get(batteryCritical)) {
		v.trip(map[float64]Mode{1: Return, 2: Land, 3: Return}[v.params.get(batteryAction)])
	}
	if f.rises(chargeEmergency, v.battery.percent < 100*v.params.get(batteryEmergency)) {
		v.trip(map[float64]Mode{1: Return, 2: Land, 3: Land}[v.params.get(batteryAction)])
	}
	const fenceCheckEvery = 4 * tick
	if v.world.now%fenceCheckEvery == 0 && f.rises(fenceCrossed, v.fenceForbids(v.body.estimate())) {
		v.trip(map[float64]Mode{2: Hold, 3: Return, 5: Land}[v.params.get(fenceAction)])
		if v.mode == Hold && v.body.airborne {
			v.target = v.targetAt(v.body.estimate()) // unlike other failsafes, this one ends a move
		}
	}
	switch {
	case f.rises(fixLost, v.noFix):
		// Without a position it cannot hold, so it descends at once.
		f.onlyFix = !f.active && v.mode != Land
		f.active, f.action, f.actAt, v.control = true, Land, v.world.now, Failsafe
	case f.active && f.onlyFix && !v.noFix:
		f.active, f.onlyFix, v.control = false, false, Station
		v.enter(Hold)
	}
	if f.active && v.world.now >= f.actAt {
		v.enter(f.action)
	}
}

// trip starts a failsafe, unless a graver one runs. The zero action only warns.
func (v *Vehicle) trip(action Mode) {
	f := &v.failsafe
	// Hold, Return and Land are numbered in order of gravity.
	if action == 0 || !v.armed || f.active && f.action >= action {
		return
	}
	v.say("Failsafe activated")
	if !v.body.airborne {
		v.disarm()
		return
	}
	if v.mode == Land || v.mode == Return && action == Return {
		action = v.mode // it is already doing as much
	} else if !f.active {
		// Nothing but system_status tells this Hold from one that was asked for, and a move goes on in it.
		f.actAt = v.world.now + failsafeHold
		v.enter(Hold)
	}
	f.active, f.action, f.onlyFix, v.control = true, action, false, Failsafe
}
