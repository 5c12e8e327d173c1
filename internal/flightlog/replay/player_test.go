package replay

import (
	"encoding/json"
	"net/http"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/dbsd-project/dbsd/internal/console"
	"github.com/dbsd-project/dbsd/internal/daemon/view"
	"github.com/dbsd-project/dbsd/internal/flightlog/record"
	"github.com/dbsd-project/dbsd/internal/flightlog/record/recordtest"
	"github.com/dbsd-project/dbsd/internal/flightlog/recorder"
)

// flight has states for 0 to 30 s and 60 to 100 s, and an action and a channel at 30 s.
func flight(t *testing.T) string {
	return recordtest.Record(t, func(r *recorder.Recorder) {
		recordtest.Fly(r, 0, 30, nil)
		r.Action(time.Now(), "hold", "d1", nil)
		r.Channel(time.Now(), &view.ChannelLayer{DirectDB: []float64{3}})
		time.Sleep(30 * time.Second)
		recordtest.Fly(r, 60, 100, nil)
	})
}

func play(t *testing.T, dir string) (p *Player, wait func(seconds time.Duration)) {
	t.Helper()
	var now time.Time
	p, err := New(recordtest.Open(t, dir), func() time.Time { return now })
	if err != nil {
		t.Fatal(err)
	}
	return p, func(seconds time.Duration) { now = now.Add(seconds * time.Second) }
}

func seek(p *Player, seconds time.Duration) { p.SeekTo(p.Playback().Start.Add(seconds * time.Second)) }

func TestTheHistoryOfMovesFollowsThePosition(t *testing.T) {
	p, _ := play(t, recordtest.Record(t, func(r *recorder.Recorder) {
		recordtest.Fly(r, 0, 60, func(second int, _ *view.State) {
			r.Plan(nil, view.Decision{Moved: second%2 == 1, FlightM: float64(second)})
		})
	}))
	for _, c := range []struct{ second, moves, last int }{{50, view.ShownMoves, 49}, {4, 2, 3}} {
		seek(p, time.Duration(c.second))
		if h := p.State().MoveHistory; len(h) != c.moves || h[len(h)-1].FlightM != float64(c.last) {
			t.Errorf("at %d s: %v", c.second, h)
		}
	}
}

func TestPauseSeekAndSpeed(t *testing.T) {
	p, wait := play(t, flight(t))
	for i, step := range []struct {
		do     func()
		second int
		paused bool
	}{
		{func() {}, 0, false},
		{func() { wait(3) }, 3, false},
		{func() { p.SetPaused(true); wait(9) }, 3, true},
		{func() { seek(p, 70) }, 70, true},
		{func() { seek(p, 5) }, 5, true},
		{func() { p.SetPaused(false); wait(1); p.SetSpeed(10); wait(2) }, 26, false},
		{func() { wait(99) }, 100, true},
		{func() { p.SetPaused(false); wait(1) }, 10, false},
	} {
		step.do()
		at := p.Playback()
		if p.State().Plans != step.second || at.Position.Sub(at.Start).Seconds() != float64(step.second) || at.Paused != step.paused {
			t.Errorf("step %d shows second %d at %+v, want %d", i, p.State().Plans, at, step.second)
		}
	}
}

func TestThePictureHasWhatWasKnownThenAndNoMore(t *testing.T) {
	p, _ := play(t, flight(t))
	seek(p, 29)
	if s := p.State(); s.Mode != view.Replay || len(s.Terminals) != 2 || s.Allocation.Terminals[0].Airtime["d1"] != 0.25 ||
		s.Events != nil || s.Alerts != nil || p.Channel() != nil {
		t.Errorf("at 29 s: %+v", s)
	}
	seek(p, 45)
	if s := p.State(); len(s.Events) != 1 || s.Events[0].Text != "Operator: hold d1" || p.Channel().DirectDB[0] != 3 ||
		len(s.Alerts) != 1 || !strings.Contains(s.Alerts[0].Text, "from 0:30") {
		t.Errorf("at 45 s, in the break: %+v", s)
	}
	seek(p, 100)
	if p.State().Alerts != nil {
		t.Errorf("at the end: %v", p.State().Alerts)
	}
}

func TestACutOffRecordSaysSoAtItsEnd(t *testing.T) {
	dir := flight(t)
	if err := os.Truncate(filepath.Join(dir, record.JournalFile), 7); err != nil {
		t.Fatal(err)
	}
	p, wait := play(t, dir)
	wait(999)
	if len(p.State().Alerts) != 1 || p.State().Alerts[0].Code != "record_cut_off" {
		t.Errorf("the alerts are %v", p.State().Alerts)
	}
}

func TestAnEmptyRecordHasNothingToPlay(t *testing.T) {
	_, err := New(recordtest.Open(t, recordtest.Record(t, func(*recorder.Recorder) {})), time.Now)
	if err == nil || !strings.Contains(err.Error(), "nothing to play") {
		t.Error(err)
	}
}

func TestTheConsoleTakesNoCommandAndHasTheWholeChartAfterASeek(t *testing.T) {
	p, _ := play(t, flight(t))
	server, err := console.Listen(console.Settings{Listen: "127.0.0.1:0", Token: "token", Player: p}, p)
	if err != nil {
		t.Fatal(err)
	}
	defer server.Close()
	var samples []struct{ Time time.Time }
	call := func(method, path string) int {
		request, _ := http.NewRequestWithContext(t.Context(), method, server.BaseURL()+"/api/v1/"+path, nil)
		request.Header.Set("Authorization", "Bearer token")
		response, err := http.DefaultClient.Do(request)
		if err != nil {
			t.Fatal(err)
		}
		defer response.Body.Close()
		_ = json.NewDecoder(response.Body).Decode(&samples)
		return response.StatusCode
	}
	for _, path := range []string{"fleet/launch", "drones/d1/land"} {
		if status := call("POST", path); status != http.StatusConflict {
			t.Errorf("%s gives %d", path, status)
		}
	}
	seek(p, 70)
	call("GET", "history")
	if len(samples) != 31+11 || !slices.IsSortedFunc(samples, func(a, b struct{ Time time.Time }) int { return a.Time.Compare(b.Time) }) {
		t.Errorf("the history is %v", samples)
	}
}

func TestTheReliefComesFromTheRecord(t *testing.T) {
	if flat, _ := play(t, flight(t)); flat.Relief() != nil {
		t.Error("a flight without a terrain has a relief")
	}
	p, _ := play(t, recordtest.Record(t, func(r *recorder.Recorder) {
		r.Relief(&view.Relief{Grids: []view.ReliefGrid{{GroundUpM: []*float64{new(12.5), nil}, Closed: []int{1}}}})
		recordtest.Fly(r, 0, 1, nil)
	}))
	if grid := p.Relief().Grids[0]; *grid.GroundUpM[0] != 12.5 || grid.GroundUpM[1] != nil || !slices.Equal(grid.Closed, []int{1}) {
		t.Errorf("%+v", grid)
	}
}
