package daemon

import (
	"context"
	"fmt"
	"time"

	"github.com/dbsd-project/dbsd/internal/daemon/change"
)

// changeWait is the longest that the answer to a change waits for the disk.
const changeWait = 2 * time.Second

// changeRequest is an operator's change on its way to the fleet loop.
type changeRequest struct {
	change.Request
	// reload is what a reload has read.
	reload *reloading
	// abandoned closes when the operator has been told that there was no answer.
	abandoned <-chan struct{}
	result    chan changeResult
}

type changeResult struct {
	reply change.Reply
	err   error
	// written closes once the disk has been tried.
	written <-chan struct{}
}

// Change makes one change in flight. When it returns, State shows the outcome, and the reply says if the disk does not.
func (d *Daemon) Change(ctx context.Context, r change.Request) (change.Reply, error) {
	request := changeRequest{Request: r, abandoned: ctx.Done(), result: make(chan changeResult, 1)}
	if r.Verb == change.Reload {
		request.reload = d.reloader.read()
	}
	select {
	case d.fleetLoop.changes.requests <- request:
	case <-ctx.Done():
		return change.Reply{}, ctx.Err()
	}
	select {
	case result := <-request.result:
		return d.completeReply(r, result)
	case <-ctx.Done():
		return change.Reply{}, ctx.Err()
	}
}

func (d *Daemon) completeReply(r change.Request, result changeResult) (change.Reply, error) {
	if result.err != nil {
		return change.Reply{}, result.err
	}
	reply := result.reply
	reply.Accepted = true
	reply.Verb = r.Verb
	reply.Drone = r.Drone()
	if r.Verb == change.SetTerminal {
		reply.Notes = d.stateStore.latest().inForce.overlay.Notes(r.Name, d.store.Terminals(d.clock.Now()))
	}
	const unsaved = "It is in force, but would not survive a restart yet: %v. dbsd keeps trying."
	select {
	case <-result.written:
		if err := d.fleetLoop.changes.file.failure(); err != nil {
			reply.Notes = append(reply.Notes, fmt.Sprintf(unsaved, err))
		}
	case <-time.After(changeWait):
		reply.Notes = append(reply.Notes, fmt.Sprintf(unsaved, "the disk does not answer"))
	}
	return reply, nil
}
