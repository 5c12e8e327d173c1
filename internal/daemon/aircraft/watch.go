package aircraft

import (
	"context"
	"fmt"
	"sync"
	"sync/atomic"
	"time"

	"github.com/bluenviron/gomavlib/v3/pkg/dialects/common"

	"github.com/dbsd-project/dbsd/fleet"
	"github.com/dbsd-project/dbsd/internal/daemon/view"
)

// maxQueuedFrames is far more than a link carries between two looks.
const maxQueuedFrames = 2048

// Watch reads the receivers into a Sky. It is safe for concurrent use.
type Watch struct {
	uptime  func() time.Duration
	frames  chan timedFrame
	dropped atomic.Uint64
	stop    context.CancelFunc
	reading sync.WaitGroup

	mu      sync.Mutex
	sky     *Sky
	sbs     []*sbsReceiver
	mavlink mavlinkReceiver
	// down has the sources that had a problem at the last look.
	down map[string]bool
}

// timedFrame has a report, or nil for a receiver's heartbeat.
type timedFrame struct {
	at     time.Duration
	report *common.MessageAdsbVehicle
}

// Start begins to read the sources. One that does not answer is no error: it is an alert, and is tried until it does.
func Start(s Settings, uptime func() time.Duration) (*Watch, error) {
	var ignored []string
	for _, text := range s.Ignore {
		id, err := ParseAddress(text)
		if err != nil {
			return nil, err
		}
		ignored = append(ignored, id)
	}
	ctx, stop := context.WithCancel(context.Background())
	w := &Watch{uptime: uptime, frames: make(chan timedFrame, maxQueuedFrames), stop: stop, sky: NewSky(s.Site, ignored), down: map[string]bool{}}
	w.mavlink.receiver = receiver{source: mavlinkSource, heardAt: uptime()}
	for _, source := range s.Sources {
		address, err := ParseSource(source)
		if err != nil {
			_ = w.Close()
			return nil, fmt.Errorf("source %q: %w", source, err)
		}
		if address == "" {
			w.mavlink.expected = true
			continue
		}
		r := &sbsReceiver{receiver: receiver{source: source}, downAt: uptime()}
		w.sbs = append(w.sbs, r)
		w.reading.Go(func() { w.follow(ctx, address, r) })
	}
	return w, nil
}

// Receive takes a frame from any system and component. It never waits, so the fleet loop may call it.
func (w *Watch) Receive(now time.Duration, frame fleet.Frame) {
	queued := timedFrame{at: now}
	switch m := frame.Message.(type) {
	case *common.MessageAdsbVehicle:
		queued.report = m
	case *common.MessageHeartbeat:
		if !isReceiver(frame.ComponentID, m) {
			return
		}
	default:
		return
	}
	select {
	case w.frames <- queued:
	default:
		w.dropped.Add(1)
	}
}

// Look returns the sky as it bears on the fleet in the state, and how the receivers are.
func (w *Watch) Look(state *view.State) Picture {
	w.mu.Lock()
	defer w.mu.Unlock()
	for range len(w.frames) {
		w.addFrame(<-w.frames)
	}
	w.mavlink.unread = w.dropped.Load()
	now := w.uptime()
	p := w.sky.Look(now, state)
	for _, r := range w.sbs {
		p.Receivers = append(p.Receivers, r.status(now))
	}
	if w.mavlink.expected || w.mavlink.heard {
		p.Receivers = append(p.Receivers, w.mavlink.status(now))
	}
	for _, r := range p.Receivers {
		down := r.Problem != ""
		if down {
			p.Alerts = append(p.Alerts, receiverLostNotice(r))
		}
		if down && !w.down[r.Source] {
			p.Events = append(p.Events, receiverLostNotice(r))
		} else if !down && w.down[r.Source] {
			p.Events = append(p.Events, receiverBackNotice(r))
		}
		w.down[r.Source] = down
	}
	return p
}

func (w *Watch) addFrame(f timedFrame) {
	w.mavlink.hear(f.at)
	if f.report == nil {
		w.mavlink.expected = true
		return
	}
	w.mavlink.messages++
	w.sky.Add(f.at-time.Duration(f.report.Tslc)*time.Second, reportOf(f.report))
}

// Close ends every connection.
func (w *Watch) Close() error {
	w.stop()
	w.reading.Wait()
	return nil
}
