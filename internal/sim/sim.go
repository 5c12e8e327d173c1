// Package sim joins the simulated vehicles and terminals into one world that a station meets over real sockets.
package sim

import (
	"sync"
	"time"

	"github.com/dbsd-project/dbsd/geo"
	"github.com/dbsd-project/dbsd/internal/mqtt/mqttpub"
	"github.com/dbsd-project/dbsd/internal/sim/air"
	"github.com/dbsd-project/dbsd/internal/sim/ground"
	"github.com/dbsd-project/dbsd/planner"
	"github.com/dbsd-project/dbsd/telemetry"
)

// Settings describe a world. Air's vehicles are in the order of the drones of Ground's radio.
type Settings struct {
	Air    air.Settings
	Ground ground.Settings
}

// World is the simulated site. One goroutine connects, steps and closes it; any may look at it.
type World struct {
	settings  Settings
	field     *air.Field
	publisher *mqttpub.Publisher

	mu     sync.Mutex
	ground *ground.World
}

// New returns a world that is connected to nothing yet.
func New(s Settings) *World { return &World{settings: s, ground: ground.NewWorld(s.Ground)} }

// ConnectVehicles powers the vehicles up at the other end of a station's MAVLink endpoint.
func (w *World) ConnectVehicles(endpoint string) (err error) {
	w.field, err = air.Open(w.settings.Air, endpoint)
	return err
}

// ConnectTerminals has the terminals publish to a station's broker.
func (w *World) ConnectTerminals(broker telemetry.BrokerSettings) (err error) {
	w.publisher, err = mqttpub.Open(broker)
	return err
}

// Step moves the world on by dt, to now. The error says why the terminals' messages were lost.
func (w *World) Step(now time.Time, dt time.Duration) error {
	if w.field != nil {
		w.field.Step(dt)
	}
	airborne := w.airborne()
	w.mu.Lock()
	w.ground.Step(dt)
	messages := w.ground.Messages(now, airborne)
	w.mu.Unlock()
	if w.publisher == nil {
		return nil
	}
	for _, m := range messages {
		if err := w.publisher.Publish(m.Topic, m.Payload); err != nil {
			return err
		}
	}
	return nil
}

// Flush returns once the broker has read all that the terminals have sent.
func (w *World) Flush() error { return w.publisher.Flush() }

// Field returns the vehicles, or nil before ConnectVehicles.
func (w *World) Field() *air.Field { return w.field }

func (w *World) airborne() map[string]geo.Point {
	places := map[string]geo.Point{}
	if w.field == nil {
		return places
	}
	for j, vehicle := range w.field.Truth() {
		if vehicle.Airborne {
			places[w.settings.Ground.Radio.Drones[j].ID] = vehicle.Position
		}
	}
	return places
}

// Truth returns every terminal where it truly is, with the demand and receiver of like, and the true channel.
// A drone on the ground is listed at the site.
func (w *World) Truth(like planner.Terminal) planner.Scenario {
	s, airborne := w.settings.Ground.Radio, w.airborne()
	s.Drones, s.Terminals = append([]planner.Drone(nil), s.Drones...), nil
	for j, d := range s.Drones {
		s.Drones[j].Position = airborne[d.ID]
	}
	w.mu.Lock()
	defer w.mu.Unlock()
	for _, t := range w.ground.Terminals() {
		like.ID = t.ID
		s.Terminals = append(s.Terminals, like)
	}
	return w.ground.Truth(s)
}

// Crowd returns where the crowd is gathering.
func (w *World) Crowd() geo.Point {
	w.mu.Lock()
	defer w.mu.Unlock()
	return w.ground.Crowd()
}

// MoveCrowd hurries the crowd to a new place.
func (w *World) MoveCrowd(to geo.Point) {
	w.mu.Lock()
	defer w.mu.Unlock()
	w.ground.MoveCrowd(to)
}

// Close releases the sockets.
func (w *World) Close() error {
	if w.publisher != nil {
		_ = w.publisher.Close() // the broker may well have gone first
	}
	if w.field == nil {
		return nil
	}
	return w.field.Close()
}
