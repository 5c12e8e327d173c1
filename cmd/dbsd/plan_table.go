package main

import (
	"fmt"
	"io"
	"strings"
	"text/tabwriter"

	"github.com/dbsd-project/dbsd/internal/chart"
	"github.com/dbsd-project/dbsd/internal/console/statustext"
	"github.com/dbsd-project/dbsd/planner"
)

// writePlanTable ends with the summary, so that a long list of terminals does not scroll it away.
func writePlanTable(out io.Writer, s planner.Scenario, r planResult) error {
	w := tabwriter.NewWriter(out, 0, 0, 2, ' ', 0)
	writeTerminalRows(w, s, r.Plan)
	writeDroneRows(w, r, len(s.RadioTerrain()) > 0)

	demandMbps := 0.0
	met := 0
	for k, t := range s.Terminals {
		demandMbps += t.TargetMbps
		if r.Terminals[k].RateMbps >= t.TargetMbps*chart.MetShare {
			met++
		}
	}
	fmt.Fprintf(w, "Served\t%.2f of %.2f Mbit/s; %d of %d targets met\n", r.ServedMbps, demandMbps, met, len(s.Terminals))
	fmt.Fprintf(w, "With no drones\t%.2f Mbit/s\n", r.NoDronesMbps)
	if r.BoundMbps != nil {
		fmt.Fprintf(w, "Bound\t%.2f Mbit/s at these positions\n", *r.BoundMbps)
	} else if r.BoundWeighted != nil {
		fmt.Fprintf(w, "Weighted objective\t%.2f, with a bound of %.2f at these positions\n", r.Objective, *r.BoundWeighted)
	}
	fmt.Fprintf(w, "Limited by\t%s\n", statustext.Clean(r.Limit.String()))
	if r.WayHomeCostMbps > 0 {
		fmt.Fprintf(w, "Way-home rule\tcosts %.2f Mbit/s\n", r.WayHomeCostMbps)
	}
	if len(r.NoWayHome) > 0 {
		fmt.Fprintf(w, "No way home\t%s, left in place\n", statustext.Clean(strings.Join(r.NoWayHome, ", ")))
	}
	if len(r.UnmetFloors) > 0 {
		fmt.Fprintf(w, "Floors not met\t%s\n", someOf(r.UnmetFloors))
	}
	if r.Sizing != nil && r.Sizing.Met {
		fmt.Fprintf(w, "Smallest fleet\t%d, which meets every target\n", r.Sizing.Drones)
	} else if r.Sizing != nil {
		fmt.Fprintf(w, "Smallest fleet\tnone meets every target: %s\n", statustext.Clean(r.Sizing.Reason))
	}
	fmt.Fprintf(w, "Planned in\t%.1f ms (%s)\n", r.ElapsedMs, r.Stopped)
	return w.Flush()
}

// someOf names the first few ids, and counts the rest.
func someOf(ids []string) string {
	const maxNamed = 10
	var names []string
	for _, id := range ids[:min(len(ids), maxNamed)] {
		names = append(names, statustext.Clean(id))
	}
	if len(ids) > maxNamed {
		names = append(names, fmt.Sprintf("and %d more", len(ids)-maxNamed))
	}
	return strings.Join(names, ", ")
}

func writeTerminalRows(w io.Writer, s planner.Scenario, plan planner.Plan) {
	if len(plan.Terminals) == 0 {
		return
	}
	fmt.Fprintln(w, "TERMINAL\t  MBIT/S\t  TARGET\t    MHZ\t  WATTS\tRELAYS (AIRTIME)")
	for k, grant := range plan.Terminals {
		var relays []string
		for _, drone := range plan.Drones {
			if share := grant.Airtime[drone.ID]; share > 0 {
				relays = append(relays, fmt.Sprintf("%s %.3f", statustext.Clean(drone.ID), share))
			}
		}
		if relays == nil && grant.RateMbps > 0 {
			relays = []string{"direct"}
		} else if relays == nil {
			relays = []string{"unserved"}
		}
		fmt.Fprintf(w, "%s\t%8.2f\t%8.2f\t%7.3f\t%7.3f\t%s\n", statustext.Clean(grant.ID),
			grant.RateMbps, s.Terminals[k].TargetMbps, grant.BandwidthMHz, grant.PowerW, strings.Join(relays, ", "))
	}
	fmt.Fprintln(w)
}

func writeDroneRows(w io.Writer, r planResult, hasTerrain bool) {
	if len(r.Drones) == 0 {
		return
	}
	fmt.Fprint(w, "DRONE\t  EAST M\t NORTH M\t  UP M\tAIRTIME\tTERMINALS")
	if hasTerrain {
		fmt.Fprint(w, "\tABOVE GROUND M")
	}
	if r.Drones[0].Position != nil {
		fmt.Fprint(w, "\tLAT, LON")
	}
	for _, drone := range r.Drones {
		airtime := 0.0
		terminals := 0
		for _, grant := range r.Terminals {
			if share := grant.Airtime[drone.ID]; share > 0 {
				airtime += share
				terminals++
			}
		}
		at := drone.Placement.Position
		fmt.Fprintf(w, "\n%s\t%8.1f\t%8.1f\t%6.1f\t%7.3f\t%9d", statustext.Clean(drone.ID), at.EastM, at.NorthM, at.UpM, airtime, terminals)
		if drone.AGLM != nil {
			fmt.Fprintf(w, "\t%14.1f", *drone.AGLM)
		} else if hasTerrain {
			fmt.Fprintf(w, "\t%14s", "unknown")
		}
		if drone.Position != nil {
			fmt.Fprintf(w, "\t%.6f, %.6f", drone.LatDeg, drone.LonDeg)
		}
	}
	fmt.Fprint(w, "\n\n")
}

// warnOfPositions tells of given positions that no fleet would be allowed to fly to.
func warnOfPositions(w io.Writer, s planner.Scenario) {
	for j, drone := range s.Drones {
		if !s.Airspace.Contains(drone.Position) {
			fmt.Fprintf(w, "warning: %s is outside the airspace\n", statustext.Clean(drone.ID))
		}
		for _, other := range s.Drones[:j] {
			if drone.Position.DistanceM(other.Position) < s.MinSeparationM {
				fmt.Fprintf(w, "warning: %s is within min_separation_m of %s\n", statustext.Clean(drone.ID), statustext.Clean(other.ID))
				break
			}
		}
	}
}
