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
	HillySeeds int `json:"hilly_seeds"`
	// WayClearHours were flown with the way home shown as clear, and ReturnHours on a failsafe's return along such a way.
	WayClearHours float64 `json:"way_clear_hours"`
	ReturnHours   float64 `json:"return_hours"`
	// ExcusedHours is the flight time that was not judged, by reason.
	ExcusedHours map[string]float64 `json:"excused_hours"`
	// Changes counts what the operator changed in a calm, by name.
	Changes map[string]int `json:"changes"`
	// The longest that a drone took to leave a new zone, to have a way home past it, and to get low after a descend.
	LongestInZoneS     float64 `json:"longest_in_zone_s"`
	LongestBehindZoneS float64 `json:"longest_behind_zone_s"`
	LongestDescentS    float64 `json:"longest_descent_s"`
	// Faults counts what was injected, by name.
	Faults       map[string]int `json:"faults"`
	Moves        int            `json:"moves"`
	GoalsReached int            `json:"goals_reached"`
	Landings     int            `json:"landings"`
	// GoalsOverHills are those of GoalsReached whose way home needed more height than the return's own.
	GoalsOverHills int `json:"goals_over_hills"`
	// ExcusedCrashes are flights into the ground for which the fleet does not answer, such as a pilot's.
	ExcusedCrashes int `json:"excused_crashes"`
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
	// GroundMarginM is the least height above the true ground and obstacles, away from take-off and landing.
	GroundMarginM  *float64 `json:"ground_margin_m"`
	StepMarginM    *float64 `json:"step_margin_m"`
	SpeedMarginMPS *float64 `json:"speed_margin_mps"`
	BatteryPercent *float64 `json:"lowest_battery_percent"`
}

func lower(least **float64, value float64) {
	if *least == nil {
		*least = new(value)
	} else if value < **least {
		**least = value
	}
}

func raise(most *float64, value float64) { *most = max(*most, value) }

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
	f.HillySeeds += g.HillySeeds
	f.GoalsOverHills += g.GoalsOverHills
	f.ExcusedCrashes += g.ExcusedCrashes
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
	for name, n := range g.Changes {
		count(&f.Changes, name, n)
	}
	raise(&f.LongestInZoneS, g.LongestInZoneS)
	raise(&f.LongestBehindZoneS, g.LongestBehindZoneS)
	raise(&f.LongestDescentS, g.LongestDescentS)
	for least, value := range map[**float64]*float64{
		&f.SeparationMarginM: g.SeparationMarginM, &f.EdgeMarginM: g.EdgeMarginM, &f.StepMarginM: g.StepMarginM,
		&f.ReturnMarginM: g.ReturnMarginM, &f.SpeedMarginMPS: g.SpeedMarginMPS, &f.BatteryPercent: g.BatteryPercent,
		&f.GroundMarginM: g.GroundMarginM,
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
	fmt.Fprintf(t, "seeds\t%d, from %d; %d with roomy pads, %d with hills\n", r.Seeds, r.FirstSeed, r.RoomySeeds, r.HillySeeds)
	fmt.Fprintf(t, "flight hours\t%.1f\n", r.FlightHours)
	fmt.Fprintf(t, "  with a clear way home\t%.1f\n  judged on a failsafe's return\t%.2f\n", r.WayClearHours, r.ReturnHours)
	for _, reason := range slices.Sorted(maps.Keys(r.ExcusedHours)) {
		fmt.Fprintf(t, "  excused: %s\t%.2f\n", reason, r.ExcusedHours[reason])
	}
	fmt.Fprintf(t, "moves sent\t%d\ngoals reached\t%d, %d over a hill\nlandings\t%d\n", r.Moves, r.GoalsReached, r.GoalsOverHills, r.Landings)
	fmt.Fprintf(t, "blind commands\t%d\nunprompted resumes\t%d\n", r.BlindCommands, r.UnpromptedResumes)
	fmt.Fprintf(t, "corridors left with no fault\t%d\n", r.Overswings)
	fmt.Fprintf(t, "excused near misses\t%d, %d with one of ours, %d with roomy pads\n", r.NearMisses, r.NearMissesOfOurs, r.NearMissesWithRoom)
	fmt.Fprintf(t, "excused crashes\t%d\n", r.ExcusedCrashes)
	for _, row := range []struct {
		name, unit string
		value      *float64
	}{
		{"least margin to separation", "m", r.SeparationMarginM}, {"least margin to an edge", "m", r.EdgeMarginM},
		{"least margin on a return", "m", r.ReturnMarginM}, {"least height over the hills", "m", r.GroundMarginM},
		{"least margin to step", "m", r.StepMarginM}, {"least margin to speed", "m/s", r.SpeedMarginMPS},
		{"lowest battery", "%", r.BatteryPercent},
	} {
		if row.value != nil {
			fmt.Fprintf(t, "%s\t%.2f %s\n", row.name, *row.value, row.unit)
		}
	}
	if len(r.Changes) > 0 {
		fmt.Fprintf(t, "longest in a new zone; behind one\t%.0f s; %.0f s\n", r.LongestInZoneS, r.LongestBehindZoneS)
		fmt.Fprintf(t, "longest descent\t%.0f s\n", r.LongestDescentS)
	}
	writeCounts(t, "changes in flight", r.Changes)
	writeCounts(t, "faults", r.Faults)
	fmt.Fprintf(t, "failures\t%d\n", len(r.Failures))
	return t.Flush()
}

func writeCounts(w io.Writer, heading string, counts map[string]int) {
	var entries []string
	for _, name := range slices.Sorted(maps.Keys(counts)) {
		entries = append(entries, fmt.Sprintf("%s %d", name, counts[name]))
	}
	for line := range slices.Chunk(entries, 3) {
		fmt.Fprintf(w, "%s\t%s\n", heading, strings.Join(line, ", "))
		heading = ""
	}
}
