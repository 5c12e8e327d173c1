package fleet

import (
	"slices"
	"time"

	"github.com/dbsd-project/dbsd/fleet/internal/alert"
	"github.com/dbsd-project/dbsd/fleet/internal/autopilot"
	"github.com/dbsd-project/dbsd/fleet/internal/energy"
	"github.com/dbsd-project/dbsd/fleet/internal/envelope"
	"github.com/dbsd-project/dbsd/fleet/internal/gate"
	"github.com/dbsd-project/dbsd/fleet/internal/px4"
	"github.com/dbsd-project/dbsd/fleet/internal/traffic"
	"github.com/dbsd-project/dbsd/fleet/internal/vehicle"
	"github.com/dbsd-project/dbsd/geo"
)

// Fleet decides what to send to the vehicles. It does no I/O and is not safe for concurrent use.
// Every now is the time since some fixed moment, on a clock that does not step.
type Fleet struct {
	envelope *envelope.Envelope
	gate     *gate.Gate
	traffic  *traffic.Traffic
	roster   *energy.Roster
	events   alert.Log

	drones     []*drone
	bySystemID [256]*drone
	unlisted   []*vehicle.Unlisted

	clock     clock
	heartbeat heartbeat
	// memory is what Memory last returned.
	memory []byte
	// After Stop nothing new begins.
	stopped bool
}

// New returns a fleet that has heard from no vehicle. Saved is an earlier Memory, or nil.
func New(s Settings, saved []byte) (*Fleet, error) {
	if err := s.Validate(); err != nil {
		return nil, err
	}
	e := s.envelope()
	f := &Fleet{
		envelope: e,
		gate:     gate.New(e.Limits),
		traffic:  traffic.New(e),
		roster:   energy.NewRoster(energy.Settings{Envelope: e, Active: s.Active, Rotate: s.Rotate, MaxFlightTime: s.MaxFlightTime}),
	}
	f.addDrones(s)
	if err := f.recall(saved); err != nil {
		return nil, err
	}
	return f, nil
}

// Receive takes a frame from any system and component. Nothing is sent until the next Tick.
func (f *Fleet) Receive(now time.Duration, frame Frame) {
	if frame.SystemID == 0 || !px4.FromAircraft(frame.ComponentID, frame.Message) {
		return
	}
	now = f.clock.advance(now)
	report := px4.Decode(f.envelope.Site, frame.Message)
	if d := f.bySystemID[frame.SystemID]; d != nil {
		d.autopilot.Receive(now, frame.Message)
		d.vehicle.Receive(report)
	} else if px4.ShowsMotion(frame.Message) {
		f.receiveUnlisted(now, frame.SystemID, report)
	}
}

func (f *Fleet) receiveUnlisted(now time.Duration, systemID uint8, report autopilot.Report) {
	i := slices.IndexFunc(f.unlisted, func(u *vehicle.Unlisted) bool { return u.SystemID() == systemID })
	if i >= 0 {
		f.unlisted[i].Receive(now, report)
		return
	}
	if _, isHeartbeat := report.(autopilot.Heartbeat); isHeartbeat {
		corridor := f.gate.Add(systemID)
		u := vehicle.NewUnlisted(systemID, f.envelope, corridor, &f.events)
		u.Receive(now, report)
		f.unlisted = append(f.unlisted, u)
		f.traffic.Avoid(corridor)
	}
}

// Tick returns the frames to send and the events since the last Tick. Call it at about 10 Hz.
func (f *Fleet) Tick(now time.Duration) (send []Frame, events []Notice) {
	now = f.clock.advance(now)
	send = f.heartbeat.tick(now, f.drones)

	// Every vehicle's space is brought up to date before any vehicle is moved.
	for _, d := range f.drones {
		d.vehicle.Watch(f.clock.uptime())
		d.duty.Warn()
	}
	for _, u := range f.unlisted {
		u.Watch(now)
	}

	f.fitMargins()
	f.roster.Schedule()
	f.traffic.Prepare()
	for _, d := range f.drones {
		d.vehicle.Step(d.navigator)
		for _, m := range d.autopilot.Tick(now) {
			send = append(send, Frame{SystemID: d.vehicle.SystemID(), ComponentID: px4.Component, Message: m})
		}
		d.vehicle.WatchProvisioning()
	}
	f.traffic.Search()
	return send, noticesOf(f.events.Take())
}

// SetGoals says where the named drones should hover. The others keep their goals. Any goal is safe
// to give: one that cannot be reached raises an alert.
func (f *Fleet) SetGoals(goals map[string]geo.Point) {
	for _, d := range f.drones {
		if goal, ok := goals[d.vehicle.ID()]; ok && goal.Finite() {
			d.navigator.SetGoal(goal)
		}
	}
}

// CheckGoal says why a drone could never hover exactly at a goal while other drones keep theirs, or returns nil.
// The error wraps ErrUnknownDrone for a name that the settings do not list.
func (f *Fleet) CheckGoal(drone string, goal geo.Point, others map[string]geo.Point) error {
	chosen, err := f.named([]string{drone})
	if err != nil {
		return err
	}
	return chosen[0].navigator.CheckGoal(goal, others)
}

// Stop holds every vehicle for a shutdown. Keep calling Receive and Tick until AtRest.
func (f *Fleet) Stop(now time.Duration) {
	f.clock.advance(now)
	f.stopped = true
	f.roster.Stop()
	for _, d := range f.drones {
		_ = d.vehicle.Hold(false) // one that is landing or not ours goes on as it is
	}
}

// AtRest reports whether every vehicle under our command is on the ground, hovers at its target, or is
// in a take-off or a landing, which it finishes by itself inside its column.
func (f *Fleet) AtRest() bool {
	return !slices.ContainsFunc(f.drones, func(d *drone) bool { return !d.vehicle.AtRest() })
}
