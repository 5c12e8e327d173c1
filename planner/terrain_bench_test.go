package planner_test

import (
	"testing"

	"github.com/dbsd-project/dbsd/geo"
	"github.com/dbsd-project/dbsd/internal/study/cell"
	"github.com/dbsd-project/dbsd/planner"
)

// BenchmarkWarmTerrain replans for 200 terminals and 8 drones, over a terrain and on flat ground by turns.
// The fleets have settled, and every terminal has moved 10 m since.
func BenchmarkWarmTerrain(b *testing.B) {
	event := references(b, "place-event")[0].Scenario
	for k := range event.Terminals {
		event.Terminals[k].Position.UpM = 1.5
	}
	event.Station.Position.UpM = 10
	for _, ground := range []struct {
		name string
		read func(testing.TB) *geo.Terrain
	}{
		{"ridge", func(testing.TB) *geo.Terrain { return cell.Grid(cell.RidgeUpM, 2500, 5) }},
		{"andorra", sample{site: samples[0].site, files: samples[0].files, reachM: 2400}.read},
		{"bilbao-town", sample{site: samples[3].site, files: samples[3].files, reachM: 1500}.read},
	} {
		for name, flat := range map[string]planner.Scenario{"ideal": event, "modems": cell.Crowds(1, 200, 8)} {
			b.Run(ground.name+"/"+name, func(b *testing.B) {
				compareWarm(b, site{Scenario: flat}, site{Scenario: cell.On(flat, ground.read(b))})
			})
		}
		b.Run(ground.name+"/way-home", func(b *testing.B) {
			compareWarm(b, onPads(event, ring(8, 0)), onPads(event, ring(8, 0)).overGround(ground.read(b), true))
		})
	}
}

func compareWarm(b *testing.B, flat, hilly site) {
	replan := func(s site, seed uint64) planner.Plan {
		return mustPlace(b.Context(), b, s.Scenario, planner.Settings{Warm: true, Seed: seed, WayHome: s.layout})
	}
	pair := [2]site{flat, hilly}
	for i := range pair {
		for seed := range uint64(3) {
			pair[i].Scenario = flown(pair[i].Scenario, replan(pair[i], 1000+seed))
		}
	}
	var totalMs [2]float64
	for seed := uint64(0); b.Loop(); seed++ {
		for i, s := range pair {
			s.Scenario = walked(s.Scenario, seed, 10)
			for k, t := range s.Terminals {
				s.Terminals[k].Position = s.RadioTerrain().Above(t.Position, 1.5)
			}
			totalMs[i] += replan(s, seed).ElapsedMs
		}
	}
	b.ReportMetric(totalMs[0]/float64(b.N), "flat-ms")
	b.ReportMetric(totalMs[1]/totalMs[0], "x-flat")
}
