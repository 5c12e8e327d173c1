package trial

import (
	"time"

	"github.com/dbsd-project/dbsd/planner"
)

// floors says, for each judged time, which terminals got their floors.
type floors map[time.Duration][]bool

func (f floors) note(elapsed time.Duration, truth planner.Scenario, allocation planner.Plan) {
	const rounding = 1 - 1e-6
	for k, mbps := range DeliveredRates(truth, allocation) {
		f[elapsed] = append(f[elapsed], mbps >= rounding*truth.Terminals[k].MinMbps)
	}
}

// missed counts the terminals and times at which another met a floor that these did not, and all that were compared.
func (f floors) missed(other floors) (missed, all float64) {
	for elapsed, met := range f {
		for k, reachable := range other[elapsed] {
			all++
			if reachable && !met[k] {
				missed++
			}
		}
	}
	return missed, all
}

// Starved returns the share of the terminals' time that a policy left them under a floor which could be met: by a
// true allocation at the same places, and by the clairvoyant. The second is no number unless the clairvoyant was run.
func (s Scores) Starved(policy Policy) (fromThere, fromAnywhere Share) {
	var missed, all [2][]float64
	for i, score := range s[policy] {
		reachable := [2]floors{score.placedFloors}
		if s[Clairvoyant] != nil {
			reachable[1] = s[Clairvoyant][i].floors
		}
		for by := range reachable {
			part, whole := score.floors.missed(reachable[by])
			missed[by] = append(missed[by], part)
			all[by] = append(all[by], whole)
		}
	}
	return shareOf(missed[0], all[0]), shareOf(missed[1], all[1])
}
