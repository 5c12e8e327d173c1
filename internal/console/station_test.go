package console

import (
	"io"
	"net/http"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/dbsd-project/dbsd/internal/daemon/view"
)

const (
	operatorToken = "the operator's/secret+%"
	viewerToken   = "only-watching"
)

var noon = time.Date(2026, 6, 1, 12, 0, 0, 0, time.UTC)

// fakeStation shows whatever a test last gave it.
type fakeStation struct {
	state   atomic.Pointer[view.State]
	channel atomic.Pointer[view.ChannelLayer]
}

func newStation() *fakeStation {
	s := new(fakeStation)
	s.state.Store(&view.State{Time: noon, Mode: view.Live})
	return s
}

func (s *fakeStation) State() *view.State          { return s.state.Load() }
func (s *fakeStation) Channel() *view.ChannelLayer { return s.channel.Load() }

// advance publishes a state one second later, with the change made.
func (s *fakeStation) advance(change func(*view.State)) {
	next := *s.State()
	next.Time = next.Time.Add(time.Second)
	change(&next)
	s.state.Store(&next)
}

type fakePlayer struct {
	mu sync.Mutex
	at Playback
}

func newPlayer() *fakePlayer {
	return &fakePlayer{at: Playback{Start: noon, End: noon.Add(time.Hour), Position: noon, Speed: 1}}
}

func (p *fakePlayer) edit(change func()) Playback {
	p.mu.Lock()
	defer p.mu.Unlock()
	change()
	return p.at
}

func (p *fakePlayer) Playback() Playback     { return p.edit(func() {}) }
func (p *fakePlayer) SetPaused(paused bool)  { p.edit(func() { p.at.Paused = paused }) }
func (p *fakePlayer) SeekTo(t time.Time)     { p.edit(func() { p.at.Position = t }) }
func (p *fakePlayer) SetSpeed(speed float64) { p.edit(func() { p.at.Speed = speed }) }

// serve starts a console on a free port. Without a data directory it takes the two test tokens.
func serve(t *testing.T, settings Settings, station Station) *Server {
	t.Helper()
	settings.Listen = "127.0.0.1:0"
	if settings.DataDir == "" {
		settings.Token, settings.ReadToken = operatorToken, viewerToken
	}
	s, err := Listen(settings, station)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() {
		if err := s.Close(); err != nil {
			t.Error(err)
		}
	})
	return s
}

// open sends "METHOD /path BODY" as the operator. Headers come as name and value in turn.
func open(t *testing.T, s *Server, line string, headers ...string) *http.Response {
	t.Helper()
	parts := append(strings.SplitN(line, " ", 3), "")
	request, err := http.NewRequestWithContext(t.Context(), parts[0], s.BaseURL()+parts[1], strings.NewReader(parts[2]))
	if err != nil {
		t.Fatal(err)
	}
	request.Close = true
	request.Header.Set("Authorization", "Bearer "+operatorToken)
	for i := 0; i < len(headers); i += 2 {
		request.Header.Set(headers[i], headers[i+1])
	}
	if host := request.Header.Get("Host"); host != "" {
		request.Host = host
	}
	response, err := http.DefaultClient.Do(request)
	if err != nil {
		t.Fatal(err)
	}
	checkStatus(t, s, request, response.StatusCode)
	return response
}

// expect makes a request as open does, and checks its status and a part of its body.
func expect(t *testing.T, s *Server, line string, status int, part string, headers ...string) string {
	t.Helper()
	response := open(t, s, line, headers...)
	defer response.Body.Close()
	body, err := io.ReadAll(response.Body)
	if err != nil || response.StatusCode != status || !strings.Contains(string(body), part) {
		t.Errorf("%s %q = %d %.300s, %v; want %d with %s", line, headers, response.StatusCode, body, err, status, part)
	}
	return string(body)
}

func eventually(t *testing.T, what string, holds func() bool) {
	t.Helper()
	for deadline := time.Now().Add(time.Minute); !holds(); time.Sleep(20 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatal("gave up waiting until", what)
		}
	}
}
