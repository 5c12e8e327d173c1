package daemon

import (
	"slices"

	"github.com/dbsd-project/dbsd/fleet"
	"github.com/dbsd-project/dbsd/internal/agent/message"
	"github.com/dbsd-project/dbsd/internal/daemon/replan"
	"github.com/dbsd-project/dbsd/internal/daemon/traffic"
	"github.com/dbsd-project/dbsd/internal/daemon/view"
	"github.com/dbsd-project/dbsd/planner"
	"github.com/dbsd-project/dbsd/telemetry"
)

func airborneIDs(statuses []fleet.DroneStatus) (ids []string) {
	for _, d := range replan.Drones(statuses) {
		if d.Airborne {
			ids = append(ids, d.ID)
		}
	}
	return ids
}

// withLinks adds to a snapshot what the agents know, and returns that too.
func (p *planning) withLinks(s replan.Snapshot) (replan.Snapshot, traffic.Links) {
	links := p.traffic.Links(s.Now, s.Terminals, airborneIDs(p.stateStore.latest().state.Drones))
	s.Routes = make(map[string]string, len(links.Routes))
	for terminal, radio := range links.Routes {
		s.Routes[terminal] = routeBy(radio)
	}
	s.Factors = make(map[replan.Link]float64, len(links.Shortfalls))
	for _, shortfall := range links.Shortfalls {
		s.Factors[replan.Link{Drone: routeBy(shortfall.Radio), Terminal: shortfall.Terminal}] = shortfall.Factor
	}
	return s, links
}

func routeBy(radio string) string {
	if radio == message.Station {
		return replan.Direct
	}
	return radio
}

// withCeilings asks no more for a terminal than its link was seen to carry. A factor alone would not do,
// since the planner would make up for it with spare airtime, and promise the same.
func withCeilings(terminals []telemetry.Terminal, links traffic.Links) ([]telemetry.Terminal, withholding) {
	inUse := map[string]traffic.Shortfall{}
	for _, s := range links.Shortfalls {
		if radio, known := links.Routes[s.Terminal]; !known || radio == s.Radio {
			inUse[s.Terminal] = s
		}
	}
	var w withholding
	terminals = slices.Clone(terminals)
	for k, t := range terminals {
		if s, lowered := inUse[t.ID]; lowered && s.CeilingMbps < t.TargetMbps {
			terminals[k].TargetMbps = s.CeilingMbps
			w = withholding{w.mbps + t.TargetMbps - s.CeilingMbps, s.Radio}
		}
	}
	return terminals, w
}

// withholding is the demand that the planner was not told of, and one of the radios that cannot carry it.
type withholding struct {
	mbps  float64
	radio string
}

// noteIn keeps an allocation from saying that every target is met.
func (w withholding) noteIn(plan *planner.Plan) {
	plan.GapMbps += w.mbps
	switch {
	case w.mbps == 0 || plan.Limit.Resource != "none":
	case w.radio == message.Station:
		plan.Limit = planner.Limit{Resource: "bandwidth"}
	default:
		plan.Limit = planner.Limit{Resource: "airtime", Drone: w.radio}
	}
}

func (p *planning) publishParts(allocation *view.Plan, terminals []telemetry.Terminal, links traffic.Links) {
	for radio, part := range p.traffic.Split(allocation, terminals, links.Routes) {
		publish(p.notifier, message.AllocationTopic(radio), true, part)
	}
}

// agentAlerts does not miss the agent of a drone on the ground, which may well be switched off.
func agentAlerts(troubles []traffic.Trouble, airborne []string) (alerts []fleet.Notice) {
	for _, t := range troubles {
		raise := func(n fleet.Notice) {
			if t.Radio == message.Station {
				n.Text = "at the station, " + n.Text
			} else {
				n.Drone = t.Radio
			}
			alerts = append(alerts, n)
		}
		if t.Silent && (t.Radio == message.Station || slices.Contains(airborne, t.Radio)) {
			raise(agentLost.notice("the agent has stopped reporting, so traffic is not measured and may be unshaped"))
		}
		if t.Problem != "" {
			raise(agentProblem.notice("the agent reports: %s", t.Problem))
		}
		if len(t.Shortfalls) > 0 {
			raise(droppingNotice(t.Shortfalls))
		}
	}
	return alerts
}

func droppingNotice(shortfalls []traffic.Shortfall) fleet.Notice {
	first := shortfalls[0]
	n := linkDropping.notice("the link to %s keeps dropping what it was promised, and is now promised %.1f Mbit/s at most", first.Terminal, first.CeilingMbps)
	if len(shortfalls) > 1 {
		n = linkDropping.notice("the links to %s and %d more keep dropping what they were promised, and are now promised less", first.Terminal, len(shortfalls)-1)
	}
	return n
}
