package view

import "testing"

func TestTheHistoryKeepsTheLatestMovesAndNeverChangesAnOldState(t *testing.T) {
	var histories [][]Decision
	var history []Decision
	for i := range 100 {
		history = WithDecision(history, Decision{Moved: i%2 == 0, FlightM: float64(i)})
		histories = append(histories, history)
	}
	for i, h := range histories {
		if len(h) != min(i/2+1, ShownMoves) || h[len(h)-1].FlightM != float64(i-i%2) {
			t.Fatalf("after decision %d: %v", i, h)
		}
	}
}
