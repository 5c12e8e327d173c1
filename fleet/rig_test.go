package fleet_test

import (
	"fmt"
	"math"
	"slices"
	"testing"
	"time"

	"github.com/bluenviron/gomavlib/v3/pkg/message"

	"github.com/dbsd-project/dbsd/fleet"
	"github.com/dbsd-project/dbsd/geo"
	"github.com/dbsd-project/dbsd/internal/sim/air"
)

const tick = 100 * time.Millisecond

// rig is a fleet wired to simulated vehicles, with the ground truth checked at every tick.
type rig struct {
	tb       testing.TB
	settings fleet.Settings
	world    *air.World
	fleet    *fleet.Fleet
	now      time.Duration
	// speed is how much faster the vehicles' time runs than the station's.
	speed time.Duration
	// excused vehicles are not held to the limits, and dead is true while no daemon runs.
	excused map[uint8]bool
	dead    bool
	// muted holds, for a system id, the one kind of message that never arrives.
	muted map[uint8]message.Message

	onReceive func(message.Message) message.Message
	onSend    func(fleet.Frame)
	events    []fleet.Notice
	closest   float64
	// overCeiling counts the ticks in which a vehicle flew home above a ceiling that counts from the ground, if that is allowed.
	overCeiling *int
}

func xyz(east, north, up float64) geo.Point { return geo.Point{EastM: east, NorthM: north, UpM: up} }

func defaultSettings() fleet.Settings {
	return fleet.Settings{
		Site:           geo.Site{LatDeg: 47.397742, LonDeg: 8.545594, AltMSLM: 488},
		Airspace:       geo.Airspace{Boundary: geo.Area{RadiusM: 1000}, FloorM: 30, CeilingM: 120},
		MinSeparationM: 20, MaxStepM: 60, MaxSpeedMPS: 8, ReservePercent: 20, StationSystemID: 252,
	}
}

// padGrid returns n vehicles with failsafes, in rows of six.
func padGrid(n int, apartM float64, endurance time.Duration) []air.Spec {
	specs := make([]air.Spec, n)
	for i := range specs {
		specs[i] = air.Spec{
			SystemID: uint8(i + 1), Pad: xyz(float64(i%6)*apartM, float64(i/6)*apartM, 0), Params: air.FailsafeParams(), Endurance: endurance,
		}
	}
	return specs
}

func newRig(tb testing.TB, s fleet.Settings, world air.Settings) *rig {
	for _, spec := range world.Vehicles {
		s.Vehicles = append(s.Vehicles, fleet.Vehicle{ID: fmt.Sprint("d", spec.SystemID), SystemID: spec.SystemID})
	}
	world.Site, world.Airspace, world.StationSystemID = s.Site, s.Airspace, s.StationSystemID
	if world.Ground == nil {
		world.Ground = air.GroundOf(s.Airspace.Terrain)
	}
	r := &rig{tb: tb, settings: s, world: air.NewWorld(world), speed: 1, excused: map[uint8]bool{}, closest: math.Inf(1)}
	r.muted = map[uint8]message.Message{}
	r.start(nil)
	return r
}

func (r *rig) start(saved []byte) {
	var err error
	r.fleet, err = fleet.New(r.settings, saved)
	if err != nil {
		r.tb.Fatal(err)
	}
	r.dead = false
}

func (r *rig) step() {
	r.now += tick
	frames := r.world.Step(tick * r.speed)
	r.judge()
	if r.dead {
		return
	}
	for _, f := range frames {
		if r.onReceive != nil {
			f.Message = r.onReceive(f.Message)
		}
		if m := r.muted[f.SystemID]; m == nil || m.GetID() != f.Message.GetID() {
			r.fleet.Receive(r.now, fleet.Frame(f))
		}
	}
	send, events := r.fleet.Tick(r.now)
	r.events = append(r.events, events...)
	for _, f := range send {
		if r.onSend != nil {
			r.onSend(f)
		}
		r.world.Send(air.Frame(f))
	}
}

