package main

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"path/filepath"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/dbsd-project/dbsd/geo"
	"github.com/dbsd-project/dbsd/internal/chart"
	"github.com/dbsd-project/dbsd/internal/files/scenario"
	"github.com/dbsd-project/dbsd/internal/ideal"
	"github.com/dbsd-project/dbsd/planner"
)

type planOptions struct {
	planInput
	pads                     planPads
	settings                 planner.Settings
	algorithm, plot          string
	fixed, minDrones, asJSON bool
	deadline                 time.Duration
}

func newPlanCommand() *cobra.Command {
	var o planOptions
	cmd := &cobra.Command{
		Use:   "plan SCENARIO",
		Short: "Place drones and share out the radio for a scenario, offline",
		Long: "Place the drones and share out bandwidth, power and airtime. SCENARIO is a JSON file, or a list of\n" +
			"terminals: a spreadsheet's CSV, or points in GeoJSON or KML. A list is planned with the radios and airspace\n" +
			"of the config, or with the defaults if --site is given.",
		Example: "  dbsd plan scenario.json --plot plan.png\n" +
			"  dbsd plan scenario.json --fixed --json\n" +
			"  dbsd plan people.csv --site 47.3977,8.5456 --target 10 --min-drones\n" +
			"  dbsd plan people.csv -c dbsd.yaml --pad-ring 30",
		Args: func(_ *cobra.Command, args []string) error {
			if len(args) != 1 {
				return fmt.Errorf("give one scenario or CSV file, not %d", len(args))
			}
			return nil
		},
		RunE: func(cmd *cobra.Command, args []string) error { return o.run(cmd, args[0]) },
	}
	flags := cmd.Flags()
	flags.BoolVar(&o.fixed, "fixed", false, "leave the drones where they are, and only allocate")
	flags.BoolVar(&o.settings.Warm, "warm", false, "start from the given positions and price movement, as the daemon does")
	flags.StringVar(&o.algorithm, "algorithm", "default", "default, or paper for the swarm as printed")
	flags.BoolVar(&o.minDrones, "min-drones", false, "find the smallest fleet that meets every target")
	flags.Uint64Var(&o.settings.Seed, "seed", 1, "the same seed gives the same plan")
	flags.DurationVar(&o.deadline, "deadline", 0, "stop with the best plan so far after this long, such as 500ms")
	flags.BoolVar(&o.asJSON, "json", false, "print the plan as JSON")
	flags.StringVar(&o.plot, "plot", "", "draw the plan into a png, svg or pdf `FILE`")
	flags.StringVar(&o.sheet, "terminals", "", "take the terminals from a CSV, GeoJSON or KML `FILE` instead of the scenario")
	flags.StringVarP(&o.config, "config", "c", "", "the config `FILE` that gives a CSV its site, airspace and radios (default \""+defaultConfigFile+"\")")
	flags.StringVar(&o.site, "site", "", "where the station stands, as `LAT,LON`")
	flags.IntVar(&o.drones, "drones", 0, "plan for this many drones: the first ones, then copies of the last")
	flags.Float64Var(&o.targetMbps, "target", 0, "every terminal's target in `Mbit/s`; a CSV's own column comes first")
	o.pads.addFlags(cmd)
	for _, other := range []string{"warm", "algorithm", "min-drones", "drones"} {
		cmd.MarkFlagsMutuallyExclusive("fixed", other)
	}
	cmd.MarkFlagsMutuallyExclusive("min-drones", "drones")
	cmd.MarkFlagsMutuallyExclusive("min-drones", "warm")
	return cmd
}

func (o *planOptions) check(path string) error {
	switch strings.ToLower(o.algorithm) {
	case "default":
	case string(planner.Paper):
		o.settings.Algorithm = planner.Paper
	default:
		return fmt.Errorf("--algorithm must be default or paper, not %q", o.algorithm)
	}
	switch {
	case o.deadline < 0:
		return fmt.Errorf("--deadline must be above 0, not %v", o.deadline)
	case scenario.IsSheet(path) && (o.fixed || o.settings.Warm):
		return errors.New("--fixed and --warm need the drones' positions: give a scenario, and the spreadsheet as --terminals")
	}
	return checkPlotFile(o.plot)
}

func (o *planOptions) run(cmd *cobra.Command, path string) error {
	if err := o.check(path); err != nil {
		return inputError{err}
	}
	file, err := o.read(cmd, path)
	if err != nil {
		return inputError{err}
	}
	if o.safety != nil && !cmd.Flags().Changed("return-separation") {
		o.pads.separationM = o.safety.ReturnSeparationM
	}
	if err := o.pads.apply(cmd, &file.Scenario, &o.settings); err != nil {
		return inputError{err}
	}
	result, err := o.solve(cmd.Context(), file)
	if err != nil {
		return inputError{err} // the planner fails only on what it is given
	}
	if o.fixed {
		warnOfPositions(cmd.ErrOrStderr(), file.Scenario)
	}
	if gaps := result.UnknownGround; len(gaps) > 0 {
		warn(cmd, "the terrain has a gap between the station and "+someOf(gaps)+", so those links may lose more than planned")
	}
	if warning := ideal.PlanWarning(cmd.Context(), file.Scenario, result.Plan); warning != "" {
		warn(cmd, warning)
	}
	if o.asJSON {
		err = json.NewEncoder(cmd.OutOrStdout()).Encode(result)
	} else {
		err = writePlanTable(cmd.OutOrStdout(), file.Scenario, result)
	}
	if err == nil && o.plot != "" {
		err = chart.Plan("Plan for "+filepath.Base(path), file.Scenario, result.Plan).Save(o.plot)
	}
	if err == nil && cmd.Context().Err() != nil {
		err = errors.New("interrupted; this is the best plan so far")
	}
	return err
}

// planResult is a plan as printed. Its drones also have their place on earth, if the site is known.
type planResult struct {
	planner.Plan
	Drones []placedDrone `json:"drones"`
	Sizing *fleetSizing  `json:"min_drones,omitempty"`
}

type placedDrone struct {
	planner.Placement
	*geo.Position
	// AGLM is its height above a terrain's ground.
	AGLM *float64 `json:"agl_m,omitempty"`
}

type fleetSizing struct {
	Drones int    `json:"drones"`
	Met    bool   `json:"met"`
	Reason string `json:"reason,omitempty"`
}

func (o *planOptions) solve(ctx context.Context, file scenario.File) (result planResult, err error) {
	if o.deadline > 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, o.deadline)
		defer cancel()
	}
	switch {
	case o.fixed:
		result.Plan, err = planner.Allocate(ctx, file.Scenario)
	case o.minDrones:
		var sizing planner.Sizing
		sizing, err = planner.MinDrones(ctx, file.Scenario, o.settings)
		result.Plan = sizing.Plan
		result.Sizing = &fleetSizing{sizing.Drones, sizing.Met, sizing.Reason}
	default:
		result.Plan, err = planner.Place(ctx, file.Scenario, o.settings)
	}
	result.Drones = make([]placedDrone, len(result.Plan.Drones))
	for j, drone := range result.Plan.Drones {
		result.Drones[j].Placement = drone
		if groundUpM, known := file.RadioTerrain().GroundUpM(drone.Position); known {
			result.Drones[j].AGLM = new(drone.Position.UpM - groundUpM)
		}
		if file.Site != nil {
			result.Drones[j].Position = new(file.Site.ToGlobal(drone.Position))
		}
	}
	return result, err
}
