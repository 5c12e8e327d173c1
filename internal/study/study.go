// Package study repeats the six evaluations of the paper that the planner is built on, and adds one with real modems.
package study

import (
	"bytes"
	"context"
	"math/rand/v2"
	"os"
	"path/filepath"
	"runtime"
	"strconv"
	"sync"

	"golang.org/x/sync/errgroup"

	"github.com/dbsd-project/dbsd/geo"
	"github.com/dbsd-project/dbsd/internal/chart"
	"github.com/dbsd-project/dbsd/internal/files/csvout"
	"github.com/dbsd-project/dbsd/planner"
)

// Settings say how thorough a study is and where it goes.
type Settings struct {
	Folder string
	Format chart.Format
	// Trials is the number of random layouts behind each mean.
	Trials int
	Seed   uint64
	// Progress, if set, is called after each job, from one goroutine at a time.
	Progress func(done, total int)
}

// job is one independent computation. It stores its result where only its evaluation will look.
type job func(context.Context) error

// result is one figure and the table behind it.
type result struct {
	name   string
	figure chart.Figure
	header []string
	rows   [][]csvout.Cell
}

// evaluation is some jobs, and how to present what they have found.
type evaluation struct {
	jobs    []job
	results func() []result
}

// Run writes each figure and its CSV into the folder, and returns their paths. The same settings give
// the same data on any number of cores. If ctx ends first, nothing is written.
func Run(ctx context.Context, s Settings) ([]string, error) {
	if err := os.MkdirAll(s.Folder, 0o777); err != nil {
		return nil, err
	}
	evaluations := []evaluation{gapAgainstTarget(s), gapAgainstFleet(s), collisions(), oneLayout(s), rateAgainstDistance(s)}
	var jobs []job
	for _, e := range evaluations {
		jobs = append(jobs, e.jobs...)
	}
	// Mixed, the quick and the slow jobs make progress even.
	rand.Shuffle(len(jobs), func(i, j int) { jobs[i], jobs[j] = jobs[j], jobs[i] })
	if err := runAll(ctx, jobs, s.Progress); err != nil {
		return nil, err
	}
	var paths []string
	for _, e := range evaluations {
		for _, r := range e.results() {
			stem := filepath.Join(s.Folder, r.name)
			image, table := stem+"."+string(s.Format), stem+".csv"
			if err := r.save(image, table); err != nil {
				return paths, err
			}
			paths = append(paths, image, table)
		}
	}
	return paths, nil
}

func runAll(ctx context.Context, jobs []job, progress func(done, total int)) error {
	group, groupCtx := errgroup.WithContext(ctx)
	group.SetLimit(runtime.GOMAXPROCS(0))
	var counting sync.Mutex
	done := 0
	for _, run := range jobs {
		group.Go(func() error {
			if err := groupCtx.Err(); err != nil {
				return err
			}
			err := run(groupCtx)
			counting.Lock()
			defer counting.Unlock()
			done++
			if progress != nil {
				progress(done, len(jobs))
			}
			return err
		})
	}
	if err := group.Wait(); err != nil {
		return err
	}
	return ctx.Err() // a search that was cut short returns no error of its own
}

func (r result) save(image, table string) error {
	var text bytes.Buffer
	w := csvout.NewWriter(&text, r.header...)
	for _, row := range r.rows {
		w.Row(row...)
	}
	if err := w.Flush(); err != nil {
		return err
	}
	if err := os.WriteFile(table, text.Bytes(), 0o666); err != nil {
		return err
	}
	return r.figure.Save(image)
}

// The paper's setting.
const (
	paperTerminals = 10
	paperDrones    = 3
	halfSideM      = 1000
	floorM         = 100
	ceilingM       = 400
)

// layout returns the paper's setting with terminals and drones placed uniformly at random. A trial has
// the same terminals and first drones whatever the fleet and target, so curves differ by those alone.
func (s Settings) layout(trial, drones int, targetMbps float64) planner.Scenario {
	random := rand.New(rand.NewPCG(s.Seed, uint64(trial)))
	anywhere := func() geo.Point {
		return geo.Point{EastM: 2*random.Float64() - 1, NorthM: 2*random.Float64() - 1}.Scale(halfSideM)
	}
	corner := geo.Point{EastM: halfSideM, NorthM: halfSideM}
	scenario := planner.Scenario{
		Environment: planner.Urban, NoiseDBmPerHz: -174,
		Station:  planner.Station{Radio: planner.Radio{BandwidthMHz: 20, PowerW: 20, CarrierMHz: 2000}},
		Airspace: geo.Airspace{Boundary: geo.Rectangle(corner.Scale(-1), corner), FloorM: floorM, CeilingM: ceilingM},
	}
	for k := range paperTerminals {
		scenario.Terminals = append(scenario.Terminals,
			planner.Terminal{ID: "t" + strconv.Itoa(k+1), Position: anywhere(), TargetMbps: targetMbps})
	}
	for j := range drones {
		scenario.Drones = append(scenario.Drones, planner.Drone{
			ID: "d" + strconv.Itoa(j+1), Position: anywhere().AtHeight(floorM + random.Float64()*(ceilingM-floorM)),
			Radio: planner.Radio{BandwidthMHz: 5, PowerW: 5, CarrierMHz: 2000}, Airtime: 0.6,
		})
	}
	return scenario
}
