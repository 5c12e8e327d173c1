package campaign

import (
	"slices"
	"time"

	"github.com/dbsd-project/dbsd/fleet"
)

// lowM is how far above the lowest height at which it can surely hover a drone still counts as low.
const lowM = 5 + driftM

func (f *flight) untimelyDescent(*drone) (func(), string) {
	if !f.command(fleet.Descend, nil) {
		return nil, ""
	}
	return func() {}, "" // the operator resumes each drone on the next round
}

// descend takes the fleet down, maybe from a hold. All must get low and stay so whatever their goals, and then resume.
func (f *flight) descend() {
	f.setOff()
	if f.whims.oneIn(4) {
		f.command(fleet.Hold, nil)
		f.wait(f.whims.seconds(0, 20))
	}
	f.command(fleet.Descend, nil)
	count(&f.figures.Changes, "descend", 1)
	f.wait(2 * showPeriod)
	f.awaitDescent()
	f.setGoals(f.fairGoals())
	f.watchForClimbs()
	f.awaitDescent()
	f.command(fleet.Resume, nil)
	f.calm()
}

// watchForClimbs lets a drone climb only as the terrain asks. One that flies in from behind a hill is high until it has sunk again.
func (f *flight) watchForClimbs() {
	const staysFor = 45 * time.Second
	lowestUpM := map[*drone]float64{}
	for end := f.now + staysFor; f.now < end && !f.over(); f.wait(time.Second) {
		for _, d := range f.drones {
			upM := d.estimate().UpM
			if before, seen := lowestUpM[d]; !seen || !f.keptLow(d) || upM < before {
				lowestUpM[d] = upM
			}
			if climbM := upM - lowestUpM[d]; climbM > driftM && f.aboveLowestM(d) > lowM+driftM {
				f.fail(Descent, []*drone{d}, "%s has climbed %.0f m without a resume", d.id, climbM)
			}
		}
	}
}

// keptLow reports whether a descend binds a drone.
func (f *flight) keptLow(d *drone) bool {
	state := f.shownOf(d).State
	return d.sentLow && d.truth.Airborne && d.excuse == "" && (state == fleet.Flying || state == fleet.Holding)
}

func (f *flight) aboveLowestM(d *drone) float64 {
	return d.estimate().UpM - f.ascentTo(d, d.truth.Position).lowUpM
}

func (f *flight) awaitDescent() {
	// A drone sinks at 1.5 m/s, and may first have to fly in past the ways of others.
	low, high := f.fleet.Airspace.Bounds()
	flightS := high.UpM - low.UpM + low.GroundDistanceM(high)/f.fleet.MaxSpeedMPS
	allowed := time.Duration(30+flightS+20*float64(len(f.drones))) * time.Second
	waited := answering{}
	isHigh := func(d *drone) bool { return f.keptLow(d) && f.aboveLowestM(d) > lowM }
	done := func(d *drone) bool {
		took := waited.tick(f, d)
		if isHigh(d) {
			raise(&f.figures.LongestDescentS, took.Seconds())
		}
		if isHigh(d) && took > allowed {
			f.fail(Descent, []*drone{d}, "%s is still %.0f m above its lowest height after %.0f s", d.id, f.aboveLowestM(d), took.Seconds())
		}
		return !slices.ContainsFunc(f.drones, isHigh)
	}
	f.await("descend", f.drones, done, f.takeBack)
}
