package recorder_test

import (
	"io/fs"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/bluenviron/gomavlib/v3/pkg/dialects/common"

	"github.com/dbsd-project/dbsd/fleet"
	"github.com/dbsd-project/dbsd/internal/flightlog/record"
	"github.com/dbsd-project/dbsd/internal/flightlog/record/recordtest"
	"github.com/dbsd-project/dbsd/internal/flightlog/recorder"
	"github.com/dbsd-project/dbsd/telemetry"
)

const tlogEntryBytes = 8 + 12 + 200

// fly records a state and a frame each second.
func fly(r *recorder.Recorder, seconds int) {
	for range seconds {
		r.State(recordtest.State(0, 2))
		r.Frame(frame(33, strings.Repeat("x", 200)))
		time.Sleep(time.Second)
	}
	synctest.Wait()
}

func wantAlert(t *testing.T, r *recorder.Recorder, code, words string) {
	t.Helper()
	alerts := r.Alerts()
	if code == "" && len(alerts) > 0 || code != "" && (len(alerts) != 1 || alerts[0].Code != code || !strings.Contains(alerts[0].Text, words)) {
		t.Errorf("the alerts are %v, want %q with %q", alerts, code, words)
	}
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// lost adds up the gaps that are over.
func lost(flight *record.Flight, name string) (count int) {
	for entry := range flight.Journal.All() {
		if entry.Gap != nil && entry.Gap.Over {
			count += entry.Gap.Lost[name]
		}
	}
	return count
}

func TestAFullDiskAlertsAndRecordingResumes(t *testing.T) {
	for _, room := range []int{0, 1, 100, 700, 1500, 2500} {
		synctest.Test(t, func(t *testing.T) {
			var disk recorder.Disk
			r := disk.Open(recorder.Settings{Dir: t.TempDir()})
			fly(r, 5)
			wantAlert(t, r, "", "")
			disk.SetRoom(room)
			fly(r, 10)
			r.Event(event("while it was full"))
			fly(r, 10)
			wantAlert(t, r, "recorder_disk", "no space left")
			if damaged := recordtest.Open(t, r.Dir()).Damaged(); damaged != nil {
				t.Errorf("a failed write left a stump in %v", damaged)
			}
			disk.SetRoom(math.MaxInt)
			fly(r, 10)
			wantAlert(t, r, "", "")
			must(t, r.Close())

			flight := recordtest.Open(t, r.Dir())
			states, frames := len(slices.Collect(flight.States.All())), len(read(t, r.Dir(), record.TlogFile))
			if states < 15 || states+lost(flight, record.StatesFile) != 35 || frames+tlogEntryBytes*lost(flight, record.TlogFile) != 35*tlogEntryBytes {
				t.Errorf("room %d: %d states and %d bytes of frames do not add up with %q", room, states, frames, journalTexts(flight))
			}
			if !slices.Contains(journalTexts(flight), "while it was full") {
				t.Errorf("the journal did not wait for room: %q", journalTexts(flight))
			}
		})
	}
}

func TestADiskThatIsFullFromTheStart(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var disk recorder.Disk
		disk.SetRoom(10)
		r := disk.Open(recorder.Settings{Dir: t.TempDir()})
		wantAlert(t, r, "recorder_disk", "no space left")
		fly(r, 3)
		if err := r.Close(); err == nil || !strings.Contains(err.Error(), "no space left") {
			t.Errorf("Close gives %v", err)
		}
	})
}

func TestAPlaceThatCannotBeMadeIsTriedAgain(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		dir := filepath.Join(t.TempDir(), "flights")
		must(t, os.WriteFile(dir, nil, 0o600))
		r := recorder.Open(recorder.Settings{Dir: dir, Config: []byte("a: 1\n")})
		time.Sleep(time.Minute)
		wantAlert(t, r, "recorder_disk", dir)
		must(t, os.Remove(dir))
		fly(r, 7)
		wantAlert(t, r, "", "")
		must(t, r.Close())
		if _, found := recordtest.Open(t, r.Dir()).States.First(); !found || string(read(t, r.Dir(), record.ConfigFile)) != "a: 1\n" {
			t.Error("the late record lacks its states or its config")
		}
	})
}

func sizeOf(t *testing.T, dir string) (bytes int) {
	t.Helper()
	must(t, filepath.WalkDir(dir, func(path string, entry fs.DirEntry, err error) error {
		if err == nil && !entry.IsDir() {
			bytes += len(read(t, path, ""))
		}
		return err
	}))
	return bytes
}

