package daemon

import (
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/dbsd-project/dbsd/config"
	"github.com/dbsd-project/dbsd/fleet"
	"github.com/dbsd-project/dbsd/internal/daemon/change"
	"github.com/dbsd-project/dbsd/internal/daemon/replan"
	"github.com/dbsd-project/dbsd/internal/daemon/traffic"
	"github.com/dbsd-project/dbsd/internal/daemon/view"
	"github.com/dbsd-project/dbsd/telemetry"
)

const shownEvents = 50

// stateStore holds each task's latest result. Its lock is held only to copy pointers,
// so a reader that builds a large state never holds up the fleet loop.
type stateStore struct {
	crowd   Crowd
	channel atomic.Pointer[view.ChannelLayer]

	mu      sync.Mutex
	results taskResults

	composing sync.Mutex
	composed  taskResults
	state     *view.State
}

// taskResults are replaced, never changed.
type taskResults struct {
	revision uint64
	// state has all but what is composed from the fields below.
	state          view.State
	fleetAlerts    []fleet.Notice
	aircraftAlerts []fleet.Notice
	margins        replan.Margins
	telemetryView  *telemetryView
	inForce        *inForce
}

// terminals returns those that the monitor last saw, with the operator's settings.
func (r taskResults) terminals() []telemetry.Terminal {
	return r.inForce.overlay.Apply(r.telemetryView.tracked)
}

// telemetryView is what the monitor last saw.
type telemetryView struct {
	tracked                             []telemetry.Terminal
	traffic                             traffic.Picture
	messages                            []view.Outcome
	mqtt                                *view.MQTT
	alerts                              []fleet.Notice
	modelErrDB, learnedErrDB            *float64
	unvisitedModelErrDB, unvisitedErrDB *float64
	brokerConnected                     bool
}

func newStateStore(cfg *config.Config, now time.Time, crowd Crowd) *stateStore {
	settings := cfg.FleetSettings()
	state := view.State{Time: now, Mode: view.Live, Site: settings.Site, Airspace: settings.Airspace, Safety: view.Safety(cfg.Safety)}
	state.Heights = view.FromSite
	if settings.Airspace.FromGround {
		state.Heights = view.FromGround
	}
	if crowd != nil {
		state.Mode = view.Demo
	}
	return &stateStore{crowd: crowd, results: taskResults{state: state, telemetryView: &telemetryView{}}}
}

func (s *stateStore) update(change func(*taskResults)) {
	s.mu.Lock()
	defer s.mu.Unlock()
	change(&s.results)
	s.results.revision++
}

func (s *stateStore) latest() taskResults {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.results
}

func (s *stateStore) setFleet(now time.Time, status fleet.Status, changes change.Summary, basis *inForce) {
	s.update(func(r *taskResults) {
		r.state.Time = now
		r.state.Drones = status.Drones
		r.state.SeparationM = status.SeparationM
		r.state.Moves = status.Moves
		r.state.Airspace.Zones = basis.zones
		r.state.Changes = changes
		r.inForce = basis
		r.fleetAlerts = status.Alerts
		r.margins = replan.MarginsOf(status)
	})
}

func (s *stateStore) addEvent(event view.Event) {
	s.update(func(r *taskResults) {
		kept := r.state.Events[max(0, len(r.state.Events)-shownEvents+1):]
		r.state.Events = append(slices.Clip(kept), event)
	})
}

func (s *stateStore) Channel() *view.ChannelLayer { return s.channel.Load() }

// State returns the same pointer until a result changes.
func (s *stateStore) State() *view.State {
	s.composing.Lock()
	defer s.composing.Unlock()
	r := s.latest()
	if s.state != nil && r.revision == s.composed.revision {
		return s.state
	}
	state := r.state
	seen := r.telemetryView
	state.Messages = seen.messages
	state.MQTT = seen.mqtt
	state.Radios = seen.traffic.Radios
	state.MeasuredMbps = view.MeasuredMbps(state.Radios)
	state.ModelErrorDB = seen.modelErrDB
	state.LearnedErrorDB = seen.learnedErrDB
	state.UnvisitedModelErrorDB = seen.unvisitedModelErrDB
	state.UnvisitedErrorDB = seen.unvisitedErrDB
	state.BrokerConnected = seen.brokerConnected
	state.Alerts = mergeAlerts(r.fleetAlerts, slices.Concat(r.aircraftAlerts, seen.alerts))
	if s.state != nil && seen == s.composed.telemetryView && r.inForce == s.composed.inForce && state.Allocation == s.state.Allocation {
		state.Terminals = s.state.Terminals
		state.DemandMbps = s.state.DemandMbps
	} else {
		addTerminals(&state, r.terminals(), seen.traffic.Terminals)
	}
	if s.crowd != nil {
		state.Crowd = new(s.crowd.Crowd())
	}
	s.composed = r
	s.state = &state
	return s.state
}

func addTerminals(state *view.State, terminals []telemetry.Terminal, measured map[string]view.Measured) {
	ratesMbps := make(map[string]float64, len(terminals))
	if state.Allocation != nil {
		for _, grant := range state.Allocation.Terminals {
			ratesMbps[grant.ID] = grant.RateMbps
		}
	}
	state.Terminals = make([]view.Terminal, len(terminals))
	for i, t := range terminals {
		at := state.Site.ToGlobal(t.Position)
		state.Terminals[i] = view.Terminal{
			ID: t.ID, LatDeg: at.LatDeg, LonDeg: at.LonDeg, Position: t.Position,
			TargetMbps: t.TargetMbps, MinMbps: t.MinMbps, Weight: t.Weight,
			RateMbps: ratesMbps[t.ID], AgeS: t.Age.Seconds(), Stale: t.Stale, Measured: measured[t.ID],
		}
		if t.IP.IsValid() {
			state.Terminals[i].IP = t.IP.String()
		}
		state.DemandMbps += t.TargetMbps
	}
}

// mergeAlerts puts the station's alerts in among the fleet's, which come worst first.
func mergeAlerts(ofFleet, ofStation []fleet.Notice) []fleet.Notice {
	merged := slices.Clone(ofFleet)
	for _, alert := range ofStation {
		at := len(merged)
		for at > 0 && levels[merged[at-1].Severity] < levels[alert.Severity] {
			at--
		}
		merged = slices.Insert(merged, at, alert)
	}
	return merged
}
