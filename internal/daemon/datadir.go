package daemon

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"sync"
	"time"

	"github.com/gofrs/flock"

	"github.com/dbsd-project/dbsd/internal/files/safefile"
)

// The daemon's files in the data directory.
const (
	lockFile    = "lock"
	fleetFile   = "fleet.json"
	channelFile = "channel.dat"
	changesFile = "changes.jsonl"
	flightsDir  = "flights"
)

const (
	maxStateFileBytes = 256 << 20
	retryWrite        = 2 * time.Second
)

// lockDataDir keeps a second daemon out. The system drops the lock when the process dies.
func lockDataDir(dir string) (unlock func() error, err error) {
	if dir == "" {
		return func() error { return nil }, nil
	}
	if err := os.MkdirAll(dir, 0o700); err != nil {
		return nil, fmt.Errorf("data_dir: %w", err)
	}
	lock := flock.New(filepath.Join(dir, lockFile))
	switch locked, err := lock.TryLock(); {
	case err != nil:
		return nil, fmt.Errorf("data_dir: %w", err)
	case !locked:
		return nil, fmt.Errorf("another dbsd is running on the data directory %s; stop it, or give this one its own data_dir", dir)
	}
	return lock.Unlock, nil
}

// stateFile is a file that outlasts the process. It is written in the background, and again until that works.
// With an empty path nothing is kept.
type stateFile struct {
	path     string
	notifier *notifier
	wake     chan struct{}

	mu      sync.Mutex
	pending []byte
	tried   chan struct{}
	err     error
}

func (d *Daemon) openStateFile(dir, name string) *stateFile {
	f := &stateFile{notifier: d.notifier, wake: make(chan struct{}, 1), tried: make(chan struct{})}
	if dir == "" {
		close(f.tried)
		return f
	}
	f.path = filepath.Join(dir, name)
	var writing sync.WaitGroup
	stop := make(chan struct{})
	writing.Go(func() { f.run(stop) })
	d.onClose(func() error {
		close(stop)
		if !finishesWithin(writing.Wait, hungAfter) || f.failure() != nil {
			d.log.Warn("a file could not be brought up to date", "file", f.path, "error", f.failure())
		}
		return nil
	})
	return f
}

// write returns a channel that closes once the data has been written, or has failed to be.
func (f *stateFile) write(data []byte) <-chan struct{} {
	f.mu.Lock()
	defer f.mu.Unlock()
	f.pending = data
	select {
	case f.wake <- struct{}{}:
	default:
	}
	return f.tried
}

func (f *stateFile) run(stop <-chan struct{}) {
	retry := time.NewTicker(retryWrite)
	defer retry.Stop()
	for {
		select {
		case <-stop:
			f.flush()
			return
		case <-f.wake:
		case <-retry.C:
		}
		f.flush()
	}
}

func (f *stateFile) flush() {
	f.mu.Lock()
	data := f.pending
	tried := f.tried
	f.pending = nil
	f.tried = make(chan struct{})
	f.mu.Unlock()
	defer close(tried)
	if data == nil {
		return
	}
	err := safefile.Write(f.path, data)
	f.mu.Lock()
	defer f.mu.Unlock()
	f.err = err
	if err != nil && f.pending == nil {
		f.pending = data
	}
}

func (f *stateFile) failure() error {
	f.mu.Lock()
	defer f.mu.Unlock()
	return f.err
}

// restore builds something from a state file. Drones may be in the air, so a file that cannot be used
// does not stop the daemon: it is set aside, and the thing is built from nothing.
func restore[T any](f *stateFile, build func(saved []byte) (T, error)) (T, error) {
	saved, unusable := f.read()
	if unusable == nil {
		built, err := build(saved)
		if err == nil {
			return built, nil
		}
		unusable = err
	}
	built, err := build(nil)
	if err != nil {
		return built, err
	}
	aside := f.asidePath()
	if err := os.Rename(f.path, aside); err != nil {
		return built, fmt.Errorf("%w, and it cannot be set aside: %w", unusable, err)
	}
	f.notifier.announce(fileSetAside.notice("%v; starting without it, and keeping it as %s", unusable, aside))
	return built, nil
}

func (f *stateFile) asidePath() string {
	return f.path + ".unused-" + f.notifier.clock.Now().UTC().Format("20060102T150405.000Z")
}

func (f *stateFile) read() ([]byte, error) {
	info, err := os.Stat(f.path)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return nil, nil
	case err != nil:
		return nil, err
	case !info.Mode().IsRegular() || info.Size() > maxStateFileBytes:
		return nil, fmt.Errorf("%s is not a plain file of at most %d MB", f.path, maxStateFileBytes>>20)
	}
	return os.ReadFile(f.path)
}
