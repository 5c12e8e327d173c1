package report

import (
	"maps"
	"slices"

	"github.com/dbsd-project/dbsd/fleet"
	"github.com/dbsd-project/dbsd/internal/daemon/view"
	"github.com/dbsd-project/dbsd/internal/flightlog/record"
)

// event is a line of the page's table.
type event struct {
	view.Event
	AtS float64
}

func (e event) byOperator() bool { return e.Code == record.CodeAction || e.Code == record.CodeRefusal }

// weight orders events by how much they matter, from 0 to 3.
func (e event) weight() int {
	if e.byOperator() {
		return 3
	}
	return max(0, slices.Index([]fleet.Severity{fleet.Info, fleet.Warning, fleet.Critical}, e.Severity))
}

// maxEvents bounds the page's table.
const maxEvents = 400

// eventList keeps the events that matter most, and of those the earliest, in order of time.
type eventList struct {
	kept  []event
	total int
	// marks has the weightiest event of each slot, and actions the operator's first.
	marks, actions [slots]*event
}

func (l *eventList) add(e event, slot int) {
	mark := &l.marks[slot]
	if e.byOperator() {
		mark = &l.actions[slot]
	}
	if *mark == nil || e.weight() > (*mark).weight() || e.Code == record.CodeRefusal {
		*mark = &e
	}
	l.total++
	l.kept = append(l.kept, e)
	if len(l.kept) > maxEvents {
		least := 0
		for i, e := range l.kept {
			if e.weight() <= l.kept[least].weight() {
				least = i
			}
		}
		l.kept = slices.Delete(l.kept, least, least+1)
	}
}

func kindOf(n fleet.Notice) fleet.Notice {
	n.Text = ""
	return n
}

func (s *summary) countEvent(n fleet.Notice) {
	if n.Severity != fleet.Info {
		s.eventTimes[kindOf(n)]++
	}
}

// timesBySeverity counts all that the page lists. An alert is also an event when it begins, and counts once.
func (s *summary) timesBySeverity() map[fleet.Severity]int {
	byKind := maps.Clone(s.eventTimes)
	for _, a := range s.alerts {
		byKind[kindOf(a.Notice)] = max(byKind[kindOf(a.Notice)], a.Times)
	}
	times := map[fleet.Severity]int{}
	for kind, n := range byKind {
		times[kind.Severity] += n
	}
	return times
}
