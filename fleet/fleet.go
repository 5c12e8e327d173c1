package fleet

import (
	"time"

	"github.com/bluenviron/gomavlib/v3/pkg/dialects/common"
	"github.com/bluenviron/gomavlib/v3/pkg/message"

	"github.com/dbsd-project/dbsd/fleet/internal/gate"
	"github.com/dbsd-project/dbsd/fleet/internal/route"
	"github.com/dbsd-project/dbsd/fleet/internal/setup"
	"github.com/dbsd-project/dbsd/fleet/internal/track"
	"github.com/dbsd-project/dbsd/geo"
)

// Fleet decides what to send to the vehicles. It does no I/O and is not safe for concurrent use.
// Every now is the time since some fixed moment, on a clock that does not step.
type Fleet struct {
	settings Settings
	limits   gate.Limits
	gate     *gate.Gate
	chart    *route.Chart

	crafts    []*craft
	bySystem  [256]*craft
	strangers []*stranger

	now, startedAt time.Duration
	started        bool
	beatAt         time.Duration
	beatDue        bool
	// rotating is the operator's leave for spares to launch by themselves. After Stop nothing new begins.
	rotating, stopped bool
	// unaccounted is a vehicle that may be anywhere. While there is one, nothing is sent anywhere.
	unaccounted *craft
	// vacancies counts the vehicles that came home tired with no spare to take over.
	vacancies int
	// tickets numbers requests for a turn or a lane, so that the older one wins.
	tickets    int
	searchFrom int
	moves      int

	send     []Frame
	events   []Notice
	capsules []gate.Capsule // scratch
}

// New returns a fleet that has heard from no vehicle. Saved is an earlier Memory, or nil.
func New(s Settings, saved []byte) (*Fleet, error) {
	if err := s.Validate(); err != nil {
		return nil, err
	}
	f := &Fleet{settings: s, chart: route.NewChart(s.Airspace), beatDue: true, limits: gate.Limits{
		Site: s.Site, Airspace: s.Airspace, SeparationM: s.MinSeparationM, StepM: s.MaxStepM, SpeedMPS: s.MaxSpeedMPS,
	}}
	f.gate = gate.New(f.limits)
	returnUpM := setup.ReturnHeightsM(s.Airspace, s.MinSeparationM, len(s.Vehicles))
	for i, v := range s.Vehicles {
		c := &craft{Vehicle: v, Track: track.New(s.Site), corridor: f.gate.Add(v.SystemID), setup: setup.New(setup.Settings{
			SystemID: v.SystemID, StationSystemID: s.StationSystemID, LowBandwidth: s.LowBandwidth,
			Site: s.Site, Airspace: s.Airspace, ReturnUpM: returnUpM[i],
		})}
		f.crafts, f.bySystem[v.SystemID] = append(f.crafts, c), c
	}
	if err := f.recall(saved); err != nil {
		return nil, err
	}
	return f, nil
}

// Receive takes a frame from any system and component. Nothing is sent until the next Tick.
func (f *Fleet) Receive(now time.Duration, frame Frame) {
	if frame.ComponentID != uint8(common.MAV_COMP_ID_AUTOPILOT1) || frame.SystemID == 0 || frame.Message == nil {
		return
	}
	beat, isBeat := frame.Message.(*common.MessageHeartbeat)
	if isBeat && !track.IsAircraft(beat) {
		return
	}
	f.setTime(now)
	c := f.bySystem[frame.SystemID]
	if c == nil {
		f.receiveStranger(frame, isBeat)
		return
	}
	c.setup.Receive(f.now, frame.Message)
	f.takeNews(c, c.Receive(f.now, frame.Message))
}

