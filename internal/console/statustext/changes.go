package statustext

import (
	"cmp"
	"fmt"

	"github.com/dbsd-project/dbsd/geo"
	"github.com/dbsd-project/dbsd/internal/daemon/view"
)

// Zones lists every no-fly zone, and where it comes from.
func Zones(state *view.State) string {
	zones := state.Airspace.Zones
	if len(zones) == 0 {
		return "There is no zone.\n"
	}
	firstAdded := len(zones) - len(state.Changes.Zones)
	firstReloaded := firstAdded - len(state.Changes.ReloadedZones)
	rows := [][]string{{"ZONE", "SHAPE", "FROM"}}
	for i, zone := range zones {
		from := "the config"
		if i >= firstAdded {
			from = "the operator; not in the vehicles' fences"
		} else if i >= firstReloaded {
			from = "a reload; not in the vehicles' fences"
		}
		rows = append(rows, []string{cmp.Or(zone.Name, "-"), shape(state.Site, zone), from})
	}
	return table("", rows)
}

func shape(site geo.Site, zone geo.Area) string {
	if len(zone.Ring) == 0 {
		at := site.ToGlobal(zone.Center)
		return fmt.Sprintf("%.0f m around %.6f, %.6f", zone.RadiusM, at.LatDeg, at.LonDeg)
	}
	at := site.ToGlobal(zone.Ring[0])
	return fmt.Sprintf("%d corners from %.6f, %.6f", len(zone.Ring), at.LatDeg, at.LonDeg)
}

// Terminals lists every terminal, and those that are set but not heard.
func Terminals(state *view.State) string {
	set := map[string]string{}
	for _, t := range state.Changes.Terminals {
		set[t.ID] = t.String()
	}
	rows := [][]string{{"TERMINAL", "MBIT/S", "TARGET", "FLOOR", "PRIORITY", "SET BY THE OPERATOR"}}
	for _, t := range state.Terminals {
		rows = append(rows, []string{
			t.ID, fmt.Sprintf("%.1f", t.RateMbps), fmt.Sprint(t.TargetMbps), fmt.Sprint(t.MinMbps), fmt.Sprint(t.Weight), cmp.Or(set[t.ID], "-"),
		})
		delete(set, t.ID)
	}
	for _, t := range state.Changes.Terminals {
		if text, unheard := set[t.ID]; unheard {
			rows = append(rows, []string{t.ID, "not heard", "-", "-", "-", text})
		}
	}
	if len(rows) == 1 {
		return "There is no terminal.\n"
	}
	return table("", rows)
}

// changes lists what the operator has changed in flight.
func changes(state *view.State) string {
	const mostTerminals = 10
	var rows [][]string
	zones := state.Airspace.Zones
	for _, zone := range zones[max(0, len(zones)-len(state.Changes.Zones)):] {
		rows = append(rows, []string{"zone", zone.Name, shape(state.Site, zone)})
	}
	for _, p := range state.Changes.Pins {
		text := fmt.Sprintf("%.6f, %.6f, %.0f m above the site", p.LatDeg, p.LonDeg, p.Position.UpM)
		if p.Suspended != "" {
			text += " (suspended)"
		}
		rows = append(rows, []string{"pin", p.Drone, text})
	}
	for i, t := range state.Changes.Terminals {
		if i == mostTerminals {
			rows = append(rows, []string{"terminal", "…", "`dbsd terminal list` has the rest"})
			break
		}
		rows = append(rows, []string{"terminal", t.ID, t.String()})
	}
	if rows == nil {
		return ""
	}
	return "Changed in flight\n" + table("  ", rows)
}
