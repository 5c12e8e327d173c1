package main

import (
	"errors"
	"fmt"
	"math"
	"strings"

	"github.com/spf13/cobra"

	"github.com/dbsd-project/dbsd/config"
	"github.com/dbsd-project/dbsd/fleet"
	"github.com/dbsd-project/dbsd/geo"
	"github.com/dbsd-project/dbsd/internal/daemon/replan"
	"github.com/dbsd-project/dbsd/internal/files/document"
	"github.com/dbsd-project/dbsd/internal/wayhome"
	"github.com/dbsd-project/dbsd/planner"
)

// planPads is the flags that put a plan under the way-home rule.
type planPads struct {
	places                    []string
	ringSpacingM, separationM float64
}

func (p *planPads) addFlags(cmd *cobra.Command) {
	flags := cmd.Flags()
	flags.StringArrayVar(&p.places, "pad", nil, "keep the way-home rule, with a pad at `EAST,NORTH` in metres; give one for each drone, then any spares'")
	flags.Float64Var(&p.ringSpacingM, "pad-ring", 0, "keep the way-home rule, with the pads in a ring round the site, this many `METRES` apart")
	flags.Float64Var(&p.separationM, "return-separation", config.Default().Safety.ReturnSeparationM, "`METRES` between ways home; a config's own value is the default")
	cmd.MarkFlagsMutuallyExclusive("pad", "pad-ring", "fixed")
	cmd.MarkFlagsMutuallyExclusive("pad", "pad-ring", "min-drones")
}

// apply holds a scenario and its search to the room that a fleet on these pads asks of goals.
func (p *planPads) apply(cmd *cobra.Command, s *planner.Scenario, settings *planner.Settings) error {
	if !cmd.Flags().Changed("pad") && !cmd.Flags().Changed("pad-ring") {
		if cmd.Flags().Changed("return-separation") {
			return errors.New("--return-separation needs the pads: give --pad or --pad-ring")
		}
		return nil
	}
	pads, err := p.pads(len(s.Drones))
	if err != nil {
		return err
	}
	if !(p.separationM > 0 && p.separationM <= 1000) {
		return fmt.Errorf("with pads, --return-separation or safety.return_separation_m must be above 0 and up to 1000, not %g", p.separationM)
	}
	goal := fleet.Settings{Airspace: s.Airspace, MinSeparationM: s.MinSeparationM}.GoalRoom()
	members := make([]wayhome.Member, len(pads))
	for j, pad := range pads {
		members[j].Return = provisionedReturn(s.Airspace, goal, pad)
		if j < len(s.Drones) {
			members[j].ID = s.Drones[j].ID
		}
	}
	settings.ClearanceM = goal.ClearanceM
	settings.WayHome = wayhome.NewLayout(wayhome.Room{
		Rule:     wayhome.NewRule(p.separationM, s.MinSeparationM, len(pads), s.Airspace),
		Airspace: s.Airspace, Margin: wayhome.Everyday, PassingM: goal.SeparationM, LowestUpM: goal.FloorM,
	}, members)
	for _, m := range settings.WayHome.Members {
		if m.Cluster != 0 {
			fmt.Fprintf(cmd.ErrOrStderr(), "warning: pads less than %.0f m apart are too near for their returns to be kept apart over them\n",
				math.Ceil(settings.WayHome.PadSpacingM(wayhome.Everyday)))
			break
		}
	}
	s.MinSeparationM = goal.SeparationM
	s.Airspace = replan.Room(goal).Narrow(s.Airspace)
	return nil
}

func (p *planPads) pads(drones int) ([]geo.Point, error) {
	const farthestM = 100_000
	if p.places == nil {
		return wayhome.Ring(drones, wayhome.RingRadiusM(drones, p.ringSpacingM)), checkRange("pad-ring", p.ringSpacingM, 1, 1000)
	}
	if len(p.places) < drones {
		return nil, fmt.Errorf("give --pad once for each of the %d drones, not %d times", drones, len(p.places))
	}
	var pads []geo.Point
	for _, text := range p.places {
		east, north, _ := strings.Cut(text, ",")
		eastM, eastOK := document.Number(east)
		northM, northOK := document.Number(north)
		pad := geo.Point{EastM: eastM, NorthM: northM}
		if !eastOK || !northOK || strings.Contains(north, ",") || !(pad.NormM() <= farthestM) {
			return nil, fmt.Errorf("--pad must be EAST,NORTH in metres within 100 km of the site, such as 20,-15, not %q", text)
		}
		pads = append(pads, pad)
	}
	return pads, nil
}
