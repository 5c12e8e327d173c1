package telemetry

import (
	"slices"
	"sync"
)

// queue holds messages between a side that must not wait and one that may be slow.
// When it is full the oldest go, since a newer position or event is worth more.
type queue struct {
	maxCount, maxBytes int
	// filled has a token whenever there may be something to take.
	filled chan struct{}

	mu       sync.Mutex
	messages []Message
	bytes    int
}

func newQueue(maxCount, maxBytes int) *queue {
	return &queue{maxCount: maxCount, maxBytes: maxBytes, filled: make(chan struct{}, 1)}
}

func (m Message) size() int { return len(m.Topic) + len(m.Payload) }

// push adds m, and reports whether an older message was dropped for it.
func (q *queue) push(m Message) (dropped bool) {
	q.mu.Lock()
	defer q.mu.Unlock()
	q.messages = append(q.messages, m)
	q.bytes += m.size()
	for len(q.messages) > q.maxCount || q.bytes > q.maxBytes && len(q.messages) > 1 {
		q.removeOldest()
		dropped = true
	}
	q.wake()
	return dropped
}

// putBack returns a message that could not be sent to the head of the queue.
func (q *queue) putBack(m Message) {
	q.mu.Lock()
	defer q.mu.Unlock()
	q.messages = slices.Insert(q.messages, 0, m)
	q.bytes += m.size()
	q.wake()
}

func (q *queue) pop() (Message, bool) {
	q.mu.Lock()
	defer q.mu.Unlock()
	if len(q.messages) == 0 {
		return Message{}, false
	}
	return q.removeOldest(), true
}

func (q *queue) removeOldest() Message {
	m := q.messages[0]
	q.messages[0] = Message{}
	q.messages = q.messages[1:]
	q.bytes -= m.size()
	return m
}

func (q *queue) wake() {
	select {
	case q.filled <- struct{}{}:
	default:
	}
}

// outbox holds what is still to be published: events in order, and only the newest payload of each retained topic.
type outbox struct {
	events *queue

	mu       sync.Mutex
	retained map[string][]byte
	unsent   []string
}

func newOutbox() *outbox {
	return &outbox{events: newQueue(1024, 4<<20), retained: map[string][]byte{}}
}

func (o *outbox) add(m Message) {
	if !m.Retained {
		o.events.push(m)
		return
	}
	o.mu.Lock()
	defer o.mu.Unlock()
	o.retained[m.Topic] = m.Payload
	o.markUnsent(m.Topic)
}

// resendRetained queues every retained topic again, for a broker that may have forgotten them.
func (o *outbox) resendRetained() {
	o.mu.Lock()
	defer o.mu.Unlock()
	for name := range o.retained {
		o.markUnsent(name)
	}
}

// resend queues one retained topic again.
func (o *outbox) resend(name string) {
	o.mu.Lock()
	defer o.mu.Unlock()
	if _, known := o.retained[name]; known {
		o.markUnsent(name)
	}
}

func (o *outbox) markUnsent(name string) {
	if !slices.Contains(o.unsent, name) {
		o.unsent = append(o.unsent, name)
	}
	o.events.wake()
}

func (o *outbox) nextRetained() (Message, bool) {
	o.mu.Lock()
	defer o.mu.Unlock()
	if len(o.unsent) == 0 {
		return Message{}, false
	}
	name := o.unsent[0]
	o.unsent = o.unsent[1:]
	return Message{name, o.retained[name], true}, true
}

// drain sends until nothing is left. The two kinds take turns, so that neither starves the other.
func (o *outbox) drain(send func(topic string, payload []byte, retained bool) error) error {
	for {
		state, hasState := o.nextRetained()
		if hasState {
			if err := send(state.Topic, state.Payload, true); err != nil {
				return err
			}
		}
		event, hasEvent := o.events.pop()
		if hasEvent {
			if err := send(event.Topic, event.Payload, false); err != nil {
				o.events.putBack(event)
				return err
			}
		}
		if !hasState && !hasEvent {
			return nil
		}
	}
}
