package campaign

import (
	"context"
	"fmt"
	"io"
	"runtime/debug"
	"slices"
	"strings"
	"time"

	"github.com/dbsd-project/dbsd/fleet"
	"github.com/dbsd-project/dbsd/geo"
	"github.com/dbsd-project/dbsd/internal/sim/air"
)

const (
	tick       = 100 * time.Millisecond
	planPeriod = 5 * time.Second
)

// flight is one seed: a world, the station that flies it, and the judge's books.
type flight struct {
	scenario
	ctx  context.Context
	seed uint64
	// whims draws the changes in flight, and dice all else.
	dice, whims dice
	air         *air.World
	now         time.Duration

	station station
	// drones are the fleet's vehicles, in order of system id, and strangers any others in the air.
	drones, strangers []*drone
	goals, lastFair   []geo.Point
	// unplaced are the drones for which the last fair goals had no room.
	unplaced map[*drone]bool
	// zone is nil but while one is drawn, and pins are the goals that the operator has fixed.
	zone *newZone
	pins map[*drone]geo.Point
	// shown is what a daemon last showed.
	shown fleet.Status
	// upset is true once any vehicle has been excused.
	upset       bool
	plannerHung bool
	// cures end the faults that are running.
	cures []cure

	// tooClose holds the pairs whose loss of separation began while one of them was excused, with their least gap.
	tooClose map[[2]*drone]float64
	figures  Figures
	trace    trace
	failure  *Failure
}

// drone is a vehicle and what the judge remembers of it.
type drone struct {
	id      string
	vehicle *air.Vehicle
	truth   air.Truth
	// pad is its own; liftedAt is where, by its own estimate, it last armed or lifted off.
	pad, liftedAt geo.Point
	// faulted is true while a fault of its own is running.
	faulted bool
	// toLaunch is true from the operator's launch until it lands, is called off, or the daemon dies.
	toLaunch bool
	// gaveWay is how long take-offs and landings have kept it from its goal in this calm.
	gaveWay time.Duration
	// sentLow is true from a descend that finds it in the air until a resume, its landing, or the daemon's death.
	sentLow bool
	conduct
	custody
	homecoming
}

// Fly flies one seed, and writes its whole trace to live unless that is nil.
func (s Settings) Fly(ctx context.Context, seed uint64, live io.Writer) Outcome {
	scenario := newScenario(seed)
	if s.WithoutWayHome {
		scenario.withoutWayHome = true
		scenario.fleet.ReturnSeparationM = 0
	}
	scenario.withoutTerrain = s.WithoutTerrain
	f := newFlight(ctx, seed, scenario, live)
	return f.run(f.script)
}

func newFlight(ctx context.Context, seed uint64, s scenario, live io.Writer) *flight {
	f := &flight{
		scenario: s, ctx: ctx, seed: seed, dice: newDice(seed, 2), whims: newDice(seed, 5), air: air.NewWorld(s.world),
		station: station{settings: s.stationSettings()}, tooClose: map[[2]*drone]float64{}, figures: Figures{Seeds: 1}, trace: trace{live: live},
	}
	if s.roomy {
		f.figures.RoomySeeds = 1
	}
	if s.land != nil {
		f.figures.HillySeeds = 1
	}
	for i, v := range s.fleet.Vehicles {
		f.drones = append(f.drones, &drone{id: v.ID, vehicle: f.air.Vehicle(v.SystemID), pad: s.world.Vehicles[i].Pad, liftedAt: s.world.Vehicles[i].Pad})
	}
	return f
}

func (f *flight) run(script func()) (outcome Outcome) {
	defer func() {
		// One seed's panic must not cost the campaign its other findings.
		if r := recover(); r != nil {
			f.station.core = nil
			f.fail(Crash, nil, "panic: %v\n%s", r, debug.Stack())
		}
		outcome = Outcome{Seed: f.seed, Figures: f.figures, Failure: f.failure}
	}()
	f.note(nil, "%s", f.scenario)
	f.start(nil)
	f.shown = f.status()
	script()
	return outcome
}

func (f *flight) over() bool            { return f.failure != nil || f.ctx.Err() != nil }
func (f *flight) up() bool              { return f.station.core != nil && !f.station.stalled }
func (f *flight) uptime() time.Duration { return f.now - f.station.started }
func (f *flight) status() fleet.Status  { return f.station.core.Status(f.uptime()) }

func (f *flight) shownOf(d *drone) *fleet.DroneStatus {
	return &f.shown.Drones[slices.Index(f.drones, d)]
}

// every reports whether this tick is on a multiple of period.
func (f *flight) every(period time.Duration) bool { return f.now%period == 0 }

// step lets one tick pass.
func (f *flight) step() {
	s := &f.station
	frames := f.air.Step(tick)
	f.now += tick
	f.judgeMotion()
	if s.core != nil {
		s.backlog = append(s.backlog, frames...)
	}
	if f.up() {
		for _, frame := range s.backlog {
			f.witness(frame)
			s.core.Receive(f.uptime(), fleet.Frame(frame))
		}
		s.backlog = s.backlog[:0]
		if f.every(planPeriod) {
			f.sendGoals()
		}
		send, events := s.core.Tick(f.uptime())
		for _, e := range events {
			f.trace.add(traceLine{f.now, e.Drone, "event " + e.Code + ": " + e.Text})
			if e.Code == "off_corridor" && f.faultless {
				f.figures.Overswings++
			}
		}
		for _, frame := range send {
			f.judgeCommand(frame)
			f.air.Send(air.Frame(frame))
		}
		if f.every(showPeriod) {
			f.readWays()
		}
	}
	if f.trace.live != nil && f.every(planPeriod) {
		for _, d := range f.drones {
			if d.truth.Airborne {
				fmt.Fprintln(f.trace.live, traceLine{f.now, d.id, f.describe(d)})
			}
		}
	}
	f.cureDue()
}

func (f *flight) wait(span time.Duration) {
	for end := f.now + span; f.now < end && !f.over(); {
		f.step()
	}
}

func (f *flight) note(d *drone, format string, args ...any) {
	if f.over() {
		return
	}
	l := traceLine{at: f.now, text: fmt.Sprintf(format, args...)}
	if d != nil {
		l.drone = d.id
	}
	f.trace.add(l)
}

// describe sets a drone's truth beside what the fleet believes.
func (f *flight) describe(d *drone) string {
	t := d.truth
	text := fmt.Sprintf("truly at %s, %.1f m/s, %s under %s, %.0f %%", place(t.Position), t.Velocity.NormM(), t.Mode, t.Control, t.BatteryPercent)
	if t.HasTarget {
		text += ", target " + place(t.Target)
	}
	if f.station.core == nil {
		return text
	}
	for _, s := range f.status().Drones {
		if s.ID == d.id {
			text += strings.TrimRight(fmt.Sprintf("; fleet: %s, %s", s.State, s.Detail), ", ")
			if s.WayHome != "clear" && t.Airborne {
				text += ", no way home: " + s.WayHome
			}
			if s.Goal != nil {
				text += ", goal " + place(*s.Goal)
			}
		}
	}
	return text
}

// fail ends the flight.
func (f *flight) fail(rule Rule, involved []*drone, format string, args ...any) {
	if f.over() {
		return
	}
	var names []string
	for _, d := range involved {
		names = append(names, d.id)
		f.note(d, "%s", f.describe(d))
	}
	f.failure = &Failure{
		Seed: f.seed, Rule: rule, TimeS: f.now.Seconds(), Text: fmt.Sprintf(format, args...),
		Scenario: fmt.Sprint(f.scenario), Trace: f.trace.about(names),
	}
}
