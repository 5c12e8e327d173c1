// Command bench runs the closed-loop benchmark of the learned channel and prints its table.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"sync/atomic"

	"github.com/dbsd-project/dbsd/internal/sim/trial"
	"github.com/dbsd-project/dbsd/planner"
)

var (
	modems  = flag.Bool("modems", false, "fly the demo's portable cell, with real modems, in place of the paper's ideal")
	rays    = flag.String("rays", "", "fly that cell over the traced losses in the CSV files that match this `pattern`")
	terrain = flag.String("terrain", "", "fly that cell and its town on the ground of this `file`, at -lat and -lon")
	latDeg  = flag.Float64("lat", 0, "the station's latitude on the terrain")
	lonDeg  = flag.Float64("lon", 0, "the station's longitude on the terrain")
	plain   = flag.Bool("plain", false, "fly a world in which the model is right, and compare learning with model only")
	all     = flag.Bool("all", false, "also fly the policies that do not learn")

	seeds       = flag.Int("seeds", 20, "how many worlds")
	firstSeed   = flag.Uint64("first-seed", 1, "the first world's seed")
	workers     = flag.Int("workers", runtime.GOMAXPROCS(0), "how many runs at once")
	environment = flag.String("environment", "", "the model that the station starts from, if not the world's own")
	duration    = flag.Duration("duration", trial.Defaults().Duration, "judged time in each world")
	terminals   = flag.Int("terminals", trial.Defaults().Terminals, "how many terminals")
	skips       = flag.Int("skips", 5, "how many judged times the clairvoyant leaves out after each that it takes")
)

func main() {
	flag.Parse()
	if err := run(); err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(1)
	}
}

func run() error {
	if *seeds < 1 || *workers < 1 || *terminals < 1 || *skips < 0 || duration.Seconds() < 10*float64(1+*skips) || flag.NArg() > 0 {
		return errors.New("bench takes only flags: seeds, workers and terminals of 1 or more, and a duration of 10s or more for each skip and one more")
	}
	s, err := world()
	if err != nil {
		return err
	}
	s.Seed = *firstSeed
	s.Duration = *duration
	s.Terminals = *terminals
	s.ClairvoyantSkips = *skips
	s.City = !*plain
	if *environment != "" {
		s.Station.Scenario.Environment = planner.Environment(*environment)
	}
	policies := []trial.Policy{trial.NoDrones, trial.Learning, trial.Clairvoyant}
	if *plain {
		policies = []trial.Policy{trial.NoDrones, trial.ModelOnly, trial.Learning}
	} else if *all {
		policies = trial.Policies
	}
	var runs atomic.Int64
	scores, err := trial.Compare(context.Background(), s, policies, *seeds, *workers, func() {
		fmt.Fprintf(os.Stderr, "\r%d of %d runs", runs.Add(1), *seeds*len(policies))
	})
	fmt.Fprintln(os.Stderr)
	if err != nil {
		return err
	}
	fmt.Printf("%d seeds from %d, %v each; ± is a standard error\n", *seeds, s.Seed, s.Duration)
	return scores.WriteTable(os.Stdout)
}

func world() (trial.Settings, error) {
	switch {
	case *rays != "" && (*terrain != "" || *plain):
		return trial.Settings{}, errors.New("-rays is a whole world, and goes with neither -terrain nor -plain")
	case *rays != "":
		paths, _ := filepath.Glob(*rays) // a bad pattern matches nothing
		if len(paths) == 0 {
			return trial.Settings{}, fmt.Errorf("no file matches %s", *rays)
		}
		traced, err := trial.ReadRays(paths...)
		if err != nil {
			return trial.Settings{}, err
		}
		return trial.PortableCellOn(traced), nil
	case *terrain != "":
		return trial.PortableCellIn(*terrain, *latDeg, *lonDeg)
	case *modems:
		return trial.PortableCell(), nil
	}
	return trial.Defaults(), nil
}
