package console

import (
	"bufio"
	"encoding/json"
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/dbsd-project/dbsd/internal/daemon/view"
)

func readEvent(t *testing.T, stream *bufio.Reader) (d document) {
	t.Helper()
	line, err := stream.ReadString('\n')
	if err != nil {
		t.Fatal(err)
	}
	if end, _ := stream.ReadString('\n'); end != "\n" {
		t.Fatalf("the event goes on with %q", end)
	}
	if err := json.Unmarshal([]byte(strings.TrimPrefix(line, "data: ")), &d); err != nil {
		t.Fatal(err)
	}
	return d
}

func TestAClientThatNeverReadsDelaysNothing(t *testing.T) {
	station := newStation()
	station.advance(func(state *view.State) { state.Decision = &view.Decision{Text: strings.Repeat("x", 8<<20)} })
	s := serve(t, Settings{}, station)
	stuck := open(t, s, "GET /api/v1/stream") // its first event is more than the sockets hold
	defer stuck.Body.Close()

	station.advance(func(state *view.State) { state.Decision = nil })
	s.feed.poll()
	response := open(t, s, "GET /api/v1/stream")
	defer response.Body.Close()
	stream := bufio.NewReader(response.Body)
	for moves := range 3 {
		if got := readEvent(t, stream).Moves; got != moves {
			t.Fatalf("got the state with %d moves, want %d", got, moves)
		}
		station.advance(func(state *view.State) { state.Moves++ })
	}
	if err := s.Close(); err != nil {
		t.Error(err)
	}
}

func TestOnlookersCannotCrowdOutTheOperator(t *testing.T) {
	s := serve(t, Settings{}, newStation())
	watch := []string{"Authorization", "Bearer " + viewerToken}
	for range maxStreams - 1 {
		response := open(t, s, "GET /api/v1/stream", watch...)
		defer response.Body.Close()
	}
	last := open(t, s, "GET /api/v1/stream", watch...)
	expect(t, s, "GET /api/v1/stream", 503, "streams open", watch...)

	response := open(t, s, "GET /api/v1/stream")
	defer response.Body.Close()
	readEvent(t, bufio.NewReader(response.Body))

	last.Body.Close()
	eventually(t, "the seat is free", func() bool {
		again := open(t, s, "GET /api/v1/stream", watch...)
		defer again.Body.Close()
		return again.StatusCode == http.StatusOK
	})
}

func TestAFrozenStationIsSilentButAPausedReplayIsNot(t *testing.T) {
	for _, player := range []Player{nil, newPlayer()} {
		f := newFeed(newStation(), player, nil)
		_, changed := f.next()
		f.poll()
		if _, now := f.next(); (now != changed) != (player != nil) {
			t.Errorf("with the player %v, sent again: %v", player, now != changed)
		}
	}
}

func TestAStateIsEncodedOnce(t *testing.T) {
	station := newStation()
	f := newFeed(station, nil, nil)
	first, _ := f.encode(station.State())
	second, _ := f.encode(station.State())
	if &first[0] != &second[0] {
		t.Error("two clients got two encodings")
	}
}

func TestHistoryIsBoundedAndFollowsTimeBack(t *testing.T) {
	var h history
	at := func(d time.Duration) *view.State { return &view.State{Time: noon.Add(d), Allocation: &view.Plan{}} }
	for d := time.Duration(0); d <= 1000*time.Second; d += 250 * time.Millisecond {
		h = h.with(at(d))
	}
	if len(h) != maxSamples || !h[0].Time.Equal(noon.Add(401*time.Second)) {
		t.Errorf("%d samples from %v", len(h), h[0].Time)
	}
	h = h.with(at(410 * time.Second))
	if len(h) != 10 {
		t.Errorf("%d samples after going back, want 10", len(h))
	}
}
