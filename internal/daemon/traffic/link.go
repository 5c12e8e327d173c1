package traffic

import (
	"maps"
	"math"
	"slices"
	"time"

	"github.com/dbsd-project/dbsd/internal/agent/message"
)

const (
	// A link is short while it carries under shortShare of its promise and loses over lostShare of what it is given.
	// Loss alone is no sign, since TCP always asks for more; a low rate alone is only an idle user.
	shortShare, lostShare = 0.8, 0.02
	shortFor              = 5 * time.Second
	// A lowered promise stays for holdFor, and then doubles in each doublingTime, to find out if the link has mended.
	holdFor, doublingTime = 20 * time.Second, 15 * time.Second
	leastCeilingMbps      = 0.05
)

// link follows a link from its first short report until it has its whole promise again.
type link struct {
	// The present run of short reports began at shortSince, and was last added to at shortAt.
	shortSince, shortAt      time.Time
	reports                  int
	carriedMbps, offeredMbps float64

	// failedMbps is the promise that it first failed, or 0 if it has not been lowered.
	failedMbps, ceilingMbps float64
	// modelledMbps is what the model then gave it with its part of the idle air too, which a radio uses unasked.
	modelledMbps float64
	// risesFrom is the time from which the ceiling has yet to rise.
	risesFrom time.Time
}

func (r *radio) judge(now time.Time, f message.Flow) {
	if f.Associated != nil && !*f.Associated {
		delete(r.links, f.ID) // it has left, and will start afresh
		return
	}
	promisedMbps, lostMbps := r.promisedMbps[f.ID], f.DroppedMbps-f.ExcessMbps
	k := r.links[f.ID]
	if f.Mbps >= shortShare*promisedMbps || lostMbps <= lostShare*(f.Mbps+lostMbps) {
		if k != nil {
			k.reports = 0
			k.ceilingMbps = max(k.ceilingMbps, f.Mbps)
		}
		return
	}
	if k == nil {
		k = &link{}
		r.links[f.ID] = k
	}
	k.noteShort(now, promisedMbps, f.Mbps, lostMbps)
	if k.lowered() && k.modelledMbps == 0 {
		k.modelledMbps = promisedMbps * r.room
	}
}

func (k *link) noteShort(now time.Time, promisedMbps, carriedMbps, lostMbps float64) {
	if k.reports == 0 || !fresh(k.shortAt, now) {
		k.shortSince = now
		k.reports = 0
		k.carriedMbps, k.offeredMbps = 0, 0
	}
	k.shortAt = now
	k.reports++
	k.carriedMbps += (carriedMbps - k.carriedMbps) / float64(k.reports)
	k.offeredMbps += (carriedMbps + lostMbps - k.offeredMbps) / float64(k.reports)
	if now.Sub(k.shortSince) < shortFor {
		return
	}
	k.ceilingMbps = max(k.carriedMbps, leastCeilingMbps)
	if k.offeredMbps < shortShare*promisedMbps {
		// The sender held back, so the link may be good for more than it carried.
		k.ceilingMbps = max(k.ceilingMbps, promisedMbps/2)
	}
	k.failedMbps = max(k.failedMbps, promisedMbps)
	k.risesFrom = now.Add(holdFor)
	k.reports = 0
}

func (k *link) recover(now time.Time) {
	if k.lowered() && now.After(k.risesFrom) {
		k.ceilingMbps *= math.Exp2(now.Sub(k.risesFrom).Seconds() / doublingTime.Seconds())
		k.risesFrom = now
	}
}

func (k *link) lowered() bool { return k.ceilingMbps < k.failedMbps }

// isSound reports that there is nothing left to follow.
func (k *link) isSound(now time.Time) bool {
	return !k.lowered() && (k.reports == 0 || !fresh(k.shortAt, now))
}

func (r *radio) shortfalls() []Shortfall {
	var list []Shortfall
	for _, id := range slices.Sorted(maps.Keys(r.links)) {
		if k := r.links[id]; k.lowered() {
			list = append(list, Shortfall{r.id, id, k.ceilingMbps, min(1, k.ceilingMbps/k.modelledMbps)})
		}
	}
	return list
}
