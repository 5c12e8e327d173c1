package campaign

import "github.com/dbsd-project/dbsd/internal/sim/air"

// The part of the judge that watches two vehicles at a time.

func (f *flight) judgePair(a, b *drone) {
	limitM, gap := f.fleet.MinSeparationM, a.truth.Position.Sub(b.truth.Position)
	if gap.Dot(gap) > 9*limitM*limitM {
		return
	}
	pair, gapM := [2]*drone{a, b}, gap.NormM()
	leastM, wasClose := f.tooClose[pair]
	if (a.covered || b.covered) && a.answerable() && b.answerable() {
		f.judgeReturningPair(a, b, gapM)
	}
	switch {
	case a.excuse != "" || b.excuse != "":
		if !wasClose {
			leastM = limitM + driftM
		}
		if gapM < leastM {
			f.tooClose[pair] = gapM
		}
		if gapM < nearMissM && leastM >= nearMissM {
			f.countNearMiss(a, b)
		}
	case wasClose:
		count(&f.figures.ExcusedHours, "left too close", tick.Hours())
	case gapM < limitM:
		f.fail(Separation, pair[:], "%s and %s are %.1f m apart", a.id, b.id, gapM)
	default:
		lower(&f.figures.SeparationMarginM, gapM-limitM)
	}
}

// countNearMiss keeps account of what the excuses hide.
func (f *flight) countNearMiss(a, b *drone) {
	f.note(a, "NEAR MISS with %s, which is %s; itself %s", b.id, f.describe(b), f.describe(a))
	if a.truth.Control == air.Station && a.truth.Armed || b.truth.Control == air.Station && b.truth.Armed {
		f.figures.NearMissesOfOurs++
	}
	if f.roomy {
		f.figures.NearMissesWithRoom++
	}
	f.figures.NearMisses++
}
