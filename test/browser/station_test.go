package browser

import (
	"context"
	"fmt"
	"math/rand/v2"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/dbsd-project/dbsd/fleet"
	"github.com/dbsd-project/dbsd/geo"
	"github.com/dbsd-project/dbsd/internal/console"
	"github.com/dbsd-project/dbsd/internal/daemon/view"
	"github.com/dbsd-project/dbsd/planner"
)

// station is a scripted console.Station and console.Player. Its time runs unless it is frozen.
type station struct {
	mu       sync.Mutex
	state    view.State
	frozen   bool
	playback console.Playback
	commands []string
}

// newStation has three drones in the air, each relaying for a cluster of terminals. The first terminal is at the site.
func newStation(terminals int) *station {
	s := &station{state: view.State{
		Time: time.Date(2026, 6, 1, 12, 0, 0, 0, time.UTC), Mode: view.Live, BrokerConnected: true,
		Site: geo.Site{LatDeg: 47.4, LonDeg: 8.5}, Airspace: geo.Airspace{Boundary: geo.Area{RadiusM: 1000}},
		Safety: view.Safety{MinSeparationM: 20}, Allocation: &view.Plan{},
	}}
	s.playback = console.Playback{Start: s.state.Time, Position: s.state.Time, End: s.state.Time.Add(10 * time.Minute), Speed: 1}
	for i, at := range []geo.Point{{EastM: 450, NorthM: 300}, {EastM: -500}, {EastM: 200, NorthM: -500}} {
		s.state.Drones = append(s.state.Drones, fleet.DroneStatus{
			ID: fmt.Sprint("d", i+1), State: fleet.Flying, Airborne: true, Position: new(at.AtHeight(90)),
		})
	}
	random := rand.New(rand.NewPCG(1, 1))
	for i := range terminals {
		drone := s.state.Drones[i%3]
		terminal := view.Terminal{ID: fmt.Sprint("t", i), TargetMbps: 1, RateMbps: min(1, 3*random.Float64())}
		if i > 0 {
			terminal.Position = drone.Position.Add(geo.Point{EastM: 100 * random.NormFloat64(), NorthM: 100 * random.NormFloat64()})
		}
		s.state.Terminals = append(s.state.Terminals, terminal)
		s.state.Allocation.Terminals = append(s.state.Allocation.Terminals, planner.Grant{ID: terminal.ID, Airtime: map[string]float64{drone.ID: 0.001}})
		s.state.Allocation.ServedMbps += terminal.RateMbps
		s.state.DemandMbps += terminal.TargetMbps
	}
	return s
}

func (s *station) locked(do func()) {
	s.mu.Lock()
	defer s.mu.Unlock()
	do()
}

func (s *station) State() (state *view.State) {
	s.locked(func() {
		if !s.frozen {
			s.state.Time = s.state.Time.Add(time.Second)
		}
		state = new(s.state)
	})
	return state
}

// Channel has a value for each quarter of the site: 1 in the south-west, 2, 3, and 4 in the north-east.
func (s *station) Channel() *view.ChannelLayer {
	return &view.ChannelLayer{Origin: geo.Point{EastM: -500, NorthM: -500}, CellM: 1000, Columns: 2, Rows: 2, DirectDB: []float64{1, 2, 3, 4}}
}

// command notes every command, and refuses a launch.
func (s *station) command(_ context.Context, verb, drone string) error {
	s.locked(func() { s.commands = append(s.commands, strings.TrimSpace(verb+" "+drone)) })
	if verb == "launch" {
		return &fleet.Refusal{Reasons: []string{"d1 has no fix", markup}}
	}
	return nil
}

func (s *station) commanded() (all string) {
	s.locked(func() { all = strings.Join(s.commands, ", ") })
	return all
}

func (s *station) Playback() (at console.Playback) {
	s.locked(func() { at = s.playback })
	return at
}

func (s *station) SetPaused(paused bool) {
	s.locked(func() { s.playback.Paused, s.frozen = paused, paused })
}
func (s *station) SeekTo(t time.Time)     { s.locked(func() { s.playback.Position, s.state.Time = t, t }) }
func (s *station) SetSpeed(speed float64) { s.locked(func() { s.playback.Speed = speed }) }

func (s *station) serve(t testing.TB, settings console.Settings) *console.Server {
	settings.Listen = "127.0.0.1:0"
	server, err := console.Listen(settings, s)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = server.Close() })
	return server
}