// Tick returns the frames to send and the events since the last Tick. Call it at about 10 Hz.
func (f *Fleet) Tick(now time.Duration) (send []Frame, events []Notice) {
	f.setTime(now)
	f.heartbeat()
	// Every vehicle's space is brought up to date before any vehicle is moved.
	f.unaccounted = nil
	for _, c := range f.crafts {
		f.watch(c)
	}
	f.watchStrangers()
	f.watchBatteries()
	f.giveTurns()
	for _, c := range f.crafts {
		f.drive(c)
		f.prepare(c)
	}
	f.runSearches()
	send, events, f.send, f.events = f.send, f.events, nil, nil
	return send, events
}

// SetGoals says where the named drones should hover. The others keep their goals. Any goal is safe
// to give: one that cannot be reached raises an alert.
func (f *Fleet) SetGoals(goals map[string]geo.Point) {
	for _, c := range f.crafts {
		if goal, ok := goals[c.ID]; ok && goal.Finite() {
			c.setGoal(goal)
		}
	}
}

// Stop holds every vehicle for a shutdown. Keep calling Receive and Tick until AtRest.
func (f *Fleet) Stop(now time.Duration) {
	f.setTime(now)
	f.stopped = true
	for _, c := range f.crafts {
		f.hold(c, false)
	}
}

// AtRest reports whether every vehicle under our command is on the ground or hovers at its target.
func (f *Fleet) AtRest() bool {
	for _, c := range f.crafts {
		if c.phase.ours() && c.phase != queued && (c.phase != flying || !c.settled()) {
			return false
		}
	}
	return true
}

func (f *Fleet) setTime(now time.Duration) {
	if !f.started {
		f.started, f.startedAt, f.now = true, now, now
	}
	f.now = max(f.now, now)
}

// heartbeat is sent from here so that the vehicles' link-loss failsafe also covers a hung fleet loop.
func (f *Fleet) heartbeat() {
	// At 1 Hz and 30 % loss, chance alone would trip that failsafe every few hundred hours.
	const period = 500 * time.Millisecond
	const fastClockPeriod = 2 * time.Second // a simulator's vehicles need it by their own clocks
	due := f.beatDue || f.now-f.beatAt >= period-tickSlack
	for _, c := range f.crafts {
		due = due || c.Clock-c.greetedClock >= fastClockPeriod && f.now-f.beatAt >= tickSlack
	}
	if !due {
		return
	}
	f.beatAt, f.beatDue = f.now, false
	for _, c := range f.crafts {
		c.greetedClock = c.Clock
	}
	f.send = append(f.send, Frame{Message: &common.MessageHeartbeat{
		Type: common.MAV_TYPE_GCS, Autopilot: common.MAV_AUTOPILOT_INVALID, SystemStatus: common.MAV_STATE_ACTIVE, MavlinkVersion: 3,
	}})
}

// tickSlack is half a tick, so that a period is not overshot by a whole one.
const tickSlack = 50 * time.Millisecond

func (f *Fleet) drive(c *craft) {
	switch c.phase {
	case queued:
		f.awaitLaunch(c)
	case arming:
		f.arm(c)
	case climbing:
		f.climb(c)
	case flying:
		f.fly(c)
	case landing:
		f.descend(c)
	case adopting:
		f.adopt(c)
	}
	c.newBeat = false
}

// prepare runs the vehicle's stream and parameter set-up.
func (f *Fleet) prepare(c *craft) {
	for _, m := range c.setup.Tick(f.now) {
		f.post(c, m)
	}
	if result := c.setup.Result(); c.provisioning && result.Stage != setup.Running {
		c.provisioning = false
		if result.Stage == setup.Done {
			f.event(c, provisioned, result.Text)
		} else {
			f.event(c, provisionFailed, result.Text)
		}
	}
}

func (f *Fleet) post(c *craft, m message.Message) {
	f.send = append(f.send, Frame{SystemID: c.SystemID, ComponentID: uint8(common.MAV_COMP_ID_AUTOPILOT1), Message: m})
}

func (f *Fleet) ticket() int {
	f.tickets++
	return f.tickets
}
