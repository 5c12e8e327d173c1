package fleet

import (
	"time"

	"github.com/dbsd-project/dbsd/fleet/internal/gate"
	"github.com/dbsd-project/dbsd/fleet/internal/setup"
	"github.com/dbsd-project/dbsd/fleet/internal/track"
	"github.com/dbsd-project/dbsd/geo"
)

// phase is what a vehicle is doing, as far as commands go.
type phase int

const (
	unseen   phase = iota
	parked         // disarmed on the ground
	queued         // parked, and waiting for its column
	arming         // its column is reserved
	climbing       // in PX4's take-off
	flying         // in Hold: the only phase in which it is sent targets
	landing        // told to land
	adopting       // being taken back, after a resume or a restart
	released       // armed or airborne, and not ours
)

func (p phase) ours() bool { return p >= queued && p <= adopting }

// order is what the operator, or the battery, last asked of a vehicle.
type order int

const (
	follow order = iota
	stay
	goHome
	landHere
)

// craft is one listed vehicle. Times named ...Clock are on the vehicle's clock.
type craft struct {
	Vehicle
	*track.Track
	corridor *gate.Corridor
	setup    *setup.Vehicle

	phase      phase
	phaseAt    time.Duration
	phaseClock time.Duration
	order      order
	pad, goal  geo.Point
	hasPad     bool
	hasGoal    bool
	// strayed is true for a parked vehicle whose last landing was not a return of ours.
	strayed bool
	// remembered is what an earlier daemon knew, until the vehicle is heard.
	remembered whereabouts
	alerts     []Notice

	// trusted is true while the last heartbeat was as expected, and newBeat until the next tick ends.
	trusted, newBeat bool
	disarmedBeats    int
	greetedClock     time.Duration
	provisioning     bool

	// These start afresh with each phase.
	step
	// These last for one flight.
	duty
}

// step is the progress within a phase.
type step struct {
	launch  launchStep
	landing landingStep
	takeUp  adoptionStep
	loss    loss
	nav     navigation
	turn    turn
	// foreign is set while the vehicle reports a target that is not ours.
	foreign      bool
	foreignClock time.Duration
}

func (f *Fleet) enter(c *craft, p phase) {
	c.phase, c.phaseAt, c.phaseClock, c.step = p, f.now, c.Clock, step{}
	c.clearAlerts()
}

func (c *craft) inPhase() time.Duration { return c.Clock - c.phaseClock }

func (c *craft) setGoal(goal geo.Point) {
	if c.hasGoal && goal == c.goal {
		return
	}
	if c.order == follow && c.nav.exact {
		c.nav.claims = false // so that another may take its place at once
	}
	c.goal, c.hasGoal, c.nav.thinkClock = goal, true, 0
}

func (c *craft) setOrder(o order) {
	if c.nav.leftAlone, c.nav.thinkClock = false, 0; o != c.order {
		c.order, c.nav = o, navigation{unconfirmedClock: c.nav.unconfirmedClock, drift: c.nav.drift}
		if c.phase == flying {
			c.turn = turn{}
		}
	}
}

// A command needs a heartbeat and a position no older than these, on either clock.
const (
	freshBeat     = 3500 * time.Millisecond
	freshPosition = 1500 * time.Millisecond
)

// commandable reports whether the vehicle is, on fresh evidence, still doing what we told it.
func (f *Fleet) commandable(c *craft) bool {
	return c.trusted && !c.foreign && !c.Doubtful() && c.Located &&
		f.now-c.PositionAt <= freshPosition && f.now-c.BeatAt <= freshBeat && c.Clock-c.BeatClock <= freshBeat
}

// A vehicle this near its target, and this slow, has arrived.
const (
	arrivedM   = 2.5
	arrivedMPS = 0.8
)

func (c *craft) settled() bool {
	target, ok := c.corridor.Target()
	return ok && c.corridor.Confirmed() && c.At.DistanceM(target) <= arrivedM && c.Velocity.NormM() <= arrivedMPS
}

// airborne errs on the side of yes.
func (c *craft) airborne() bool {
	switch c.phase {
	case unseen, parked, queued, arming:
		return false
	case released:
		return !c.OnGround || !c.Located || c.At.UpM > c.pad.UpM+gate.MarginM || c.Velocity.NormM() > 1
	}
	return true
}
