// Package recorder writes a flight's record. Whatever the disk does, its callers never wait.
package recorder

import (
	"bytes"
	"errors"
	"sync"
	"time"

	"github.com/bluenviron/gomavlib/v3/pkg/dialects/common"
	"github.com/bluenviron/gomavlib/v3/pkg/message"

	"github.com/dbsd-project/dbsd/fleet"
	"github.com/dbsd-project/dbsd/internal/daemon/view"
	"github.com/dbsd-project/dbsd/internal/flightlog/record"
	"github.com/dbsd-project/dbsd/telemetry"
)

// closeTimeout keeps a hung disk from holding up a shutdown.
const closeTimeout = 5 * time.Second

// Settings say where to record, and how much.
type Settings struct {
	// Dir holds all records.
	Dir string
	// MaxBytes bounds all that is in Dir. At the limit recording stops, and nothing is deleted. Zero sets none.
	MaxBytes int64
	// Config is kept as it is, so it must hold no secret.
	Config []byte
	// Program is dbsd's version.
	Program string
	// Now is time.Now if nil. Every method calls it, so it must take no lock that a caller holds.
	Now func() time.Time
}

// Recorder records one flight. Its methods are safe for concurrent use, and do nothing on a nil
// Recorder or after Close. What they are given by pointer must not change afterwards.
type Recorder struct {
	queue  *queue
	writer *writer
	close  func() error
}

// Open starts a record. A disk that is full or unwritable is an alert, and is tried again.
func Open(s Settings) *Recorder { return open(s, createFile) }

func open(s Settings, openFile opener) *Recorder {
	if s.Now == nil {
		s.Now = time.Now
	}
	started := s.Now()
	q := newQueue(s.Now, started)
	w := newWriter(q, newStore(s, started, openFile))
	stop, done := make(chan struct{}), make(chan error, 1)
	go func() { done <- w.run(stop) }()
	return &Recorder{q, w, sync.OnceValue(func() error {
		q.end()
		close(stop)
		select {
		case err := <-done:
			return err
		case <-time.After(closeTimeout):
			return errors.New("the flight record is not complete: the disk does not answer")
		}
	})}
}

// Dir is this flight's directory.
func (r *Recorder) Dir() string {
	if r == nil {
		return ""
	}
	return *r.writer.store.dir.Load()
}

// Frame records a MAVLink frame as on the wire, in either direction. The bytes must not change afterwards.
func (r *Recorder) Frame(raw []byte) {
	if r != nil && loggable(raw) {
		r.queue.add(tlog, len(raw), item{bytes: raw})
	}
}

// Message records an MQTT input.
func (r *Recorder) Message(now time.Time, m telemetry.Message) {
	if r != nil {
		r.queue.add(mqtt, len(m.Topic)+len(m.Payload), item{time: now, topic: m.Topic, bytes: bytes.Clone(m.Payload), retained: m.Retained})
	}
}

// Sent records in words a frame that the fleet sends, unless it is routine.
func (r *Recorder) Sent(now time.Time, f fleet.Frame) {
	if r == nil || f.Message == nil || isRoutine(f.Message) {
		return
	}
	r.queue.add(commands, 128, item{encode: func(e *encoder, at record.Stamp) { e.command(at, now, f) }})
}

// isRoutine is true for what goes out every second or so, and changes nothing.
func isRoutine(m message.Message) bool {
	switch m.(type) {
	case *common.MessageHeartbeat, *common.MessagePing, *common.MessageParamRequestRead:
		return true
	}
	return false
}

// Action records an operator's command, and err if it was refused. An empty drone is the whole fleet.
func (r *Recorder) Action(now time.Time, verb, drone string, err error) {
	r.Change(now, verb, drone, "", err)
}

// Change records a change in flight in the words of text, and err if it was refused.
func (r *Recorder) Change(now time.Time, verb, drone, text string, err error) {
	action := record.Action{Verb: verb, Drone: drone, Text: text}
	if err != nil {
		action.Refusal = err.Error()
	}
	r.note(len(verb)+len(drone)+len(text)+len(action.Refusal), record.Entry{Time: now, Action: &action})
}

// Event records something that happened.
func (r *Recorder) Event(event view.Event) {
	r.note(len(event.Text), record.Entry{Time: event.Time, Event: &event})
}

func (r *Recorder) note(textBytes int, entry record.Entry) {
	if r != nil {
		r.queue.add(journal, 128+textBytes, item{encode: func(e *encoder, at record.Stamp) { e.entry(at, entry) }})
	}
}

// Plan records a plan, and what was done about it.
func (r *Recorder) Plan(plan *view.Plan, decision view.Decision) {
	if r != nil {
		r.queue.add(plans, planBytes(plan), item{encode: func(e *encoder, at record.Stamp) {
			e.line(plans, at, record.Plan{Stamp: at, Decision: decision, Plan: plan})
		}})
	}
}

// State records the whole station. Call it about once a second, and last before Close.
func (r *Recorder) State(state *view.State) {
	if r != nil && state != nil {
		size := 1024*(1+len(state.Drones)) + 100*len(state.Terminals) + planBytes(state.Allocation)
		r.queue.add(states, size, item{time: state.Time, encode: func(e *encoder, at record.Stamp) { e.state(at, state) }})
	}
}

// Channel records the learned channel.
func (r *Recorder) Channel(now time.Time, layer *view.ChannelLayer) {
	if r != nil && layer != nil {
		r.queue.add(channel, 16*len(layer.DirectDB), item{encode: func(e *encoder, at record.Stamp) { e.channel(at, now, *layer) }})
	}
}

// Alerts says what keeps the record from being whole.
func (r *Recorder) Alerts() []fleet.Notice {
	if r == nil {
		return nil
	}
	return r.writer.health.alerts(time.Now())
}

// Close writes what is queued and marks the record as ended. It fails if that could not be written.
func (r *Recorder) Close() error {
	if r == nil {
		return nil
	}
	return r.close()
}

// planBytes is roughly the memory that a plan keeps alive.
func planBytes(plan *view.Plan) int {
	if plan == nil {
		return 0
	}
	return 512 + 200*len(plan.Terminals)
}
