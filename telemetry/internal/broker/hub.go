package broker

import (
	"fmt"
	"maps"
	"slices"
	"sync"
	"time"

	"github.com/eclipse/paho.golang/packets"

	"github.com/dbsd-project/dbsd/telemetry/internal/wire"
)

// hub holds the sessions, their subscriptions and the retained messages. It never waits for a socket.
type hub struct {
	settings Settings

	mu       sync.Mutex
	sessions map[string]*session
	// away holds those of the sessions that have no connection.
	away      map[*session]bool
	filters   filterTree
	retained  map[string]*message
	published uint64
	closed    bool
}

func newHub(s Settings) *hub {
	return &hub{settings: s, sessions: map[string]*session{}, away: map[*session]bool{}, retained: map[string]*message{}}
}

// attach gives a connection its session, and reports whether that is an earlier one.
func (h *hub) attach(c *connection, clean bool) (resumed bool) {
	h.mu.Lock()
	defer h.mu.Unlock()
	now := time.Now()
	var replaced time.Time
	if s := h.sessions[c.id]; s != nil && s.conn != nil {
		h.replace(s, c, now)
		replaced = now
	}
	if s := h.sessions[c.id]; s != nil && clean {
		h.discard(s)
	}
	s, resumed := h.sessions[c.id]
	if !resumed {
		s = &session{id: c.id, subscriptions: map[string]*subscription{}, unreleased: map[uint16]bool{}}
		h.sessions[c.id] = s
	}
	delete(h.away, s)
	s.stopTimers()
	s.will = nil
	s.replaced = replaced
	s.resume(c, now)
	c.session, c.since = s, now
	return resumed
}

var errReplaced = wire.Faultf(packets.DisconnectSessionTakenOver, "was thrown out")

// replace throws out a session's connection. A phone that has changed networks does that to its own dead one,
// so the id counts as shared only if the old one has just spoken, or has just thrown out another itself.
func (h *hub) replace(s *session, by *connection, now time.Time) {
	const alive, again = 3 * time.Second, time.Minute
	old := s.conn
	if old.alive.Err() == nil {
		kind := Minor
		if now.Sub(old.since)-time.Duration(old.heard.Load()) < alive || now.Sub(s.replaced) < again {
			kind = SharedID
		}
		old.refuse(kind, fmt.Sprintf("was thrown out by a new connection from %s with the same client id", by.host))
	}
	old.end(errReplaced)
	h.detachLocked(old)
}

// detach ends a connection's hold on its session, unless another has taken that over.
func (h *hub) detach(c *connection) {
	h.inSession(c, func(*session) { h.detachLocked(c) })
}

func (h *hub) detachLocked(c *connection) {
	s := c.session
	s.leave(time.Now())
	s.will = c.will
	if c.sessionExpiry == 0 || h.closed {
		h.discard(s)
		return
	}
	h.away[s] = true
	if c.willDelay == 0 {
		h.publishWill(s)
	} else {
		h.later(s, c.willDelay, h.publishWill)
	}
	h.later(s, c.sessionExpiry, h.discard)
	if len(h.away) > h.settings.MaxClients {
		h.discard(slices.MinFunc(slices.Collect(maps.Keys(h.away)), func(a, b *session) int { return a.left.Compare(b.left) }))
	}
}

// later acts on a session after a time, unless its client has come back by then.
func (h *hub) later(s *session, delay time.Duration, act func(*session)) {
	left := s.left
	s.timers = append(s.timers, time.AfterFunc(delay, func() {
		h.mu.Lock()
		defer h.mu.Unlock()
		if h.away[s] && s.left.Equal(left) {
			act(s)
		}
	}))
}

func (h *hub) discard(s *session) {
	s.stopTimers()
	for _, sub := range s.subscriptions {
		h.filters.remove(sub, sub.filter)
	}
	delete(h.sessions, s.id)
	delete(h.away, s)
	h.publishWill(s)
}

func (h *hub) publishWill(s *session) {
	will := s.will
	s.will = nil
	if will != nil && !h.closed {
		h.publishLocked(will)
	}
}

// takeLeave handles a client's DISCONNECT.
func (h *hub) takeLeave(c *connection, p *packets.Disconnect) *wire.Fault {
	h.mu.Lock()
	defer h.mu.Unlock()
	if expiry := p.Properties.SessionExpiryInterval; expiry != nil {
		if c.sessionExpiry == 0 && *expiry > 0 {
			return wire.Breach("it asked for a lasting session only when it left")
		}
		c.sessionExpiry = min(seconds(expiry), maxSessionExpiry)
	}
	if p.ReasonCode == packets.DisconnectNormalDisconnection {
		c.will = nil
	}
	c.end(nil) // so that the client's next connection throws nobody out
	return nil
}

// inSession acts on a connection's session under the lock, unless another connection has taken it over.
func (h *hub) inSession(c *connection, act func(*session)) {
	h.mu.Lock()
	defer h.mu.Unlock()
	if c.session.conn == c {
		act(c.session)
	}
}

func (h *hub) clients() []Client {
	h.mu.Lock()
	defer h.mu.Unlock()
	clients := make([]Client, 0, len(h.sessions)-len(h.away))
	for _, s := range h.sessions {
		if c := s.conn; c != nil {
			clients = append(clients, Client{ID: c.id, Host: c.host, Protocol: c.reader.Version.String(), Since: c.since, Messages: c.messages.Load()})
		}
	}
	return clients
}

// close ends the sessions of clients that are away, and has the others end with their connections.
func (h *hub) close() {
	h.mu.Lock()
	defer h.mu.Unlock()
	h.closed = true
	for s := range h.away {
		h.discard(s)
	}
}
