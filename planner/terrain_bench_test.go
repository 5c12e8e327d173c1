package planner_test

import (
	"fmt"
	"testing"

	"github.com/dbsd-project/dbsd/geo"
	"github.com/dbsd-project/dbsd/internal/study/cell"
	"github.com/dbsd-project/dbsd/planner"
)

// BenchmarkWarmTerrain replans for 200 terminals and 8 drones, over a terrain and on flat ground by turns.
// The fleets have settled, and every terminal has moved 10 m since.
func BenchmarkWarmTerrain(b *testing.B) {
	grounds := []struct {
		name string
		read func(testing.TB) *geo.Terrain
	}{
		{"ridge", func(testing.TB) *geo.Terrain { return cell.Grid(cell.RidgeUpM, 2500, 5) }},
		{"andorra", sample{site: samples[0].site, files: samples[0].files, reachM: 2400}.read},
	}
	event := references(b, "place-event")[0].Scenario
	for k := range event.Terminals {
		event.Terminals[k].Position.UpM = 1.5
	}
	event.Station.Position.UpM = 10
	weak := cell.Crowds(2, 200, 8)
	weak.Station.PowerW, weak.Environment = 1, planner.Urban
	for _, ground := range grounds {
		for i, flat := range []planner.Scenario{event, cell.Crowds(1, 200, 8), weak} {
			b.Run(fmt.Sprint(ground.name, []string{"/ideal", "/modems", "/weak"}[i]), func(b *testing.B) {
				pair := [2]planner.Scenario{settled(b, flat), settled(b, cell.On(flat, ground.read(b)))}
				var totalMs [2]float64
				for seed := uint64(0); b.Loop(); seed++ {
					for i, s := range pair {
						totalMs[i] += mustPlace(b.Context(), b, strolled(s, seed), planner.Settings{Warm: true, Seed: seed}).ElapsedMs
					}
				}
				b.ReportMetric(totalMs[0]/float64(b.N), "flat-ms")
				b.ReportMetric(totalMs[1]/totalMs[0], "x-flat")
			})
		}
	}
}

func settled(b *testing.B, s planner.Scenario) planner.Scenario {
	for seed := range uint64(3) {
		s = flown(s, mustPlace(b.Context(), b, s, planner.Settings{Warm: true, Seed: 1000 + seed}))
	}
	return s
}

func strolled(s planner.Scenario, seed uint64) planner.Scenario {
	s = walked(s, seed, 10)
	for k, t := range s.Terminals {
		s.Terminals[k].Position = s.RadioTerrain().Above(t.Position, 1.5)
	}
	return s
}
