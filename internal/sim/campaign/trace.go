package campaign

import (
	"fmt"
	"io"
	"slices"
	"strings"
	"time"

	"github.com/dbsd-project/dbsd/geo"
)

// Rule names what the judge demands.
type Rule string

// The rules. docs/simulator.md defines each.
const (
	Separation Rule = "separation"
	Berth      Rule = "berth"
	WayHome    Rule = "way home"
	Airspace   Rule = "airspace"
	Ground     Rule = "ground"
	Zone       Rule = "zone"
	Pin        Rule = "pin"
	Descent    Rule = "descent"
	Step       Rule = "step"
	Speed      Rule = "speed"
	Authority  Rule = "authority"
	Consent    Rule = "consent"
	Deadlock   Rule = "deadlock"
	Battery    Rule = "battery"
	Crash      Rule = "crash"
)

// Failure is a broken rule, with what led up to it.
type Failure struct {
	Seed     uint64   `json:"seed"`
	Rule     Rule     `json:"rule"`
	TimeS    float64  `json:"time_s"`
	Text     string   `json:"text"`
	Scenario string   `json:"scenario"`
	Trace    []string `json:"trace"`
}

// Headline is the failure in one line.
func (f Failure) Headline() string {
	return fmt.Sprintf("seed %d broke the %s rule at %.1f s: %s", f.Seed, f.Rule, f.TimeS, f.Text)
}

func (f Failure) String() string {
	return fmt.Sprintf("%s\n  %s\n  %s\n  To fly it again: dbsd campaign --seed %d --trace\n",
		f.Headline(), f.Scenario, strings.Join(f.Trace, "\n  "), f.Seed)
}

// trace is a flight's log.
type trace struct {
	lines []traceLine
	live  io.Writer // or nil
}

type traceLine struct {
	at time.Duration
	// drone is empty for what concerns them all.
	drone, text string
}

func (l traceLine) String() string {
	return fmt.Sprintf("%7.1f %-4s %s", l.at.Seconds(), l.drone, l.text)
}

func (t *trace) add(l traceLine) {
	const maxLines = 40000
	if len(t.lines) >= maxLines {
		t.lines = slices.Delete(t.lines, 0, maxLines/2)
	}
	t.lines = append(t.lines, l)
	if t.live != nil {
		fmt.Fprintln(t.live, l)
	}
}

// about returns the last lines that concern these drones.
func (t *trace) about(drones []string) []string {
	const shown = 40
	var lines []string
	for _, l := range slices.Backward(t.lines) {
		if len(lines) < shown && (l.drone == "" || slices.Contains(drones, l.drone)) {
			lines = append(lines, l.String())
		}
	}
	slices.Reverse(lines)
	return lines
}

func place(p geo.Point) string { return fmt.Sprintf("[%.1f %.1f %.1f]", p.EastM, p.NorthM, p.UpM) }
