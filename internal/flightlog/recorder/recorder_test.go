package recorder_test

import (
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"github.com/bluenviron/gomavlib/v3/pkg/dialects/common"
	"github.com/bluenviron/gomavlib/v3/pkg/message"
	"github.com/bluenviron/gomavlib/v3/pkg/tlog"

	"github.com/dbsd-project/dbsd/fleet"
	"github.com/dbsd-project/dbsd/internal/daemon/view"
	"github.com/dbsd-project/dbsd/internal/flightlog/record"
	"github.com/dbsd-project/dbsd/internal/flightlog/record/recordtest"
	"github.com/dbsd-project/dbsd/internal/flightlog/recorder"
	"github.com/dbsd-project/dbsd/telemetry"
)

// frame is a MAVLink 2 frame whose checksum is not filled in.
func frame(id uint32, payload string) []byte {
	return slices.Concat([]byte{0xfd, byte(len(payload)), 0, 0, 0, 1, 1, byte(id), byte(id >> 8), byte(id >> 16)}, []byte(payload), []byte{0, 0})
}

func read(t *testing.T, dir, name string) []byte {
	t.Helper()
	data, err := os.ReadFile(filepath.Join(dir, name))
	if err != nil {
		t.Fatal(err)
	}
	return data
}

func event(text string) view.Event {
	return view.Event{Time: time.Now(), Notice: fleet.Notice{Code: "test", Severity: fleet.Info, Text: text}}
}

func journalTexts(flight *record.Flight) (texts []string) {
	for entry := range flight.Journal.All() {
		if e, ok := entry.AsEvent(); ok {
			texts = append(texts, e.Text)
		}
	}
	return texts
}

func useEverything(r *recorder.Recorder) {
	r.Frame(frame(0, "beat"))
	r.Message(time.Now(), telemetry.Message{Topic: "a"})
	r.Sent(time.Now(), fleet.Frame{Message: &common.MessageMissionCount{}})
	r.Action(time.Now(), "hold", "", nil)
	r.Plan(&view.Plan{}, view.Decision{})
	r.Event(event("now"))
	r.State(recordtest.State(0, 2))
	r.Channel(time.Now(), &view.ChannelLayer{DirectDB: []float64{1.234}})
	r.Alerts()
}

func TestANilRecorderDoesNothing(t *testing.T) {
	var r *recorder.Recorder
	useEverything(r)
	if r.Dir() != "" || r.Alerts() != nil || r.Close() != nil {
		t.Error("a nil recorder has something to say")
	}
}

func TestNothingIsLostAmongGoroutinesAndNothingAddedAfterClose(t *testing.T) {
	dir := recordtest.Record(t, func(r *recorder.Recorder) {
		var callers sync.WaitGroup
		for range 8 {
			callers.Go(func() {
				for range 20 {
					useEverything(r)
					time.Sleep(100 * time.Millisecond)
				}
			})
		}
		callers.Wait()
		_ = r.Close()
		useEverything(r)
	})
	for name, want := range map[string]int{
		record.JournalFile: 321, record.CommandsFile: 160, record.StatesFile: 160, record.PlansFile: 160, record.ChannelFile: 160, record.MQTTFile: 160,
	} {
		// Any gzip reader must do.
		zip, err := gzip.NewReader(bytes.NewReader(read(t, dir, name)))
		if err != nil {
			t.Fatal(err)
		}
		if text, err := io.ReadAll(zip); err != nil || bytes.Count(text, []byte("\n")) != want {
			t.Errorf("%s has %d lines (%v), want %d", name, bytes.Count(text, []byte("\n")), err, want)
		}
	}
}

