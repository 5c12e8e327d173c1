package replan

import (
	"math"
	"slices"
	"time"

	"github.com/dbsd-project/dbsd/geo"
	"github.com/dbsd-project/dbsd/internal/coexist"
	"github.com/dbsd-project/dbsd/internal/daemon/view"
	"github.com/dbsd-project/dbsd/planner"
	"github.com/dbsd-project/dbsd/telemetry"
)

const (
	// steadyS is about how long people and cars keep their course, and steadyM for how far.
	steadyS = 30.0
	steadyM = 150.0
)

// relay is a drone that takes part in a scenario.
type relay struct {
	Drone
	radio planner.Drone
	// aps and window are set when the airtime comes from a count of access points.
	aps, window *int
}

// relays returns the listed drones that pass a test, in the order of the settings.
func (r *Replanner) relays(s Snapshot, takesPart func(Drone) bool) []relay {
	var relays []relay
	for _, radio := range r.settings.Scenario.Drones {
		i := slices.IndexFunc(s.Drones, func(d Drone) bool { return d.ID == radio.ID })
		if i < 0 || !takesPart(s.Drones[i]) {
			continue
		}
		radio.Position = s.Drones[i].Position
		next := relay{Drone: s.Drones[i], radio: radio}
		if wifi, shares := r.settings.WiFi[radio.ID]; shares {
			if live, heard := s.WiFiAPs[radio.ID]; heard {
				wifi.APs = &live
			}
			next.coexist(wifi)
		}
		relays = append(relays, next)
	}
	return relays
}

func (r *relay) coexist(wifi WiFi) {
	if wifi.APs == nil {
		return
	}
	// A full band silences the drone. A count that makes no sense changes nothing.
	c, err := coexist.Rule{Fair: wifi.Fair, MaxCollision: wifi.MaxCollision}.Apply(*wifi.APs)
	if err != nil {
		return
	}
	r.radio.Airtime = coexist.Airtime(r.radio.Radio, *wifi.APs, c)
	r.aps = wifi.APs
	r.window = &c.Window
}

// scenario returns the problem with the drones where they are, and the terminals where they will be in aheadS.
func (r *Replanner) scenario(s Snapshot, relays []relay, aheadS float64) planner.Scenario {
	scenario := r.settings.Scenario
	scenario.Drones = make([]planner.Drone, len(relays))
	for j, relay := range relays {
		scenario.Drones[j] = relay.radio
	}
	scenario.Terminals = make([]planner.Terminal, len(s.Terminals))
	for k, t := range s.Terminals {
		scenario.Terminals[k] = planner.Terminal{
			ID: t.ID, Position: alongGround(scenario.RadioTerrain(), t.Position, foresee(t, aheadS)), TargetMbps: t.TargetMbps, MinMbps: min(t.MinMbps, t.TargetMbps), Weight: t.Weight,
			AntennaGainDBi: r.settings.TerminalGainDBi, NoiseFigureDB: r.settings.TerminalNoiseFigureDB,
		}
	}
	if len(s.Factors) > 0 {
		scenario.Derating = derating{s.Factors, scenario.Drones, scenario.Terminals}
	}
	if r.learner != nil {
		scenario.Correction = r.learner.Correction(s.Now, scenario)
	}
	return scenario
}

// foresee returns where a terminal is expected in aheadS. Its velocity counts for less and less, since it may turn or stop.
func foresee(t telemetry.Terminal, aheadS float64) geo.Point {
	if t.Stale {
		return t.Position
	}
	velocity := t.VelocityMPS.AtHeight(0)
	courseS := min(steadyS, steadyM/velocity.NormM())
	return t.Position.Add(velocity.Scale(-courseS * math.Expm1(-aheadS/courseS)))
}

// alongGround returns to, as high above the ground as from is.
func alongGround(terrain planner.Terrain, from, to geo.Point) geo.Point {
	groundUpM, known := terrain.GroundUpM(from)
	if !known {
		return to
	}
	return terrain.Above(to, from.UpM-groundUpM)
}

// publish adds to a plan its time, and each drone's place on the globe and share of its band.
func (r *Replanner) publish(now time.Time, plan planner.Plan, relays []relay) *view.Plan {
	published := &view.Plan{Plan: plan, Time: now, Drones: make([]view.Placement, len(relays))}
	for j, relay := range relays {
		at := plan.Drones[j].Position
		published.Drones[j] = view.Placement{
			ID: relay.ID, Local: at, Position: r.settings.Site.ToGlobal(at),
			Airtime: relay.radio.Airtime, WiFiAPs: relay.aps, Window: relay.window,
		}
	}
	return published
}
