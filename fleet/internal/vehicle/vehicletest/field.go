// Package vehicletest runs real vehicles on ideal aircraft, so that each part of the fleet can be tested
// without MAVLink and without the other parts.
package vehicletest

import (
	"fmt"
	"testing"
	"time"

	"github.com/dbsd-project/dbsd/fleet/internal/alert"
	"github.com/dbsd-project/dbsd/fleet/internal/autopilot"
	"github.com/dbsd-project/dbsd/fleet/internal/envelope"
	"github.com/dbsd-project/dbsd/fleet/internal/gate"
	"github.com/dbsd-project/dbsd/fleet/internal/vehicle"
	"github.com/dbsd-project/dbsd/geo"
	"github.com/dbsd-project/dbsd/internal/wayhome"
)

// Tick is the field's step.
const Tick = 100 * time.Millisecond

var rtk = autopilot.GNSS{Fix3D: true, LevelAccuracyM: 0.1, UpAccuracyM: 0.1, Satellites: 20}

// Field is an airspace with the default limits.
type Field struct {
	Envelope *envelope.Envelope
	Drones   []*Drone
	Events   alert.Log
	// BeforeStep and AfterStep, if set, run the part under test in each tick.
	BeforeStep, AfterStep func()

	tb   testing.TB
	gate *gate.Gate
	now  time.Duration
}

// Drone is a vehicle with its aircraft.
type Drone struct {
	*vehicle.Vehicle
	Aircraft *Aircraft
	Alerts   *alert.Set
	// Controller launches at once and never steers, unless a test sets another.
	Controller vehicle.Controller
	// Changed, if set, is told of the vehicle's changes.
	Changed func(vehicle.Change)
}

// NewField returns an empty field, with the way-home rule off.
func NewField(tb testing.TB, zones ...geo.Area) *Field { return NewFieldWithWays(tb, 0, zones...) }

// NewFieldWithWays returns an empty field on which ways home keep a separation.
func NewFieldWithWays(tb testing.TB, returnSeparationM float64, zones ...geo.Area) *Field {
	limits := gate.Limits{
		Airspace:    geo.Airspace{Boundary: geo.Area{RadiusM: 1000}, Zones: zones, FloorM: 30, CeilingM: 120},
		SeparationM: 20, StepM: 60, SpeedMPS: 8,
	}
	limits.WayHome = wayhome.NewRule(returnSeparationM, limits.SeparationM, 1, limits.Airspace)
	return &Field{Envelope: &envelope.Envelope{Limits: limits}, tb: tb, gate: gate.New(limits)}
}

// Add stands a fully charged aircraft on a pad.
func (f *Field) Add(pad geo.Point, battery vehicle.Battery) *Drone {
	systemID := uint8(len(f.Drones) + 1)
	id := fmt.Sprint("d", systemID)
	d := &Drone{
		Aircraft: &Aircraft{At: pad, Home: pad, Target: pad, Activity: autopilot.Guided, BatteryPercent: 100, GNSS: rtk},
		Alerts:   alert.NewSet(id, &f.Events),
	}
	d.Vehicle = vehicle.New(vehicle.Settings{
		ID: id, SystemID: systemID, Envelope: f.Envelope, Corridor: f.gate.Add(systemID), Autopilot: d.Aircraft,
		Battery: battery, Alerts: d.Alerts, Now: func() time.Duration { return f.now }, Changed: d.changed,
	})
	d.Controller = launcher{d.Vehicle}
	f.Drones = append(f.Drones, d)
	return d
}

func (d *Drone) changed(c vehicle.Change) {
	if d.Changed != nil {
		d.Changed(c)
	}
}

// Run lets time pass.
func (f *Field) Run(span time.Duration) {
	for range span / Tick {
		f.now += Tick
		for _, d := range f.Drones {
			for _, report := range d.Aircraft.step() {
				d.Receive(report)
			}
			d.Watch(f.now)
		}
		f.gate.GroupPads(f.Envelope.Error)
		if f.BeforeStep != nil {
			f.BeforeStep()
		}
		for _, d := range f.Drones {
			d.Step(d.Controller)
		}
		if f.AfterStep != nil {
			f.AfterStep()
		}
	}
}

// Await runs until done, and fails the test if that takes over half an hour.
func (f *Field) Await(what string, done func() bool) {
	f.tb.Helper()
	for end := f.now + 30*time.Minute; !done(); f.Run(Tick) {
		if f.now > end {
			f.tb.Fatalf("never %s; events: %v", what, f.Events.Take())
		}
	}
}

// Launch returns once the drones hover above their pads.
func (f *Field) Launch(drones ...*Drone) {
	f.tb.Helper()
	for _, d := range drones {
		f.Await("ready", func() bool { return d.CanLaunch() == nil })
		d.QueueLaunch()
	}
	for _, d := range drones {
		f.Await("airborne", func() bool { return d.Phase() == vehicle.Flying })
	}
}

type launcher struct{ vehicle *vehicle.Vehicle }

func (l launcher) OfferLaunch() { l.vehicle.Launch() }

func (l launcher) Steer() { l.vehicle.CheckFlight() }

// Mains is a battery that never runs out.
type Mains struct{}

// Read ignores the reading.
func (Mains) Read(time.Duration, int, bool) {}

// Forget has nothing to forget.
func (Mains) Forget() {}

// EmptyInS is unknown.
func (Mains) EmptyInS(time.Duration) (float64, bool) { return 0, false }

// Check passes.
func (Mains) Check(bool) (alert.Severity, string) { return alert.Info, "on mains" }
