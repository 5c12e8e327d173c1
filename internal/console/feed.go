package console

import (
	"context"
	"fmt"
	"log/slog"
	"slices"
	"sync"
	"time"

	"github.com/dbsd-project/dbsd/internal/daemon/view"
)

const (
	feedPeriod = 200 * time.Millisecond
	// frozenAfter is how long the station's time may stand still before the probes fail.
	frozenAfter = 10 * time.Second
)

// feed watches the station for every client at once. It never waits for one of them.
type feed struct {
	station Station
	player  Player
	log     *slog.Logger

	mu       sync.Mutex
	latest   *view.State
	changed  chan struct{} // closed and replaced when there is something new to send
	advanced time.Time
	history  history

	encoding sync.Mutex
	cache    encoded
}

// encoded is one document as JSON, shared by all who ask for it.
type encoded struct {
	state    *view.State
	playback Playback
	json     []byte
	err      error
}

func newFeed(station Station, player Player, log *slog.Logger) *feed {
	f := &feed{station: station, player: player, log: log, changed: make(chan struct{})}
	f.poll()
	return f
}

func (f *feed) run(ctx context.Context) {
	ticker := time.NewTicker(feedPeriod)
	defer ticker.Stop()
	for {
		select {
		case <-ctx.Done():
			return
		case <-ticker.C:
			f.poll()
		}
	}
}

// poll stays silent about a frozen station, so that its clients see a stalled stream.
func (f *feed) poll() {
	state := f.station.State()
	f.mu.Lock()
	defer f.mu.Unlock()
	if f.player == nil && f.latest != nil && state.Time.Equal(f.latest.Time) {
		return
	}
	f.latest = state
	f.advanced = time.Now()
	f.history = f.history.with(state)
	close(f.changed)
	f.changed = make(chan struct{})
}

// next returns the newest state, and a channel that closes when there is a newer one.
func (f *feed) next() (*view.State, <-chan struct{}) {
	f.mu.Lock()
	defer f.mu.Unlock()
	return f.latest, f.changed
}

func (f *feed) samples() []sample {
	if player, ok := f.player.(Recalling); ok {
		return orEmpty(recall(player))
	}
	f.mu.Lock()
	defer f.mu.Unlock()
	return orEmpty(slices.Clone(f.history))
}

func (f *feed) alive() error {
	f.mu.Lock()
	defer f.mu.Unlock()
	if still := time.Since(f.advanced); still > frozenAfter {
		return fmt.Errorf("the station has stood still for %v", still.Round(time.Second))
	}
	return nil
}

// encode returns the state's document, which the caller must not change.
func (f *feed) encode(state *view.State) ([]byte, error) {
	var playback Playback
	if f.player != nil {
		playback = f.player.Playback()
	}
	f.encoding.Lock()
	defer f.encoding.Unlock()
	if f.cache.state != state || f.cache.playback != playback {
		data, err := marshalDocument(state, playback)
		if err != nil && f.cache.err == nil {
			f.log.Error("the state cannot be sent", "error", err)
		}
		f.cache = encoded{state, playback, data, err}
	}
	return f.cache.json, f.cache.err
}
