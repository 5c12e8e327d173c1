package console

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/dbsd-project/dbsd/fleet"
	"github.com/dbsd-project/dbsd/geo"
	"github.com/dbsd-project/dbsd/internal/daemon/view"
	"github.com/dbsd-project/dbsd/planner"
)

func TestListsAreNeverNull(t *testing.T) {
	station := newStation()
	s := serve(t, Settings{}, station)
	expect(t, s, "GET /api/v1/state", 200, `"drones":[],"terminals":[],"plan":null`)
	expect(t, s, "GET /api/v1/state", 200, `"alerts":[],"events":[],"messages":[]`)
	expect(t, s, "GET /api/v1/history", 200, `[]`)

	station.advance(func(state *view.State) {
		state.Drones = make([]fleet.DroneStatus, 1)
		state.Plan = &view.Plan{Plan: planner.Plan{Terminals: make([]planner.Grant, 1)}}
	})
	for _, part := range []string{`"preflight":[]`, `"airtime":{}`, `"drones":[]`} {
		expect(t, s, "GET /api/v1/state", 200, part)
	}
	if state := station.State(); state.Drones[0].Preflight != nil || state.Plan.Terminals[0].Airtime != nil {
		t.Error("the shared state was changed")
	}
}

func TestCommandOutcomes(t *testing.T) {
	s := serve(t, Settings{Command: func(_ context.Context, verb, drone string) error {
		return map[string]error{
			"launch ":     fmt.Errorf("wrapped: %w", &fleet.Refusal{Reasons: []string{"d1 has no fix", "d2 is low"}}),
			"land d9":     fmt.Errorf("%w: d9", fleet.ErrUnknownDrone),
			"return slow": context.DeadlineExceeded,
			"resume ":     errors.New("shutting down"),
		}[verb+" "+drone]
	}}, newStation())
	expect(t, s, "POST /api/v1/fleet/hold", 200, `{"accepted":true,"verb":"hold"}`)
	expect(t, s, "POST /api/v1/drones/a%2Fb/hold", 200, `"drone":"a/b"`)
	expect(t, s, "POST /api/v1/fleet/launch", 409, `"reasons":["d1 has no fix","d2 is low"]`)
	expect(t, s, "POST /api/v1/drones/d9/land", 404, "d9")
	expect(t, s, "POST /api/v1/drones/slow/return", 503, "in time")
	expect(t, s, "POST /api/v1/fleet/resume", 503, "shutting down")
	expect(t, s, "POST /api/v1/fleet/loop", 404, "use one of launch")
	expect(t, s, "POST /api/v1/demo/crowd {}", 404, "only the demo")
	expect(t, s, "POST /api/v1/replay {}", 404, "not a replay")
}

func TestCrowd(t *testing.T) {
	moved := make(chan geo.Point, 8)
	s := serve(t, Settings{MoveCrowd: func(p geo.Point) { moved <- p }}, newStation())
	for _, bad := range []string{"", "{}", "[1,2,3]", `{"position":[1,2]}`, `{"position":[1e308,1e308,0]}`, `{"place":[1,2,3]}`, strings.Repeat(" ", 5000) + `{"position":[1,2,0]}`} {
		expect(t, s, "POST /api/v1/demo/crowd "+bad, 400, "must be")
	}
	expect(t, s, `POST /api/v1/demo/crowd {"position":[300,-40,0]}`, 204, "")
	if got := <-moved; got != (geo.Point{EastM: 300, NorthM: -40}) {
		t.Errorf("the crowd went to %v", got)
	}
}

func TestReplayIsSteeredButCommandsNothing(t *testing.T) {
	player := newPlayer()
	s := serve(t, Settings{Player: player}, newStation())
	expect(t, s, "POST /api/v1/fleet/launch", 409, "a replay cannot command")
	expect(t, s, `POST /api/v1/replay {"speed":0,"paused":true}`, 400, "speed must be")
	expect(t, s, "GET /api/v1/state", 200, `"paused":false,"speed":1`)
	expect(t, s, `POST /api/v1/replay {"paused":true,"speed":8,"position":"2030-01-01T00:00:00Z"}`, 200, "")
	expect(t, s, "GET /api/v1/state", 200, `"position":"2026-06-01T13:00:00Z","paused":true,"speed":8`)
}

