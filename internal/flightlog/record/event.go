package record

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/dbsd-project/dbsd/fleet"
	"github.com/dbsd-project/dbsd/internal/daemon/view"
)

// The codes that Entry.AsEvent gives to what is not an event.
const (
	CodeAction  = "operator_action"
	CodeRefusal = "operator_refused"
	CodeGap     = "record_gap"
)

// AsEvent puts an entry into words. The record's end, and a kind from a later release, have none.
func (e Entry) AsEvent() (view.Event, bool) {
	n := fleet.Notice{Severity: fleet.Warning}
	switch {
	case e.Event != nil:
		// The station announces each action as well, which would show it twice.
		return *e.Event, e.Event.Code != "command" && e.Event.Code != "command_refused"
	case e.Action != nil:
		n.Code = CodeRefusal
		n.Drone = e.Action.Drone
		n.Text = "Operator: " + cmp.Or(e.Action.Text, e.Action.Verb+" "+cmp.Or(e.Action.Drone, "all"))
		if e.Action.Refusal == "" {
			n.Code = CodeAction
			n.Severity = fleet.Info
		} else {
			n.Text += ". Refused: " + strings.ReplaceAll(e.Action.Refusal, "\n", "; ")
		}
	case e.Gap != nil && e.Gap.Over:
		n.Code = CodeGap
		n.Text = fmt.Sprintf("The record is incomplete from %s to %s: %s", Clock(e.Gap.FromS), Clock(e.Gap.ToS), e.Gap.Cause)
		for i, name := range slices.Sorted(maps.Keys(e.Gap.Lost)) {
			n.Text += []string{". Entries lost: ", ", "}[min(i, 1)] + fmt.Sprintf("%d of %s", e.Gap.Lost[name], name)
		}
	case e.Gap != nil:
		n.Code = CodeGap
		n.Text = fmt.Sprintf("The record is incomplete from %s: %s", Clock(e.Gap.FromS), e.Gap.Cause)
	default:
		return view.Event{}, false
	}
	return view.Event{Time: e.Time, Notice: n}, true
}

// Clock writes the time since the start as m:ss, or h:mm:ss.
func Clock(atS float64) string {
	s := int(atS)
	if s < 3600 {
		return fmt.Sprintf("%d:%02d", s/60, s%60)
	}
	return fmt.Sprintf("%d:%02d:%02d", s/3600, s/60%60, s%60)
}
