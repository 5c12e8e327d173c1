package report

import (
	"slices"

	"gonum.org/v1/gonum/floats/scalar"

	"github.com/dbsd-project/dbsd/fleet"
	"github.com/dbsd-project/dbsd/internal/flightlog/record"
)

// timeline shows who did what when: a lane for each drone, the operator and the events.
type timeline struct {
	Lanes []lane
	Ticks []piece
	// States are those that occur, for the key.
	States []fleet.State
}

type lane struct {
	Name        string
	Bars, Marks []piece
}

// piece lies on a lane, in percent of its width.
type piece struct {
	Left, Width float64
	Class, Text string
}

func percent(slot int) float64 { return scalar.Round(100*float64(slot)/slots, 2) }

func (s *summary) timeline() (t timeline) {
	endS := max(s.endS, 1)
	for _, tick := range clockTicks(0, endS) {
		t.Ticks = append(t.Ticks, piece{Left: scalar.Round(100*tick.Value/endS, 2), Text: tick.Label})
	}
	for _, d := range s.drones {
		l := lane{Name: s.shortName(d.id)}
		for from, to := 0, 1; from < slots; to++ {
			state := d.timeline[from]
			if to < slots && d.timeline[to] == state {
				continue
			}
			if state != "" {
				l.Bars = append(l.Bars, piece{percent(from), percent(to - from), string(state), string(state)})
			}
			from = to
		}
		t.Lanes = append(t.Lanes, l)
	}
	for _, state := range []fleet.State{
		fleet.Unseen, fleet.Grounded, fleet.Launching, fleet.Flying, fleet.Holding, fleet.Returning, fleet.Landing, fleet.Released, fleet.Silent,
	} {
		if slices.ContainsFunc(s.drones, func(d *drone) bool { return slices.Contains(d.timeline[:], state) }) {
			t.States = append(t.States, state)
		}
	}
	t.Lanes = append(t.Lanes, marked("Operator", s.events.actions[:]), marked("Events", s.events.marks[:]))
	return t
}

func marked(name string, events []*event) lane {
	l := lane{Name: name}
	for slot, e := range events {
		if e != nil {
			l.Marks = append(l.Marks, piece{Left: percent(slot), Class: e.Class(), Text: record.Clock(e.AtS) + " " + e.Text})
		}
	}
	return l
}

// Class is how the page marks an event.
func (e event) Class() string {
	if e.Code == record.CodeAction {
		return "action"
	}
	return string(e.Severity)
}
