package record

import (
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"math"
	"os"
	"path/filepath"
	"slices"

	"github.com/dbsd-project/dbsd/internal/files/textfile"
)

// Flight is an open record, as it was when opened. It is for one goroutine at a time.
type Flight struct {
	Manifest
	Dir       string
	Journal   Series[Entry]
	Commands  Series[Command]
	States    Series[State]
	Terminals Series[Terminals]
	Plans     Series[Plan]
	Channel   Series[Channel]
	Terrain   Series[Terrain]
	Messages  Series[Message]
}

type file interface {
	open(path string) error
	close()
	isDamaged() bool
}

func (f *Flight) files() map[string]file {
	return map[string]file{
		JournalFile: &f.Journal, CommandsFile: &f.Commands, StatesFile: &f.States, TerminalsFile: &f.Terminals,
		PlansFile: &f.Plans, ChannelFile: &f.Channel, TerrainFile: &f.Terrain, MQTTFile: &f.Messages,
	}
}

// Open opens a flight's directory, even one that was cut off or is still being written. It changes nothing there.
func Open(dir string) (*Flight, error) {
	f := &Flight{Dir: dir}
	if err := f.readManifest(); err != nil {
		return nil, err
	}
	for name, file := range f.files() {
		if err := file.open(filepath.Join(dir, name)); err != nil {
			f.Close()
			return nil, err
		}
	}
	return f, nil
}

// Close releases the files.
func (f *Flight) Close() {
	for _, file := range f.files() {
		file.close()
	}
}

// Damaged names the files in which something unreadable was passed over so far.
func (f *Flight) Damaged() (names []string) {
	for name, file := range f.files() {
		if file.isDamaged() {
			names = append(names, name)
		}
	}
	slices.Sort(names)
	return names
}

func (f *Flight) readManifest() error {
	switch info, err := os.Stat(f.Dir); {
	case errors.Is(err, fs.ErrNotExist):
		return fmt.Errorf("there is no directory %s", f.Dir)
	case err != nil:
		return err
	case !info.IsDir():
		return fmt.Errorf("%s is a file; give the flight's directory, which holds %s", f.Dir, ManifestFile)
	}
	path := filepath.Join(f.Dir, ManifestFile)
	if _, err := os.Stat(path); errors.Is(err, fs.ErrNotExist) {
		return fmt.Errorf("%s is not a flight's directory: it has no %s%s", f.Dir, ManifestFile, suggestFlight(f.Dir))
	}
	text, err := textfile.Read(path, 1)
	if err != nil {
		return err
	}
	const shape = `it should read like {"version":1,"started":"2026-05-04T09:30:00Z"}`
	// A later version may give the other fields another shape, so its number is judged first.
	var writer struct {
		Version int
		Program string
	}
	_ = json.Unmarshal([]byte(text), &writer)
	switch err := json.Unmarshal([]byte(text), &f.Manifest); {
	case writer.Version > Version:
		return fmt.Errorf("%s is a version %d record, written by dbsd %q; this dbsd reads up to version %d, so use a newer one",
			f.Dir, writer.Version, writer.Program, Version)
	case err != nil:
		return fmt.Errorf("%s is damaged (%w); %s", path, err, shape)
	case f.Version < 1 || f.Started.IsZero():
		return fmt.Errorf("%s is damaged; %s", path, shape)
	}
	return nil
}

// suggestFlight names the newest flight below a directory of flights or a data directory.
func suggestFlight(dir string) string {
	for _, pattern := range []string{"*/", "flights/*/"} {
		if found, _ := fs.Glob(os.DirFS(dir), pattern+ManifestFile); len(found) > 0 {
			return "; the newest flight in it is " + filepath.Join(dir, filepath.Dir(found[len(found)-1]))
		}
	}
	return ""
}

// Extent returns the time of the record's last state, event or action, and whether dbsd closed the record.
func (f *Flight) Extent() (endS float64, closed bool) {
	state, _ := f.States.At(math.Inf(1))
	for entry := range f.Journal.Back(math.Inf(1)) {
		if !entry.End {
			return max(state.AtS, entry.AtS), closed
		}
		closed = true
	}
	return state.AtS, closed
}
