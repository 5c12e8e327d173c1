package daemon

import (
	"context"
	"slices"
	"time"

	"github.com/dbsd-project/dbsd/config"
	"github.com/dbsd-project/dbsd/fleet"
	"github.com/dbsd-project/dbsd/geo"
	"github.com/dbsd-project/dbsd/internal/daemon/replan"
	"github.com/dbsd-project/dbsd/internal/daemon/view"
	"github.com/dbsd-project/dbsd/telemetry"
)

const (
	monitorPeriod = 500 * time.Millisecond
	// minClockStep is far above what slewing does between two looks.
	minClockStep  = 2 * time.Second
	clockAlertFor = time.Minute
)

// monitor keeps the view of the terminals fresh, feeds the learner, and gathers every alert but the fleet's own.
type monitor struct {
	*Daemon
	learner  *telemetry.Learner
	planning *planning
	files    []*stateFile

	// bootedAt is the wall clock less the uptime. It moves only when the wall clock steps.
	bootedAt        time.Time
	step, steppedAt time.Duration
}

func (m *monitor) task() Task {
	return Task{Period: monitorPeriod, Allowance: monitorPeriod, Run: m.poll}
}

func (m *monitor) poll(context.Context) {
	now := m.clock.Now()
	before := m.stateStore.latest()
	seen := &telemetryView{tracked: m.store.Terminals(now), brokerConnected: m.broker.Connected(), alerts: m.alerts(now)}
	for _, outcome := range m.store.Outcomes() {
		seen.messages = append(seen.messages, view.Outcome(outcome))
	}
	activity := m.broker.Activity()
	seen.mqtt = mqttView(activity)
	seen.messages = append(seen.messages, unreadOutcome(activity)...)
	seen.messages = m.traffic.AddOutcomes(seen.messages)
	seen.traffic = m.traffic.Picture(now, before.inForce.overlay.Apply(seen.tracked))
	seen.alerts = append(seen.alerts, agentAlerts(seen.traffic.Troubles, airborneIDs(before.state.Drones))...)
	if reports := m.store.TakeReports(); m.learner != nil {
		m.learn(now, before.state, reports, seen.tracked)
		if modelDB, learnedDB, ok := m.learner.Errors(); ok {
			seen.modelErrDB, seen.learnedErrDB = &modelDB, &learnedDB
		}
		if modelDB, learnedDB, ok := m.learner.UnvisitedErrors(now); ok {
			seen.unvisitedModelErrDB, seen.unvisitedErrDB = &modelDB, &learnedDB
		}
	}
	m.stateStore.update(func(r *taskResults) { r.telemetryView = seen })
	for _, alert := range seen.alerts {
		if !slices.ContainsFunc(before.telemetryView.alerts, func(old fleet.Notice) bool { return old.Code == alert.Code && old.Drone == alert.Drone }) {
			m.notifier.announce(alert)
		}
	}
}

func (m *monitor) learn(now time.Time, state view.State, reports []telemetry.Report, terminals []telemetry.Terminal) {
	airborne := map[string]geo.Point{}
	for _, d := range replan.Drones(state.Drones) {
		if d.Airborne {
			airborne[d.ID] = d.Position
		}
	}
	m.learner.NoteDrones(state.Time, airborne)
	for _, report := range reports {
		m.learner.Observe(now, report)
	}
	m.learner.NoteTerminals(now, terminals)
}

// refitTask does the learner's slow work, so that neither a plan nor an allocation waits for it.
func (m *monitor) refitTask() Task {
	return Task{Period: time.Second, Allowance: time.Minute, Run: func(context.Context) {
		if m.learner != nil {
			m.learner.Refit(m.clock.Now())
		}
	}}
}

func (m *monitor) alerts(now time.Time) []fleet.Notice {
	alerts := slices.Concat(m.link.Alerts(), m.planning.alerts(), m.recorder.Alerts(), m.clockAlerts(), wayHomeAlerts(m.stateStore.latest().state))
	alerts = append(alerts, changeAlerts(m.stateStore.latest())...)
	for _, problem := range slices.Concat(m.broker.Problems(), m.store.Problems(now)) {
		alerts = append(alerts, fleet.Notice{Code: problem.Code, Severity: fleet.Warning, Text: problem.Text})
	}
	for _, file := range m.files {
		if err := file.failure(); err != nil {
			alerts = append(alerts, storageFailed.notice("flight goes on, but a restart would not find %s up to date: %v", file.path, err))
		}
	}
	return alerts
}

func (m *monitor) clockAlerts() []fleet.Notice {
	up := m.clock.Uptime()
	bootedAt := m.clock.Now().Round(0).Add(-up)
	if step := bootedAt.Sub(m.bootedAt); !m.bootedAt.IsZero() && step.Abs() >= minClockStep {
		m.step = step
		m.steppedAt = up
	}
	m.bootedAt = bootedAt
	if m.step == 0 || up-m.steppedAt > clockAlertFor {
		return nil
	}
	return []fleet.Notice{clockStep.notice("this computer's clock stepped by %v; flight does not depend on it", m.step.Round(time.Second))}
}

// newLearner returns nil if learning is switched off.
func (d *Daemon) newLearner(cfg *config.Config, file *stateFile) (*telemetry.Learner, error) {
	if !cfg.Planner.Learn {
		return nil, nil
	}
	settings := telemetry.LearnerSettings{
		Site: geo.Site(cfg.Site), Radio: cfg.Scenario(),
		TerminalGainDBi: cfg.Radio.Terminal.AntennaGainDBi, TerminalNoiseFigureDB: cfg.Radio.Terminal.NoiseFigureDB,
	}
	return restore(file, func(saved []byte) (*telemetry.Learner, error) { return telemetry.NewLearner(settings, saved) })
}

func saveLearned(learner *telemetry.Learner, file *stateFile) {
	if learner == nil || file.path == "" {
		return
	}
	if _, _, learned := learner.Errors(); learned {
		file.write(learner.Save())
	}
}
