package planner_test

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"math"
	"runtime"
	"slices"
	"testing"
	"time"

	"github.com/dbsd-project/dbsd/internal/study/cell"
	"github.com/dbsd-project/dbsd/planner"
)

// milpSeconds is how long HiGHS took on each allocate case, on the machine of docs/figures.md.
var milpSeconds = []float64{0.0108, 0.300, 0.0498, 0.356, 0.852, 1.28, 0.980, 0.271, 3.47, 2.41, 2.40, 3.35, 2.29, 0.0347, 10.0}

func mustPlace(ctx context.Context, b *testing.B, s planner.Scenario, settings planner.Settings) planner.Plan {
	p, err := planner.Place(ctx, s, settings)
	if err != nil {
		b.Fatal(err)
	}
	return p
}

func mustAllocate(b *testing.B, s planner.Scenario) planner.Plan {
	p, err := planner.Allocate(b.Context(), s)
	if err != nil {
		b.Fatal(err)
	}
	return p
}

func BenchmarkAllocateReference(b *testing.B) {
	cases := references(b, "allocate-*")
	totalMs := make([]float64, len(cases))
	for b.Loop() {
		for i, c := range cases {
			totalMs[i] += mustAllocate(b, c.Scenario).ElapsedMs
		}
	}
	var logMs, logSpeedup float64
	for i, total := range totalMs {
		ms := total / float64(b.N)
		logMs, logSpeedup = logMs+math.Log(ms), logSpeedup+math.Log(1000*milpSeconds[i]/ms)
	}
	b.ReportMetric(math.Exp(logMs/float64(len(cases))), "geomean-ms")
	b.ReportMetric(math.Exp(logSpeedup/float64(len(cases))), "x-milp")
}

func BenchmarkColdAgainstPaper(b *testing.B) {
	for _, c := range references(b, "place-paper-[ab]") {
		b.Run(c.name, func(b *testing.B) {
			var oursMs, paperMs, oursShare, paperShare float64
			for seed := uint64(0); b.Loop(); seed++ {
				ours := mustPlace(b.Context(), b, c.Scenario, planner.Settings{Seed: seed})
				paper := mustPlace(b.Context(), b, c.Scenario, planner.Settings{Seed: seed, Algorithm: planner.Paper})
				oursMs, paperMs = oursMs+ours.ElapsedMs, paperMs+paper.ElapsedMs
				oursShare, paperShare = oursShare+share(ours, c.BestKnownMbps), paperShare+share(paper, c.BestKnownMbps)
			}
			b.ReportMetric(oursMs/float64(b.N), "ours-ms")
			b.ReportMetric(paperMs/oursMs, "x-paper")
			b.ReportMetric(100*oursShare/float64(b.N), "ours-%gain")
			b.ReportMetric(100*paperShare/float64(b.N), "paper-%gain")
		})
	}
}

// BenchmarkWarm replans from the best known placement after every terminal has moved 10 m.
func BenchmarkWarm(b *testing.B) {
	for _, c := range slices.Concat(references(b, "place-paper-a"), references(b, "place-event"), references(b, "place-city")) {
		for j := range c.Drones {
			c.Drones[j].Position = c.Positions[j]
		}
		b.Run(c.name, func(b *testing.B) {
			s, worst := walked(c.Scenario, 1, 10), math.Inf(1)
			cold := mustPlace(b.Context(), b, s, planner.Settings{})
			yardstick := cold.ServedMbps
			if c.BestKnownMbps == 0 {
				yardstick = *cold.BoundMbps
			}
			for seed := uint64(0); b.Loop(); seed++ {
				worst = min(worst, share(mustPlace(b.Context(), b, s, planner.Settings{Warm: true, Seed: seed}), yardstick))
			}
			b.ReportMetric(100*worst, "worst-%gain")
		})
	}
}

