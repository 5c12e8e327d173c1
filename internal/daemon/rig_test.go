package daemon

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/dbsd-project/dbsd/config"
	"github.com/dbsd-project/dbsd/fleet"
	"github.com/dbsd-project/dbsd/geo"
	"github.com/dbsd-project/dbsd/internal/daemon/view"
	"github.com/dbsd-project/dbsd/internal/mqtt/mqttconn"
	"github.com/dbsd-project/dbsd/internal/sim/air"
)

// testClock can be stepped and put to sleep, and can decline to wait for the planner.
type testClock struct {
	SimClock
	step      atomic.Int64
	impatient bool
}

func (c *testClock) Now() time.Time { return c.SimClock.Now().Add(time.Duration(c.step.Load())) }

func (c *testClock) Repeat(ctx context.Context, group *sync.WaitGroup, task Task) {
	if c.impatient && task.Period == duePeriod {
		task.Allowance = time.Hour
	}
	c.SimClock.Repeat(ctx, group, task)
}

// rig is a station with two simulated vehicles and an MQTT client, on simulated time.
type rig struct {
	*Daemon
	t     testing.TB
	cfg   *config.Config
	time  *testClock
	field *air.Field
	mqtt  *mqttconn.Conn
	// terminals report once a second.
	terminals map[string]geo.Point

	mu       sync.Mutex
	received map[string][][]byte
}

func testConfig(t testing.TB) *config.Config {
	cfg := config.Default()
	cfg.Drones, cfg.DataDir, cfg.Terminals.TargetMbps = cfg.Drones[:2], t.TempDir(), 100
	cfg.MAVLink.Endpoints, cfg.MQTT.Listen, cfg.HTTP.Listen = []string{"udpin://127.0.0.1:0"}, "127.0.0.1:0", "127.0.0.1:0"
	return cfg
}

func newRig(t testing.TB, cfg *config.Config, o Options) *rig { return newRigWith(t, cfg, o, nil) }

// newRigWith gives every vehicle further parameters.
func newRigWith(t testing.TB, cfg *config.Config, o Options, params map[string]float64) *rig {
	r := &rig{t: t, cfg: cfg, received: map[string][][]byte{}}
	r.time = &testClock{SimClock: SimClock{Start: time.Now().Round(0)}, impatient: o.wrapPlanner != nil}
	o.Clock = r.time
	var err error
	r.Daemon, err = Start(cfg, o)
	check(t, err)
	r.field = openField(t, cfg, r.Daemon, params)
	r.dial()
	t.Cleanup(func() {
		check(t, r.shutDown())
		check(t, r.field.Close())
	})
	return r
}

func openField(t testing.TB, cfg *config.Config, d *Daemon, params map[string]float64) *air.Field {
	settings := cfg.FleetSettings()
	world := air.Settings{Site: settings.Site, Airspace: settings.Airspace, Seed: 1}
	for j, v := range settings.Vehicles {
		world.Vehicles = append(world.Vehicles, air.Spec{SystemID: v.SystemID, Pad: geo.Point{NorthM: 40 * float64(j+1)}, Params: air.FailsafeParams()})
		maps.Copy(world.Vehicles[j].Params, params)
	}
	field, err := air.Open(world, "udpin://"+d.LinkAddrs()[0])
	check(t, err)
	return field
}

