package daemon

import (
	"cmp"
	"context"
	"time"

	"github.com/dbsd-project/dbsd/fleet"
)

const maxQueuedCommands = 256

// commandRequest is an operator's command on its way to the fleet loop.
type commandRequest struct {
	verb  fleet.Verb
	drone string
	// abandoned closes when the operator has been told that there was no answer.
	abandoned <-chan struct{}
	result    chan error
}

// Command gives a verb to one drone, or to all if drone is empty. When it returns, State shows the outcome.
func (d *Daemon) Command(ctx context.Context, verb, drone string) error {
	request := commandRequest{fleet.Verb(verb), drone, ctx.Done(), make(chan error, 1)}
	select {
	case d.fleetLoop.commands <- request:
	case <-ctx.Done():
		return ctx.Err()
	}
	select {
	case err := <-request.result:
		return err
	case <-ctx.Done():
		return ctx.Err()
	}
}

// runCommands carries out the queued commands. If there were any, it returns what answers them.
func (f *fleetLoop) runCommands(now time.Duration) (answer func()) {
	requests := make([]commandRequest, len(f.commands))
	results := make([]error, len(requests))
	if len(requests) == 0 {
		return nil
	}
	for i := range requests {
		request := <-f.commands
		err := f.runCommand(now, request)
		requests[i] = request
		results[i] = err

		f.recorder.Action(f.clock.Now(), string(request.verb), request.drone, err)
		target := cmp.Or(request.drone, "the fleet")
		if err != nil {
			f.notifier.announce(commandRefused.notice("%s for %s: %v", request.verb, target, err))
		} else {
			f.notifier.announce(commandTaken.notice("%s for %s", request.verb, target))
		}
	}
	return func() {
		for i, request := range requests {
			request.result <- results[i]
		}
	}
}

func (f *fleetLoop) runCommand(now time.Duration, request commandRequest) error {
	select {
	case <-request.abandoned:
		// A launch must not happen after its sender was told that it failed. A late hold does no harm.
		if request.verb != fleet.Hold {
			return &fleet.Refusal{Reasons: []string{"it reached the fleet too late"}}
		}
	default:
	}
	if err := f.changes.refuseWhileLost(request.verb); err != nil {
		return err
	}
	if request.drone == "" {
		return f.fleet.Command(now, request.verb)
	}
	return f.fleet.Command(now, request.verb, request.drone)
}
