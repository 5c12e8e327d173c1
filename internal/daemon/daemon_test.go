package daemon

import (
	"context"
	"encoding/json"
	"errors"
	"math"
	"os"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/dbsd-project/dbsd/fleet"
	"github.com/dbsd-project/dbsd/geo"
	"github.com/dbsd-project/dbsd/internal/daemon/view"
	"github.com/dbsd-project/dbsd/internal/mqtt/mqtttest"
)

func latestPlan(r *rig, topic string) (plan view.Plan) {
	if payloads := r.heard(topic); len(payloads) > 0 {
		check(r.t, json.Unmarshal(payloads[len(payloads)-1], &plan))
	}
	return plan
}

func TestNothingFliesBeforeLaunch(t *testing.T) {
	r := newRig(t, testConfig(t), Options{})
	r.terminals = map[string]geo.Point{"a": {EastM: 700}}
	r.publish("fleet/launch", "{}")
	r.pass(time.Minute)
	for _, v := range r.field.Truth() {
		if v.Armed {
			t.Errorf("vehicle %d is armed", v.SystemID)
		}
	}
	if s := r.State(); s.Allocation.ServedMbps <= 0 || s.Allocation.ServedMbps != s.Terminals[0].RateMbps {
		t.Errorf("the station alone serves %v, and the terminal is shown with %v", s.Allocation.ServedMbps, s.Terminals[0].RateMbps)
	}
}

func TestPlanIsForTheGoalsAndAllocationForNow(t *testing.T) {
	r := newRig(t, testConfig(t), Options{})
	r.launch()
	r.until("both topics are for the fleet as it is", func(s *view.State) bool {
		plan, allocation := latestPlan(r, "plan"), latestPlan(r, "allocation")
		if len(plan.Drones) != 2 || len(allocation.Drones) != 2 {
			return false
		}
		for j, d := range s.Drones {
			goal, now := plan.Drones[j], allocation.Drones[j]
			if d.Goal == nil || goal.Local.DistanceM(*d.Goal) > 0.01 || s.Site.ToLocal(goal.Position).DistanceM(*d.Goal) > 0.1 ||
				now.Local.DistanceM(*d.Position) > 10 || now.Local.DistanceM(goal.Local) < 100 {
				return false
			}
		}
		return plan.ServedMbps > allocation.ServedMbps && allocation.ServedMbps > allocation.NoDronesMbps
	})

	r.until("the fleet arrives", func(s *view.State) bool {
		return math.Abs(s.Allocation.ServedMbps-s.Plan.ServedMbps) < 0.5 && max(s.Drones[0].SpeedMPS, s.Drones[1].SpeedMPS) < 0.2
	})
	before := r.State()
	r.pass(time.Minute)
	if after := r.State(); after.Moves != before.Moves || after.Plans-before.Plans < 11 || after.Plans-before.Plans > 13 {
		t.Errorf("a still minute took %d moves and %d plans, want 0 and 12", after.Moves-before.Moves, after.Plans-before.Plans)
	}
	if moves := r.State().MoveHistory; len(moves) == 0 || !slices.Equal(moves, before.MoveHistory) || moves[0].FlightM < 100 {
		t.Errorf("the history of moves is %v, and was %v", moves, before.MoveHistory)
	}
}

func TestLargeChangeIsPlannedAtOnce(t *testing.T) {
	cfg := testConfig(t)
	cfg.Planner.Period = time.Hour
	r := newRig(t, cfg, Options{})
	r.launch()
	r.terminals["west"] = geo.Point{EastM: -700}
	r.until("a plan has the newcomer", func(s *view.State) bool { return len(s.Plan.Terminals) == 4 })
}

func TestLiveWiFiCountIsPublished(t *testing.T) {
	r := newRig(t, testConfig(t), Options{})
	r.launch()
	r.publish("drones/d2/channel", `{"wifi_aps": 8}`)
	r.until("the allocation has d2's window", func(*view.State) bool {
		drones := latestPlan(r, "allocation").Drones
		return len(drones) == 2 && drones[1].Window != nil && *drones[1].WiFiAPs == 8 && drones[1].Airtime < drones[0].Airtime
	})
}

func TestCommandsAnswerAndBecomeEvents(t *testing.T) {
	r := newRig(t, testConfig(t), Options{})
	if err := r.command("launch", "d9"); !errors.Is(err, fleet.ErrUnknownDrone) {
		t.Errorf("an unknown drone: %v", err)
	}
	if err := r.command("land", "d1"); !errors.As(err, new(*fleet.Refusal)) {
		t.Errorf("landing from the ground: %v", err)
	}
	r.launch()
	check(t, r.command("hold", ""))
	if !all(fleet.Holding)(r.State()) {
		t.Error("the state does not show the hold that has been answered")
	}
	r.until("the refusal is published with every field", func(*view.State) bool {
		return slices.ContainsFunc(r.heard("events"), func(payload []byte) bool {
			var e map[string]string
			check(t, json.Unmarshal(payload, &e))
			return len(e) == 5 && e["code"] == "command_refused" && e["severity"] == "warning" && strings.Contains(e["text"], "land for d1")
		})
	})
}

