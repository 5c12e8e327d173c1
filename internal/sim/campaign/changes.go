package campaign

import (
	"time"

	"github.com/dbsd-project/dbsd/fleet"
)

// What the operator changes in flight, from FirstFullSeed on. The choices come from a random stream of their own.

// untimelyChanges strike in a storm, where only safety is judged.
var untimelyChanges = []fault{
	{"zone in a storm", 20, 120, false, (*flight).untimelyZone},
	{"descend in a storm", 5, 40, false, (*flight).untimelyDescent},
}

// change makes one change in a calm, and sees it through.
func (f *flight) change() {
	if f.seed >= FirstFullSeed && !f.over() {
		pick(f.whims, f.closeAZone, f.closeAZone, f.pinDrones, f.descend)()
	}
}

func (f *flight) changeInAStorm() {
	if f.seed >= FirstFullSeed && f.whims.oneIn(15) {
		f.inject(pick(f.whims, untimelyChanges...), nil)
	}
}

// setOff gives new goals half of the time, so that a change finds the fleet in motion.
func (f *flight) setOff() {
	if f.whims.oneIn(2) {
		f.setGoals(f.fairGoals())
		f.wait(f.whims.seconds(2, 30))
	}
}

// atWork reports whether a drone is in the air and takes goals.
func (f *flight) atWork(d *drone) bool {
	return d.truth.Airborne && d.excuse == "" && f.shownOf(d).State == fleet.Flying
}

// takeBack is an operator who resumes only what has been released.
func (f *flight) takeBack(d *drone, s fleet.DroneStatus) {
	if s.State == fleet.Released || s.State == fleet.Silent {
		f.tend(d, s)
	}
}

// answering is how long each drone has been in the fleet's hands and hearing, since a change that it has yet to carry out.
type answering map[*drone]time.Duration

// tick counts one more second of the drone's, and returns the sum. While any drone is in other hands, it may be in the way.
func (a answering) tick(f *flight, d *drone) time.Duration {
	for _, s := range f.shown.Drones {
		if s.Airborne && (s.State == fleet.Released || s.State == fleet.Silent) || s.State == fleet.Unseen {
			return a[d]
		}
	}
	if !d.truth.InGap {
		a[d] += time.Second
	}
	return a[d]
}
