package air

import (
	"math/rand/v2"
	"time"
)

// Sag is how far a charge that is judged by voltage reads too low in flight, in points. The reading
// recovers on the ground.
type Sag struct {
	// HoverPercent is the sag in a hover. It grows with the load.
	HoverPercent float64
	// DipPercent is the most that a dip adds to it. One comes about every two minutes, for 1 to 5 s.
	DipPercent float64
}

// gauge turns the true charge into the one that the autopilot reports and acts on.
type gauge struct {
	Sag
	random *rand.Rand

	sagPercent, dipPercent float64
	dipFrom, dipTo         time.Duration

	stuck        bool
	stuckPercent float64
	// forced holds readings to show for a second each, from forcedAt.
	forced   []float64
	forcedAt time.Duration
}

// step follows the load, which is 1 in a hover and 0 on the ground.
func (g *gauge) step(now time.Duration, load float64) {
	const (
		dipEveryS                  = 120
		fallS, reboundS, recoveryS = 0.4, 2.0, 10.0
	)
	if g.Sag == (Sag{}) {
		return
	}
	if now >= g.dipTo {
		g.dipFrom = now + duration(dipEveryS*g.random.ExpFloat64())
		g.dipTo = g.dipFrom + duration(between(g.random, 1, 5))
		g.dipPercent = between(g.random, 0, g.DipPercent)
	}
	goal := load * g.HoverPercent
	if load > 0 && now >= g.dipFrom {
		goal += g.dipPercent
	}
	lagS := recoveryS
	if goal > g.sagPercent {
		lagS = fallS
	} else if load > 0 {
		lagS = reboundS
	}
	g.sagPercent += (goal - g.sagPercent) * tickS / lagS
}

// charge returns the reported charge, in percent.
func (v *Vehicle) charge() float64 {
	g := &v.gauge
	switch since := max(0, v.world.now-g.forcedAt); {
	case since < time.Duration(len(g.forced))*time.Second:
		return g.forced[since/time.Second]
	case g.stuck:
		return g.stuckPercent
	case g.sagPercent > v.battery.percent:
		return 0
	default:
		return v.battery.percent - g.sagPercent
	}
}

// timeLeft is PX4's estimate of the flight time left. It has none unless it knows the battery's capacity.
func (v *Vehicle) timeLeft() (time.Duration, bool) {
	return duration(v.charge() / 100 * v.spec.Endurance.Seconds()), v.params.get(batteryCapacity) > 0 && v.spec.Endurance > 0
}
