package replan

import (
	"math"
	"slices"
	"time"

	"github.com/dbsd-project/dbsd/telemetry"
)

const (
	// leastInterval keeps a stream of changes from planning without a pause.
	leastInterval = time.Second
	// A change is large if it touches largeShare of the demand, or shifts an airtime by as much.
	largeShare = 0.1
	// farM is how far a terminal must be from its expected place to count as changed.
	farM = 50.0
)

// basis is what a plan was made for. It is never changed once made.
type basis struct {
	time      time.Time
	relays    []relay
	terminals map[string]telemetry.Terminal
	// unfit is what was wrong with the goals, so that a fault that no plan can mend asks for only one.
	unfit string
}

func available(d Drone) bool { return d.Available }

// Due reports whether it is time to plan: the period has passed, much has changed since the last plan, or
// the goals have become unfit.
func (r *Replanner) Due(s Snapshot) bool {
	r.mu.Lock()
	last := r.last
	r.mu.Unlock()
	if last == nil {
		return true
	}
	age := s.Now.Sub(last.time)
	if age < 0 || age >= r.settings.Period {
		return true
	}
	if age < leastInterval {
		return false
	}
	relays := r.toPlace(s)
	if last.fleetChanged(relays) || last.demandChanged(s.Terminals, age) {
		return true
	}
	unfit := r.unfit(s, relays)
	return unfit != "" && unfit != last.unfit
}

// unfit judges the goals of the drones that have one.
func (r *Replanner) unfit(s Snapshot, relays []relay) string {
	sent := slices.DeleteFunc(slices.Clone(relays), func(r relay) bool { return r.Goal == nil })
	return r.limits(s, sent).unfit(sent, r.settings.Scenario.Airspace)
}

// begin notes what a plan is being made for, and returns a seed of its own.
func (r *Replanner) begin(s Snapshot, relays []relay) uint64 {
	b := &basis{s.Now, relays, make(map[string]telemetry.Terminal, len(s.Terminals)), r.unfit(s, relays)}
	for _, t := range s.Terminals {
		b.terminals[t.ID] = t
	}
	r.mu.Lock()
	defer r.mu.Unlock()
	r.last = b
	r.plans++
	return r.settings.Seed<<32 ^ r.settings.Seed>>32 ^ r.plans
}

// conclude notes what a plan achieved.
func (r *Replanner) conclude(worthMbps float64) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.worthMbps = worthMbps
}

func (b *basis) fleetChanged(relays []relay) bool {
	return !slices.EqualFunc(b.relays, relays, func(before, after relay) bool {
		return before.ID == after.ID && math.Abs(after.radio.Airtime-before.radio.Airtime) <= largeShare*before.radio.Airtime
	})
}

func (b *basis) demandChanged(terminals []telemetry.Terminal, age time.Duration) bool {
	var total, stayed, changed float64
	for _, t := range b.terminals {
		total += demand(t)
	}
	for _, t := range terminals {
		before, known := b.terminals[t.ID]
		stayed += demand(before)
		if known && t.Position.GroundDistanceM(before.Position.Add(before.VelocityMPS.Scale(age.Seconds()))) < farM {
			changed += math.Abs(demand(t)-demand(before)) + math.Abs(t.MinMbps-before.MinMbps)
		} else {
			changed += max(demand(t), demand(before))
		}
	}
	changed += total - stayed
	return changed > 0 && changed >= largeShare*total
}

func demand(t telemetry.Terminal) float64 { return t.TargetMbps * weight(t.Weight) }

func weight(given float64) float64 {
	if given == 0 {
		return 1
	}
	return given
}
