package telemetry

import (
	"cmp"
	"context"
	"crypto/rand"
	"crypto/tls"
	"errors"
	"fmt"
	"net/url"
	"strings"
	"sync"
	"time"

	"github.com/dbsd-project/dbsd/internal/mqtt/mqttconn"
)

// outside keeps the station's connections to outside brokers: one, or two to different nodes if it has several addresses.
// Both listen and one publishes. The second is there beforehand because a cluster
// that has lost a node may take no new connection until it has elected a leader.
type outside struct {
	*Client
	addresses []*url.URL
	links     []*link
	sender    *outputSender
	// publishing holds a token while no link publishes. The link that takes it owns sender.
	publishing chan struct{}
	// firstUp is closed when the first connection is made.
	firstUp    chan struct{}
	markedUp   sync.Once
	duplicates *duplicates

	// state guards what the links know of each other.
	state sync.Mutex
}

// startOutside returns the loop that keeps the connections until its context ends.
func (c *Client) startOutside(s BrokerSettings, security *tls.Config) (func(context.Context) error, error) {
	o, err := c.newOutside(s, security)
	if err != nil {
		return nil, err
	}
	return o.run, nil
}

func (c *Client) newOutside(s BrokerSettings, security *tls.Config) (*outside, error) {
	addresses, err := mqttconn.ParseURLs(s.URL)
	if err != nil {
		return nil, err
	}
	var all []string
	for _, address := range addresses {
		all = append(all, shownURL(address))
	}
	c.url = strings.Join(all, ",")
	o := &outside{Client: c, addresses: addresses, sender: newOutputSender(c), publishing: make(chan struct{}, 1), firstUp: make(chan struct{})}
	o.publishing <- struct{}{}
	// The id is kept across connects, so the broker sends a dead connection's will before our new status.
	id := cmp.Or(s.ClientID, strings.ReplaceAll(s.Prefix, "/", "-")+"-"+rand.Text()[:10])
	for i, suffix := range []string{"", "-2"}[:min(2, len(addresses))] {
		l := &link{outside: o, number: i, address: i, hangUps: map[string]int{}}
		l.settings = mqttconn.Settings{
			TLS: security, ClientID: id + suffix, Username: s.Username, Password: s.Password, Receive: l.take,
			WillTopic: s.Prefix + "/" + statusTopic, Will: []byte(statusOffline),
		}
		if len(addresses) > 1 {
			l.settings.Impatient = l.otherIsUp
			o.duplicates = newDuplicates()
		}
		o.links = append(o.links, l)
	}
	return o, nil
}

// shownURL leaves out the query, which may hold a token.
func shownURL(address *url.URL) string {
	shown := *address
	shown.RawQuery = ""
	return shown.String()
}

func (o *outside) run(ctx context.Context) error {
	const headStart = time.Second // so that the first address publishes, if it can
	var links sync.WaitGroup
	links.Go(func() { o.links[0].stayConnected(ctx) })
	if len(o.links) > 1 {
		select {
		case <-o.firstUp:
		case <-ctx.Done():
		case <-time.After(headStart):
		}
		o.links[1].stayConnected(ctx)
	}
	links.Wait()
	o.connected.Store(false)
	return nil
}

// nextAddress moves a link on to an address that the other is not using.
func (o *outside) nextAddress(l *link) {
	o.state.Lock()
	defer o.state.Unlock()
	l.address = (l.address + 1) % len(o.addresses)
	if len(o.links) > 1 && l.address == o.links[1-l.number].address {
		l.address = (l.address + 1) % len(o.addresses)
	}
}

// setState notes that a link is up, or why it is not, and raises the problems that follow from all links together.
func (o *outside) setState(l *link, failure *Problem) {
	o.state.Lock()
	defer o.state.Unlock()
	wasUp := l.up.Swap(failure == nil)
	if wasUp && failure != nil && o.duplicates != nil {
		o.duplicates.reset()
	}
	l.failure = failure
	var up []string
	var failures []Problem
	for _, each := range o.links {
		if each.up.Load() {
			up = append(up, shownURL(o.addresses[each.address]))
		} else if each.failure != nil {
			failures = append(failures, *each.failure)
		}
	}
	if len(up) > 0 && len(failures) > 0 {
		failures = []Problem{{"broker_no_standby", fmt.Sprintf("only the broker at %s is connected: %s", up[0], failures[0].Text)}}
	}
	o.replaceProblems([]string{"broker_lost", "broker_login", "broker_tls", "broker_no_standby"}, failures)
	o.activity.setBrokers(up)
	o.connected.Store(len(up) > 0)
}

func explain(err error, address *url.URL, dialling bool) *Problem {
	at := shownURL(address)
	switch {
	case mqttconn.LoginRefused(err):
		return &Problem{"broker_login", fmt.Sprintf("the broker at %s refused the user name or password: check mqtt.username and mqtt.password", at)}
	case mqttconn.Untrusted(err):
		return &Problem{"broker_tls", fmt.Sprintf("the certificate of the broker at %s is not trusted (%v): check mqtt.ca_file and the host's name", at, err)}
	case mqttconn.TLSRefused(err):
		return &Problem{"broker_tls", fmt.Sprintf("the broker at %s refused our certificate (%v): check mqtt.cert_file and mqtt.key_file", at, err)}
	}
	text := fmt.Sprintf("no connection to the broker at %s (%v); trying again", at, err)
	if _, plain := errors.AsType[tls.RecordHeaderError](err); plain || dialling && mqttconn.HungUp(err) {
		text += "; if this lasts, see the broker's log: it may be full, or that port may want the other of tcp:// and ssl://, or a client certificate"
	}
	return &Problem{"broker_lost", text}
}
