package daemon

import (
	"bytes"
	"context"
	"sync/atomic"
	"time"

	"github.com/dbsd-project/dbsd/config"
	"github.com/dbsd-project/dbsd/fleet"
	"github.com/dbsd-project/dbsd/geo"
)

const (
	// TickPeriod is the pace of the fleet loop.
	TickPeriod = 100 * time.Millisecond
	// stallAfter is the pause between two ticks that counts as a stall.
	stallAfter = time.Second
	// backlogTicks is how long the sockets are given to empty after one.
	backlogTicks = 2
	// memoryWait is the longest that a tick waits for the disk.
	memoryWait = 50 * time.Millisecond
)

// fleetLoop alone touches the fleet, and waits for no planner, broker, log or client.
type fleetLoop struct {
	*Daemon
	fleet  *fleet.Fleet
	memory *stateFile
	stored []byte
	ticks  int
	// stalledAt is the last tick before a stall, and backlogTicksLeft counts down the ticks after it.
	stalledAt        time.Duration
	backlogTicksLeft int

	commands chan commandRequest
	changes  *changeKeeper
	// goals holds a plan's goals until the status shows them.
	goals atomic.Pointer[map[string]geo.Point]

	tickedAt       atomic.Int64
	received, sent atomic.Uint64
	shutdown       shutdown
}

func (d *Daemon) newFleetLoop(cfg *config.Config, memory, changes *stateFile) (*fleetLoop, error) {
	settings := cfg.FleetSettings()
	vehicles, err := restore(memory, func(saved []byte) (*fleet.Fleet, error) { return fleet.New(settings, saved) })
	if err != nil {
		return nil, err
	}
	f := &fleetLoop{Daemon: d, fleet: vehicles, memory: memory, commands: make(chan commandRequest, maxQueuedCommands)}
	f.changes = newChangeKeeper(cfg, vehicles, changes)
	f.shutdown.done = make(chan error, 1)
	now := d.clock.Uptime()
	f.tickedAt.Store(int64(now))
	f.publishStatus(now)
	return f, nil
}

func (f *fleetLoop) task() Task { return Task{Period: TickPeriod, Run: f.tick} }

func (f *fleetLoop) tick(context.Context) {
	now := f.clock.Uptime()
	if f.drainBacklog(now) {
		return
	}
	f.receive(now)
	goals := f.goals.Load()
	if goals != nil {
		f.fleet.SetGoals(*goals)
	}
	answerChanges := f.runChanges(now)
	f.changes.set.Steer(now)
	answer := f.runCommands(now)
	f.stopIfAsked(now)

	send, events := f.fleet.Tick(now)
	f.saveMemory()
	f.send(now, send)
	f.notifier.announce(events...)
	f.ticks++
	if f.ticks%2 == 0 || goals != nil || answer != nil || answerChanges != nil || len(events) > 0 {
		f.publishStatus(now, events...)
	}
	f.goals.CompareAndSwap(goals, nil)
	if answer != nil {
		answer()
	}
	if answerChanges != nil {
		answerChanges()
	}
	f.reportRest(now)
}

// drainBacklog reads what queued up during a stall as being of the stall's beginning. Were it taken for fresh,
// a command could go to a vehicle that a pilot has taken since. It reports whether the tick is used up.
func (f *fleetLoop) drainBacklog(now time.Duration) bool {
	before := time.Duration(f.tickedAt.Swap(int64(now)))
	if pause := now - before; pause > stallAfter && f.backlogTicksLeft == 0 {
		f.stalledAt = before
		f.backlogTicksLeft = backlogTicks
		f.notifier.announce(loopStalled.notice("the fleet loop stood still for %v", pause.Round(TickPeriod)))
	}
	if f.backlogTicksLeft == 0 {
		return false
	}
	f.backlogTicksLeft--
	f.receive(f.stalledAt)
	return true
}

// receive takes what has queued up and no more, so that a flood cannot keep the tick from ending.
func (f *fleetLoop) receive(now time.Duration) {
	frames := f.link.Frames()
	for range len(frames) {
		select {
		case frame := <-frames:
			f.received.Add(1)
			f.fleet.Receive(now, frame)
			f.aircraft.Receive(now, frame)
		default:
		}
	}
}

// saveMemory lets a healthy disk know of a launch before the vehicle does.
func (f *fleetLoop) saveMemory() {
	if memory := f.fleet.Memory(); !bytes.Equal(memory, f.stored) {
		f.stored = memory
		select {
		case <-f.memory.write(memory):
		case <-time.After(memoryWait):
		}
	}
}

// send drops frames that a stall has made old. The fleet repeats whatever is not confirmed.
func (f *fleetLoop) send(decidedAt time.Duration, frames []fleet.Frame) {
	for _, frame := range frames {
		if f.clock.Uptime()-decidedAt > stallAfter {
			return
		}
		f.link.Send(frame)
		f.recorder.Sent(f.clock.Now(), frame)
		if frame.SystemID != 0 {
			f.sent.Add(1)
		}
	}
}

func (f *fleetLoop) publishStatus(now time.Duration, events ...fleet.Notice) {
	status := f.fleet.Status(now)
	f.followPins(status, events)
	f.changes.settle()
	f.stateStore.setFleet(f.clock.Now(), status, f.changes.set.Summary(), f.changes.inForce)
}

// Alive reports whether the fleet loop is running.
func (d *Daemon) Alive() bool {
	return d.clock.Uptime()-time.Duration(d.fleetLoop.tickedAt.Load()) <= stallAfter
}

// Carried counts the frames that have come from the vehicles, and those sent to a single one.
func (d *Daemon) Carried() (received, sent uint64) {
	return d.fleetLoop.received.Load() + uint64(len(d.link.Frames())), d.fleetLoop.sent.Load()
}
