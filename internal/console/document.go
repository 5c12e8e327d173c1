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
	d.Drones = list(slices.Clone(d.Drones))
	for i := range d.Drones {
		d.Drones[i].Preflight = list(d.Drones[i].Preflight)
	}
	d.Terminals, d.Alerts, d.Events, d.Messages = list(d.Terminals), list(d.Alerts), list(d.Events), list(d.Messages)
	d.Plan, d.Allocation = filledPlan(d.Plan), filledPlan(d.Allocation)
	return json.Marshal(d)
}

func filledPlan(shared *view.Plan) *view.Plan {
	if shared == nil {
		return nil
	}
	plan := *shared
	plan.Drones, plan.Terminals = list(plan.Drones), list(slices.Clone(plan.Terminals))
	none := map[string]float64{}
	for i := range plan.Terminals {
		if plan.Terminals[i].Airtime == nil {
			plan.Terminals[i].Airtime = none
		}
	}
	return &plan
}

func list[T any](items []T) []T {
	if items == nil {
		return []T{}
	}
	return items
}
