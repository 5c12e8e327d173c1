package console

import (
	"encoding/json"
	"slices"

	"github.com/dbsd-project/dbsd/internal/daemon/view"
)

// document is what the state route and the stream send.
type document struct {
	view.State
	Playback Playback `json:"playback,omitzero"`
}

// marshalDocument writes no list as null, and leaves the shared state untouched.
func marshalDocument(state *view.State, playback Playback) ([]byte, error) {
	d := document{*state, playback}
	d.Drones = orEmpty(slices.Clone(d.Drones))
	for i := range d.Drones {
		d.Drones[i].Preflight = orEmpty(d.Drones[i].Preflight)
	}
	d.Terminals = orEmpty(d.Terminals)
	d.Radios = orEmpty(d.Radios)
	d.Aircraft = orEmpty(d.Aircraft)
	d.AircraftReceivers = orEmpty(d.AircraftReceivers)
	d.Alerts = orEmpty(d.Alerts)
	d.Events = orEmpty(d.Events)
	d.MoveHistory = orEmpty(d.MoveHistory)
	d.Messages = orEmpty(d.Messages)
	d.Changes.Zones = orEmpty(d.Changes.Zones)
	d.Changes.ReloadedZones = orEmpty(d.Changes.ReloadedZones)
	d.Changes.Pins = orEmpty(d.Changes.Pins)
	d.Changes.Terminals = orEmpty(d.Changes.Terminals)
	d.Plan = planWithoutNulls(d.Plan)
	d.Allocation = planWithoutNulls(d.Allocation)
	return json.Marshal(d)
}

func planWithoutNulls(shared *view.Plan) *view.Plan {
	if shared == nil {
		return nil
	}
	plan := *shared
	plan.Drones = orEmpty(plan.Drones)
	plan.Terminals = orEmpty(slices.Clone(plan.Terminals))
	none := map[string]float64{}
	for i := range plan.Terminals {
		if plan.Terminals[i].Airtime == nil {
			plan.Terminals[i].Airtime = none
		}
	}
	return &plan
}

func orEmpty[T any](items []T) []T {
	if items == nil {
		return []T{}
	}
	return items
}