func TestChannel(t *testing.T) {
	station := newStation()
	s := serve(t, Settings{}, station)
	expect(t, s, "GET /api/v1/channel", 204, "")
	station.channel.Store(&view.ChannelLayer{Columns: 1, Rows: 1, DirectDB: []float64{7}})
	expect(t, s, "GET /api/v1/channel", 200, `"direct_db":[7],"backhaul_db":[]`)
}

func TestProbes(t *testing.T) {
	station := newStation()
	s := serve(t, Settings{Ready: func() error { return errors.New("no broker") }}, station)
	s.feed.mu.Lock()
	s.feed.advanced = time.Now().Add(-2 * frozenAfter)
	s.feed.mu.Unlock()
	expect(t, s, "GET /healthz", 503, "stood still")
	expect(t, s, "GET /readyz", 503, "stood still")
	if !newClient(address{URL: s.BaseURL()}, operatorToken).Frozen(t.Context()) {
		t.Error("the client misses that the station is frozen")
	}

	station.advance(func(*view.State) {})
	s.feed.poll()
	expect(t, s, "GET /healthz", 200, "ok", "Authorization", "")
	expect(t, s, "GET /readyz", 503, "no broker", "Authorization", "")
}

func TestMetrics(t *testing.T) {
	station := newStation()
	s := serve(t, Settings{}, station)
	if body := expect(t, s, "GET /metrics", 200, "dbsd_moves_total 0"); strings.Contains(body, "dbsd_separation_meters") {
		t.Error("an unknown separation is reported")
	}
	station.advance(func(state *view.State) {
		state.Allocation = &view.Plan{Plan: planner.Plan{ServedMbps: 30, NoDronesMbps: 12}}
		state.Decision, state.SeparationM, state.Moves = &view.Decision{PlanMs: 250}, new(41.5), 7
		state.Messages = []view.Outcome{{Outcome: "no_fix", Count: 2}}
		state.Drones = []fleet.DroneStatus{{ID: `d"1`, State: fleet.Flying, LinkAgeS: new(0.5)}, {ID: "d2", State: fleet.Unseen}}
	})
	for _, line := range []string{
		"dbsd_served_mbps 30", "dbsd_no_drones_mbps 12", "dbsd_plan_duration_seconds 0.25", "dbsd_separation_meters 41.5",
		"dbsd_moves_total 7", "# TYPE dbsd_moves_total counter", `dbsd_messages_total{outcome="no_fix"} 2`,
		`dbsd_drone_link_age_seconds{drone="d\"1"} 0.5`, `dbsd_drone_state{drone="d2",state="unseen"} 1`,
	} {
		expect(t, s, "GET /metrics", 200, "\n"+line+"\n", "Authorization", "")
	}
}

func TestTilesFromAFolder(t *testing.T) {
	folder := t.TempDir()
	if _, err := newTiles(folder); err == nil {
		t.Error("a folder without tiles was taken")
	}
	err := errors.Join(
		os.MkdirAll(filepath.Join(folder, "15", "7"), 0o700),
		os.WriteFile(filepath.Join(folder, "15", "7", "9.jpg"), []byte("picture"), 0o600),
		os.WriteFile(filepath.Join(folder, "private.png"), nil, 0o600),
	)
	if err != nil {
		t.Fatal(err)
	}
	s := serve(t, Settings{Tiles: folder}, newStation())
	expect(t, s, "GET /api/v1/session", 200, `"tile_url":"tiles/{z}/{x}/{y}","tile_max_zoom":15`)
	expect(t, s, "GET /tiles/15/7/9", 200, "picture", "Authorization", "")
	expect(t, s, "GET /tiles/15/7/8", 404, "")
	expect(t, s, "GET /tiles/15/7/..%2F..%2Fprivate", 404, "")
}

func TestTileURLsGiveTheirOrigin(t *testing.T) {
	for template, want := range map[string]string{
		"https://{s}.tiles.example/{z}/{x}/{y}.png?key=1": "https://*.tiles.example",
		"https://t{s}.tiles.example/{z}/{x}/{y}":          "https://*.tiles.example",
		"http://tiles.example:81/{z}/{x}/{-y}{r}.png":     "http://tiles.example:81",
		"https://tiles.example/map.png":                   "",
		"https://tiles.example/{z}/{x}/{y}?key={key}":     "",
		"ftp://tiles.example/{z}/{x}/{y}":                 "",
		"https://a;script-src/{z}/{x}/{y}":                "",
	} {
		if got, err := tileOrigin(template); got != want || (err == nil) != (want != "") {
			t.Errorf("tileOrigin(%s) = %q, %v; want %q", template, got, err, want)
		}
	}
}
