package daemon

import (
	"cmp"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/dbsd-project/dbsd/config"
	"github.com/dbsd-project/dbsd/fleet"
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
	state         view.State
	fleetAlerts   []fleet.Notice
	telemetryView *telemetryView
}

// telemetryView is what the monitor last saw.
type telemetryView struct {
	terminals              []telemetry.Terminal
	messages               []view.Outcome
	alerts                 []fleet.Notice
	modelErrDB, learnErrDB *float64
	brokerConnected        bool
}

func newStateStore(cfg *config.Config, now time.Time, crowd Crowd) *stateStore {
	s := cfg.FleetSettings()
	state := view.State{Time: now, Mode: view.Live, Site: s.Site, Airspace: s.Airspace, Safety: view.Safety(cfg.Safety)}
	if crowd != nil {
		state.Mode = view.Demo
	}
	return &stateStore{crowd: crowd, results: taskResults{state: state, telemetryView: &telemetryView{}}}
}

func (b *stateStore) update(change func(*taskResults)) {
	b.mu.Lock()
	defer b.mu.Unlock()
	change(&b.results)
	b.results.revision++
}

func (b *stateStore) latest() taskResults {
	b.mu.Lock()
	defer b.mu.Unlock()
	return b.results
}

func (b *stateStore) setFleet(now time.Time, s fleet.Status) {
	b.update(func(p *taskResults) {
		p.state.Time, p.state.Drones, p.state.SeparationM, p.state.Moves, p.fleetAlerts = now, s.Drones, s.SeparationM, s.Moves, s.Alerts
	})
}

func (b *stateStore) addEvent(event view.Event) {
	b.update(func(p *taskResults) {
		kept := p.state.Events[max(0, len(p.state.Events)-shownEvents+1):]
		p.state.Events = append(slices.Clip(kept), event)
	})
}

func (b *stateStore) Channel() *view.ChannelLayer { return b.channel.Load() }

// State returns the same pointer until a result changes.
func (b *stateStore) State() *view.State {
	b.composing.Lock()
	defer b.composing.Unlock()
	p := b.latest()
	if b.state != nil && p.revision == b.composed.revision {
		return b.state
	}
	state, g := p.state, p.telemetryView
	state.Messages, state.ModelErrorDB, state.LearnedErrorDB, state.BrokerConnected = g.messages, g.modelErrDB, g.learnErrDB, g.brokerConnected
	state.Alerts = gravestFirst(slices.Concat(p.fleetAlerts, g.alerts))
	if b.state != nil && g == b.composed.telemetryView && state.Allocation == b.state.Allocation {
		state.Terminals, state.DemandMbps = b.state.Terminals, b.state.DemandMbps
	} else {
		addTerminals(&state, g.terminals)
	}
	if b.crowd != nil {
		state.Crowd = new(b.crowd.Crowd())
	}
	b.composed, b.state = p, &state
	return b.state
}

func addTerminals(state *view.State, terminals []telemetry.Terminal) {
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
			TargetMbps: t.TargetMbps, RateMbps: ratesMbps[t.ID], AgeS: t.Age.Seconds(), Stale: t.Stale,
		}
		state.DemandMbps += t.TargetMbps
	}
}

func gravestFirst(alerts []fleet.Notice) []fleet.Notice {
	slices.SortStableFunc(alerts, func(a, b fleet.Notice) int { return cmp.Compare(levels[b.Severity], levels[a.Severity]) })
	return alerts
}
