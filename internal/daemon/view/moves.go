package view

import "slices"

// ShownMoves is the most decisions that a state's MoveHistory holds.
const ShownMoves = 20

// WithDecision returns the history after a decision. It leaves the old one as it is, since states share it.
func WithDecision(history []Decision, d Decision) []Decision {
	if !d.Moved {
		return history
	}
	return append(slices.Clip(history[max(0, len(history)-ShownMoves+1):]), d)
}
