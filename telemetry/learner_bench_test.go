package telemetry_test

import (
	"fmt"
	"math/rand/v2"
	"testing"
	"time"

	"github.com/dbsd-project/dbsd/geo"
	"github.com/dbsd-project/dbsd/planner"
	"github.com/dbsd-project/dbsd/telemetry"
)

// crowdedSurvey returns a learner that has heard each of many terminals, their scenario, and their reports.
func crowdedSurvey(b *testing.B, terminals int) (*survey, planner.Scenario, []telemetry.Report) {
	s, random := newSurvey(b), rand.New(rand.NewPCG(1, 1))
	s.tick()
	scenario := s.settings.Radio
	var reports []telemetry.Report
	for k := range terminals {
		t := planner.Terminal{ID: fmt.Sprint(k), Position: geo.Point{EastM: 1600*random.Float64() - 800, NorthM: 1600*random.Float64() - 800}}
		scenario.Terminals = append(scenario.Terminals, t)
		reports = append(reports, s.report("direct", t.ID, t.Position, 8*random.NormFloat64()), s.report("relay", t.ID, t.Position, 8*random.NormFloat64()))
	}
	for _, r := range reports {
		s.Observe(s.now, r)
	}
	s.Refit(s.now)
	return s, scenario, reports
}

func BenchmarkLearnerObserve(b *testing.B) {
	s, _, reports := crowdedSurvey(b, 10_000)
	for i := 0; b.Loop(); i++ {
		if i%len(reports) == 0 {
			s.tick()
		}
		r := reports[i%len(reports)]
		r.Time = s.now
		s.Observe(s.now, r)
	}
}

func BenchmarkLearnerCorrection(b *testing.B) {
	for _, size := range [][2]int{{30, 3}, {250, 8}, {1000, 16}, {10_000, 32}} {
		for _, purpose := range []string{"allocation", "search"} {
			b.Run(fmt.Sprintf("%dx%d/%s", size[0], size[1], purpose), func(b *testing.B) {
				s, scenario, _ := crowdedSurvey(b, size[0])
				scenario.Drones = nil
				for j := range size[1] {
					scenario.Drones = append(scenario.Drones, planner.Drone{ID: fmt.Sprint("d", j+1), Position: s.drone, Pinned: purpose == "allocation"})
				}
				for b.Loop() {
					s.now = s.now.Add(5 * time.Second)
					s.Correction(s.now, scenario)
				}
			})
		}
	}
}

func BenchmarkLearnerRefit(b *testing.B) {
	s, _, _ := crowdedSurvey(b, 1000)
	saved := s.Save()
	for b.Loop() {
		learner, err := telemetry.NewLearner(s.settings, saved)
		noError(b, err)
		learner.Refit(s.now)
	}
}

func BenchmarkLearnerRelayDB(b *testing.B) {
	s, scenario, _ := crowdedSurvey(b, 30)
	c := s.Correction(s.now, scenario)
	for i := 0; b.Loop(); i++ {
		c.RelayDB(0, s.drone, i%20)
	}
}
