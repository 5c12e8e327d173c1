package daemon

import (
	"context"
	"sync/atomic"
	"time"

	"github.com/dbsd-project/dbsd/config"
	"github.com/dbsd-project/dbsd/fleet"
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
	replanners *replanners
	// period and deadline are those of the start, which pace the tasks.
	period, deadline time.Duration

	placementJob, allocationJob, channelMapJob job
	channelMaps                                int
	// idealWarning is the last plan's.
	idealWarning atomic.Pointer[string]
}

func (d *Daemon) newPlanning(cfg *config.Config, learner *telemetry.Learner, wrap func(replanner) replanner) (*planning, error) {
	basis := d.stateStore.latest().inForce
	r, err := replan.New(replanSettings(basis), learner)
	if err != nil {
		return nil, err
	}
	p := &planning{Daemon: d, replanners: &replanners{stateStore: d.stateStore, wrap: wrap}, period: cfg.Planner.Period, deadline: placementDeadline(cfg)}
	p.replanners.use(basis, r)
	p.placementJob = job{name: "placement", consequence: "the drones keep their goals", clock: d.clock, deadline: p.deadline}
	p.allocationJob = job{name: "allocation", consequence: "the published allocation is old", clock: d.clock, deadline: allocatePeriod}
	p.channelMapJob = job{name: "channel map", consequence: "the console's layer is old", clock: d.clock, deadline: channelMapPeriod}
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
	return append(alerts, unknownGroundAlerts(p.stateStore.latest().state.Allocation)...)
}

func (p *planning) snapshot(now time.Time, terminals []telemetry.Terminal) replan.Snapshot {
	latest := p.stateStore.latest()
	return replan.Snapshot{
		Now: now, Terminals: terminals, WiFiAPs: p.store.WiFiAPs(now),
		Drones: replan.Drones(latest.state.Drones), Margins: latest.margins, Homes: replan.Homes(latest.state.Drones),
		Pins: latest.state.Changes.Goals(),
	}
}

func (p *planning) placeIfDue(ctx context.Context) {
	if p.fleetLoop.goals.Load() != nil {
		return // the status does not show the last goals yet
	}
	replanner, err := p.replanners.current() // before the snapshot, which is then no older
	if err != nil {
		p.placementJob.run(ctx, func(context.Context) error { return err })
		return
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
	if s := p.snapshot(now, latest.terminals()); replanner.Due(s) {
		p.placementJob.setDeadline(placementDeadline(latest.inForce.cfg))
		p.placementJob.run(ctx, func(ctx context.Context) error { return p.place(ctx, replanner, s) })
	}
}

func (p *planning) place(ctx context.Context, replanner replanner, s replan.Snapshot) error {
	s, _ = p.withLinks(s)
	result, err := replanner.Plan(ctx, s)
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
	replanner, err := p.replanners.current()
	if err != nil {
		return err
	}
	now := p.clock.Now()
	s, links := p.withLinks(p.snapshot(now, p.stateStore.latest().inForce.overlay.Apply(p.store.Terminals(now))))
	var withheld withholding
	s.Terminals, withheld = withCeilings(s.Terminals, links)
	allocation, err := replanner.Allocate(ctx, s)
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
	replanner, err := p.replanners.current()
	if err != nil {
		return err
	}
	now := p.clock.Now()
	layer := replanner.Channel(now)
	p.stateStore.channel.Store(layer)
	p.channelMaps++
	if p.channelMaps%recordEveryNthMap == 1 {
		p.recorder.Channel(now, layer)
	}
	return nil
}
