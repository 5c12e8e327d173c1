package daemon

import (
	"cmp"
	"context"
	"time"

	"github.com/dbsd-project/dbsd/fleet"
)

const maxOrders = 256

// order is an operator's command on its way to the fleet loop.
type order struct {
	verb  fleet.Verb
	drone string
	// abandoned closes when the operator has been told that there was no answer.
	abandoned <-chan struct{}
	result    chan error
}

// Command gives a verb to one drone, or to all if drone is empty. When it returns, State shows the outcome.
func (d *Daemon) Command(ctx context.Context, verb, drone string) error {
	o := order{fleet.Verb(verb), drone, ctx.Done(), make(chan error, 1)}
	select {
	case d.fleetLoop.orders <- o:
	case <-ctx.Done():
		return ctx.Err()
	}
	select {
	case err := <-o.result:
		return err
	case <-ctx.Done():
		return ctx.Err()
	}
}

// takeOrder carries out the queued orders. If there were any, it returns what answers them.
func (f *fleetLoop) takeOrder(now time.Duration) (answer func()) {
	orders, results := make([]order, len(f.orders)), make([]error, 0)
	if len(orders) == 0 {
		return nil
	}
	for i := range orders {
		o := <-f.orders
		err := f.carryOut(now, o)
		orders[i], results = o, append(results, err)

		f.recorder.Action(f.clock.Now(), string(o.verb), o.drone, err)
		whom := cmp.Or(o.drone, "the fleet")
		if err != nil {
			f.notifier.announce(commandRefused.notice("%s for %s: %v", o.verb, whom, err))
		} else {
			f.notifier.announce(commandTaken.notice("%s for %s", o.verb, whom))
		}
	}
	return func() {
		for i, o := range orders {
			o.result <- results[i]
		}
	}
}

func (f *fleetLoop) carryOut(now time.Duration, o order) error {
	select {
	case <-o.abandoned:
		// A launch must not happen after its sender was told that it failed. A late hold does no harm.
		if o.verb != fleet.Hold {
			return &fleet.Refusal{Reasons: []string{"it reached the fleet too late"}}
		}
	default:
	}
	if o.drone == "" {
		return f.fleet.Command(now, o.verb)
	}
	return f.fleet.Command(now, o.verb, o.drone)
}
