package main

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math"
	"time"

	"github.com/spf13/cobra"

	"github.com/dbsd-project/dbsd/internal/sim/campaign"
)

func newCampaignCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "campaign",
		Short: "Fly simulated fleets through faults, and judge their safety",
		Long: "Fly seeded fleets of 2 to 32 simulated vehicles in virtual time, through frame loss and every\n" +
			"fault, and judge them by the simulator's ground truth. No socket is opened. Exits 1 if a rule is broken.",
		Example: "  dbsd campaign --hours 1000\n  dbsd campaign --seed 17 --trace",
		Args:    cobra.NoArgs,
	}
	var s campaign.Settings
	flags := cmd.Flags()
	flags.Float64Var(&s.Hours, "hours", 20, "flight hours to add up, over all vehicles")
	flags.Uint64Var(&s.FirstSeed, "first-seed", campaign.FirstFullSeed, "the seed to start from; lower ones have no hills and no changes in flight")
	flags.IntVar(&s.Workers, "workers", 0, "seeds to fly at once (0: one a core)")
	flags.IntVar(&s.MaxFailures, "max-failures", 10, "stop after this many failures (0: never)")
	flags.BoolVar(&s.WithoutWayHome, "without-way-home", false, "switch the way-home rule off, to see the judge catch that")
	flags.BoolVar(&s.WithoutTerrain, "without-terrain", false, "tell the fleet nothing of the hills, to see the judge catch that")
	seed := flags.Uint64("seed", 0, "fly only this seed")
	trace := flags.Bool("trace", false, "with --seed, print all that happens")
	asJSON := flags.Bool("json", false, "print JSON")
	cmd.MarkFlagsMutuallyExclusive("seed", "hours")
	cmd.MarkFlagsMutuallyExclusive("seed", "first-seed")
	cmd.MarkFlagsMutuallyExclusive("trace", "json")

	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		var report campaign.Report
		switch {
		case !(s.Hours > 0) || math.IsInf(s.Hours, 0):
			return inputError{fmt.Errorf("--hours must be a number above 0, not %g", s.Hours)}
		case s.Workers < 0 || s.Workers > 1024 || s.MaxFailures < 0:
			return inputError{errors.New("--workers must be from 0 to 1024, and --max-failures 0 or more")}
		case flags.Changed("seed"):
			var live io.Writer
			if *trace {
				live = cmd.OutOrStdout()
			}
			report = s.Fly(cmd.Context(), *seed, live).Report()
		case *trace:
			return inputError{errors.New("--trace needs --seed")}
		default:
			s.Progress = campaignProgress(cmd.ErrOrStderr(), s.Hours)
			report = campaign.Run(cmd.Context(), s)
		}

		var err error
		if *asJSON {
			err = json.NewEncoder(cmd.OutOrStdout()).Encode(report)
		} else {
			err = report.WriteText(cmd.OutOrStdout())
		}
		if len(report.Failures) > 0 {
			err = errors.Join(err, fmt.Errorf("%d of %d seeds broke a rule", len(report.Failures), report.Seeds))
		}
		if cmd.Context().Err() != nil {
			err = errors.Join(err, errors.New("the campaign was interrupted"))
		}
		return err
	}
	return cmd
}

// campaignProgress prints each failure at once, and the hours flown every ten seconds.
func campaignProgress(w io.Writer, hours float64) func(campaign.Outcome, campaign.Figures) {
	printed := time.Now()
	return func(o campaign.Outcome, total campaign.Figures) {
		if o.Failure != nil {
			fmt.Fprintln(w, o.Failure.Headline())
		}
		if time.Since(printed) >= 10*time.Second {
			printed = time.Now()
			fmt.Fprintf(w, "%.0f of %g flight hours, %d seeds\n", total.FlightHours, hours, total.Seeds)
		}
	}
}
