package learn

import (
	"cmp"
	"maps"
	"math"
	"slices"
)

const (
	maxBeliefs = 100_000
	// siteMemoryS is the time in which what was learned of the site fades to 1/e.
	siteMemoryS = 24 * 3600.0
)

// belief is a normal distribution over one number, in dB.
type belief struct {
	Mean, Variance float32
	TimeS          float64
}

// term is one addend of a linear prediction.
type term struct {
	key             uint64
	weight, priorDB float64
}

// table is a sparse linear model. Each report updates it like a Kalman filter that keeps no covariances.
type table map[uint64]belief

// get returns a belief as it stands now, faded toward its prior.
func (t table) get(x term, nowS float64) (mean, variance float64) {
	prior := x.priorDB * x.priorDB
	b, ok := t[x.key]
	if !ok {
		return 0, prior
	}
	kept := fade(nowS-b.TimeS, siteMemoryS)
	return kept * float64(b.Mean), prior + kept*kept*(float64(b.Variance)-prior)
}

func (t table) predict(terms []term, nowS float64) (mean, variance float64) {
	for _, x := range terms {
		m, v := t.get(x, nowS)
		mean += x.weight * m
		variance += x.weight * x.weight * v
	}
	return mean, variance
}

// update shares a miss among the terms, each by how unsure it is. The miss has the given variance,
// and counts as the given share of one independent measurement.
func (t table) update(terms []term, missDB, variance, share, nowS float64) {
	for _, x := range terms {
		m, v := t.get(x, nowS)
		gain := share * x.weight * v / variance
		// The floor keeps a belief able to follow a site that changes.
		v = max(v*(1-gain*x.weight), 0.01*x.priorDB*x.priorDB)
		t[x.key] = belief{float32(m + gain*missDB), float32(v), nowS}
	}
	trim(t, maxBeliefs, func(b belief) float64 { return b.TimeS })
}

// fade returns the share of a memory that is left at an age.
func fade(ageS, memoryS float64) float64 {
	x := max(0, ageS/memoryS)
	if x < 0.01 {
		return 1 - x
	}
	return math.Exp(-x)
}

// trim drops the oldest quarter of a map that has outgrown its limit.
func trim[V any](m map[uint64]V, limit int, timeS func(V) float64) {
	if len(m) <= limit {
		return
	}
	type entry struct {
		key   uint64
		timeS float64
	}
	entries := make([]entry, 0, len(m))
	for key, v := range maps.All(m) {
		entries = append(entries, entry{key, timeS(v)})
	}
	slices.SortFunc(entries, func(a, b entry) int { return cmp.Or(cmp.Compare(a.timeS, b.timeS), cmp.Compare(a.key, b.key)) })
	for _, e := range entries[:len(entries)-limit*3/4] {
		delete(m, e.key)
	}
}
