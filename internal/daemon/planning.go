package daemon

import (
	"context"
	"runtime"
	"sync/atomic"
	"time"

	"github.com/dbsd-project/dbsd/config"
	"github.com/dbsd-project/dbsd/fleet"
	"github.com/dbsd-project/dbsd/geo"
	"github.com/dbsd-project/dbsd/internal/coexist"
	"github.com/dbsd-project/dbsd/internal/daemon/replan"
	"github.com/dbsd-project/dbsd/internal/daemon/view"
	"github.com/dbsd-project/dbsd/telemetry"
)

const (
	duePeriod        = 250 * time.Millisecond
	allocatePeriod   = time.Second
	channelMapPeriod = 10 * time.Second
	// recordEveryNthMap keeps the record small.
	recordEveryNthMap = 3
)

type replanner interface {
	Due(replan.Snapshot) bool
	Plan(context.Context, replan.Snapshot) (replan.Result, error)
	Allocate(context.Context, replan.Snapshot) (*view.Plan, error)
	Channel(time.Time) *view.ChannelLayer
}

// planning runs the planner's jobs, each at its own pace, and passes on what they find.
type planning struct {
	*Daemon
	replanner        replanner
	store            *telemetry.Store
	period, deadline time.Duration

	placementJob, allocationJob, channelMapJob job
	channelMaps                                int
	// idealWarning is the last plan's.
	idealWarning atomic.Pointer[string]
}

func (d *Daemon) newPlanning(cfg *config.Config, store *telemetry.Store, learner *telemetry.Learner, wrap func(replanner) replanner) (*planning, error) {
	settings := replan.Settings{
		Site: geo.Site(cfg.Site), Scenario: cfg.Scenario(), WiFi: map[string]replan.WiFi{},
		TerminalGainDBi: cfg.Radio.Terminal.AntennaGainDBi, TerminalNoiseFigureDB: cfg.Radio.Terminal.NoiseFigureDB,
		Room: replan.Room(cfg.FleetSettings().GoalRoom()), ReturnSeparationM: cfg.Safety.ReturnSeparationM, SpeedMPS: cfg.Safety.MaxSpeedMPS,
		Period: cfg.Planner.Period, MinGainPercent: cfg.Planner.MinGainPercent, Seed: cfg.Planner.Seed,
		Workers: max(1, runtime.GOMAXPROCS(0)-1), // one core is left for flight and telemetry
	}
	for _, drone := range cfg.Drones {
		wifi := cfg.WiFiOf(drone)
		settings.WiFi[drone.ID] = replan.WiFi{APs: wifi.APs, MaxCollision: *wifi.MaxCollision, Fair: wifi.Rule != nil && *wifi.Rule == coexist.Fair}
	}
	r, err := replan.New(settings, learner)
	if err != nil {
		return nil, err
	}
	p := &planning{Daemon: d, replanner: r, store: store, period: settings.Period, deadline: min(cfg.Planner.Deadline, settings.Period)}
	p.placementJob = job{name: "placement", consequence: "the drones keep their goals", clock: d.clock, deadline: p.deadline}
	p.allocationJob = job{name: "allocation", consequence: "the published allocation is old", clock: d.clock, deadline: allocatePeriod}
	p.channelMapJob = job{name: "channel map", consequence: "the console's layer is old", clock: d.clock, deadline: channelMapPeriod}
	if wrap != nil {
		p.replanner = wrap(r)
	}
	return p, nil
}

func (p *planning) tasks() []Task {
	return []Task{
		{Period: min(duePeriod, p.period), Allowance: p.deadline, Run: p.placeIfDue},
		{Period: min(allocatePeriod, p.period), Allowance: allocatePeriod, Run: func(ctx context.Context) { p.allocationJob.run(ctx, p.allocate) }},
		{Period: channelMapPeriod, Allowance: channelMapPeriod, Run: func(ctx context.Context) { p.channelMapJob.run(ctx, p.mapChannel) }},
	}
}

func (p *planning) alerts() []fleet.Notice {
	var alerts []fleet.Notice
	for _, j := range []*job{&p.placementJob, &p.allocationJob, &p.channelMapJob} {
		alerts = append(alerts, j.alerts()...)
	}
	if warning := p.idealWarning.Load(); warning != nil && *warning != "" {
		alerts = append(alerts, idealRates.notice("%s", *warning))
	}
	return alerts
}

func (p *planning) snapshot(now time.Time, terminals []telemetry.Terminal) replan.Snapshot {
	latest := p.stateStore.latest()
	return replan.Snapshot{
		Now: now, Terminals: terminals, WiFiAPs: p.store.WiFiAPs(now),
		Drones: replan.Drones(latest.state.Drones), Margins: latest.margins, Homes: replan.Homes(latest.state.Drones),
	}
}

func (p *planning) placeIfDue(ctx context.Context) {
	if p.fleetLoop.goals.Load() != nil {
		return // the status does not show the last goals yet
	}
	now := p.clock.Now()
	latest := p.stateStore.latest()
	if !p.broker.Connected() {
		// Terminals now expire one by one, and the fleet would chase those that are left.
		const text = "Staying: the MQTT broker is not connected."
		if d := latest.state.Decision; d == nil || d.Text != text {
			p.stateStore.update(func(r *taskResults) { r.state.Decision = &view.Decision{Time: now, Text: text} })
		}
		return
	}
	if s := p.snapshot(now, latest.telemetryView.terminals); p.replanner.Due(s) {
		p.placementJob.run(ctx, func(ctx context.Context) error { return p.place(ctx, s) })
	}
}

func (p *planning) place(ctx context.Context, s replan.Snapshot) error {
	s, _ = p.withLinks(s)
	result, err := p.replanner.Plan(ctx, s)
	if err != nil {
		return err
	}
	p.idealWarning.Store(&result.IdealWarning)
	if result.Decision.Moved {
		p.fleetLoop.goals.Store(&result.Goals)
	}
	p.stateStore.update(func(r *taskResults) {
		r.state.Plan = result.Plan
		r.state.Decision = &result.Decision
		r.state.MoveHistory = view.WithDecision(r.state.MoveHistory, result.Decision)
		r.state.Plans++
	})
	publish(p.notifier, "plan", true, result.Plan)
	p.recorder.Plan(result.Plan, result.Decision)
	p.log.Debug(result.Decision.Text, "served_mbps", result.Plan.ServedMbps, "plan_ms", result.Decision.PlanMs)
	return nil
}

func (p *planning) allocate(ctx context.Context) error {
	now := p.clock.Now()
	s, links := p.withLinks(p.snapshot(now, p.store.Terminals(now)))
	var withheld withholding
	s.Terminals, withheld = withCeilings(s.Terminals, links)
	allocation, err := p.replanner.Allocate(ctx, s)
	if err != nil {
		return err
	}
	withheld.noteIn(&allocation.Plan)
	p.stateStore.update(func(r *taskResults) { r.state.Allocation = allocation })
	publish(p.notifier, "allocation", true, allocation)
	p.publishParts(allocation, s.Terminals, links)
	return nil
}

func (p *planning) mapChannel(context.Context) error {
	if p.stateStore.latest().telemetryView.learnedErrDB == nil {
		return nil
	}
	now := p.clock.Now()
	layer := p.replanner.Channel(now)
	p.stateStore.channel.Store(layer)
	p.channelMaps++
	if p.channelMaps%recordEveryNthMap == 1 {
		p.recorder.Channel(now, layer)
	}
	return nil
}
