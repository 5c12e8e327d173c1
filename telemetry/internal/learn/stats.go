package learn

import "math"

// stats are what the reports of one kind of link say about themselves.
type stats struct {
	// SiteDB2 is the mean product of a link's successive misses of the model. Noise cancels out of
	// it, so it is the variance that the site adds, and zero where the model is right.
	SiteDB2 float64
	Pairs   float64
	// StepDB is the mean size of the change between successive reports of a link at rest.
	StepDB float64
	Steps  float64
}

func newStats() stats { return stats{SiteDB2: 25, Pairs: 1, StepDB: 2.8, Steps: 5} }

// addPair takes two successive misses of one link.
func (s *stats) addPair(beforeDB, afterDB float64, atRest bool) {
	const window, limitDB = 1000, 10
	s.Pairs = min(window, s.Pairs+1)
	s.SiteDB2 += (clip(beforeDB, limitDB)*clip(afterDB, limitDB) - s.SiteDB2) / s.Pairs
	if atRest {
		s.Steps = min(window, s.Steps+1)
		s.StepDB += (min(math.Abs(afterDB-beforeDB), 1+3*s.StepDB) - s.StepDB) / s.Steps
	}
}

// noiseDB2 returns the variance of one report.
func (s *stats) noiseDB2() float64 { return max(0.5, math.Pi/4*s.StepDB*s.StepDB) }

// trust is near 1 where the site differs from the model, and 0 where there is only noise to learn.
func (s *stats) trust() float64 {
	beyondChance := max(0, s.SiteDB2-0.5)
	return beyondChance * beyondChance / (beyondChance*beyondChance + 4)
}

// errorMeter keeps the mean squared misses of the last few hundred reports.
type errorMeter struct {
	count, model, learned float64
}

func (e *errorMeter) add(modelDB, learnedDB float64) {
	e.count = min(500, e.count+1)
	e.model += (modelDB*modelDB - e.model) / e.count
	e.learned += (learnedDB*learnedDB - e.learned) / e.count
}

func clip(x, limit float64) float64 { return max(-limit, min(limit, x)) }

func square(x float64) float64 { return x * x }
