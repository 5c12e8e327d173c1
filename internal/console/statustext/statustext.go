// Package statustext writes a station's state as plain text for a terminal.
package statustext

import (
	"fmt"
	"slices"
	"strings"
	"text/tabwriter"
	"time"

	"github.com/dbsd-project/dbsd/fleet"
	"github.com/dbsd-project/dbsd/internal/daemon/view"
)

// Options choose how much Render writes.
type Options struct {
	// Drones, if set, are the only ones listed. The summary and the alerts still cover all.
	Drones []string
	// Preflight adds what each autopilot reports, every drone's checks, the MQTT clients, and what was refused or not read.
	Preflight bool
	// Events is how many of the latest events to add.
	Events int
	// Width, if set, cuts longer lines, so that a status redrawn in place keeps its height.
	Width int
}

// Render returns the state as lines that each end in a newline. It holds no other control character.
func Render(state *view.State, options Options) string {
	drones := slices.DeleteFunc(slices.Clone(state.Drones), func(d fleet.DroneStatus) bool {
		return len(options.Drones) > 0 && !slices.Contains(options.Drones, d.ID)
	})
	sections := []string{summary(state), droneTable(drones), wayHomeProblems(drones), aircraftTable(state.Aircraft, options.Preflight), changes(state), alerts(state.Alerts)}
	if options.Preflight {
		sections = append(sections, autopilotTable(state.Site, drones), autopilotMessages(drones), preflight(drones))
		sections = append(sections, mqttSections(state.MQTT)...)
		sections = append(sections, refusedMessages(state.Messages))
	}
	sections = append(sections, events(state.Events[max(0, len(state.Events)-options.Events):]))

	var out strings.Builder
	for _, section := range sections {
		if section != "" && out.Len() > 0 {
			out.WriteByte('\n')
		}
		for line := range strings.Lines(section) {
			out.WriteString(truncate(strings.TrimRight(line, " \n"), options.Width) + "\n")
		}
	}
	return out.String()
}

// Line returns the state in one line, without a newline, for a log or a pipe.
func Line(state *view.State) string {
	return fmt.Sprintf("%s  %s; %s; %s", clock(state.Time), service(state), flight(state), Count(len(state.Alerts), "alert"))
}

// Event returns an event in one line, without a newline.
func Event(event view.Event) string { return clock(event.Time) + "  " + notice(event.Notice) }

func summary(state *view.State) string {
	rows := [][]string{
		{"Time", clock(state.Time) + " (" + string(state.Mode) + ")"},
		{"Service", service(state)},
		{"Terminals", terminals(state)},
	}
	if len(state.Radios) > 0 {
		rows = append(rows, []string{"Measured", measured(state.Radios)})
	}
	if state.Allocation != nil && len(state.Terminals) > 0 {
		rows = append(rows, []string{"Limit", state.Allocation.Limit.String()})
	}
	if d := state.Decision; d != nil {
		rows = append(rows, []string{"Last plan", d.Text})
	}
	if state.ModelErrorDB != nil && state.LearnedErrorDB != nil {
		rows = append(rows, []string{"Channel", fmt.Sprintf("on measured links, predictions miss by %.1f dB (%.1f dB without learning)", *state.LearnedErrorDB, *state.ModelErrorDB)})
		rows = append(rows, []string{"", unvisitedText(state)})
	}
	rows = append(rows, []string{"Fleet", flight(state)})
	if len(state.AircraftReceivers) > 0 {
		rows = append(rows, []string{"Aircraft", sky(state)})
	}
	return table("", rows)
}

func service(state *view.State) string {
	switch now := state.Allocation; {
	case len(state.Terminals) == 0:
		return "nobody to serve"
	case now == nil || state.DemandMbps <= 0:
		return "no allocation yet"
	default:
		return fmt.Sprintf("%.0f of %.0f Mbit/s (%.0f %%), %.0f without drones",
			now.ServedMbps, state.DemandMbps, min(100, 100*now.ServedMbps/state.DemandMbps), now.NoDronesMbps)
	}
}

func terminals(state *view.State) string {
	// The allocation is numerical, so a rate a hair under the target has met it.
	const metShare = 0.95
	var met, stale int
	for _, t := range state.Terminals {
		if t.RateMbps >= metShare*t.TargetMbps {
			met++
		}
		if t.Stale {
			stale++
		}
	}
	text := "none heard"
	if len(state.Terminals) > 0 {
		text = fmt.Sprintf("%d of %d at their target rate", met, len(state.Terminals))
	}
	if stale > 0 {
		text += fmt.Sprintf(", %d stale", stale)
	}
	if !state.BrokerConnected {
		text += "; the MQTT broker is not connected"
	}
	return text
}

func flight(state *view.State) string {
	airborne := 0
	for _, d := range state.Drones {
		if d.Airborne {
			airborne++
		}
	}
	text := fmt.Sprintf("%d of %d airborne", airborne, len(state.Drones))
	if state.SeparationM != nil {
		text += fmt.Sprintf(", closest pair %.0f m apart (limit %.0f m)", *state.SeparationM, state.Safety.MinSeparationM)
	}
	return text
}

func alerts(alerts []fleet.Notice) string {
	if len(alerts) == 0 {
		return "No alerts.\n"
	}
	text := "Alerts\n"
	for _, alert := range worstFirst(alerts) {
		text += "  " + notice(alert) + "\n"
	}
	return text
}

func events(events []view.Event) string {
	if len(events) == 0 {
		return ""
	}
	text := "Events\n"
	for _, event := range events {
		text += "  " + Event(event) + "\n"
	}
	return text
}

func refusedMessages(outcomes []view.Outcome) string {
	var rows [][]string
	for _, o := range outcomes {
		if o.Count > 0 && o.Outcome != "accepted" && o.Outcome != "ignored" && o.Outcome != view.UnreadOutcome {
			rows = append(rows, []string{fmt.Sprint(o.Count), o.Outcome, truncate(o.Example, 160)})
		}
	}
	return titled("Refused MQTT messages", rows)
}

func notice(n fleet.Notice) string {
	text := n.Text
	if n.Drone != "" && !strings.HasPrefix(text, n.Drone+" ") && !strings.HasPrefix(text, n.Drone+":") {
		text = n.Drone + ": " + text
	}
	if n.Severity != fleet.Info {
		text = strings.ToUpper(string(n.Severity)) + " " + text
	}
	return Clean(text)
}

// table aligns the rows, and cleans every cell.
func table(indent string, rows [][]string) string {
	var out strings.Builder
	columns := tabwriter.NewWriter(&out, 0, 0, 2, ' ', 0)
	for _, row := range rows {
		for i := range row {
			row[i] = Clean(row[i])
		}
		fmt.Fprintln(columns, indent+strings.Join(row, "\t"))
	}
	_ = columns.Flush() // a strings.Builder cannot fail
	return out.String()
}

func clock(t time.Time) string { return t.Format(time.TimeOnly) }

// Count writes a number with its noun, such as "2 alerts".
func Count(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return fmt.Sprint(n, " ", noun)
}

func unvisitedText(state *view.State) string {
	if state.UnvisitedErrorDB == nil || state.UnvisitedModelErrorDB == nil {
		return "at new places the miss is not known yet, since the drones have been to too few"
	}
	return fmt.Sprintf("at new places, expect a miss of %.1f dB (%.1f dB without learning)", *state.UnvisitedErrorDB, *state.UnvisitedModelErrorDB)
}