func check(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func (r *rig) dial() {
	address, err := mqttconn.ParseURL(r.BrokerURL())
	check(r.t, err)
	conn, err := mqttconn.Dial(context.Background(), mqttconn.Settings{URL: address, ClientID: "test-" + r.cfg.MQTT.Prefix,
		Receive: func(topic string, payload []byte, _ bool) {
			r.mu.Lock()
			defer r.mu.Unlock()
			r.received[topic] = append(r.received[topic], payload)
		}})
	check(r.t, err)
	r.t.Cleanup(conn.Abort)
	r.mqtt = conn
	_, err = conn.Subscribe(r.cfg.MQTT.Prefix + "/+")
	check(r.t, err)
}

func (r *rig) heard(topic string) [][]byte {
	r.mu.Lock()
	defer r.mu.Unlock()
	return r.received[r.cfg.MQTT.Prefix+"/"+topic]
}

func (r *rig) publish(topic, payload string) {
	if r.mqtt.Err() == nil && r.mqtt.Send(r.cfg.MQTT.Prefix+"/"+topic, []byte(payload), false) == nil { // a test may stop the broker
		_ = r.mqtt.Flush()
	}
}

func (r *rig) tick() {
	if r.time.Uptime()%time.Second == 0 {
		for id, place := range r.terminals {
			at := geo.Site(r.cfg.Site).ToGlobal(place)
			r.publish("terminals/"+id+"/position", fmt.Sprintf(`{"lat":%.7f,"lon":%.7f}`, at.LatDeg, at.LonDeg))
		}
	}
	r.field.Step(TickPeriod)
	for began := time.Now(); !r.delivered() && time.Since(began) < time.Second; {
		time.Sleep(20 * time.Microsecond)
	}
	r.time.Advance(TickPeriod)
}

func (r *rig) delivered() bool {
	down, gotUp := r.field.Carried()
	gotDown, up := r.Carried()
	return r.fleetLoop.shutdown.ended || gotDown >= down && gotUp >= up
}

func (r *rig) pass(d time.Duration) {
	for range d / TickPeriod {
		r.tick()
	}
}

func (r *rig) until(what string, done func(*view.State) bool) {
	r.t.Helper()
	for end := r.time.Uptime() + 5*time.Minute; !done(r.State()); r.tick() {
		if r.time.Uptime() > end {
			r.t.Fatalf("never: %s\nalerts: %v\nevents: %v\ndecision: %v", what, r.State().Alerts, r.State().Events, r.State().Decision)
		}
	}
}

// during keeps time going while a call waits for the fleet loop.
func (r *rig) during(call func() error) error {
	result := make(chan error, 1)
	go func() { result <- call() }()
	for {
		select {
		case err := <-result:
			return err
		case <-time.After(200 * time.Microsecond):
			r.tick()
		}
	}
}

func (r *rig) shutDown() error { return r.during(r.Close) }

func (r *rig) command(verb, drone string) error {
	return r.during(func() error { return r.Command(context.Background(), verb, drone) })
}

func all(state fleet.State) func(*view.State) bool {
	return func(s *view.State) bool {
		return !slices.ContainsFunc(s.Drones, func(d fleet.DroneStatus) bool { return d.State != state })
	}
}

func hasAlert(code code) func(*view.State) bool {
	return func(s *view.State) bool {
		return slices.ContainsFunc(s.Alerts, func(n fleet.Notice) bool { return n.Code == string(code) })
	}
}

func hasEvent(code code) func(*view.State) bool {
	return func(s *view.State) bool {
		return slices.ContainsFunc(s.Events, func(e view.Event) bool { return e.Code == string(code) })
	}
}

func not(is func(*view.State) bool) func(*view.State) bool {
	return func(s *view.State) bool { return !is(s) }
}

// launch puts three terminals far to the east, and returns once the fleet is at speed on its way to them.
func (r *rig) launch() {
	r.t.Helper()
	r.terminals = map[string]geo.Point{"a": {EastM: 700}, "b": {EastM: 720, NorthM: 200}, "c": {EastM: 680, NorthM: -200}}
	r.pass(15 * time.Second)
	check(r.t, r.command("launch", ""))
	r.until("the fleet flies east", func(s *view.State) bool {
		return all(fleet.Flying)(s) && s.Drones[0].Position.EastM > 60 && s.Drones[1].Position.EastM > 60
	})
}

// awaitBroker waits in real time, which is what a connection takes.
func (r *rig) awaitBroker() {
	r.t.Helper()
	r.until("the broker is connected", func(s *view.State) bool {
		time.Sleep(10 * time.Millisecond)
		return s.BrokerConnected
	})
}
