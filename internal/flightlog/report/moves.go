package report

import (
	"strings"

	"github.com/dbsd-project/dbsd/internal/flightlog/record"
)

// maxMoves bounds the page's table.
const maxMoves = 100

// move is a plan that gave the fleet new goals.
type move struct {
	AtS float64
	Why string
}

func (s *summary) addMove(line record.Plan) {
	s.plansMoved++
	if len(s.moves) < maxMoves {
		s.moves = append(s.moves, move{line.AtS, strings.TrimPrefix(line.Decision.Text, "Moving: ")})
	}
}
