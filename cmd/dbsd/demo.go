package main

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"sync"
	"text/tabwriter"
	"time"

	"github.com/spf13/cobra"

	"github.com/dbsd-project/dbsd/config"
	"github.com/dbsd-project/dbsd/internal/console"
	"github.com/dbsd-project/dbsd/internal/sim/demo"
)

func newDemoCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "demo",
		Short: "Fly simulated drones after simulated terminals, in one process",
		Long: "Run a real station against a simulated town, on loopback, and launch its drones. The station is a portable\n" +
			"LTE cell, with people at and past its edge. Open the link that it prints to see the map.\nAt the end it prints a summary from the simulator's ground truth.",
		Example: "  dbsd demo\n  dbsd demo --duration 10m --speed 30 --json\n  dbsd demo --drones 3 --spares 3 --speed 20 --record dbsd-data",
		Args:    cobra.NoArgs,
	}
	s := demo.Settings{Program: version()}
	defaults := config.Default()
	flags := cmd.Flags()
	flags.IntVar(&s.Drones, "drones", len(defaults.Drones), "drones in the air")
	flags.IntVar(&s.Spares, "spares", 0, "more drones, which relieve tired ones")
	flags.IntVar(&s.Terminals, "terminals", defaults.Sim.Terminals, "terminals on the ground")
	flags.Uint64Var(&s.Seed, "seed", defaults.Sim.Seed, "which town and which people")
	flags.Float64Var(&s.Speed, "speed", 1, "simulated seconds per second, as far as the computer keeps up")
	flags.DurationVar(&s.Duration, "duration", 0, "simulated time after which to stop (0: on Ctrl-C)")
	flags.StringVar(&s.Listen, "listen", "127.0.0.1:0", "the console's `HOST:PORT`; port 0 picks a free one")
	flags.StringVar(&s.RecordIn, "record", "", "record the flight under `DIR`/flights")
	flags.BoolVar(&s.Ideal, "paper", false, "run the paper's ideal radios, whose rates no real one reaches")
	noLaunch := flags.Bool("no-launch", false, "leave the launch to the operator")
	asJSON := flags.Bool("json", false, "print the summary as JSON")
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		if err := checkDemo(s); err != nil {
			return inputError{err}
		}
		s.Launch = !*noLaunch
		out := cmd.OutOrStdout()
		linkTo := cmd.OutOrStdout()
		if *asJSON {
			linkTo = cmd.ErrOrStderr()
		}
		summary, err := runDemo(cmd.Context(), s, linkTo, cmd.ErrOrStderr())
		if err != nil {
			return err
		}
		if *asJSON {
			return json.NewEncoder(out).Encode(summary)
		}
		return writeSummary(out, summary, defaults.Safety, s.Ideal)
	}
	return cmd
}

func checkDemo(s demo.Settings) error {
	const maxDrones = 64
	problems := []error{
		checkRange("drones", s.Drones, 1, maxDrones), checkRange("spares", s.Spares, 0, max(0, maxDrones-s.Drones)),
		checkRange("terminals", s.Terminals, 0, 10_000), checkRange("speed", s.Speed, 0.1, 10_000),
		console.Settings{Listen: s.Listen}.Validate(),
	}
	if s.Duration < 0 {
		problems = append(problems, fmt.Errorf("--duration must be 0 or more, not %v", s.Duration))
	}
	return errors.Join(problems...)
}

func runDemo(ctx context.Context, s demo.Settings, linkTo, statusTo io.Writer) (demo.Summary, error) {
	d, err := demo.Start(s)
	if err != nil {
		return demo.Summary{}, err
	}
	fmt.Fprintf(linkTo, "Console: %s\nMQTT:    %s\n", d.ConsoleLink(), d.BrokerURL())
	if dir := d.RecordDir(); dir != "" {
		fmt.Fprintf(linkTo, "Record:  %s\n", dir)
	}
	fmt.Fprintln(linkTo)

	var showing sync.WaitGroup
	defer showing.Wait()
	shown, stop := context.WithCancel(ctx)
	defer stop()
	showing.Go(func() { showLive(shown, statusTo, d.State) })
	return d.Run(ctx)
}

func writeSummary(out io.Writer, s demo.Summary, limits config.Safety, ideal bool) error {
	separation := "never two drones in the air"
	if s.MinSeparationM != nil {
		separation = fmt.Sprintf("%.1f m (limit %g)", *s.MinSeparationM, limits.MinSeparationM)
	}
	label := ""
	if ideal {
		label = " (the paper's ideal, which no real radio reaches)"
	}
	table := tabwriter.NewWriter(out, 0, 0, 2, ' ', 0)
	fmt.Fprintf(table, "\nAfter %v, by the simulator's ground truth:\n", time.Duration(s.SimulatedS)*time.Second)
	fmt.Fprintf(table, "  People served\t%.1f of %d on average; %.1f without drones\n", s.PeopleServedMean, s.People, s.NoDronesPeopleMean)
	fmt.Fprintf(table, "  Delivered\t%.0f of %.0f Mbit/s on average; %.0f without drones%s\n", s.ServedMbpsMean, s.DemandMbps, s.NoDronesMbpsMean, label)
	fmt.Fprintf(table, "  Flown\t%.1f km in %d moves, from %d plans\n", s.DistanceFlownM/1000, s.Moves, s.Plans)
	fmt.Fprintf(table, "  Smallest separation\t%s\n", separation)
	fmt.Fprintf(table, "  Largest step\t%.1f m (limit %g)\n", s.MaxStepM, limits.MaxStepM)
	fmt.Fprintf(table, "  Airspace breaches\t%d\n", s.AirspaceBreaches)
	fmt.Fprintf(table, "  Crashes\t%d\n", s.Crashes)
	return table.Flush()
}
