package agent

import (
	"context"
	"errors"
	"fmt"
	"sync"
	"time"

	"github.com/dbsd-project/dbsd/internal/agent/lease"
	"github.com/dbsd-project/dbsd/internal/agent/message"
	"github.com/dbsd-project/dbsd/internal/agent/meter"
	"github.com/dbsd-project/dbsd/internal/agent/modem"
	"github.com/dbsd-project/dbsd/internal/agent/session"
	"github.com/dbsd-project/dbsd/internal/agent/shape"
	"github.com/dbsd-project/dbsd/internal/agent/stations"
)

const reportPeriod = time.Second

// agent is the state of the main loop. The watchers of the radios share only session and problems with it.
type agent struct {
	Settings
	session  *session.Session
	problems *problems

	shaper, uplink *shape.Shaper
	stations       *stations.Reader
	lease          *lease.Lease
	meter          meter.Meter

	route session.Route
	// allocation is nil while traffic flows unshaped.
	allocation *message.Allocation
	// expectedAt is when an allocation is overdue. It is zero without a connection.
	expectedAt time.Time
	readAt     time.Time
	reports    int
}

// Run applies the radio's allocations until ctx is done, and then leaves its interfaces unshaped.
// It fails only at the start: a later problem is logged and reported, and the agent keeps trying.
func Run(ctx context.Context, s Settings) (err error) {
	a := &agent{
		Settings: s, problems: &problems{log: s.Log, texts: map[string]string{}, failures: map[string]int{}},
		stations: stations.NewReader(s.Interface, s.HostapdDir), lease: lease.New(s.StaleAfter), readAt: time.Now(),
	}
	a.session = session.New(session.Settings{
		URLs: s.Broker.URLs, TLS: s.Broker.TLS, Username: s.Broker.Username, Password: s.Broker.Password,
		Topic: a.topic(message.AllocationTopic(s.Radio)), Log: s.Log,
	})
	// The interfaces are released before the tasks are waited for.
	var tasks sync.WaitGroup
	defer tasks.Wait()
	ctx, stop := context.WithCancel(ctx)
	defer stop()

	a.shaper, err = shape.Open(s.Interface)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, a.shaper.Close()) }()
	if s.Uplink != "" {
		a.uplink, err = shape.Open(s.Uplink)
		if err != nil {
			return err
		}
		defer func() { err = errors.Join(err, a.uplink.Close()) }()
	}
	if s.Modem != "" {
		backhaul, err := modem.Open(s.Modem)
		if err != nil {
			return err
		}
		tasks.Go(func() { a.watchModem(ctx, backhaul) })
	}
	if s.Radio != message.Station {
		tasks.Go(func() { a.watchAccessPoints(ctx) })
	}
	tasks.Go(func() { a.session.Run(ctx) })
	s.Log.Info("the agent is up; traffic flows unshaped until an allocation comes", "radio", s.Radio, "interface", s.Interface)
	a.loop(ctx)
	return nil
}

func (a *agent) topic(below string) string { return a.Broker.Prefix + "/" + below }

func (a *agent) loop(ctx context.Context) {
	ticker := time.NewTicker(reportPeriod)
	defer ticker.Stop()
	a.tick(time.Now())
	for {
		select {
		case <-ctx.Done():
			return
		case <-a.session.Changed():
			a.follow(a.session.State())
		case <-ticker.C:
			a.tick(time.Now())
		}
	}
}

func (a *agent) follow(state session.State) {
	a.route = state.Route
	if a.expectedAt.IsZero() {
		a.expectedAt = time.Now().Add(a.StaleAfter)
	}
	switch {
	case !state.Connected:
		a.expectedAt = time.Time{}
		a.unshape("the broker is lost")
	case state.Received == nil:
	case len(state.Received.Payload) == 0:
		a.unshape("the allocation was withdrawn")
	default:
		a.problems.note("allocation", a.take(state.Received))
	}
}

// take leaves the allocation before it in force if this one is no good.
func (a *agent) take(m *session.Received) error {
	allocation, err := message.ParseAllocation(m.Payload)
	if err != nil {
		return fmt.Errorf("an allocation was refused: %w", err)
	}
	if err := a.lease.Renew(m.At, allocation.Time.Time, m.Retained); err != nil {
		a.Log.Info("an allocation is too old to apply", "cause", err)
		return nil
	}
	wasShaping := a.shaper.Shaping()
	a.allocation = &allocation
	a.shape()
	if !wasShaping && a.shaper.Shaping() {
		a.Log.Info("shaping traffic", "terminals", len(allocation.Terminals))
	}
	return nil
}

func (a *agent) control() shape.Control {
	return shape.Control{MAVLinkPorts: a.MAVLinkPorts, Brokers: a.route.Broker}
}

func (a *agent) shape() {
	a.problems.note("shaping", a.shaper.Apply(shape.ForAllocation(*a.allocation), a.control()))
}

func (a *agent) unshape(why string) {
	if a.allocation == nil {
		return
	}
	a.allocation = nil
	a.problems.note("shaping", a.shaper.Release())
	a.Log.Warn("traffic flows unshaped", "cause", why)
}

func (a *agent) tick(now time.Time) {
	if !a.lease.Holds(now) {
		a.unshape("the allocation is stale")
	}
	a.problems.note("station", a.missAllocation(now))
	a.report(now)
	// This puts back what was lost with an adapter that was plugged in anew.
	if a.allocation != nil && !a.shaper.Shaping() {
		a.shape()
	}
	if a.uplink != nil {
		a.guardUplink()
	}
	if a.Alive != nil {
		a.Alive()
	}
}

// missAllocation catches a wrong id or prefix, a stopped daemon, and a broker that grants a subscription but sends nothing.
func (a *agent) missAllocation(now time.Time) error {
	if a.allocation != nil || a.expectedAt.IsZero() || now.Before(a.expectedAt) {
		return nil
	}
	return fmt.Errorf("no fresh allocation comes on %s, so traffic flows unshaped", a.topic(message.AllocationTopic(a.Radio)))
}

// guardUplink needs no allocation, and so goes on without the broker: MAVLink may still be getting through.
func (a *agent) guardUplink() {
	_, _ = a.uplink.Read() // it notices lost queues, and Apply says why
	a.problems.note("uplink", a.uplink.Apply(shape.ForLimit(a.UplinkMbps), a.control()))
}