func TestAbandonedLaunchIsNotCarriedOut(t *testing.T) {
	r := newRig(t, testConfig(t), Options{})
	r.pass(15 * time.Second)
	for len(r.fleetLoop.commands) == 0 { // time stands still, as in a stalled loop
		ctx, cancel := context.WithTimeout(t.Context(), 10*time.Millisecond)
		err := r.Command(ctx, "launch", "")
		cancel()
		if !errors.Is(err, context.DeadlineExceeded) {
			t.Fatal(err)
		}
	}
	r.pass(10 * time.Second)
	if !all(fleet.Grounded)(r.State()) || !hasEvent(commandRefused)(r.State()) {
		t.Errorf("drones %+v, events %v", r.State().Drones, r.State().Events)
	}
}

func TestCloseLeavesTheFleetAtRest(t *testing.T) {
	r := newRig(t, testConfig(t), Options{})
	r.launch()
	check(t, r.shutDown())
	for _, v := range r.field.Truth() {
		if !v.Airborne || v.Velocity.NormM() > 1 {
			t.Errorf("vehicle %d: airborne %v at %.1f m/s", v.SystemID, v.Airborne, v.Velocity.NormM())
		}
	}
	if !hasEvent(leftAirborne)(r.State()) {
		t.Error("nobody was told that drones are still in the air")
	}
}

func TestCloseIsOrderlyDuringATakeOffOrALandingOfAnyLength(t *testing.T) {
	for _, c := range []struct {
		verb  string
		state fleet.State
	}{{"launch", fleet.Launching}, {"land", fleet.Landing}} {
		t.Run(c.verb, func(t *testing.T) {
			cfg := testConfig(t)
			cfg.Airspace.FloorM, cfg.Safety.MaxStepM = 100, 150
			r := newRig(t, cfg, Options{})
			r.pass(15 * time.Second)
			if c.verb == "land" {
				r.launch()
			}
			check(t, r.command(c.verb, "d1"))
			r.until("it climbs or sinks", func(s *view.State) bool {
				return s.Drones[0].State == c.state && math.Abs(r.field.Truth()[0].Velocity.UpM) > 1.2
			})
			check(t, r.shutDown())
			if !hasEvent(leftAirborne)(r.State()) {
				t.Error("nobody was told that it is still in the air")
			}
		})
	}
}

func TestAlertsComeWorstFirst(t *testing.T) {
	a, b, c := fleet.Notice{Severity: fleet.Critical}, fleet.Notice{Severity: fleet.Warning}, fleet.Notice{Severity: fleet.Info}
	ours := fleet.Notice{Code: "station", Severity: fleet.Warning}
	if got := mergeAlerts([]fleet.Notice{b, c}, []fleet.Notice{ours, a}); !slices.Equal(got, []fleet.Notice{a, b, ours, c}) {
		t.Errorf("got %v", got)
	}
}

func TestDroneLeftWithoutAFailsafeIsCritical(t *testing.T) {
	r := newRig(t, testConfig(t), Options{})
	r.launch()
	d := r.State().Drones[0]
	if n := leftAirborneNotice(d); n.Severity != fleet.Warning || n.Drone != d.ID {
		t.Errorf("with its failsafe on: %v", n)
	}
	d.Preflight = []fleet.Notice{{Code: "link_failsafe", Severity: fleet.Warning}}
	if n := leftAirborneNotice(d); n.Severity != fleet.Critical {
		t.Errorf("with its failsafe off: %v", n)
	}
}

func TestTwoStationsShareOneBroker(t *testing.T) {
	broker := mqtttest.StartMosquitto(t, mqtttest.Options{})
	var rigs []*rig
	for _, prefix := range []string{"north", "south"} {
		cfg := testConfig(t)
		cfg.MQTT.Broker, cfg.MQTT.Prefix = broker.URL, prefix
		cfg.Site.LatDeg += 0.03 * float64(len(rigs))
		if prefix == "south" {
			cfg.Terminals.TargetMbps = 60 // within a real modem, so that it has no alert of its own
		}
		r := newRig(t, cfg, Options{})
		r.awaitBroker()
		rigs = append(rigs, r)
	}
	north, south := rigs[0], rigs[1]
	south.terminals = map[string]geo.Point{"theirs": {EastM: -300}}
	south.pass(5 * time.Second)
	north.launch()
	south.until("south allocates for its one terminal", func(*view.State) bool { return len(latestPlan(south, "allocation").Terminals) == 1 })
	north.until("north allocates for its three", func(*view.State) bool { return len(latestPlan(north, "allocation").Terminals) == 3 })
	if s := south.State(); !all(fleet.Grounded)(s) || len(s.Alerts) > 0 {
		t.Errorf("south was disturbed: %+v, %v", s.Drones, s.Alerts)
	}
	check(t, south.shutDown())
	north.pass(5 * time.Second)
	if status := north.heard("status"); !north.State().BrokerConnected || string(status[len(status)-1]) != `{"online":true}` {
		t.Errorf("north went offline with south: %s", status)
	}
}

func TestEveryCodeIsDocumented(t *testing.T) {
	page, err := os.ReadFile("../../docs/running.md")
	check(t, err)
	for code := range severities {
		if !strings.Contains(string(page), "`"+string(code)+"`") {
			t.Errorf("docs/running.md does not list %s", code)
		}
	}
}
