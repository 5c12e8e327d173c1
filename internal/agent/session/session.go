// Package session keeps an agent connected to the broker. Its user never waits for the network.
package session

import (
	"bytes"
	"context"
	"crypto/rand"
	"crypto/tls"
	"errors"
	"fmt"
	"log/slog"
	"net"
	"net/url"
	"sync"
	"time"

	"github.com/dbsd-project/dbsd/internal/mqtt/mqttconn"
)

const (
	retryAfter = time.Second
	// outboxMessages holds a second's reports of the largest allocation.
	outboxMessages = 4096
)

// Settings describe a session.
type Settings struct {
	URLs               []*url.URL
	TLS                *tls.Config
	Username, Password string
	// Topic is the one that is subscribed to.
	Topic string
	Log   *slog.Logger
}

// State is what the session knows now.
type State struct {
	Connected bool
	// Route is that of the latest connection.
	Route Route
	// Received is the newest message since State was last called, or nil.
	Received *Received
}

// Received is a message, with the time of its arrival.
type Received struct {
	At       time.Time
	Payload  []byte
	Retained bool
}

// Session is safe for concurrent use.
type Session struct {
	settings Settings
	changed  chan struct{}
	outbox   chan outgoing

	mu    sync.Mutex
	state State
}

type outgoing struct {
	topic   string
	payload []byte
}

// New returns a session that does nothing until Run.
func New(settings Settings) *Session {
	return &Session{settings: settings, changed: make(chan struct{}, 1), outbox: make(chan outgoing, outboxMessages)}
}

// Changed receives when State has something new.
func (s *Session) Changed() <-chan struct{} { return s.changed }

// State hands over each received message once.
func (s *Session) State() State {
	s.mu.Lock()
	defer s.mu.Unlock()
	state := s.state
	s.state.Received = nil
	return state
}

func (s *Session) update(change func(*State)) {
	s.mu.Lock()
	change(&s.state)
	s.mu.Unlock()
	select {
	case s.changed <- struct{}{}:
	default:
	}
}

// Idle reports whether the broker is connected and has taken all that was published.
// A measurement that would have to wait is not worth sending, since a newer one follows.
func (s *Session) Idle() bool {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.state.Connected && len(s.outbox) == 0
}

// Publish sends a message at QoS 0, or drops it if too many wait.
func (s *Session) Publish(topic string, payload []byte) {
	select {
	case s.outbox <- outgoing{topic, payload}:
	default:
	}
}

// Run connects, and connects again after each loss, until ctx is done.
func (s *Session) Run(ctx context.Context) {
	logged := map[*url.URL]string{}
	for attempt := 0; ctx.Err() == nil; attempt++ {
		address := s.settings.URLs[attempt%len(s.settings.URLs)]
		connected, err := s.serve(ctx, address)
		if connected {
			clear(logged)
		}
		if why := explain(err); ctx.Err() == nil && why != logged[address] {
			logged[address] = why
			s.settings.Log.Warn("no connection to the broker", "broker", address.Host, "cause", why)
		}
		select {
		case <-ctx.Done():
		case <-time.After(retryAfter / time.Duration(len(s.settings.URLs))):
		}
	}
}

func (s *Session) serve(ctx context.Context, address *url.URL) (connected bool, err error) {
	conn, err := mqttconn.Dial(ctx, mqttconn.Settings{
		URL: address, TLS: s.settings.TLS, Username: s.settings.Username, Password: s.settings.Password,
		ClientID: "dbsd-agent-" + rand.Text()[:10],
		Receive: func(_ string, payload []byte, retained bool) {
			s.update(func(state *State) { state.Received = &Received{time.Now(), bytes.Clone(payload), retained} })
		},
	})
	if err != nil {
		return false, err
	}
	defer conn.Abort()
	// A send that blocks must not delay the exit.
	defer context.AfterFunc(ctx, conn.Abort)()
	route := findRoute(ctx, address)
	s.update(func(state *State) {
		state.Connected = true
		state.Route = route
	})
	defer s.update(func(state *State) { state.Connected = false })
	granted, err := conn.Subscribe(s.settings.Topic)
	if err != nil {
		return false, err
	} else if !granted {
		return false, fmt.Errorf("it does not let this login read %s", s.settings.Topic)
	}
	s.settings.Log.Info("connected to the broker", "broker", address.Host, "topic", s.settings.Topic)
	return true, s.send(conn)
}

func (s *Session) send(conn *mqttconn.Conn) error {
	for len(s.outbox) > 0 {
		<-s.outbox // from before the loss, and so out of date
	}
	for warned := false; ; {
		select {
		case <-conn.Lost():
			return conn.Err()
		case m := <-s.outbox:
			err := conn.Send(m.topic, m.payload, false)
			_, refused := errors.AsType[*mqttconn.Refusal](err)
			if err != nil && !refused {
				return err
			}
			if refused && !warned {
				warned = true
				s.settings.Log.Warn("the broker does not take a report", "topic", m.topic, "cause", err)
			}
		}
	}
}

func explain(err error) string {
	switch {
	case mqttconn.LoginRefused(err):
		return "it refused the user name or password"
	case mqttconn.Untrusted(err):
		return fmt.Sprintf("its certificate is not trusted; give its authority with --ca-file (%v)", err)
	case mqttconn.TLSRefused(err):
		return "it ended the TLS handshake; it may want a client certificate, from --cert-file and --key-file"
	case mqttconn.HungUp(err):
		return "it hung up; it may have stopped, or expect ssl:// in place of tcp://"
	}
	if op, is := errors.AsType[*net.OpError](err); is {
		return op.Err.Error() // without our port, which differs each time
	}
	return err.Error()
}
