package console

import (
	"slices"
	"time"

	"github.com/dbsd-project/dbsd/internal/daemon/view"
)

const (
	samplePeriod = time.Second
	maxSamples   = 600
)

// sample is one point of the rate chart.
type sample struct {
	Time         time.Time `json:"time"`
	ServedMbps   float64   `json:"served_mbps"`
	DemandMbps   float64   `json:"demand_mbps"`
	NoDronesMbps float64   `json:"no_drones_mbps"`
	MeasuredMbps *float64  `json:"measured_mbps,omitempty"`
}

// history holds the latest samples, oldest first.
type history []sample

// with adds the state's sample if one is due. When time has gone back, what now lies ahead is dropped.
func (h history) with(state *view.State) history {
	now := state.Time.Round(0)
	for len(h) > 0 && h[len(h)-1].Time.After(now) {
		h = h[:len(h)-1]
	}
	if state.Allocation == nil || len(h) > 0 && now.Sub(h[len(h)-1].Time) < samplePeriod {
		return h
	}
	h = append(h, sampleOf(state))
	return h[max(0, len(h)-maxSamples):]
}

func sampleOf(state *view.State) sample {
	return sample{state.Time.Round(0), state.Allocation.ServedMbps, state.DemandMbps, state.Allocation.NoDronesMbps, state.MeasuredMbps}
}

// recall is the history of a replay. Of a clock that stepped back, only what came after the step is kept.
func recall(player Recalling) (h history) {
	player.Recall(maxSamples*samplePeriod, func(state *view.State) {
		if state.Allocation != nil && (len(h) == 0 || state.Time.Before(h[len(h)-1].Time)) {
			h = append(h, sampleOf(state))
		}
	})
	slices.Reverse(h)
	return h
}
