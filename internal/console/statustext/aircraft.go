package statustext

import (
	"fmt"
	"strings"

	"github.com/dbsd-project/dbsd/internal/daemon/view"
)

const maxListedAircraft = 8

// sky never calls the sky empty without a receiver that works.
func sky(state *view.State) string {
	var low, dead int
	for _, a := range state.Aircraft {
		if a.Low {
			low++
		}
	}
	var sources []string
	for _, r := range state.AircraftReceivers {
		source := r.Source
		if r.Problem != "" {
			source += " (LOST)"
			dead++
		}
		if r.Unread > 0 {
			source += fmt.Sprintf(" (%d unread)", r.Unread)
		}
		sources = append(sources, source)
	}
	text := "none heard"
	if len(state.Aircraft) > 0 {
		text = fmt.Sprintf("%d heard, %d of them low", len(state.Aircraft), low)
	} else if dead == len(sources) {
		text = "unknown"
	}
	return text + "; from " + strings.Join(sources, ", ")
}

// aircraftTable lists the high aircraft only if all are asked for.
func aircraftTable(aircraft []view.Aircraft, all bool) string {
	rows := [][]string{{"AIRCRAFT", "FROM THE STATION", "HEIGHT", "SPEED", "COURSE", "AGE", ""}}
	for _, a := range aircraft {
		if !all && !a.Low && a.NearInS == nil || len(rows) > maxListedAircraft {
			continue
		}
		place := "no position"
		if a.Position != nil {
			place = view.Bearing(*a.Position)
		}
		rows = append(rows, []string{
			a.Name(), place, a.Height(), formatOptional("%.0f m/s", a.SpeedMPS), formatOptional("%03.0f°", a.CourseDeg),
			fmt.Sprintf("%.0f s", a.AgeS), nearness(a),
		})
	}
	if len(rows) == 1 {
		return ""
	}
	return table("", rows)
}

func nearness(a view.Aircraft) string {
	switch {
	case a.NearInS != nil && *a.NearInS == 0:
		return "NEAR"
	case a.NearInS != nil:
		return fmt.Sprintf("NEAR IN %.0f s", *a.NearInS)
	case a.Low:
		return "low"
	}
	return ""
}
