package telemetry

import (
	"cmp"
	"maps"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/dbsd-project/dbsd/telemetry/internal/broker"
)

const (
	// maxListed and listedFor bound the lists of refusals and of unread topics.
	maxListed = 32
	listedFor = 10 * time.Minute
	// maxShownBytes is the most that is kept of a text from a client.
	maxShownBytes = 120
)

// Activity is who uses the broker, and what of that comes to nothing. Its texts are printable, and of one line.
type Activity struct {
	// Brokers are the addresses that the station is connected to.
	Brokers []string
	// Embedded says whether clients are known, which they are only at the embedded broker.
	Embedded bool
	// Connected is sorted by id. Refused and Unread are the latest 32 of the last ten minutes, most frequent first.
	Connected []ConnectedClient
	Refused   []RefusedClient
	Unread    []UnreadTopic
	// UnreadMessages counts all since the start.
	UnreadMessages uint64
}

// ConnectedClient is a client of the embedded broker.
type ConnectedClient struct {
	ID, Host string
	// Protocol is its version of MQTT.
	Protocol string
	Since    time.Time
	// Messages counts what it has published since then.
	Messages uint64
}

// RefusedClient is something that the embedded broker has denied a client.
type RefusedClient struct {
	// ID is empty if the client had given none yet.
	ID, Host string
	// Cause completes a sentence that starts with the client.
	Cause string
	Count uint64
	Last  time.Time
}

// UnreadTopic is a topic that matches none of the station's filters.
type UnreadTopic struct {
	Topic string
	Count uint64
	Last  time.Time
	// Example is the start of its latest message.
	Example string
}

// Activity returns what is known of the broker's clients and topics.
func (c *Client) Activity() Activity {
	a := c.activity.read(time.Now())
	if c.embedded != nil {
		a.Embedded = true
		for _, client := range c.embedded.Clients() {
			client.ID = shown(client.ID)
			a.Connected = append(a.Connected, ConnectedClient(client))
		}
		slices.SortFunc(a.Connected, func(a, b ConnectedClient) int { return strings.Compare(a.ID, b.ID) })
	}
	return a
}

func shown(text string) string { return printable(strings.Clone(text[:min(len(text), maxShownBytes)])) }

// activityLog keeps the parts of Activity that are counted as they happen.
type activityLog struct {
	mu             sync.Mutex
	brokers        []string
	refused        recent[RefusedClient]
	unread         recent[string]
	unreadMessages uint64
}

// recent counts the keys that have occurred last.
type recent[K comparable] map[K]*occurrence

type occurrence struct {
	count   uint64
	last    time.Time
	example []byte
}

func (r recent[K]) note(key K, now time.Time) *occurrence {
	if r[key] == nil {
		if len(r) >= maxListed {
			delete(r, slices.MinFunc(slices.Collect(maps.Keys(r)), func(a, b K) int { return r[a].last.Compare(r[b].last) }))
		}
		r[key] = new(occurrence)
	}
	r[key].count++
	r[key].last = now
	return r[key]
}

func (r recent[K]) forgetOld(now time.Time) {
	maps.DeleteFunc(r, func(_ K, o *occurrence) bool { return now.Sub(o.last) > listedFor })
}

func newActivityLog() *activityLog {
	return &activityLog{refused: recent[RefusedClient]{}, unread: recent[string]{}}
}

func (l *activityLog) setBrokers(urls []string) {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.brokers = urls
}

// noteRefusal returns the refusal as it may be shown.
func (l *activityLog) noteRefusal(r broker.Refusal, now time.Time) RefusedClient {
	refused := RefusedClient{ID: shown(r.ClientID), Host: r.Host, Cause: printable(r.Cause)}
	l.mu.Lock()
	defer l.mu.Unlock()
	l.refused.note(refused, now)
	return refused
}

func (l *activityLog) noteUnread(name string, payload []byte, now time.Time) {
	name = shown(name)
	l.mu.Lock()
	defer l.mu.Unlock()
	l.unreadMessages++
	o := l.unread.note(name, now)
	o.example = append(o.example[:0], payload[:min(len(payload), maxShownBytes)]...)
}

func (l *activityLog) read(now time.Time) Activity {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.refused.forgetOld(now)
	l.unread.forgetOld(now)
	a := Activity{Brokers: slices.Clone(l.brokers), UnreadMessages: l.unreadMessages}
	for refused, o := range l.refused {
		refused.Count, refused.Last = o.count, o.last
		a.Refused = append(a.Refused, refused)
	}
	for name, o := range l.unread {
		a.Unread = append(a.Unread, UnreadTopic{name, o.count, o.last, printable(string(o.example))})
	}
	slices.SortFunc(a.Refused, func(a, b RefusedClient) int { return cmp.Or(cmp.Compare(b.Count, a.Count), b.Last.Compare(a.Last)) })
	slices.SortFunc(a.Unread, func(a, b UnreadTopic) int {
		return cmp.Or(cmp.Compare(b.Count, a.Count), strings.Compare(a.Topic, b.Topic))
	})
	return a
}
