// Command bench runs the closed-loop benchmark of the learned channel and prints its tables.
package main

import (
	"context"
	"flag"
	"fmt"
	"os"
	"runtime"
	"slices"
	"sync/atomic"

	"github.com/dbsd-project/dbsd/internal/sim/trial"
	"github.com/dbsd-project/dbsd/planner"
)

func main() {
	s := trial.Defaults()
	seeds := flag.Int("seeds", 20, "how many worlds")
	workers := flag.Int("workers", runtime.GOMAXPROCS(0), "how many runs at once")
	environment := flag.String("environment", string(s.Station.Scenario.Environment), "the model that the station starts from")
	flag.Uint64Var(&s.Seed, "first-seed", 1, "the first world's seed")
	flag.DurationVar(&s.Duration, "duration", s.Duration, "judged time in each world")
	flag.IntVar(&s.Terminals, "terminals", s.Terminals, "how many terminals")
	modems := flag.Bool("modems", false, "fly the demo's portable cell, with real modems, in place of the paper's ideal")
	flag.Parse()
	if *modems {
		cell := trial.PortableCell()
		s.Station = cell.Station
		s.TargetMbps = cell.TargetMbps
		s.MinMbps = cell.MinMbps
	}
	if *seeds < 1 || *workers < 1 || s.Terminals < 1 || s.Duration.Seconds() < 10 || flag.NArg() > 0 {
		fmt.Fprintln(os.Stderr, "bench takes only flags: seeds, workers and terminals of 1 or more, and a duration of 10s or more")
		os.Exit(2)
	}
	s.Station.Scenario.Environment = planner.Environment(*environment)
	if err := run(s, *seeds, *workers); err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(1)
	}
}

func run(s trial.Settings, seeds, workers int) error {
	// With modems, a search from scratch on the true channel takes seconds, and the clairvoyant needs one for each sample.
	policies := trial.Policies
	if s.Station.Scenario.Station.Modem != nil {
		policies = policies[:slices.Index(policies, trial.Clairvoyant)]
	}
	city, err := compare("In a city that the model does not know", s, policies, seeds, workers)
	if err != nil {
		return err
	}
	s.City = false
	plain, err := compare("Where the model is right", s, []trial.Policy{trial.NoDrones, trial.ModelOnly, trial.Learning}, seeds, workers)
	if err != nil {
		return err
	}
	if city[trial.Clairvoyant] != nil {
		fmt.Printf("Learning delivers %v of clairvoyant (target 95 %%), and %v of its gain.\n",
			city.Share(trial.Learning, "", trial.Clairvoyant), city.Share(trial.Learning, trial.NoDrones, trial.Clairvoyant))
		fmt.Printf("It closes %v of the gap that model only leaves (target 50 %%).\n", city.Share(trial.Learning, trial.ModelOnly, trial.Clairvoyant))
	}
	fmt.Printf("Where the model is right, learning delivers %v of model only (target 99 %%), and %v of its gain.\n",
		plain.Share(trial.Learning, "", trial.ModelOnly), plain.Share(trial.Learning, trial.NoDrones, trial.ModelOnly))
	return nil
}

func compare(title string, s trial.Settings, policies []trial.Policy, seeds, workers int) (trial.Scores, error) {
	var runs atomic.Int64
	scores, err := trial.Compare(context.Background(), s, policies, seeds, workers, func() {
		fmt.Fprintf(os.Stderr, "\r%d of %d runs", runs.Add(1), seeds*len(policies))
	})
	fmt.Fprintln(os.Stderr)
	if err != nil {
		return nil, err
	}
	fmt.Printf("%s (%d seeds from %d, %v each; ± is a standard error)\n", title, seeds, s.Seed, s.Duration)
	defer fmt.Println()
	return scores, scores.WriteTable(os.Stdout)
}