func TestMessagesAreKeptByteForByte(t *testing.T) {
	sent := []telemetry.Message{
		{Topic: "dbsd/terminals/<b>/position", Payload: []byte("{ \"lat\":47.10 }\r\n\u2028\x00\ufffd")},
		{Topic: "bad\xff", Payload: []byte{0xff, 0xfe, 0, '\n'}, Retained: true},
		{Topic: "empty"},
		{Topic: "large", Payload: bytes.Repeat([]byte("0123456789"), 200_000)},
	}
	dir := recordtest.Record(t, func(r *recorder.Recorder) {
		for _, m := range sent {
			m.Payload = bytes.Clone(m.Payload)
			r.Message(time.Now(), m)
			clear(m.Payload)
		}
	})
	got := slices.Collect(recordtest.Open(t, dir).Messages.All())
	if !slices.EqualFunc(sent, got, func(s telemetry.Message, m record.Message) bool {
		return s.Topic == m.Topic+string(m.TopicBase64) && string(s.Payload) == m.Payload+string(m.PayloadBase64) && s.Retained == m.Retained
	}) {
		t.Errorf("got %.80v", got)
	}
}

func TestTheTlogHasTimedFramesAndNoKey(t *testing.T) {
	var want []time.Time
	dir := recordtest.Record(t, func(r *recorder.Recorder) {
		for _, id := range []uint32{0, 33, 12900} {
			time.Sleep(1234567 * time.Microsecond)
			want = append(want, time.Now())
			r.Frame(frame(id, "data"))
		}
		for _, id := range []uint32{5, 7, 256, 299, 336} {
			r.Frame(frame(id, "secret"))
		}
		r.Frame([]byte("\xfe\x06\x00\x01\x01\x07secret\x00\x00"))
		r.Frame(nil)
	})
	data := read(t, dir, record.TlogFile)
	log := tlog.Reader{ByteReader: bytes.NewReader(data)}
	if err := log.Initialize(); err != nil {
		t.Fatal(err)
	}
	var got []time.Time
	for entry, err := log.Read(); err == nil; entry, err = log.Read() {
		got = append(got, entry.Time)
	}
	if !slices.EqualFunc(got, want, time.Time.Equal) || bytes.Contains(data, []byte("secret")) {
		t.Errorf("the log is %q at %v, want three frames at %v", data, got, want)
	}
}

func TestCommandsReadAsWords(t *testing.T) {
	nan := float32(math.NaN())
	dir := recordtest.Record(t, func(r *recorder.Recorder) {
		r.State(recordtest.State(0, 0))
		for _, m := range []message.Message{
			&common.MessageHeartbeat{},
			&common.MessageCommandInt{Command: common.MAV_CMD_DO_REPOSITION, Param1: 8, Param4: nan, X: 473977420, Y: -85455940, Z: 538.5},
			&common.MessageCommandLong{Command: common.MAV_CMD_NAV_TAKEOFF, Param5: nan, Param6: nan, Param7: 522},
			&common.MessageParamSet{ParamId: "NAV_DLL_ACT", ParamType: common.MAV_PARAM_TYPE_INT32, ParamValue: math.Float32frombits(2)},
			&common.MessageParamRequestRead{TargetSystem: 2, ParamId: "GF_ACTION", ParamIndex: -1},
			&common.MessagePing{},
			&common.MessageMissionRequestInt{TargetSystem: 2, Seq: 3, MissionType: common.MAV_MISSION_TYPE_FENCE},
		} {
			r.Sent(time.Now(), fleet.Frame{SystemID: 2, Message: m})
		}
		r.Action(time.Now(), "launch", "", nil)
		r.Action(time.Now(), "land", "d1", errors.New("d1: is silent"))
	})
	flight := recordtest.Open(t, dir)
	var got []string
	for c := range flight.Commands.All() {
		got = append(got, c.Drone+" "+c.Text)
	}
	want := []string{
		"d2 DO_REPOSITION lat=47.3977420 lon=-8.5455940 alt=538.5 speed_mps=8 flags=0", "d2 NAV_TAKEOFF alt=522", "d2 PARAM_SET NAV_DLL_ACT=2",
		"d2 MISSION_REQUEST_INT seq=3 mission_type=MAV_MISSION_TYPE_FENCE", "Operator: launch all", "Operator: land d1. Refused: d1: is silent",
	}
	got = append(got, journalTexts(flight)...)
	if !slices.Equal(got, want) {
		t.Errorf("got\n%s", strings.Join(got, "\n"))
	}
}