func (r *rig) judge() {
	all := slices.DeleteFunc(r.world.Truth(), func(t air.Truth) bool { return !t.Airborne || r.excused[t.SystemID] })
	for i, t := range all {
		r.judgeReturn(t, all[:i])
		r.judgeTerrain(t)
		if t.Control == air.Station && t.BlownM == 0 {
			if t.Breaches(r.settings.Airspace) && !r.passesCeiling(t) {
				r.fail("d%d is outside the airspace at %.1f", t.SystemID, t.Position)
			}
			if speed := t.Velocity.NormM(); speed > r.settings.MaxSpeedMPS {
				r.fail("d%d flies at %.2f m/s", t.SystemID, speed)
			}
		}
		for _, o := range all[:i] {
			returns := r.settings.ReturnSeparationM > 0 && (t.Mode == air.Return || o.Mode == air.Return)
			if returns || t.Control != air.Station && o.Control != air.Station {
				continue
			}
			r.closest = min(r.closest, t.Position.DistanceM(o.Position))
			if r.closest < r.settings.MinSeparationM {
				r.fail("d%d and d%d are %.1f m apart", o.SystemID, t.SystemID, r.closest)
			}
		}
	}
	if stepM := r.world.Summary().MaxStepM; stepM > r.settings.MaxStepM {
		r.fail("a step of %.1f m was taken up", stepM)
	}
}

// judgeReturn holds even the vehicles' own returns to the way-home rule, where that is on.
func (r *rig) judgeReturn(t air.Truth, others []air.Truth) {
	if r.settings.ReturnSeparationM == 0 {
		return
	}
	if r.settings.Airspace.ClearanceM(t.Position) < 0 {
		r.fail("d%d is on closed ground at %.1f", t.SystemID, t.Position)
	}
	for _, o := range others {
		if gapM := t.Position.DistanceM(o.Position); gapM < r.settings.ReturnSeparationM {
			r.fail("d%d and d%d are %.1f m apart", o.SystemID, t.SystemID, gapM)
		}
	}
}

func (r *rig) fail(format string, args ...any) {
	r.tb.Helper()
	for _, d := range r.fleet.Status(r.now).Drones {
		r.tb.Logf("%s %s (%s) at %s, target %s, goal %s", d.ID, d.State, d.Detail, show(d.Position), show(d.Target), show(d.Goal))
	}
	for _, e := range r.events[max(0, len(r.events)-8):] {
		r.tb.Log(e)
	}
	r.tb.Fatalf("at %v: %s", r.world.Now(), fmt.Sprintf(format, args...))
}

func show(p *geo.Point) string {
	if p == nil {
		return "none"
	}
	return fmt.Sprintf("%.0f,%.0f,%.0f", p.EastM, p.NorthM, p.UpM)
}

// run lets the vehicles' time pass.
func (r *rig) run(d time.Duration) {
	for end := r.world.Now() + d; r.world.Now() < end; {
		r.step()
	}
}

// await runs until done is true of every drone, and returns how long that took.
func (r *rig) await(what string, within time.Duration, done func(fleet.DroneStatus) bool) time.Duration {
	r.tb.Helper()
	start := r.world.Now()
	for slices.ContainsFunc(r.fleet.Status(r.now).Drones, func(d fleet.DroneStatus) bool { return !done(d) }) {
		if r.world.Now()-start > within {
			r.fail("not %s within %v", what, within)
		}
		r.run(time.Second)
	}
	return r.world.Now() - start
}

func (r *rig) must(verb fleet.Verb, drones ...string) {
	r.tb.Helper()
	if err := r.fleet.Command(r.now, verb, drones...); err != nil {
		r.fail("%s: %v", verb, err)
	}
}

func (r *rig) launch() {
	r.tb.Helper()
	r.await("ready", 2*time.Minute, func(d fleet.DroneStatus) bool {
		return !slices.ContainsFunc(d.Preflight, func(n fleet.Notice) bool { return n.Severity == fleet.Critical })
	})
	r.must(fleet.Launch)
}

func (r *rig) setGoals(goals []geo.Point) {
	named := map[string]geo.Point{}
	for i, goal := range goals {
		named[r.settings.Vehicles[i].ID] = goal
	}
	r.fleet.SetGoals(named)
}

func atGoal(d fleet.DroneStatus) bool {
	return d.State == fleet.Flying && d.Goal != nil && d.Position.DistanceM(*d.Goal) < 3 && d.SpeedMPS < 1
}

func onPad(d fleet.DroneStatus) bool { return d.State == fleet.Grounded }
