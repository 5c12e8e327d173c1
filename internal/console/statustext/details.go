package statustext

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/dbsd-project/dbsd/fleet"
	"github.com/dbsd-project/dbsd/geo"
)

// autopilotTable is what each drone that has been heard says of itself.
func autopilotTable(site geo.Site, drones []fleet.DroneStatus) string {
	rows := [][]string{{"DRONE", "MODE", "LAT, LON", "ANSWERS IN", "GNSS"}}
	for _, d := range drones {
		if d.LinkAgeS == nil {
			continue
		}
		place, delay := unknown, unknown
		if d.Position != nil {
			at := site.ToGlobal(*d.Position)
			place = fmt.Sprintf("%.6f, %.6f", at.LatDeg, at.LonDeg)
		}
		if d.LinkDelayS != nil {
			delay = fmt.Sprintf("%.0f ms", 1000**d.LinkDelayS)
		}
		rows = append(rows, []string{d.ID, cmp.Or(d.Mode, unknown), place, delay, gnss(d.GNSS)})
	}
	if len(rows) == 1 {
		return ""
	}
	return table("", rows)
}

func gnss(g *fleet.GNSS) string {
	if g == nil {
		return unknown
	}
	parts := []string{"no 3D fix"}
	if g.Fix3D {
		parts[0] = "3D fix"
	}
	if g.Satellites > 0 {
		parts = append(parts, Count(g.Satellites, "satellite"))
	}
	if g.PositionAccuracyM > 0 {
		parts = append(parts, fmt.Sprintf("within %.1f m", g.PositionAccuracyM))
	}
	return strings.Join(parts, ", ")
}

func autopilotMessages(drones []fleet.DroneStatus) string {
	var rows [][]string
	for _, d := range drones {
		for _, m := range d.Messages {
			rows = append(rows, []string{fmt.Sprintf("%.0f s ago", m.AgeS), notice(fleet.Notice{Severity: m.Severity, Drone: d.ID, Text: m.Text})})
		}
	}
	return titled("The autopilots say", rows)
}
