package recorder_test

import (
	"bufio"
	"io"
	"math"
	"os"
	"os/exec"
	"slices"
	"strconv"
	"testing"
	"testing/synctest"
	"time"

	"github.com/dbsd-project/dbsd/internal/flightlog/record"
	"github.com/dbsd-project/dbsd/internal/flightlog/record/recordtest"
	"github.com/dbsd-project/dbsd/internal/flightlog/recorder"
	"github.com/dbsd-project/dbsd/telemetry"
)

const victimEnv = "RECORDER_TEST_VICTIM"

func TestMain(m *testing.M) {
	if dir := os.Getenv(victimEnv); dir != "" {
		recordUntilKilled(dir)
	}
	os.Exit(m.Run())
}

func recordUntilKilled(dir string) {
	go func() {
		_, _ = io.Copy(io.Discard, os.Stdin) // ends with the test
		os.Exit(1)
	}()
	r := recorder.Open(recorder.Settings{Dir: dir})
	_, _ = os.Stdout.WriteString(r.Dir() + "\n")
	for i := 0; ; i++ {
		r.Message(time.Now(), telemetry.Message{Topic: strconv.Itoa(i)})
		r.State(recordtest.State(i, 2))
		time.Sleep(time.Millisecond)
	}
}

func TestAKilledProcessLeavesARecordThatOpens(t *testing.T) {
	victim := exec.CommandContext(t.Context(), os.Args[0])
	victim.Env = append(os.Environ(), victimEnv+"="+t.TempDir())
	_, err := victim.StdinPipe()
	must(t, err)
	out, err := victim.StdoutPipe()
	must(t, err)
	must(t, victim.Start())
	lines := bufio.NewScanner(out)
	lines.Scan()
	var seen record.Message
	for began := time.Now(); seen.AtS < 0.7 && time.Since(began) < time.Minute; time.Sleep(30 * time.Millisecond) {
		seen, _ = recordtest.Open(t, lines.Text()).Messages.At(math.Inf(1))
	}
	must(t, victim.Process.Kill())
	_ = victim.Wait()

	flight := recordtest.Open(t, lines.Text())
	messages := slices.Collect(flight.Messages.All())
	for i, m := range messages {
		if m.Topic != strconv.Itoa(i) {
			t.Fatalf("message %d is %q", i, m.Topic)
		}
	}
	if endS, closed := flight.Extent(); closed || endS < 0.69 || messages[len(messages)-1].AtS < seen.AtS {
		t.Errorf("the record ends at %v s (closed: %v), though %v s were seen", endS, closed, seen.AtS)
	}
}

// What the system has been handed survives a kill, so this bounds the loss without timing a real process.
func TestEverythingReachesTheSystemWithinHalfASecond(t *testing.T) {
	recordtest.Record(t, func(r *recorder.Recorder) {
		for i := range 12 {
			time.Sleep(130 * time.Millisecond)
			useEverything(r)
			time.Sleep(500 * time.Millisecond)
			synctest.Wait()
			f := recordtest.Open(t, r.Dir())
			got := []int{
				len(journalTexts(f)) / 2, len(slices.Collect(f.States.All())), len(slices.Collect(f.Commands.All())), len(slices.Collect(f.Plans.All())),
				len(slices.Collect(f.Messages.All())), len(read(t, r.Dir(), record.TlogFile)) / (8 + len(frame(0, "beat"))),
			}
			if slices.Min(got) != i+1 {
				t.Errorf("after %d rounds the files hold %v", i+1, got)
			}
		}
	})
}
