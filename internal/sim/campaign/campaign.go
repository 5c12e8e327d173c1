// Package campaign flies the fleet against simulated vehicles through seeded faults, in virtual
// time, and judges it by the simulator's ground truth alone.
package campaign

import (
	"context"
	"runtime"
	"sync"
)

// Settings say how much to fly.
type Settings struct {
	// Seeds are flown from FirstSeed up, until their flight time adds up to Hours.
	FirstSeed uint64
	Hours     float64
	// Workers is how many seeds fly at once; zero means one a core. The result does not depend on it.
	Workers int
	// WithoutWayHome switches the way-home rule off, and still judges every return to roomy pads. It must fail.
	WithoutWayHome bool
	// WithoutTerrain tells the fleet of a hilly seed nothing of the ground. It must fail.
	WithoutTerrain bool
	// MaxFailures ends the campaign early. Zero means no limit.
	MaxFailures int
	// Progress, if set, is given each seed's outcome in order, and the figures so far.
	Progress func(Outcome, Figures)
}

// Report is the result of a campaign.
type Report struct {
	Version   int    `json:"version"`
	FirstSeed uint64 `json:"first_seed"`
	Figures
	Failures []Failure `json:"failures"`
}

// Outcome is the result of one seed. A flight ends at its first failure.
type Outcome struct {
	Seed uint64
	Figures
	Failure *Failure
}

// Run flies a campaign. If ctx ends first, it reports the seeds that were finished.
func Run(ctx context.Context, s Settings) Report {
	if s.Workers <= 0 {
		s.Workers = runtime.GOMAXPROCS(0)
	}
	flying, cancel := context.WithCancel(ctx)
	var workers sync.WaitGroup
	defer workers.Wait()
	defer cancel()

	// Seeds are started ahead and counted in order, so that a slow one holds no core up.
	const lookAhead = 32
	queue, cores := make(chan chan Outcome, lookAhead*s.Workers), make(chan struct{}, s.Workers)
	workers.Go(func() {
		defer close(queue)
		for seed := s.FirstSeed; flying.Err() == nil; seed++ {
			result := make(chan Outcome, 1)
			select {
			case queue <- result:
				cores <- struct{}{}
				workers.Go(func() {
					result <- s.Fly(flying, seed, nil)
					<-cores
				})
			case <-flying.Done():
			}
		}
	})

	report := Report{Version: 1, FirstSeed: s.FirstSeed, Failures: []Failure{}}
	for result := range queue {
		outcome := <-result
		if ctx.Err() != nil {
			break
		}
		report.add(outcome.Figures)
		if outcome.Failure != nil {
			report.Failures = append(report.Failures, *outcome.Failure)
		}
		if s.Progress != nil {
			s.Progress(outcome, report.Figures)
		}
		if report.FlightHours >= s.Hours || s.MaxFailures > 0 && len(report.Failures) >= s.MaxFailures {
			break
		}
	}
	return report
}
