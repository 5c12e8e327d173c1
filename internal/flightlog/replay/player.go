// Package replay plays a flight's record as a station for the console to show. It opens no socket.
package replay

import (
	"fmt"
	"sync"
	"time"

	"github.com/dbsd-project/dbsd/internal/console"
	"github.com/dbsd-project/dbsd/internal/daemon/view"
	"github.com/dbsd-project/dbsd/internal/flightlog/record"
)

// Player is a console.Station and its console.Player. Beside the moves, it reads from the disk only what it shows.
type Player struct {
	now          func() time.Time
	firstS, endS float64
	closed       bool
	// moves are the plans that moved the fleet, with their decisions alone.
	moves []record.Plan

	mu     sync.Mutex
	flight *record.Flight
	// The position was atS at the time since.
	atS    float64
	since  time.Time
	paused bool
	speed  float64

	shown    *view.State
	shownAtS float64
}

// New plays the flight from its start, by the clock now. The flight is the Player's alone from here on.
func New(flight *record.Flight, now func() time.Time) (*Player, error) {
	first, found := flight.States.First()
	if !found {
		return nil, fmt.Errorf("%s holds no state of the station, so there is nothing to play; dbsd report shows what it does hold", flight.Dir)
	}
	p := &Player{now: now, flight: flight, firstS: first.AtS, since: now(), speed: 1}
	p.endS, p.closed = flight.Extent()
	p.moves = readMoves(flight)
	p.shown = p.stateAt(0, first)
	return p, nil
}

// lock brings the position up to now, and pauses at the end.
func (p *Player) lock() (unlock func()) {
	p.mu.Lock()
	now := p.now()
	if !p.paused {
		p.atS = min(p.atS+now.Sub(p.since).Seconds()*p.speed, p.endS)
		p.paused = p.atS == p.endS
	}
	p.since = now
	return p.mu.Unlock
}

func (p *Player) timeAt(atS float64) time.Time {
	return p.flight.Started.Add(time.Duration(atS * float64(time.Second)).Round(time.Millisecond))
}

// Playback implements console.Player.
func (p *Player) Playback() console.Playback {
	defer p.lock()()
	return console.Playback{Start: p.timeAt(0), End: p.timeAt(p.endS), Position: p.timeAt(p.atS), Paused: p.paused, Speed: p.speed}
}

// SetPaused implements console.Player. Playing at the end starts again.
func (p *Player) SetPaused(paused bool) {
	defer p.lock()()
	p.paused = paused
	if !paused && p.atS == p.endS {
		p.atS = 0
	}
}

// SeekTo implements console.Player.
func (p *Player) SeekTo(t time.Time) {
	defer p.lock()()
	p.atS = min(max(0, float64(t.Sub(p.flight.Started).Round(time.Millisecond).Milliseconds())/1000), p.endS)
}

// SetSpeed implements console.Player.
func (p *Player) SetSpeed(speed float64) {
	defer p.lock()()
	p.speed = speed
}

// State implements console.Station. Before the first recorded state, that one is shown.
func (p *Player) State() *view.State {
	defer p.lock()()
	if p.atS != p.shownAtS {
		if state, found := p.flight.States.At(max(p.atS, p.firstS)); found {
			p.shown = p.stateAt(p.atS, state)
			p.shownAtS = p.atS
		}
	}
	return p.shown
}

// Channel implements console.Station.
func (p *Player) Channel() *view.ChannelLayer {
	defer p.lock()()
	line, _ := p.flight.Channel.At(p.atS)
	return line.Layer
}

// Relief is nil if the station had no terrain.
func (p *Player) Relief() *view.Relief {
	defer p.lock()()
	line, _ := p.flight.Terrain.First()
	return line.Relief
}

// Recall implements console.Recalling.
func (p *Player) Recall(span time.Duration, visit func(*view.State)) {
	defer p.lock()()
	for state := range p.flight.States.Back(p.atS) {
		if state.AtS < p.atS-span.Seconds() {
			return
		}
		visit(&state.State)
	}
}
