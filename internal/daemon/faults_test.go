package daemon

import (
	"context"
	"errors"
	"io"
	"os"
	"path/filepath"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/dbsd-project/dbsd/fleet"
	"github.com/dbsd-project/dbsd/internal/daemon/replan"
	"github.com/dbsd-project/dbsd/internal/daemon/view"
	"github.com/dbsd-project/dbsd/internal/mqtt/mqtttest"
)

// faultyPlanner does whatever fault holds before each placement.
type faultyPlanner struct {
	replanner
	fault atomic.Pointer[func() error]
}

func (p *faultyPlanner) wrap(r replanner) replanner {
	p.replanner = r
	return p
}

func (p *faultyPlanner) Plan(ctx context.Context, s replan.Snapshot) (replan.Result, error) {
	if fault := p.fault.Load(); fault != nil {
		if err := (*fault)(); err != nil {
			return replan.Result{}, err
		}
	}
	return p.replanner.Plan(ctx, s)
}

func (r *rig) fliesHome() {
	r.t.Helper()
	check(r.t, r.command("return", ""))
	r.until("the fleet is home", all(fleet.Grounded))
}

func TestPlannerFaultsDoNotStopFlight(t *testing.T) {
	release := make(chan struct{})
	for _, c := range []struct {
		name  string
		alert code
		fault func() error
		end   func()
	}{
		{"hang", plannerStalled, func() error { <-release; return nil }, func() { close(release) }},
		{"error", plannerFailed, func() error { return errors.New("no room") }, func() {}},
		{"panic", plannerFailed, func() error { panic("a bug") }, func() {}},
	} {
		t.Run(c.name, func(t *testing.T) {
			var planner faultyPlanner
			r := newRig(t, testConfig(t), Options{wrapPlanner: planner.wrap})
			r.launch()
			planner.fault.Store(&c.fault)
			r.until("the alert is up", hasAlert(c.alert))
			r.until("it is an event too", hasEvent(c.alert))
			r.fliesHome()
			if age := r.State().Time.Sub(r.State().Allocation.Time); age > 3*time.Second {
				t.Errorf("the allocation is %v old", age)
			}
			planner.fault.Store(nil)
			c.end()
			r.until("the alert ends", not(hasAlert(c.alert)))
		})
	}
}

func TestLostBrokerKeepsTheGoals(t *testing.T) {
	broker := mqtttest.StartMosquitto(t, mqtttest.Options{})
	cfg := testConfig(t)
	cfg.MQTT.Broker = broker.URL
	r := newRig(t, cfg, Options{})
	r.awaitBroker()
	r.launch()
	r.mqtt.Abort()
	broker.Stop()
	r.until("the loss is shown", hasAlert("broker_lost"))
	if r.ready() == nil {
		t.Error("the station calls itself ready")
	}
	r.pass(3 * time.Second)
	goal := *r.State().Drones[0].Goal
	r.until("the terminals expire and d1 arrives", func(s *view.State) bool {
		return len(s.Terminals) == 0 && s.Drones[0].Position.DistanceM(goal) < 2
	})
	if s := r.State(); !all(fleet.Flying)(s) || !strings.Contains(s.Decision.Text, "broker") {
		t.Errorf("drones %+v, decision %q", s.Drones, s.Decision.Text)
	}

	broker.Restart()
	r.awaitBroker()
	r.dial()
	plans := r.State().Plans
	r.until("planning goes on", func(s *view.State) bool { return s.Plans > plans && len(s.Plan.Terminals) == 3 })
}

func TestClockStepChangesNothingInFlight(t *testing.T) {
	for _, step := range []time.Duration{time.Hour, -time.Hour} {
		r := newRig(t, testConfig(t), Options{})
		r.launch()
		r.time.step.Store(int64(step))
		r.until("the step is shown", hasAlert(clockStep))
		plans := r.State().Plans
		r.until("the alert ends", not(hasAlert(clockStep)))
		if s := r.State(); !all(fleet.Flying)(s) || s.Plans < plans+10 || len(s.Plan.Terminals) != 3 {
			t.Errorf("after %v: %d plans, drones %+v", step, s.Plans-plans, s.Drones)
		}
	}
}

