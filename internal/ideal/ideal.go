// Package ideal tells when rates rest on the paper's ideal radios, and need more than real modems give.
package ideal

import (
	"context"
	"fmt"
	"slices"

	"github.com/dbsd-project/dbsd/planner"
)

// tolerance is the share of a plan's rate that real modems must reach.
const tolerance = 0.95

// The modems that stand in where none is named. The drones get the faster one, so that a warning errs on the mild side.
const (
	stationModem = "lte"
	droneModem   = "wifi6"
)

// applies reports whether any radio of a scenario lacks a modem.
func applies(s planner.Scenario) bool {
	return s.Station.Modem == nil || slices.ContainsFunc(s.Drones, func(d planner.Drone) bool { return d.Modem == nil })
}

// PlanWarning allocates again at a plan's placement, with real modems where the scenario names none, and words the
// result if that serves clearly less. It is empty otherwise. Drones beyond the scenario's are copies of its last.
func PlanWarning(ctx context.Context, s planner.Scenario, plan planner.Plan) string {
	if !applies(s) || plan.ServedMbps == 0 {
		return ""
	}
	s = withModems(s, plan)
	again, err := planner.Allocate(ctx, s)
	if err != nil {
		return "" // the plan was not made for this scenario
	}
	realMbps := again.ServedMbps
	if again.Stopped == planner.StoppedDeadline {
		realMbps = topBitsPerHz(s.Station.Modem) * s.Station.BandwidthMHz
	}
	if realMbps >= tolerance*plan.ServedMbps {
		return ""
	}
	return fmt.Sprintf("the plan's %.1f Mbit/s are the paper's ideal, and need more than a real modem gives: "+
		"real ones would serve at most %.1f Mbit/s there; name a modem for the station and the drones", plan.ServedMbps, realMbps)
}

func withModems(s planner.Scenario, plan planner.Plan) planner.Scenario {
	if s.Station.Modem == nil {
		s.Station.Modem = planner.ModemNamed(stationModem)
	}
	listed := s.Drones
	s.Drones = nil
	for j, placed := range plan.Drones {
		d := listed[min(j, len(listed)-1)]
		d.ID = placed.ID
		d.Position = placed.Position
		if d.Modem == nil {
			d.Modem = planner.ModemNamed(droneModem)
		}
		s.Drones = append(s.Drones, d)
	}
	s.MarginDB = 0
	return s
}

// ConfigWarning words what a station's plans will assume, if any of its radios lacks a modem. It is empty otherwise.
func ConfigWarning(s planner.Scenario) string {
	if !applies(s) {
		return ""
	}
	key := "radio.station.modem"
	modem := stationModem
	sender := s.Station.Radio
	if s.Station.Modem != nil {
		j := slices.IndexFunc(s.Drones, func(d planner.Drone) bool { return d.Modem == nil })
		key = "radio.drone.modem"
		modem = droneModem
		sender = s.Drones[j].Radio
	}
	return fmt.Sprintf("%s is not set, so rates are the paper's ideal, and plans may need more than a real modem gives: "+
		"%s carries at most %.0f Mbit/s in %g MHz; `dbsd init -` shows the keys",
		key, modem, topBitsPerHz(planner.ModemNamed(modem))*sender.BandwidthMHz, sender.BandwidthMHz)
}

func topBitsPerHz(m *planner.Modem) float64 { return m.Curve[len(m.Curve)-1].BitsPerHz }