func TestTheLimitStopsRecordingAndDeletesNothing(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		s := recorder.Settings{Dir: t.TempDir(), MaxBytes: 200_000}
		old := filepath.Join(s.Dir, "old")
		must(t, os.WriteFile(old, make([]byte, 181_000), 0o600))
		r := recorder.Open(s)
		wantAlert(t, r, "recorder_near_limit", "recorder.max_size_mb")
		fly(r, 60)
		wantAlert(t, r, "recorder_limit", s.Dir)
		texts := journalTexts(recordtest.Open(t, r.Dir()))
		if size := sizeOf(t, s.Dir); size > 200_000 || size < 188_000 || len(texts) != 1 || !strings.Contains(texts[0], "size limit") {
			t.Errorf("%d bytes, and the journal says %q", size, texts)
		}

		must(t, os.Remove(old))
		fly(r, 15)
		wantAlert(t, r, "", "")
		must(t, r.Close())
		if last, _ := recordtest.Open(t, r.Dir()).States.At(math.Inf(1)); last.AtS != 74 {
			t.Errorf("the last state is at %v s, want 74", last.AtS)
		}
	})
}

func TestAStartAtTheLimitWritesNothing(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		s := recorder.Settings{Dir: t.TempDir(), MaxBytes: 1000}
		must(t, os.WriteFile(filepath.Join(s.Dir, "old"), make([]byte, 1000), 0o600))
		r := recorder.Open(s)
		useEverything(r)
		fly(r, 12)
		wantAlert(t, r, "recorder_limit", "")
		err := r.Close()
		if entries, _ := os.ReadDir(s.Dir); err == nil || len(entries) != 1 {
			t.Errorf("Close gives %v, and leaves %v", err, entries)
		}
	})
}

func TestARecordThatIsMovedInFlightBeginsAgain(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		r := recorder.Open(recorder.Settings{Dir: t.TempDir()})
		fly(r, 3)
		must(t, os.Rename(r.Dir(), filepath.Join(t.TempDir(), "away")))
		fly(r, 4)
		wantAlert(t, r, "recorder_dropping", "moved or deleted")
		fly(r, 6)
		must(t, r.Close())
		if first, _ := recordtest.Open(t, r.Dir()).States.First(); first.AtS < 5 || first.AtS > 6 {
			t.Errorf("the new record begins at %v s", first.AtS)
		}
	})
}

// A call that waited for the disk would be a deadlock here.
func TestAHungDiskHoldsNobodyUpAndAFloodPushesOutNothingElse(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var disk recorder.Disk
		r := disk.Open(recorder.Settings{Dir: t.TempDir()})
		release := disk.Hang()
		fly(r, 7)
		wantAlert(t, r, "recorder_disk", "does not answer")
		for range 1000 {
			r.Message(time.Now(), telemetry.Message{Topic: "flood", Payload: []byte(strings.Repeat("x", 10_000))})
		}
		r.Event(event("after the flood"))
		release()
		fly(r, 1)
		wantAlert(t, r, "recorder_dropping", "more came in")
		must(t, r.Close())
		flight := recordtest.Open(t, r.Dir())
		kept, dropped := len(slices.Collect(flight.Messages.All())), lost(flight, record.MQTTFile)
		if dropped < 500 || kept+dropped != 1000 || lost(flight, record.StatesFile) > 0 || journalTexts(flight)[0] != "after the flood" {
			t.Errorf("%d messages kept; the journal says %q", kept, journalTexts(flight))
		}
	})
}

func TestCloseGivesUpOnAHungDisk(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var disk recorder.Disk
		r := disk.Open(recorder.Settings{Dir: t.TempDir()})
		release := disk.Hang()
		if began := time.Now(); r.Close() == nil || time.Since(began) != 5*time.Second {
			t.Errorf("Close took %v, and should fail after 5 s", time.Since(began))
		}
		release()
		synctest.Wait()
	})
}

func TestALineThatCannotBeEncodedCostsOnlyItself(t *testing.T) {
	flight := recordtest.Open(t, recordtest.Record(t, func(r *recorder.Recorder) {
		state := recordtest.State(0, 0)
		state.DemandMbps = math.NaN()
		r.State(state)
		r.Sent(time.Now(), fleet.Frame{Message: (*common.MessageCommandInt)(nil)})
		fly(r, 2)
		wantAlert(t, r, "recorder_dropping", "cannot be encoded")
	}))
	if len(slices.Collect(flight.States.All())) != 2 || lost(flight, record.StatesFile) != 1 || lost(flight, record.CommandsFile) != 1 {
		t.Errorf("the journal says %q", journalTexts(flight))
	}
}
