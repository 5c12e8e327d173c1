package campaign

import (
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"
	"text/tabwriter"
)

// Figures count what was flown and how near the limits it came. Hours are vehicle-hours in the air.
type Figures struct {
	Seeds       int     `json:"seeds"`
	FlightHours float64 `json:"flight_hours"`
	// RoomySeeds have pads far enough apart for every way home to be kept clear.
	RoomySeeds int `json:"roomy_seeds"`
	// WayClearHours were flown with the way home shown as clear, and ReturnHours on a failsafe's return along such a way.
	WayClearHours float64 `json:"way_clear_hours"`
	ReturnHours   float64 `json:"return_hours"`
	// ExcusedHours is the flight time that was not judged, by reason.
	ExcusedHours map[string]float64 `json:"excused_hours"`
	// Faults counts what was injected, by name.
	Faults       map[string]int `json:"faults"`
	Moves        int            `json:"moves"`
	GoalsReached int            `json:"goals_reached"`
	Landings     int            `json:"landings"`
	// BlindCommands were sent to a vehicle that someone else had, before any frame could say so.
	BlindCommands int `json:"blind_commands"`
	// UnpromptedResumes were needed by vehicles that had already flown on after the last fault.
	UnpromptedResumes int `json:"unprompted_resumes"`
	// Overswings are the times that a vehicle left its corridor in a flight with no faults.
	Overswings int `json:"overswings"`
	// NearMisses are excused passes within 3 m. In NearMissesOfOurs nobody else had one of the two, and
	// NearMissesWithRoom are those of seeds with roomy pads.
	NearMisses         int `json:"near_misses"`
	NearMissesOfOurs   int `json:"near_misses_of_ours"`
	NearMissesWithRoom int `json:"near_misses_with_room"`

	// The nearest approach to each limit. Nil means that it never applied.
	SeparationMarginM *float64 `json:"separation_margin_m"`
	ReturnMarginM     *float64 `json:"return_margin_m"`
	EdgeMarginM       *float64 `json:"edge_margin_m"`
	StepMarginM       *float64 `json:"step_margin_m"`
	SpeedMarginMPS    *float64 `json:"speed_margin_mps"`
	BatteryPercent    *float64 `json:"lowest_battery_percent"`
}

func lower(least **float64, value float64) {
	if *least == nil {
		*least = new(value)
	} else if value < **least {
		**least = value
	}
}

func count[N int | float64](tally *map[string]N, name string, n N) {
	if *tally == nil {
		*tally = map[string]N{}
	}
	(*tally)[name] += n
}

func (f *Figures) add(g Figures) {
	f.Seeds += g.Seeds
	f.FlightHours += g.FlightHours
	f.RoomySeeds += g.RoomySeeds
	f.WayClearHours += g.WayClearHours
	f.ReturnHours += g.ReturnHours
	f.Moves += g.Moves
	f.GoalsReached += g.GoalsReached
	f.Landings += g.Landings
	f.BlindCommands += g.BlindCommands
	f.UnpromptedResumes += g.UnpromptedResumes
	f.Overswings += g.Overswings
	f.NearMisses += g.NearMisses
	f.NearMissesOfOurs += g.NearMissesOfOurs
	f.NearMissesWithRoom += g.NearMissesWithRoom
	for reason, hours := range g.ExcusedHours {
		count(&f.ExcusedHours, reason, hours)
	}
	for name, n := range g.Faults {
		count(&f.Faults, name, n)
	}
	for least, value := range map[**float64]*float64{
		&f.SeparationMarginM: g.SeparationMarginM, &f.EdgeMarginM: g.EdgeMarginM, &f.StepMarginM: g.StepMarginM,
		&f.ReturnMarginM: g.ReturnMarginM, &f.SpeedMarginMPS: g.SpeedMarginMPS, &f.BatteryPercent: g.BatteryPercent,
	} {
		if value != nil {
			lower(least, *value)
		}
	}
}

// Report returns a single seed's outcome as a campaign of one.
func (o Outcome) Report() Report {
	r := Report{Version: 1, FirstSeed: o.Seed, Figures: o.Figures, Failures: []Failure{}}
	if o.Failure != nil {
		r.Failures = append(r.Failures, *o.Failure)
	}
	return r
}

// WriteText writes the report for people.
func (r Report) WriteText(w io.Writer) error {
	for _, failure := range r.Failures {
		fmt.Fprintln(w, failure)
	}
	t := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	fmt.Fprintf(t, "seeds\t%d, from %d; %d with roomy pads\n", r.Seeds, r.FirstSeed, r.RoomySeeds)
	fmt.Fprintf(t, "flight hours\t%.1f\n", r.FlightHours)
	fmt.Fprintf(t, "  with a clear way home\t%.1f\n  judged on a failsafe's return\t%.2f\n", r.WayClearHours, r.ReturnHours)
	for _, reason := range slices.Sorted(maps.Keys(r.ExcusedHours)) {
		fmt.Fprintf(t, "  excused: %s\t%.2f\n", reason, r.ExcusedHours[reason])
	}
	fmt.Fprintf(t, "moves sent\t%d\ngoals reached\t%d\nlandings\t%d\n", r.Moves, r.GoalsReached, r.Landings)
	fmt.Fprintf(t, "blind commands\t%d\nunprompted resumes\t%d\n", r.BlindCommands, r.UnpromptedResumes)
	fmt.Fprintf(t, "corridors left with no fault\t%d\n", r.Overswings)
	fmt.Fprintf(t, "excused near misses\t%d, %d with one of ours, %d with roomy pads\n", r.NearMisses, r.NearMissesOfOurs, r.NearMissesWithRoom)
	for _, row := range []struct {
		name, unit string
		value      *float64
	}{
		{"least margin to separation", "m", r.SeparationMarginM}, {"least margin to an edge", "m", r.EdgeMarginM},
		{"least margin on a return", "m", r.ReturnMarginM},
		{"least margin to step", "m", r.StepMarginM}, {"least margin to speed", "m/s", r.SpeedMarginMPS},
		{"lowest battery", "%", r.BatteryPercent},
	} {
		if row.value != nil {
			fmt.Fprintf(t, "%s\t%.2f %s\n", row.name, *row.value, row.unit)
		}
	}
	var faults []string
	for _, name := range slices.Sorted(maps.Keys(r.Faults)) {
		faults = append(faults, fmt.Sprintf("%s %d", name, r.Faults[name]))
	}
	heading := "faults"
	for line := range slices.Chunk(faults, 3) {
		fmt.Fprintf(t, "%s\t%s\n", heading, strings.Join(line, ", "))
		heading = ""
	}
	fmt.Fprintf(t, "failures\t%d\n", len(r.Failures))
	return t.Flush()
}