// A laptop that sleeps wakes with frames queued from before, while the vehicles have gone on to their failsafe.
func TestWakingSendsNoMove(t *testing.T) {
	r := newRig(t, testConfig(t), Options{})
	r.launch()
	for range 3 { // the vehicles take up what is on its way, and their frames queue
		r.field.Step(TickPeriod)
		for !r.delivered() {
			time.Sleep(time.Millisecond)
		}
	}
	moves := r.field.Summary().Moves
	r.time.Advance(time.Minute)
	r.pass(5 * time.Second)
	if s := r.State(); !all(fleet.Released)(s) || !hasEvent(loopStalled)(s) || r.field.Summary().Moves != moves {
		t.Errorf("%d more moves; drones %+v; events %v", r.field.Summary().Moves-moves, s.Drones, s.Events)
	}
}

func TestUnreadLogDelaysNothing(t *testing.T) {
	unread, log := io.Pipe()
	defer unread.Close()
	r := newRig(t, testConfig(t), Options{Log: log})
	for range 2 * maxQueuedLines {
		r.log.Info("noise")
	}
	r.launch()
	r.fliesHome()
}

func TestSecondDaemonIsKeptOut(t *testing.T) {
	r := newRig(t, testConfig(t), Options{})
	_, err := Start(r.cfg, Options{})
	if err == nil || !strings.Contains(err.Error(), "another dbsd") {
		t.Fatalf("a second start: %v", err)
	}
	if _, err := os.Stat(filepath.Join(r.cfg.DataDir, "console.json")); err != nil {
		t.Errorf("the first one's address is gone: %v", err)
	}
	check(t, r.shutDown())
	newRig(t, r.cfg, Options{})
}

func TestLearnedChannelSurvivesARestart(t *testing.T) {
	first := newRig(t, testConfig(t), Options{})
	first.launch()
	alone := first.State().Allocation.NoDronesMbps
	for range 20 {
		for id := range first.terminals {
			first.publish("terminals/"+id+"/channel", `{"from": "station", "path_loss_db": 145}`)
		}
		first.pass(time.Second)
	}
	learned := first.State().Allocation.NoDronesMbps
	if learned > alone/2 || first.stateStore.Channel() == nil {
		t.Fatalf("the reports took the rate from %v to %v", alone, learned)
	}
	check(t, first.shutDown())

	second := newRig(t, first.cfg, Options{})
	second.terminals = first.terminals
	second.until("an allocation", func(s *view.State) bool { return s.Allocation != nil && len(s.Allocation.Terminals) == 3 })
	if got := second.State().Allocation.NoDronesMbps; got > alone/2 {
		t.Errorf("after the restart the rate is %v; it was %v before the reports and %v after them", got, alone, learned)
	}
}

func TestUnusableFilesAreSetAside(t *testing.T) {
	for _, name := range []string{fleetFile, channelFile} {
		cfg := testConfig(t)
		path := filepath.Join(cfg.DataDir, name)
		check(t, os.WriteFile(path, []byte("damaged"), 0o600))
		r := newRig(t, cfg, Options{})
		aside, _ := filepath.Glob(path + ".unused-*")
		if len(aside) != 1 || !hasEvent(fileSetAside)(r.State()) {
			t.Fatalf("%s: kept as %v, events %v", name, aside, r.State().Events)
		}
		if kept, _ := os.ReadFile(aside[0]); string(kept) != "damaged" {
			t.Errorf("%s now holds %q", aside[0], kept)
		}
	}
}

func TestUnwritableMemoryIsAnAlertAndIsRetried(t *testing.T) {
	r := newRig(t, testConfig(t), Options{})
	path := filepath.Join(r.cfg.DataDir, fleetFile)
	check(t, os.MkdirAll(filepath.Join(path, "in the way"), 0o700))
	r.launch()
	r.until("the failure is shown", hasAlert(storageFailed))
	check(t, os.RemoveAll(path))
	r.until("it is mended", func(s *view.State) bool {
		time.Sleep(10 * time.Millisecond) // the retry keeps to real time
		return !hasAlert(storageFailed)(s)
	})
	if memory, _ := os.ReadFile(path); strings.Count(string(memory), "ours") != 2 {
		t.Errorf("the memory is %s", memory)
	}
}
