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
	// leastClockStep is far above what slewing does between two looks.
	leastClockStep = 2 * time.Second
	clockAlertFor  = time.Minute
)

// monitor keeps the view of the terminals fresh, feeds the learner, and gathers every alert but the fleet's own.
type monitor struct {
	*Daemon
	store    *telemetry.Store
	learner  *telemetry.Learner
	planning *planning
	files    []*stateFile

	// bootedAt is the wall clock less the uptime. It moves only when the wall clock steps.
	bootedAt        time.Time
	step, steppedAt time.Duration
}

func (w *monitor) task() Task {
	return Task{Period: monitorPeriod, Allowance: monitorPeriod, Run: w.poll}
}

func (w *monitor) poll(context.Context) {
	now, before := w.clock.Now(), w.stateStore.latest()
	g := &telemetryView{terminals: w.store.Terminals(now), brokerConnected: w.broker.Connected(), alerts: w.alerts(now)}
	for _, outcome := range w.store.Outcomes() {
		g.messages = append(g.messages, view.Outcome(outcome))
	}
	if reports := w.store.TakeReports(); w.learner != nil {
		w.learn(now, before.state, reports)
		if modelDB, learnedDB, ok := w.learner.Errors(); ok {
			g.modelErrDB, g.learnErrDB = &modelDB, &learnedDB
		}
	}
	w.stateStore.update(func(p *taskResults) { p.telemetryView = g })
	for _, alert := range g.alerts {
		if !slices.ContainsFunc(before.telemetryView.alerts, func(old fleet.Notice) bool { return old.Code == alert.Code }) {
			w.notifier.announce(alert)
		}
	}
}

func (w *monitor) learn(now time.Time, state view.State, reports []telemetry.Report) {
	airborne := map[string]geo.Point{}
	for _, d := range replan.Drones(state.Drones) {
		if d.Airborne {
			airborne[d.ID] = d.Position
		}
	}
	w.learner.NoteDrones(state.Time, airborne)
	for _, report := range reports {
		w.learner.Observe(now, report)
	}
}

func (w *monitor) alerts(now time.Time) []fleet.Notice {
	alerts := slices.Concat(w.link.Alerts(), w.planning.alerts(), w.recorder.Alerts(), w.clockAlerts())
	for _, problem := range slices.Concat(w.broker.Problems(), w.store.Problems(now)) {
		alerts = append(alerts, fleet.Notice{Code: problem.Code, Severity: fleet.Warning, Text: problem.Text})
	}
	for _, file := range w.files {
		if err := file.failure(); err != nil {
			alerts = append(alerts, storageFailed.notice("flight goes on, but a restart would not find %s up to date: %v", file.path, err))
		}
	}
	return alerts
}

func (w *monitor) clockAlerts() []fleet.Notice {
	up := w.clock.Uptime()
	bootedAt := w.clock.Now().Round(0).Add(-up)
	if step := bootedAt.Sub(w.bootedAt); !w.bootedAt.IsZero() && step.Abs() >= leastClockStep {
		w.step, w.steppedAt = step, up
	}
	w.bootedAt = bootedAt
	if w.step == 0 || up-w.steppedAt > clockAlertFor {
		return nil
	}
	return []fleet.Notice{clockStep.notice("this computer's clock stepped by %v; flight does not depend on it", w.step.Round(time.Second))}
}

// newLearner returns nil if learning is switched off.
func (d *Daemon) newLearner(cfg *config.Config, file *stateFile) (*telemetry.Learner, error) {
	if !cfg.Planner.Learn {
		return nil, nil
	}
	settings := telemetry.LearnerSettings{Site: geo.Site(cfg.Site), Radio: cfg.Scenario()}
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
