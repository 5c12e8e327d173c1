package recorder

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"math"
	"os"
	"path/filepath"
	"sync"
	"sync/atomic"
	"time"

	"github.com/dbsd-project/dbsd/internal/flightlog/record"
)

var (
	errLimit   = errors.New("the records have reached their size limit")
	errRemoved = errors.New("the flight's directory was moved or deleted, and a new one is begun")
)

// file is the part of *os.File that a record needs.
type file interface {
	io.WriterAt
	io.Closer
	Truncate(size int64) error
	Sync() error
}

type opener func(path string) (file, error)

// createFile keeps the file from other users, since it tells where people were.
func createFile(path string) (file, error) {
	return os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_TRUNC, 0o640)
}

// store is a flight's directory. It writes each piece whole or not at all, and keeps to the size limit.
type store struct {
	settings Settings
	started  time.Time
	open     opener
	dir      atomic.Pointer[string]

	claimed, begun bool
	files          [streams]file
	sizes          [streams]int64
	// usedBytes is of all records. Once full is set, only the journal is written, into its reserve.
	usedBytes int64
	full      bool

	syncing atomic.Bool
	syncs   sync.WaitGroup
}

func newStore(s Settings, started time.Time, open opener) *store {
	if s.MaxBytes <= 0 {
		s.MaxBytes = math.MaxInt64
	}
	st := &store{settings: s, started: started, open: open}
	st.name(1)
	st.measure()
	return st
}

// name sorts by time, and is valid on every file system.
func (s *store) name(attempt int) string {
	dir := filepath.Join(s.settings.Dir, s.started.UTC().Format("2006-01-02T150405Z"))
	if attempt > 1 {
		dir += fmt.Sprintf("_%d", attempt)
	}
	s.dir.Store(&dir)
	return dir
}

func (s *store) reserveBytes() int64 { return min(1<<20, s.settings.MaxBytes/20) }

// measure adds up all records afresh, and so notices those that were moved away.
func (s *store) measure() {
	var used int64
	_ = fs.WalkDir(os.DirFS(s.settings.Dir), ".", func(_ string, entry fs.DirEntry, err error) error {
		if err == nil && entry.Type().IsRegular() {
			if info, err := entry.Info(); err == nil {
				used += info.Size()
			}
		}
		return nil
	})
	s.full = s.full && used >= s.usedBytes || used >= s.settings.MaxBytes-s.reserveBytes()
	s.usedBytes = used
}

// begin makes the directory with its manifest and config, unless that is done.
func (s *store) begin() error {
	if s.begun {
		return nil
	}
	manifest, err := json.Marshal(record.Manifest{Version: record.Version, Program: s.settings.Program, Started: s.started.UTC()})
	if err != nil {
		return err
	}
	manifest = append(manifest, '\n')
	size := int64(len(manifest) + len(s.settings.Config))
	s.full = s.full || s.usedBytes+size > s.settings.MaxBytes
	if s.full {
		return errLimit
	}
	if err := s.claim(); err != nil {
		return err
	}
	if err := s.put(record.ManifestFile, manifest); err != nil {
		return err
	}
	if err := s.put(record.ConfigFile, s.settings.Config); err != nil {
		return err
	}
	s.begun = true
	s.usedBytes += size
	return nil
}

// checkDir starts a new directory if this one was taken away, since what is written to its files would go with it.
func (s *store) checkDir() error {
	if _, err := os.Stat(filepath.Join(*s.dir.Load(), record.ManifestFile)); !s.begun || !errors.Is(err, fs.ErrNotExist) {
		return nil
	}
	_ = s.close() // the files are no longer ours
	s.claimed = false
	s.begun = false
	s.files = [streams]file{}
	s.sizes = [streams]int64{}
	s.measure()
	return errRemoved
}

// claim makes a directory that no other flight has.
func (s *store) claim() error {
	if err := os.MkdirAll(s.settings.Dir, 0o750); err != nil {
		return err
	}
	for attempt := 1; !s.claimed; attempt++ {
		err := os.Mkdir(s.name(attempt), 0o750)
		s.claimed = err == nil
		if err != nil && !errors.Is(err, fs.ErrExist) {
			return err
		}
	}
	return nil
}

// put writes a small file under another name first, so that it is never seen in part.
func (s *store) put(name string, data []byte) error {
	path := filepath.Join(*s.dir.Load(), name)
	f, err := s.open(path + ".new")
	if err != nil {
		return err
	}
	_, err = f.WriteAt(data, 0)
	if err == nil {
		err = f.Sync()
	}
	err = errors.Join(err, f.Close())
	if err != nil {
		_ = os.Remove(path + ".new")
		return err
	}
	return os.Rename(path+".new", path)
}

func (s *store) append(to stream, data []byte) error {
	if err := s.begin(); err != nil {
		return err
	}
	room := s.settings.MaxBytes - s.usedBytes - int64(len(data))
	if to != journal && (s.full || room < s.reserveBytes()) || room < 0 {
		s.full = true
		return errLimit
	}
	if s.files[to] == nil {
		f, err := s.open(filepath.Join(*s.dir.Load(), fileNames[to]))
		if err != nil {
			return err
		}
		s.files[to] = f
	}
	if _, err := s.files[to].WriteAt(data, s.sizes[to]); err != nil {
		_ = s.files[to].Truncate(s.sizes[to]) // if this fails too, the next write covers the stump
		return err
	}
	s.sizes[to] += int64(len(data))
	s.usedBytes += int64(len(data))
	return nil
}

// sync guards against a power cut. It runs aside, since a slow card takes seconds over it.
func (s *store) sync() {
	if !s.syncing.CompareAndSwap(false, true) {
		return
	}
	files := s.files
	s.syncs.Go(func() {
		defer s.syncing.Store(false)
		for _, f := range files {
			if f != nil {
				_ = f.Sync() // a disk that fails here fails the next write too
			}
		}
	})
}

func (s *store) close() error {
	s.syncs.Wait()
	var faults []error
	for _, f := range s.files {
		if f != nil {
			faults = append(faults, f.Sync(), f.Close())
		}
	}
	return errors.Join(faults...)
}
