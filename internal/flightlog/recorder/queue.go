package recorder

import (
	"sync"
	"time"

	"github.com/dbsd-project/dbsd/internal/flightlog/record"
)

// stream is one file that grows. Those that matter most come first, and get the last room on a disk.
type stream int

const (
	journal stream = iota
	commands
	states
	terminals
	plans
	channel
	terrain
	tlog
	mqtt
	streams
)

var fileNames = [streams]string{
	record.JournalFile, record.CommandsFile, record.StatesFile, record.TerminalsFile,
	record.PlansFile, record.ChannelFile, record.TerrainFile, record.TlogFile, record.MQTTFile,
}

const (
	// queueBytes is each stream's own share, so that a flood of one pushes out no other.
	// It holds about two seconds of 10,000 MQTT messages a second.
	queueBytes = 4 << 20
	// wakeBytes of one stream start the writer before its time.
	wakeBytes = 256 << 10
	itemBytes = 96
)

// item is what waits for the writer. Frames and messages, which are many, need no closure.
type item struct {
	stream   stream
	retained bool
	at       time.Duration
	time     time.Time
	topic    string
	bytes    []byte
	encode   func(*encoder, record.Stamp)
}

// queue stamps what it is given, and holds it for the writer.
type queue struct {
	now  func() time.Time
	wake chan struct{}

	mu      sync.Mutex
	last    time.Time
	elapsed time.Duration
	stateAt time.Duration
	items   []item
	bytes   [streams]int
	dropped [streams]int
	ended   bool
}

func newQueue(now func() time.Time, started time.Time) *queue {
	return &queue{now: now, last: started, wake: make(chan struct{}, 1)}
}

// tick reads the clock. Elapsed time stands still while it steps back.
func (q *queue) tick() {
	now := q.now()
	q.elapsed += max(0, now.Sub(q.last))
	q.last = now
}

func (q *queue) add(s stream, size int, it item) {
	q.mu.Lock()
	defer q.mu.Unlock()
	if q.ended {
		return
	}
	q.tick()
	if q.bytes[s] >= queueBytes {
		q.dropped[s]++
		return
	}
	it.stream = s
	it.at = q.elapsed
	switch {
	case s == tlog:
		it.time = q.last
	case s == states && !it.time.IsZero():
		// A state belongs where it was made, so that a station that stood still leaves a break.
		it.at = max(q.stateAt, it.at-max(0, q.last.Sub(it.time)))
		q.stateAt = it.at
	}
	q.items = append(q.items, it)
	q.bytes[s] += size + itemBytes
	if q.bytes[s] >= wakeBytes {
		select {
		case q.wake <- struct{}{}:
		default:
		}
	}
}

// batch is all that was queued up to a moment.
type batch struct {
	items   []item
	dropped [streams]int
	at      record.Stamp
	time    time.Time
}

// take empties the queue, which goes on in spare's memory.
func (q *queue) take(spare []item) batch {
	q.mu.Lock()
	defer q.mu.Unlock()
	b := batch{q.items, q.dropped, stamp(q.elapsed), q.last}
	q.items = spare
	q.bytes = [streams]int{}
	q.dropped = [streams]int{}
	return b
}

// end refuses all that comes later.
func (q *queue) end() {
	q.mu.Lock()
	defer q.mu.Unlock()
	q.tick()
	q.ended = true
}

func stamp(elapsed time.Duration) record.Stamp {
	return record.Stamp{AtS: float64(elapsed.Milliseconds()) / 1000}
}
