package daemon

import (
	"bytes"
	"fmt"
	"io"
	"sync"
	"time"
)

const maxQueuedLines = 4096

// logQueue stands between the log and its reader, who may stop reading: a paused terminal, a full pipe.
type logQueue struct {
	writing sync.WaitGroup
	out     io.Writer

	mu      sync.Mutex
	lines   chan []byte
	dropped int
	closed  bool
}

func newLogQueue(out io.Writer) *logQueue {
	q := &logQueue{out: out, lines: make(chan []byte, maxQueuedLines)}
	q.writing.Go(q.drain)
	return q
}

// Write never blocks. When the queue is full the line is counted and dropped.
func (q *logQueue) Write(line []byte) (int, error) {
	q.mu.Lock()
	defer q.mu.Unlock()
	if q.closed {
		return len(line), nil
	}
	select {
	case q.lines <- bytes.Clone(line):
	default:
		q.dropped++
	}
	return len(line), nil
}

func (q *logQueue) drain() {
	for line := range q.lines {
		_, _ = q.out.Write(line) // there is nowhere to say that the log failed
		if len(q.lines) > 0 {
			continue
		}
		q.mu.Lock()
		dropped := q.dropped
		q.dropped = 0
		q.mu.Unlock()
		if dropped > 0 { // as JSON, which suits both formats
			fmt.Fprintf(q.out, `{"level":"WARN","msg":"log lines were dropped unread","count":%d}`+"\n", dropped)
		}
	}
}

// Close gives the reader a second to take what is left.
func (q *logQueue) Close() error {
	q.mu.Lock()
	q.closed = true
	close(q.lines)
	q.mu.Unlock()
	finishesWithin(q.writing.Wait, time.Second)
	return nil
}
