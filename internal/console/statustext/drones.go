package statustext

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/dbsd-project/dbsd/fleet"
)

const unknown = "-"

func droneTable(drones []fleet.DroneStatus) string {
	if len(drones) == 0 {
		return ""
	}
	rows := [][]string{{"DRONE", "STATE", "EAST, NORTH", "HEIGHT", "SPEED", "BATTERY", "LEFT", "LAST HEARD", "WAY HOME", ""}}
	for _, d := range drones {
		place, height, speed := unknown, unknown, unknown
		if p := d.Position; p != nil {
			place = fmt.Sprintf("%d, %d m", roundM(p.EastM), roundM(p.NorthM))
			height = fmt.Sprintf("%d m", roundM(p.UpM))
			speed = fmt.Sprintf("%.1f m/s", d.SpeedMPS)
		}
		rows = append(rows, []string{
			d.ID, string(d.State), place, height, speed, formatOptional("%.0f %%", d.BatteryPercent),
			minutesLeft(d), lastHeard(d), wayHome(d), d.Detail,
		})
	}
	if slices.ContainsFunc(drones, func(d fleet.DroneStatus) bool { return d.AGLM != nil }) {
		addHeightAboveGround(rows, drones)
	}
	return table("", rows)
}

// addHeightAboveGround puts a column beside the height, whose heading then says what it counts from.
func addHeightAboveGround(rows [][]string, drones []fleet.DroneStatus) {
	column := slices.Index(rows[0], "HEIGHT")
	rows[0] = slices.Replace(rows[0], column, column+1, "ABOVE SITE", "ABOVE GROUND")
	for i, d := range drones {
		height := unknown
		if d.AGLM != nil {
			height = fmt.Sprintf("%d m", roundM(*d.AGLM))
		}
		rows[i+1] = slices.Insert(rows[i+1], column+1, height)
	}
}

// minutesLeft rounds down, so as never to promise more than there is.
func minutesLeft(d fleet.DroneStatus) string {
	if d.MinutesLeft == nil {
		return unknown
	}
	return fmt.Sprintf("%d min", int(*d.MinutesLeft))
}

func lastHeard(d fleet.DroneStatus) string {
	const quietS = 2
	switch {
	case d.LinkAgeS == nil:
		return "never"
	case *d.LinkAgeS < quietS:
		return "just now"
	}
	return fmt.Sprintf("%.0f s ago", *d.LinkAgeS)
}

const wayClear, wayNotClear = "clear", "NOT CLEAR"

// wayHome is unknown on the ground, and in a record from before the rule.
func wayHome(d fleet.DroneStatus) string {
	switch {
	case !d.Airborne || d.WayHome == "":
		return unknown
	case d.WayHome == wayClear:
		return wayClear
	}
	return wayNotClear
}

func wayHomeProblems(drones []fleet.DroneStatus) string {
	var rows [][]string
	for _, d := range drones {
		if wayHome(d) == wayNotClear {
			rows = append(rows, []string{d.ID, d.WayHome})
		}
	}
	return titled("No clear way home", rows)
}

// roundM rounds to an int, which has no -0 to print for a vehicle on its pad.
func roundM(m float64) int { return int(math.Round(m)) }

func formatOptional(format string, value *float64) string {
	if value == nil {
		return unknown
	}
	return fmt.Sprintf(format, *value)
}

// preflight gives a verdict for each drone on the ground, then its checks with the worst first.
func preflight(drones []fleet.DroneStatus) string {
	grades := map[fleet.Severity]string{fleet.Info: "ok", fleet.Warning: "WARN", fleet.Critical: "FAIL"}
	text := ""
	for _, d := range drones {
		if len(d.Preflight) == 0 || d.Airborne {
			continue
		}
		checks := worstFirst(d.Preflight)
		verdict := map[fleet.Severity]string{
			fleet.Info: "ready to launch", fleet.Warning: "may launch, with warnings", fleet.Critical: "may not launch",
		}[checks[0].Severity]
		text += fmt.Sprintf("Preflight of %s: %s\n", Clean(d.ID), verdict)
		for _, check := range checks {
			text += fmt.Sprintf("  %-4s  %s\n", grades[check.Severity], Clean(check.Text))
		}
		if p := d.Provision; p != nil {
			text += Clean(fmt.Sprintf("  Provisioning %s: %s", p.State, p.Text)) + "\n"
		}
	}
	return text
}

func worstFirst(notices []fleet.Notice) []fleet.Notice {
	rank := map[fleet.Severity]int{fleet.Warning: 1, fleet.Critical: 2}
	return slices.SortedStableFunc(slices.Values(notices), func(a, b fleet.Notice) int {
		return cmp.Compare(rank[b.Severity], rank[a.Severity])
	})
}
