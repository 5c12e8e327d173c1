package replay

import (
	"fmt"
	"slices"
	"sort"

	"github.com/dbsd-project/dbsd/fleet"
	"github.com/dbsd-project/dbsd/internal/daemon/view"
	"github.com/dbsd-project/dbsd/internal/flightlog/record"
)

const shownEvents = 50

// stateAt joins a recorded state with what the other files hold of that moment.
func (p *Player) stateAt(atS float64, line record.State) *view.State {
	state := line.State
	state.Mode = view.Replay
	state.Crowd = nil
	if snapshot, found := p.flight.Terminals.At(line.AtS); found {
		state.Terminals = snapshot.Terminals
		if state.Allocation != nil {
			state.Allocation.Terminals = snapshot.Grants
		}
	}
	for entry := range p.flight.Journal.Back(atS) {
		if event, ok := entry.AsEvent(); ok {
			state.Events = append(state.Events, event)
			if len(state.Events) == shownEvents {
				break
			}
		}
	}
	slices.Reverse(state.Events)
	state.MoveHistory = p.movesUntil(atS)
	alert := func(code, text string) {
		state.Alerts = slices.Insert(state.Alerts, 0, fleet.Notice{Code: code, Severity: fleet.Warning, Text: text})
	}
	if atS-line.AtS > record.BreakS {
		alert(record.CodeGap, fmt.Sprintf("Nothing was recorded here. The picture is from %s.", record.Clock(line.AtS)))
	}
	if atS == p.endS && !p.closed {
		alert("record_cut_off", "The record breaks off here. The flight may have gone on.")
	}
	return &state
}

// readMoves goes through the plans once, since the last move may lie hours of plans back.
func readMoves(flight *record.Flight) (moves []record.Plan) {
	for line := range flight.Plans.All() {
		if line.Decision.Moved {
			moves = append(moves, record.Plan{Stamp: line.Stamp, Decision: line.Decision})
		}
	}
	return moves
}

func (p *Player) movesUntil(atS float64) (history []view.Decision) {
	end := sort.Search(len(p.moves), func(i int) bool { return p.moves[i].AtS > atS })
	for _, move := range p.moves[max(0, end-view.ShownMoves):end] {
		history = append(history, move.Decision)
	}
	return history
}
