package recorder

import (
	"errors"
	"fmt"
	"time"

	"github.com/dbsd-project/dbsd/internal/flightlog/record"
)

// These periods are in real time, whatever Settings.Now says.
const (
	// flushPeriod is about what a kill loses.
	flushPeriod = 500 * time.Millisecond
	// syncPeriod is about what a power cut loses, and how soon room that was made is noticed.
	syncPeriod = 5 * time.Second
	// gapEndsAfter is the time without a loss that ends a gap.
	gapEndsAfter = 5 * time.Second
)

const (
	// blockBytes is about what a reader unpacks to seek.
	blockBytes = 256 << 10
	// maxJournalBacklogBytes of the journal wait in memory for a disk that fails.
	maxJournalBacklogBytes = 1 << 20
)

var errBehind = errors.New("more came in than the disk could take")

// writer is the one goroutine that encodes and writes.
type writer struct {
	queue   *queue
	store   *store
	health  health
	encoder encoder
	packer  record.Packer
	spare   []item

	// fromS and toS span the batch in hand.
	fromS, toS float64
	gap        *record.Gap
	cause      error
	lostAt     time.Time
	announced  bool
}

func newWriter(q *queue, s *store) *writer {
	w := &writer{queue: q, store: s}
	w.encoder.failed = func(s stream, err error) { w.lose(s, 1, err) }
	if err := s.begin(); err != nil {
		w.lose(journal, 0, err)
	}
	w.health.set(w.cause, w.gap, s)
	return w
}

func (w *writer) run(stop <-chan struct{}) error {
	flush := time.NewTicker(flushPeriod)
	syncTicker := time.NewTicker(syncPeriod)
	defer flush.Stop()
	defer syncTicker.Stop()
	for {
		select {
		case <-flush.C:
			_ = w.flush(false)
		case <-w.queue.wake:
			_ = w.flush(false)
		case <-syncTicker.C:
			if err := w.store.checkDir(); err != nil {
				w.lose(journal, 0, err)
				w.gap.FromS = 0
			}
			w.store.sync()
			if nearLimit(w.store) {
				w.store.measure()
			}
		case <-stop:
			if err := errors.Join(w.flush(true), w.store.close()); err != nil {
				return fmt.Errorf("the flight record is not complete: %w", err)
			}
			return nil
		}
	}
}

// flush writes all that is queued, and returns why some of it was not.
func (w *writer) flush(last bool) error {
	began := time.Now()
	b := w.queue.take(w.spare)
	w.fromS, w.toS = w.toS, b.at.AtS
	for s, count := range b.dropped {
		if count > 0 {
			w.lose(stream(s), count, errBehind)
		}
	}
	for _, it := range b.items {
		w.encoder.item(it)
		if it.stream != journal && w.encoder.pending[it.stream].Len() >= blockBytes {
			w.write(it.stream)
		}
	}
	clear(b.items)
	w.spare = b.items[:0]
	for s := range streams {
		w.write(s)
	}
	// What the recorder says of itself comes last, when all losses are known.
	w.noteGap(b, last)
	if last {
		w.encoder.entry(b.at, record.Entry{Time: b.time, End: true})
	}
	w.write(journal)
	w.health.set(w.cause, w.gap, w.store)
	if w.lostAt.Before(began) {
		return nil
	}
	return w.cause
}

func (w *writer) write(s stream) {
	p := &w.encoder.pending[s]
	if p.lines == 0 {
		return
	}
	data := p.Bytes()
	if s != tlog {
		data = w.packer.Pack(data, p.firstS)
	}
	if err := w.store.append(s, data); err != nil {
		if s == journal && p.Len() < maxJournalBacklogBytes {
			w.lose(s, 0, err)
			return
		}
		w.lose(s, p.lines, err)
	}
	if p.Cap() > 4*blockBytes {
		*p = pending{}
	}
	p.Reset()
	p.lines = 0
}

func (w *writer) lose(s stream, lines int, cause error) {
	if w.gap == nil {
		w.gap = &record.Gap{FromS: w.fromS, Lost: map[string]int{}}
		w.announced = false
	}
	if lines > 0 {
		w.gap.Lost[fileNames[s]] += lines
	}
	w.gap.ToS = w.toS
	w.gap.Cause = causeText(cause)
	w.cause = cause
	w.lostAt = time.Now()
}

// noteGap enters a gap in the journal as it begins, in case the end never comes, and as it ends.
func (w *writer) noteGap(b batch, last bool) {
	if w.gap == nil {
		return
	}
	stopped := w.store.full || w.store.begin() != nil
	w.gap.Over = last || !stopped && time.Since(w.lostAt) >= gapEndsAfter
	if w.gap.Over || !w.announced {
		w.encoder.entry(b.at, record.Entry{Time: b.time, Gap: w.gap})
	}
	w.announced = true
	if w.gap.Over {
		w.gap = nil
	}
}