func TestALargeCrowdIsKeptLessOftenAndItsStateUntouched(t *testing.T) {
	state := recordtest.State(0, 1000)
	before := fmt.Sprint(state.Terminals, *state.Allocation)
	flight := recordtest.Open(t, recordtest.Record(t, func(r *recorder.Recorder) {
		recordtest.Fly(r, 0, 10, func(_ int, s *view.State) { s.Terminals, s.Allocation = state.Terminals, state.Allocation })
	}))
	var times []float64
	for snapshot := range flight.Terminals.All() {
		times = append(times, snapshot.AtS)
		if snapshot.Terminals[2].RateMbps != 6.667 || len(snapshot.Grants) != 1000 {
			t.Errorf("t3 is %+v, among %d grants", snapshot.Terminals[2], len(snapshot.Grants))
		}
	}
	if !slices.Equal(times, []float64{0, 5, 10}) || fmt.Sprint(state.Terminals, *state.Allocation) != before {
		t.Errorf("snapshots at %v, want 0, 5 and 10 of a state that stays as it was", times)
	}
}

func TestTheTimelineNeverStepsBackAndPlacesAStateWhereItWasMade(t *testing.T) {
	now := time.Date(2026, 5, 4, 11, 30, 0, 0, time.FixedZone("", 7200))
	r := recorder.Open(recorder.Settings{Dir: t.TempDir(), Now: func() time.Time { return now }})
	for _, step := range []time.Duration{time.Second, -time.Hour, time.Second} {
		now = now.Add(step)
		r.State(&view.State{Time: now})
	}
	stale := &view.State{Time: now.Add(time.Second)}
	now = now.Add(time.Minute)
	r.State(stale)
	if err := r.Close(); err != nil || filepath.Base(r.Dir()) != "2026-05-04T093000Z" {
		t.Fatal(r.Dir(), err)
	}
	var times []float64
	for state := range recordtest.Open(t, r.Dir()).States.All() {
		times = append(times, state.AtS)
	}
	if !slices.Equal(times, []float64{1, 1, 2, 3}) {
		t.Errorf("states at %v", times)
	}
}

func TestFlightsOfOneSecondKeepApart(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		s := recorder.Settings{Dir: t.TempDir()}
		first, second := recorder.Open(s), recorder.Open(s)
		if err := errors.Join(first.Close(), second.Close()); err != nil || second.Dir() != first.Dir()+"_2" {
			t.Error(first.Dir(), second.Dir(), err)
		}
	})
}

// BenchmarkTenThousandMessages is a second of the largest load, from the call to the disk.
func BenchmarkTenThousandMessages(b *testing.B) {
	messages := make([]telemetry.Message, 10_000)
	for i := range messages {
		sin, cos := math.Sincos(float64(i))
		messages[i].Topic = fmt.Sprintf("dbsd/terminals/t%d/position", i)
		messages[i].Payload = fmt.Appendf(nil, `{"lat":%.7f,"lon":%.7f,"accuracy_m":5}`, 47+sin/100, 8+cos/100)
	}
	dir, inCalls := b.TempDir(), time.Duration(0)
	for b.Loop() {
		r := recorder.Open(recorder.Settings{Dir: dir})
		began := time.Now()
		for _, m := range messages {
			r.Message(began, m)
		}
		inCalls += time.Since(began)
		if err := r.Close(); err != nil || r.Alerts() != nil {
			b.Fatal(err, r.Alerts())
		}
	}
	b.ReportMetric(float64(inCalls.Nanoseconds())/float64(b.N*len(messages)), "ns/call")
}
