package telemetry

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/dbsd-project/dbsd/internal/mqtt/mqttconn"
)

const (
	// echoWithin is how long a broker may take to send our own message back.
	echoWithin = 10 * time.Second
	// holdBackFor is how long a message is not sent that the broker hangs up on, and how often a refused one is tried again.
	holdBackFor = time.Minute
	// settling is how long a cluster may need to elect a leader. NATS, which lacks MQTT 5, takes up to 9 s.
	settling = 15 * time.Second
)

// outputSender publishes at an outside broker. No message that the broker will not take costs us
// the connection for long, and none is lost without a problem that names it.
type outputSender struct {
	client *Client
	conn   *mqttconn.Conn
	// checkEchoes is set where only a message's return shows that the broker has taken it.
	checkEchoes bool
	// settledAt, unless zero, is when a cluster that has lost a node is taken to store messages again.
	// Until then they are sent in the plainest way, or each would wait for the election.
	settledAt time.Time
	suspects  map[string]*suspect
	// lost holds, for each topic whose latest message was not taken, the reason.
	lost map[string]loss

	// unechoed has the time of each topic's oldest message that has not come back. The receiving side clears it.
	mu       sync.Mutex
	unechoed map[string]time.Time
}

// suspect is a topic whose messages were on their way when connections ended, one after another.
// After two, it is sent in the plainest way, neither retained nor at QoS 1. After three, it is held back.
type suspect struct {
	hangUps, bytes int
	at             time.Time
	// takenPlain is set once the broker has taken it in the plainest way.
	takenPlain bool
}

type loss struct {
	cause    string
	retained bool
	at       time.Time
}

func newOutputSender(c *Client) *outputSender {
	return &outputSender{client: c, suspects: map[string]*suspect{}, lost: map[string]loss{}, unechoed: map[string]time.Time{}}
}

// begin moves to another connection, which is the standby if it has been waiting.
func (s *outputSender) begin(conn *mqttconn.Conn, hearsOutputs, wasStandby bool) {
	s.conn = conn
	s.checkEchoes = hearsOutputs && !conn.Confirms()
	s.settledAt = time.Time{}
	if wasStandby && !conn.Confirms() {
		s.settledAt = time.Now().Add(settling)
	}
	s.mu.Lock()
	clear(s.unechoed)
	s.mu.Unlock()
	s.client.outbox.resendRetained()
	s.report(time.Now())
}

// send returns an error only for a lost connection.
func (s *outputSender) send(name string, payload []byte, retained bool) error {
	now := time.Now()
	hangUps := s.hangUpsOn(name, len(payload), now)
	if hangUps >= 3 {
		s.lose(name, loss{fmt.Sprintf("the broker hangs up on it, at %d bytes", len(payload)), retained, now})
		return nil
	}
	s.expectEcho(name, now)
	deliver := s.conn.Deliver
	if hangUps == 2 || !s.settledAt.IsZero() {
		deliver = s.deliverPlainly
	}
	err := deliver(name, payload, retained)
	if refusal, is := errors.AsType[*mqttconn.Refusal](err); is {
		s.lose(name, loss{refusal.Error(), retained, now})
		return nil
	}
	if err != nil {
		s.suspects[name] = &suspect{hangUps: hangUps + 1, bytes: len(payload), at: now}
		return err
	}
	switch {
	case hangUps < 2:
		delete(s.suspects, name)
	case s.suspects[name].hangUps == 2:
		s.suspects[name].takenPlain = retained
	default: // it was held back for its size, and may now go in the usual way
		delete(s.suspects, name)
		s.client.outbox.resend(name)
	}
	if s.lost[name].retained { // a lost event stays lost
		delete(s.lost, name)
		s.report(now)
	}
	return nil
}

func (s *outputSender) deliverPlainly(name string, payload []byte, _ bool) error {
	if err := s.conn.Send(name, payload, false); err != nil {
		return err
	}
	return s.conn.Flush()
}

// hangUpsOn gives a suspect another chance after a while, or when its messages have become much smaller.
func (s *outputSender) hangUpsOn(name string, bytes int, now time.Time) int {
	known := s.suspects[name]
	switch {
	case known == nil:
		return 0
	case known.hangUps >= 3 && (now.Sub(known.at) > holdBackFor || bytes < known.bytes*3/4):
		return 2
	case known.hangUps < 3 && now.Sub(known.at) > 5*holdBackFor:
		return 0
	}
	return known.hangUps
}

func (s *outputSender) lose(name string, l loss) {
	s.noteEcho(name)
	s.lost[name] = l
	s.report(l.at)
}

func (s *outputSender) expectEcho(name string, now time.Time) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if _, waiting := s.unechoed[name]; s.checkEchoes && !waiting && isOutput(s.client.prefix, name) {
		s.unechoed[name] = now
	}
}

// noteEcho may be called from any goroutine.
func (s *outputSender) noteEcho(name string) {
	s.mu.Lock()
	defer s.mu.Unlock()
	delete(s.unechoed, name)
}

// review tries lost states again, forgets lost events, and looks for messages that have not come back.
// A cluster that has taken a new standby has a leader.
func (s *outputSender) review(now time.Time, hasStandby bool) {
	if !s.settledAt.IsZero() && (hasStandby || now.After(s.settledAt)) {
		s.settledAt = time.Time{}
		s.client.outbox.resendRetained()
	}
	for name, l := range s.lost {
		if now.Sub(l.at) > holdBackFor && l.retained {
			s.client.outbox.resend(name)
		} else if now.Sub(l.at) > holdBackFor {
			delete(s.lost, name)
		}
	}
	s.report(now)
}

func (s *outputSender) report(now time.Time) {
	causes := map[string]string{}
	for name, l := range s.lost {
		causes[name] = l.cause
	}
	s.mu.Lock()
	for name, sent := range s.unechoed {
		if now.Sub(sent) > echoWithin {
			causes[name] = "the broker does not send it back, so it drops it for its size or by its access rules, or does not let us read it"
		}
	}
	s.mu.Unlock()

	var problems []Problem
	if names := slices.Sorted(maps.Keys(causes)); len(names) > 0 {
		text := fmt.Sprintf("%s is not published: %s", names[0], causes[names[0]])
		if len(names) > 1 {
			text += "; nor is " + strings.Join(names[1:], ", ")
		}
		problems = append(problems, Problem{"output_refused", text})
	}
	plain := slices.ContainsFunc(slices.Collect(maps.Values(s.suspects)), func(known *suspect) bool { return known.takenPlain })
	if s.conn.Limits().NoRetain || plain {
		problems = append(problems, Problem{"broker_no_retain",
			"the broker does not retain our messages, so a new subscriber has no plan, allocation or status until the next is published"})
	}
	s.client.replaceProblems([]string{"output_refused", "broker_no_retain"}, problems)
}
