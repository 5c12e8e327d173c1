package learn

import (
	"math"
	"slices"

	"github.com/dbsd-project/dbsd/planner"
	"github.com/dbsd-project/dbsd/telemetry/internal/learn/kriging"
)

const (
	// minPlaces is the fewest from which anything is fitted.
	minPlaces = 24
	// A fit lasts for a fifth of the time that reports have been coming, within these bounds.
	shortestFitS = 20.0
	longestFitS  = 120.0
	// A fit that no new places outdate lasts for idleFitS.
	idleFitS = 600.0
)

// fitting is the newest fit for one kind of link, and how far the reports have moved on since.
type fitting struct {
	fit     *fit
	running bool
	// fitted is how many places the fit was made from, and added how many have come since.
	fitted, added            int
	firstS, fittedS, latestS float64
}

func (f *fitting) note(timeS float64, isNew bool) {
	if f.firstS == 0 {
		f.firstS = timeS
	}
	f.latestS = timeS
	if isNew {
		f.added++
	}
}

// due reports whether a new fit is worth its cost. A patience above 1 waits longer.
func (f *fitting) due(places int, patience float64) bool {
	if f.running || places < minPlaces {
		return false
	}
	ageS := math.Abs(f.latestS - f.fittedS)
	lastsS := max(shortestFitS, min(longestFitS, (f.fittedS-f.firstS)/5))
	outdated := float64(f.added) > 0.1*float64(f.fitted) && ageS > patience*lastsS
	return outdated || float64(places) > 2*patience*float64(f.fitted) || ageS > patience*idleFitS
}

// Refit is one fit to be made. It holds copies of all that it needs, so [Refit.Run] may go on beside the model's other work.
type Refit struct {
	kind   Kind
	radio  planner.Scenario
	places []place
	// devicesDB is, for each place, what the offsets of its two radios add.
	devicesDB []float64
	noise     stats
	tuning    kriging.Tuning
	result    *fit
}

// Refits returns the fits that are due, each of which must be run and then adopted. A patience of 1 is for a
// caller that has time, and more is for one that had rather leave the work to that caller.
func (m *Model) Refits(nowS, patience float64) (refits []*Refit) {
	for kind := range kinds {
		f, known := &m.fittings[kind], &m.memory.Places[kind]
		if !f.due(len(known.ByKey), patience) {
			continue
		}
		r := &Refit{kind: kind, radio: m.radio, places: known.shuffled(), noise: m.memory.Stats[kind]}
		if f.fit != nil && 2*f.added < f.fitted {
			r.tuning = f.fit.tuning
		}
		newestS := 0.0
		for _, p := range r.places {
			newestS = max(newestS, p.TimeS)
		}
		r.places = slices.DeleteFunc(r.places, func(p place) bool { return newestS-p.TimeS > siteMemoryS })
		for _, p := range r.places {
			r.devicesDB = append(r.devicesDB, m.devicesDB(p.path(kind, p.Mean), nowS))
		}
		*f = fitting{fit: f.fit, running: true, fitted: len(known.ByKey), firstS: f.firstS, fittedS: f.latestS, latestS: f.latestS}
		refits = append(refits, r)
	}
	return refits
}

// Adopt puts a fit that has been run to use.
func (m *Model) Adopt(r *Refit) {
	m.fittings[r.kind].fit = r.result
	m.fittings[r.kind].running = false
}

// UnvisitedErrors returns the RMS miss of the plain model and of the learned one on drones' links, at places
// that were hidden from the learner for the test. Ok is false until the drones have been to enough places.
func (m *Model) UnvisitedErrors() (modelDB, learnedDB float64, ok bool) {
	var sum misses
	for _, kind := range [...]Kind{Backhaul, Relay} {
		if f := m.fittings[kind].fit; f != nil {
			sum.count += f.misses.count
			sum.modelDB2 += f.misses.modelDB2
			sum.learnedDB2 += f.misses.learnedDB2
		}
	}
	if sum.count == 0 {
		return 0, 0, false
	}
	return math.Sqrt(sum.modelDB2 / sum.count), math.Sqrt(sum.learnedDB2 / sum.count), true
}