// BenchmarkWarmModems is BenchmarkWarm with real modems: on the same layouts, and on portable cells of the same sizes.
func BenchmarkWarmModems(b *testing.B) {
	for _, c := range slices.Concat(references(b, "place-paper-a"), references(b, "place-event"), references(b, "place-city")) {
		terminals, drones := len(c.Terminals), len(c.Drones)
		kinds := map[string][]planner.Scenario{
			c.name: {withModems(c.Scenario)},
			fmt.Sprintf("cell-%dx%d", terminals, drones): {cell.Crowds(1, terminals, drones), cell.Crowds(2, terminals, drones), cell.Crowds(3, terminals, drones)},
		}
		for _, name := range slices.Sorted(maps.Keys(kinds)) {
			b.Run(name, func(b *testing.B) {
				scenarios, before := slices.Clone(kinds[name]), make([]planner.Plan, len(kinds[name]))
				for i, s := range scenarios {
					for seed := range uint64(8) { // the fleet settles first, as a live one does
						before[i] = mustPlace(b.Context(), b, s, planner.Settings{Warm: true, Seed: seed})
						s = flown(s, before[i])
					}
					scenarios[i] = walked(s, 1, 10)
				}
				worst := math.Inf(1)
				for seed := 0; b.Loop(); seed++ {
					i := seed % len(scenarios)
					p := mustPlace(b.Context(), b, scenarios[i], planner.Settings{Warm: true, Seed: uint64(seed)})
					worst = min(worst, p.ServedMbps/before[i].ServedMbps)
				}
				b.ReportMetric(100*worst, "worst-%kept")
			})
		}
	}
}

// BenchmarkLive follows walking terminals with floors and a correction, as the daemon does.
func BenchmarkLive(b *testing.B) {
	for name, scene := range map[string]func(seed uint64) planner.Scenario{
		"16":        func(seed uint64) planner.Scenario { return liveLike(seed, 16) },
		"30":        func(seed uint64) planner.Scenario { return liveLike(seed, 30) },
		"20-packed": packed,
	} {
		b.Run(name, func(b *testing.B) {
			var s planner.Scenario
			var allocations, placements []float64
			for step := uint64(0); b.Loop(); step++ {
				if step%20 == 0 {
					s = scene(step)
				}
				p := mustPlace(b.Context(), b, s, planner.Settings{Warm: true, Seed: step, ClearanceM: 20})
				s = walked(flown(s, p), step, 7)
				allocations, placements = append(allocations, mustAllocate(b, s).ElapsedMs), append(placements, p.ElapsedMs)
			}
			for name, ms := range map[string][]float64{"allocate": allocations, "place": placements} {
				slices.Sort(ms)
				b.ReportMetric(ms[len(ms)/2], name+"-p50-ms")
				b.ReportMetric(ms[len(ms)*99/100], name+"-p99-ms")
			}
		})
	}
}

func BenchmarkScaling(b *testing.B) {
	for _, terminals := range []int{100, 1000, 10_000} {
		var scenarios []planner.Scenario
		for seed := range uint64(3) {
			scenarios = append(scenarios, paperLike(seed, terminals, 8))
		}
		for name, run := range map[string]func(*testing.B, planner.Scenario) planner.Plan{
			"allocate": mustAllocate,
			"place": func(b *testing.B, s planner.Scenario) planner.Plan {
				return mustPlace(b.Context(), b, s, planner.Settings{})
			},
		} {
			b.Run(fmt.Sprintf("%s/%dx8", name, terminals), func(b *testing.B) {
				var totalMs float64
				for b.ReportAllocs(); b.Loop(); {
					for _, s := range scenarios {
						totalMs += run(b, s).ElapsedMs
					}
				}
				b.ReportMetric(totalMs/float64(b.N*len(scenarios)), "ms/plan")
			})
		}
	}
}

func BenchmarkDeadline(b *testing.B) {
	s := paperLike(1, 10_000, 32)
	for _, limit := range []time.Duration{200 * time.Millisecond, time.Second, 5 * time.Second} {
		b.Run(limit.String(), func(b *testing.B) {
			var slowest planner.Plan
			for b.ReportAllocs(); b.Loop(); {
				ctx, cancel := context.WithTimeout(b.Context(), limit)
				p := mustPlace(ctx, b, s, planner.Settings{})
				cancel()
				slowest = slices.MaxFunc([]planner.Plan{slowest, p}, func(a, b planner.Plan) int { return cmp.Compare(a.ElapsedMs, b.ElapsedMs) })
			}
			var memory runtime.MemStats
			runtime.ReadMemStats(&memory)
			b.ReportMetric(slowest.ElapsedMs, "slowest-ms")
			b.ReportMetric(slowest.ServedMbps, "Mbit/s")
			b.ReportMetric(100*(1-slowest.ServedMbps/bound(slowest)), "%under-bound")
			b.ReportMetric(float64(memory.Sys)/1e6, "process-MB")
		})
	}
}
