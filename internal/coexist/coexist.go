// Package coexist decides how much of its band a drone takes from the Wi-Fi around it, and says what that
// leaves each side. The paper's own figures come from [planner.Coexist].
package coexist

import (
	"errors"
	"math"
	"sync"

	"github.com/dbsd-project/dbsd/planner"
)

// Fair is the name that a config gives the fair rule.
const Fair = "fair"

// mostAPs limits the work for a count that no band could carry anyway.
const mostAPs = 1000

// Rule picks a drone's contention window.
type Rule struct {
	// Fair leaves the neighbours as much as one more access point would. Otherwise the rule is the
	// paper's: the smallest window that keeps their collisions at or under MaxCollision.
	Fair         bool
	MaxCollision float64
}

// Apply returns the window and the paper's figures for it. A band that is too full silences the drone, and is no error.
func (r Rule) Apply(aps int) (planner.Coexistence, error) {
	if r.Fair && aps >= 0 {
		return planner.CoexistAt(aps, fairWindow(aps)), nil
	}
	c, err := planner.Coexist(aps, r.MaxCollision)
	if errors.Is(err, planner.ErrBandFull) {
		return c, nil
	}
	return c, err
}

// fairWindow is the mean window of one more access point, by Bianchi's model, and one slot to spare.
func fairWindow(aps int) int {
	if aps == 0 {
		return 1
	}
	collision := planner.CoexistAt(min(aps, mostAPs)+1, 0).Collision
	stages := 0.0
	for range backoffStages {
		stages = 1 + 2*collision*stages
	}
	return 1 + int(math.Ceil(minWindow*(1+collision*stages)))
}

// Airtime is what the planner may count on for a radio: with a modem the true share of time, and without one
// the paper's airtime.
func Airtime(radio planner.Radio, aps int, c planner.Coexistence) float64 {
	if radio.Modem == nil {
		return c.Airtime
	}
	return Share(aps, c.Window).TimeShare
}

// Outcome is how the time on a band is divided between a drone and busy neighbours. The paper's airtime is a
// chance for each slot, which is far less than a share of time, since idle slots are short.
type Outcome struct {
	// TimeShare is the share of time taken by the drone's frames that arrive. It is 1 on a free band.
	TimeShare float64 `json:"time_share"`
	// NeighboursMbps is what the access points deliver together, and NeighboursAloneMbps the same without the drone.
	NeighboursMbps      float64 `json:"neighbours_mbps"`
	NeighboursAloneMbps float64 `json:"neighbours_alone_mbps"`
}

// outcomes keeps results by count and window, since each takes milliseconds and the daemon asks several times
// a second. A rule gives one window for each count, so it stays small.
var outcomes sync.Map

// Share returns the outcome of a drone's fixed window among access points that always have something to send.
// A window of 0 stands for a silent drone.
func Share(aps, window int) Outcome {
	if aps == 0 {
		return Outcome{TimeShare: min(1, float64(window))}
	}
	aps = min(aps, mostAPs)
	key := [2]int{aps, window}
	if known, ok := outcomes.Load(key); ok {
		return known.(Outcome)
	}
	var o Outcome
	o.TimeShare, o.NeighboursMbps = contend(aps, window)
	_, o.NeighboursAloneMbps = contend(aps, 0)
	outcomes.Store(key, o)
	return o
}
