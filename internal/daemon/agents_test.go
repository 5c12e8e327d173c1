package daemon

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/dbsd-project/dbsd/config"
	"github.com/dbsd-project/dbsd/fleet"
	"github.com/dbsd-project/dbsd/geo"
	"github.com/dbsd-project/dbsd/internal/agent/message"
	"github.com/dbsd-project/dbsd/internal/daemon/view"
)

// newAgentRig has one terminal beside the station, which wants 4 Mbit/s and has an address.
func newAgentRig(t *testing.T) *rig {
	cfg := testConfig(t)
	cfg.Terminals.TargetMbps = 4
	cfg.Radio.Relaying = new("forward")
	cfg.Radio.Station.Modem = &config.Modem{Name: new("lte")}
	cfg.Radio.Drone.Modem = &config.Modem{Name: new("wifi4")}
	r := newRig(t, cfg, Options{})
	for _, filter := range []string{"dbsd/drones/+/allocation", "dbsd/station/allocation"} {
		_, err := r.mqtt.Subscribe(filter)
		check(t, err)
	}
	r.terminals = map[string]geo.Point{"a": {EastM: 100}}
	at := geo.Site(cfg.Site).ToGlobal(r.terminals["a"])
	r.publish("terminals/a/position", fmt.Sprintf(`{"lat":%.7f,"lon":%.7f,"ip":"10.0.0.7"}`, at.LatDeg, at.LonDeg))
	r.until("the station's part has the terminal", func(*view.State) bool { return r.granted(message.Station) == "a 10.0.0.7 4" })
	return r
}

// granted words the latest allocation of a radio.
func (r *rig) granted(radio string) string {
	payloads := r.heard(message.AllocationTopic(radio))
	if len(payloads) == 0 {
		return "nothing yet"
	}
	part, err := message.ParseAllocation(payloads[len(payloads)-1])
	check(r.t, err)
	var grants []string
	for _, g := range part.Terminals {
		grants = append(grants, fmt.Sprintf("%s %s %.2g", g.ID, g.IP, g.RateMbps))
	}
	return strings.Join(grants, ", ")
}

// reporting publishes an agent's report each second, until a condition holds.
func (r *rig) reporting(radio, report, what string, done func(*view.State) bool) {
	r.t.Helper()
	r.until(what, func(s *view.State) bool {
		if r.time.Uptime()%time.Second == 0 {
			r.publish(message.TrafficTopic(radio), report)
		}
		return done(s)
	})
}

func TestALinkThatKeepsDroppingIsPromisedLess(t *testing.T) {
	r := newAgentRig(t)
	r.until("a drone with no terminals has an empty part", func(*view.State) bool { return r.granted("d1") == "" })
	if s := r.State(); s.MeasuredMbps != nil || len(s.Radios) > 0 {
		t.Errorf("without agents the state is %+v", s)
	}
	r.reporting(message.Station, `{"terminals":[{"id":"a","mbps":1.5,"dropped_mbps":2.5}]}`, "the promise comes down", func(s *view.State) bool {
		return hasAlert(linkDropping)(s) && hasEvent(linkDropping)(s) && r.granted(message.Station) == "a 10.0.0.7 1.5"
	})
	s := r.State()
	if a := s.Terminals[0]; *s.MeasuredMbps != 1.5 || *a.MeasuredMbps != 1.5 || a.DroppedMbps != 2.5 || a.RateMbps > 1.51 || a.TargetMbps != 4 || a.Radio != "station" {
		t.Errorf("the terminal is %+v", a)
	}
	if a := s.Allocation; a.GapMbps < 2.49 || a.Limit.Resource == "none" {
		t.Errorf("the allocation lacks %g Mbit/s, and is limited by %v", a.GapMbps, a.Limit)
	}
	if slices.ContainsFunc(s.Messages, func(o view.Outcome) bool {
		return (o.Outcome == "ignored" || o.Outcome == view.UnreadOutcome) && o.Count > 0
	}) {
		t.Errorf("reports count as ignored or unread: %+v", s.Messages)
	}
	r.reporting(message.Station, `{"terminals":[{"id":"a","mbps":0,"dropped_mbps":0}]}`, "the promise is whole again", func(s *view.State) bool {
		return !hasAlert(linkDropping)(s) && r.granted(message.Station) == "a 10.0.0.7 4"
	})
}

// The station would serve the terminal best, but its phone has joined d1, and then that link fails.
func TestTheAllocationFollowsThePhoneAndThePlanDoesNot(t *testing.T) {
	r := newAgentRig(t)
	r.pass(15 * time.Second)
	check(t, r.command("launch", "d1"))
	onD1 := func(plan *view.Plan) bool { return plan != nil && plan.Terminals[0].Airtime["d1"] > 0 }
	r.reporting("d1", `{"terminals":[],"clients":[{"ip":"10.0.0.7"}]}`, "d1 is given the terminal", func(s *view.State) bool {
		return s.Drones[0].State == fleet.Flying && onD1(s.Allocation) && r.granted("d1") == "a 10.0.0.7 4" && r.granted(message.Station) == ""
	})
	r.reporting("d1", `{"terminals":[{"id":"a","mbps":1,"dropped_mbps":3,"associated":true}]}`, "the plan has it direct, at its whole target", func(s *view.State) bool {
		return r.granted("d1") == "a 10.0.0.7 1" && onD1(s.Allocation) && s.Plan.Time.After(s.Allocation.Time.Add(-time.Second)) && !onD1(s.Plan) && s.Plan.ServedMbps > 3.99
	})
	r.reporting("d1", `{"all_clients":true,"terminals":[{"id":"a","mbps":0,"associated":false}]}`, "it is back on the station", func(s *view.State) bool {
		return r.granted(message.Station) == "a 10.0.0.7 4" && r.granted("d1") == "" && !hasAlert(linkDropping)(s)
	})
}

func TestEachAgentsTroubleIsAnnounced(t *testing.T) {
	r := newAgentRig(t)
	for _, radio := range []string{"d1", "d2", message.Station} {
		r.reporting(radio, `{"problem":"no modem at `+radio+`","terminals":[]}`, "the problem is an event", func(s *view.State) bool {
			return slices.ContainsFunc(s.Events, func(e view.Event) bool { return strings.HasSuffix(e.Text, "no modem at "+radio) })
		})
	}
	r.until("the station's agent is missed", hasAlert(agentLost))
	if s := r.State(); hasAlert(agentProblem)(s) || slices.ContainsFunc(s.Alerts, func(n fleet.Notice) bool { return n.Code == string(agentLost) && n.Drone != "" }) {
		t.Errorf("with the drones on the ground, the alerts are %v", s.Alerts)
	}
}
