package main

import (
	"fmt"
	"io"
	"math"

	"github.com/dbsd-project/dbsd/fleet"
	"github.com/dbsd-project/dbsd/geo"
	"github.com/dbsd-project/dbsd/internal/wayhome"
)

// shadowsOf returns the parts of the airspace that the way-home rule closes to drones whose pads are at the site.
func shadowsOf(s fleet.Settings) []wayhome.Shadow {
	if s.ReturnSeparationM == 0 || s.Airspace.ClearanceM(geo.Point{}) <= 0 {
		return nil
	}
	return wayhome.Shadows(s.Airspace)
}

// describeWayHome says how to lay out the pads, and where drones from them cannot go.
func describeWayHome(w io.Writer, s fleet.Settings) {
	const mostListed = 5
	if s.ReturnSeparationM == 0 {
		fmt.Fprintln(w, "  Way home  off")
		return
	}
	fmt.Fprintf(w, "  Way home  straight to each pad, and %g m from every other drone's\n", s.ReturnSeparationM)
	fmt.Fprintf(w, "  Pads      %s\n", padAdvice(s))
	restShare := 0.0
	for i, shadow := range shadowsOf(s) {
		if i >= mostListed {
			restShare += shadow.Share
			continue
		}
		fmt.Fprintf(w, "  Closed    %s of the airspace, behind %s: bearings %.0f° to %.0f° from the site, beyond %.0f m\n",
			percent(shadow.Share), casterOf(shadow, s.Airspace), shadow.FromDeg, shadow.ToDeg, shadow.NearestM)
	}
	if restShare > 0 {
		fmt.Fprintf(w, "  Closed    %s more, in smaller parts; --plot shows them\n", percent(restShare))
	}
}

func padAdvice(s fleet.Settings) string {
	// swayM is what preflight's advice adds too, since measured pads are nearer or further than true ones.
	const swayM = 4
	pads, clearanceM := len(s.Vehicles), math.Ceil(s.GoalRoom().ClearanceM)
	edges := fmt.Sprintf("%.0f m or more from the boundary and the zones", clearanceM)
	if pads < 2 {
		return edges
	}
	rule := wayhome.NewRule(s.ReturnSeparationM, s.MinSeparationM, pads, s.Airspace)
	spacingM := math.Ceil(rule.PadSpacingM(wayhome.Everyday) + swayM)
	radiusM := math.Ceil(wayhome.RingRadiusM(pads, spacingM) - 1e-9)
	advice := fmt.Sprintf("%.0f m or more apart, and %s:\n            %d in a ring of radius %.0f m, or in a row of %.0f m across the way to the people",
		spacingM, edges, pads, radiusM, float64(pads-1)*spacingM)
	if s.Airspace.ClearanceM(geo.Point{}) < radiusM+clearanceM {
		advice += ".\n            The airspace has no room for that ring around the site itself"
	}
	return advice
}

func casterOf(shadow wayhome.Shadow, space geo.Airspace) string {
	switch {
	case shadow.Zone < 0:
		return "a bend of the boundary"
	case space.Zones[shadow.Zone].Name == "":
		return "a no-fly zone"
	}
	return fmt.Sprintf("%q", space.Zones[shadow.Zone].Name)
}

func percent(share float64) string {
	if share < 0.001 {
		return "under 0.1 %"
	}
	return fmt.Sprintf("%.1f %%", 100*share)
}

// closedAreas returns the outlines of all shadows.
func closedAreas(s fleet.Settings) (areas []geo.Area) {
	for _, shadow := range shadowsOf(s) {
		areas = append(areas, shadow.Patches...)
	}
	return areas
}
