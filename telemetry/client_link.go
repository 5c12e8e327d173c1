package telemetry

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"sync/atomic"
	"time"

	"github.com/dbsd-project/dbsd/internal/mqtt/mqttconn"
	"github.com/dbsd-project/dbsd/telemetry/internal/topic"
)

const (
	firstRetry, lastRetry = 100 * time.Millisecond, time.Second
	closeGrace            = 2 * time.Second
	// briefSession is a connection so short that something is throwing us out.
	briefSession = 5 * time.Second
	// askAgain is how often a subscription that was refused is asked for again.
	askAgain = time.Minute
)

// link keeps one connection to an outside broker.
type link struct {
	*outside
	number   int
	settings mqttconn.Settings
	up       atomic.Bool
	// address is an index of the addresses. It and failure are written under the shared state's lock.
	address int
	failure *Problem

	// wanted is what it last subscribed to.
	wanted *filterSet
	// granted and refused are the present connection's subscriptions.
	granted, refused []string
	// hangUps counts, for each filter, the connections in a row that ended when it was asked for.
	hangUps map[string]int
}

func (l *link) otherIsUp() bool { return len(l.links) > 1 && l.links[1-l.number].up.Load() }

// take passes on a message, unless it is our own output or the other link has brought it.
func (l *link) take(name string, payload []byte, retained bool) {
	if isOutput(l.prefix, name) && !retained {
		l.sender.noteEcho(name)
		if name == l.settings.WillTopic && string(payload) == statusOffline {
			l.Publish(statusTopic, []byte(statusOnline), true) // it is the will of a connection that we no longer use
		}
	}
	if l.duplicates != nil && (retained && l.otherIsUp() || !retained && l.duplicates.seen(l.number, name, payload, time.Now())) {
		return
	}
	l.receive(name, payload, retained)
}

func (l *link) stayConnected(ctx context.Context) {
	briefSessions := 0
	for retry := firstRetry; ctx.Err() == nil; retry = min(2*retry, lastRetry) {
		l.settings.URL = l.addresses[l.address]
		conn, err := mqttconn.Dial(ctx, l.settings)
		if err == nil {
			began := time.Now()
			var explained bool
			explained, err = l.converse(ctx, conn)
			if time.Since(began) > briefSession {
				briefSessions, retry = 0, firstRetry
			} else if !explained {
				briefSessions++
			}
		}
		if ctx.Err() != nil {
			return
		}
		l.setState(l, explain(err, l.settings.URL, conn == nil))
		if conn != nil && briefSessions >= 3 {
			l.raise("broker_unsteady", fmt.Sprintf("the broker keeps hanging up: another client may use the id %q "+
				"(mqtt.client_id), or its rules may forbid what we publish", l.settings.ClientID), problemLinger)
		}
		l.nextAddress(l)
		select {
		case <-ctx.Done():
		case <-time.After(retry):
		}
	}
}

// converse subscribes, and publishes once that falls to this link, until the connection is lost or the context ends.
// A loss is explained if it came in answer to a request, which is then held back.
func (l *link) converse(ctx context.Context, conn *mqttconn.Conn) (explained bool, err error) {
	defer conn.Abort()
	defer context.AfterFunc(ctx, func() {
		select {
		case <-conn.Lost():
		case <-time.After(closeGrace):
			conn.Abort()
		}
	})()
	l.granted = nil
	if err := l.subscribe(conn); err != nil {
		return true, err
	}
	l.setState(l, nil)
	l.log.Info("MQTT connected", "url", shownURL(l.settings.URL))

	began := time.Now()
	again, tick := time.NewTicker(askAgain), time.NewTicker(time.Second)
	defer again.Stop()
	defer tick.Stop()
	var filled <-chan struct{} // nil until this link publishes
	for {
		select {
		case <-l.publishing:
			defer l.handOver(ctx)
			l.markedUp.Do(func() { close(l.firstUp) })
			l.sender.begin(conn, l.hearsOutputs(), time.Since(began) > time.Second)
			filled = l.outbox.events.filled
		case <-filled:
			err = l.outbox.drain(l.sender.send)
		case now := <-tick.C:
			if filled != nil {
				l.sender.review(now, l.otherIsUp())
			}
		case <-again.C:
			clear(l.hangUps)
			err = l.subscribe(conn)
		case <-l.wanted.replaced:
			err = l.subscribe(conn)
		case <-conn.Lost():
			return false, conn.Err()
		case <-ctx.Done():
			return true, l.takeLeave(conn, filled != nil)
		}
		if err != nil {
			return true, err
		}
	}
}

// handOver lets the other link publish, unless the station is stopping and its last status is out.
func (l *link) handOver(ctx context.Context) {
	if ctx.Err() == nil {
		l.publishing <- struct{}{}
	}
}

// takeLeave publishes what is left and then the last status, if that falls to this link.
func (l *link) takeLeave(conn *mqttconn.Conn, publishes bool) error {
	if !publishes && len(l.publishing) > 0 {
		return context.Canceled // nobody publishes, so it is left to the will
	}
	if publishes {
		l.sender.settledAt = time.Time{} // the last status must be retained
		if err := l.outbox.drain(l.sender.send); err != nil {
			return err
		}
		if err := l.sender.send(l.settings.WillTopic, []byte(statusOffline), true); err != nil {
			return err
		}
	}
	conn.Close()
	return context.Canceled
}

// subscribe asks for the filters that it does not yet have. Beside the station's it asks for all below the prefix,
// to see what nobody reads and what becomes of our output. A filter that a granted one covers would only bring copies.
func (l *link) subscribe(conn *mqttconn.Conn) error {
	wide := l.prefix + "/#"
	l.wanted = l.filters.Load()
	filters := append([]string{wide}, l.wanted.list...)
	coveredBy := func(filter string) int {
		return len(slices.DeleteFunc(slices.Clone(filters), func(other string) bool { return !topic.Covers(other, filter) }))
	}
	l.refused = nil
	for _, filter := range slices.SortedStableFunc(slices.Values(filters), func(a, b string) int { return coveredBy(a) - coveredBy(b) }) {
		optional := !slices.Contains(l.wanted.list, filter)
		if l.covered(filter) || optional && l.up.Load() {
			continue
		}
		granted, err := l.ask(conn, filter, optional)
		if err != nil {
			return err
		}
		if granted {
			l.granted = append(l.granted, filter)
		} else if !optional {
			l.refused = append(l.refused, filter)
		}
	}
	var problems []Problem
	if len(l.refused) > 0 {
		problems = []Problem{{"subscription_refused", fmt.Sprintf("the broker refused the subscription to %s: check its access rules", strings.Join(l.refused, ", "))}}
	}
	l.replaceProblems([]string{"subscription_refused"}, problems)
	return nil
}

// ask takes it for a refusal when a broker has hung up on a filter twice, as some do, so that we hear the others.
func (l *link) ask(conn *mqttconn.Conn, filter string, optional bool) (granted bool, err error) {
	if l.hangUps[filter] >= 2 {
		return false, nil
	}
	subscribe := conn.Subscribe
	if optional {
		subscribe = conn.SubscribeToOthers
	}
	began := time.Now()
	granted, err = subscribe(filter)
	if err == nil {
		delete(l.hangUps, filter)
	} else if time.Since(began) < 2*time.Second { // a later one is the broker's own trouble
		l.hangUps[filter]++
	}
	return granted, err
}

func (l *link) covered(filter string) bool {
	return slices.ContainsFunc(l.granted, func(granted string) bool { return topic.Covers(granted, filter) })
}

func (l *link) hearsOutputs() bool { return l.covered(l.prefix + "/#") }
