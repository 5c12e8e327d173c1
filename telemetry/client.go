package telemetry

import (
	"bytes"
	"cmp"
	"context"
	"log/slog"
	"maps"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"github.com/dbsd-project/dbsd/internal/mqtt/mqttconn"
	"github.com/dbsd-project/dbsd/telemetry/internal/broker"
	"github.com/dbsd-project/dbsd/telemetry/internal/decode"
	"github.com/dbsd-project/dbsd/telemetry/internal/topic"
)

const (
	statusTopic   = "status"
	statusOnline  = `{"online":true}`
	statusOffline = `{"online":false}`
	// problemLinger is how long a passing trouble is still reported.
	problemLinger = 30 * time.Second
)

// Client is the station's side of MQTT. It keeps the connection, the subscriptions and the retained
// topics in place by itself. It is safe for concurrent use.
type Client struct {
	prefix, url string
	filters     atomic.Pointer[filterSet]
	log         *slog.Logger
	// embedded is nil at an outside broker.
	embedded  *broker.Broker
	activity  *activityLog
	inbox     *queue
	outbox    *outbox
	connected atomic.Bool
	stop      context.CancelFunc
	running   sync.WaitGroup
	closeErr  error

	mu       sync.Mutex
	troubles map[string]trouble
}

// trouble is a problem that lasts until it is cleared, or until a set time.
type trouble struct {
	text  string
	until time.Time
}

// Connect starts the embedded broker, or begins to connect to an outside one without waiting for it.
// Messages that match the filters go to handle one at a time, in order, until Close returns.
func Connect(s BrokerSettings, filters []string, handle func(Message), log *slog.Logger) (*Client, error) {
	if err := s.Validate(); err != nil {
		return nil, err
	}
	security, err := mqttconn.LoadTLS(s.CAFile, s.CertFile, s.KeyFile)
	if err != nil {
		return nil, err
	}
	c := &Client{
		prefix: s.Prefix, log: cmp.Or(log, slog.New(slog.DiscardHandler)),
		inbox: newQueue(1<<16, 16<<20), outbox: newOutbox(), activity: newActivityLog(), troubles: map[string]trouble{},
	}
	if err := c.SetFilters(filters); err != nil {
		return nil, err
	}
	c.Publish(statusTopic, []byte(statusOnline), true)
	start := c.startOutside
	if s.Embedded() {
		start = c.startEmbedded
	}
	carry, err := start(s, security)
	if err != nil {
		return nil, err
	}
	ctx, stop := context.WithCancel(context.Background())
	c.stop = stop
	c.running.Go(func() { c.closeErr = carry(ctx) })
	c.running.Go(func() { c.dispatch(ctx, handle) })
	return c, nil
}

// receive only queues, so that a slow handler cannot stall the connection.
func (c *Client) receive(name string, payload []byte, retained bool) {
	if !c.reads(name) {
		if !isOutput(c.prefix, name) && !strings.HasPrefix(name, "$SYS/") { // where a bridge notes its state
			c.activity.noteUnread(name, payload, time.Now())
		}
		return
	}
	if len(payload) > decode.MaxPayloadBytes {
		payload = bytes.Clone(payload[:decode.MaxPayloadBytes+1]) // enough to be refused as too large
	}
	if c.inbox.push(Message{name, payload, retained}) {
		c.raise("messages_dropped", "messages arrive faster than they are handled, and the oldest are dropped", problemLinger)
	}
}

func (c *Client) reads(name string) bool {
	return slices.ContainsFunc(c.filters.Load().list, func(subscription string) bool {
		_, filter, _ := topic.CutShare(subscription)
		return topic.Covers(filter, name)
	})
}

func (c *Client) dispatch(ctx context.Context, handle func(Message)) {
	for ctx.Err() == nil {
		if m, ok := c.inbox.pop(); ok {
			handle(m)
			continue
		}
		select {
		case <-c.inbox.filled:
		case <-ctx.Done():
		}
	}
}

// Publish queues a copy of payload for a topic below the prefix, and never blocks. While the broker is slow or away,
// a retained topic keeps only its newest payload, and of other messages the newest 1024 are kept.
func (c *Client) Publish(below string, payload []byte, retained bool) {
	if strings.ContainsAny(below, "+#") || !topic.Plain(below) || len(below) > topic.MaxBytes {
		c.log.Warn("not published: not a valid MQTT topic", "topic", below) // a broker would hang up on it
		return
	}
	c.outbox.add(Message{c.prefix + "/" + below, bytes.Clone(payload), retained})
}

// Connected reports whether the broker has accepted us and answered our subscriptions.
func (c *Client) Connected() bool { return c.connected.Load() }

// URL returns the broker's address, or all of them with commas between. For the embedded one it has the port that was bound.
func (c *Client) URL() string { return c.url }

// Problems returns what is wrong now, sorted by code.
func (c *Client) Problems() []Problem {
	c.mu.Lock()
	defer c.mu.Unlock()
	var problems []Problem
	for _, code := range slices.Sorted(maps.Keys(c.troubles)) {
		if t := c.troubles[code]; t.current() {
			problems = append(problems, Problem{code, t.text})
		}
	}
	return problems
}

func (t trouble) current() bool { return t.until.IsZero() || time.Now().Before(t.until) }

// raise notes a problem for a time, or until it is cleared if that is 0. Showing it is left to whoever reads Problems.
func (c *Client) raise(code, text string, lasts time.Duration) {
	t := trouble{text: text}
	if lasts > 0 {
		t.until = time.Now().Add(lasts)
	}
	c.mu.Lock()
	before, known := c.troubles[code]
	c.troubles[code] = t
	c.mu.Unlock()
	if !known || !before.current() {
		c.log.Debug("MQTT problem", "code", code, "text", text)
	}
}

// replaceProblems raises these problems until further notice, and ends the others that have one of the codes.
func (c *Client) replaceProblems(codes []string, problems []Problem) {
	for _, p := range problems {
		c.raise(p.Code, p.Text, 0)
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	for _, code := range codes {
		if !slices.ContainsFunc(problems, func(p Problem) bool { return p.Code == code }) {
			delete(c.troubles, code)
		}
	}
}

// Close publishes what is queued, sets the status to offline and disconnects. It gives a stalled broker two seconds.
func (c *Client) Close() error {
	c.stop()
	c.running.Wait()
	return c.closeErr
}
