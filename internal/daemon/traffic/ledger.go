// Package traffic is the daemon's side of the agents. It splits an allocation among the radios, takes their
// reports, and finds from them where each terminal really is and which links fall short. It does no I/O.
package traffic

import (
	"errors"
	"fmt"
	"maps"
	"net/netip"
	"slices"
	"strings"
	"sync"
	"time"
	"unicode"

	"github.com/dbsd-project/dbsd/internal/agent/message"
	"github.com/dbsd-project/dbsd/planner"
	"github.com/dbsd-project/dbsd/telemetry"
)

const (
	// freshFor is how long a report counts.
	freshFor = 5 * time.Second
	// mostEntries bounds what one radio's reports can make us keep.
	mostEntries = 2 * message.MaxGrants
)

// Ledger is safe for concurrent use.
type Ledger struct {
	prefix string
	// scenario has the radios, and no terminals.
	scenario planner.Scenario

	mu sync.Mutex
	// radios are the station and then the drones.
	radios            []*radio
	accepted, refused uint64
	refusal           string
}

// radio is what one radio was told, and what its agent has said.
type radio struct {
	id string
	// heardAt is zero if it has never had an agent.
	heardAt    time.Time
	ip         netip.Addr
	allClients bool
	problem    string
	flows      map[string]flow
	clients    map[netip.Addr]sighting
	// room is by how much the model says that all its rates could grow.
	room float64
	// promisedMbps and links are by terminal.
	promisedMbps map[string]float64
	links        map[string]*link
}

type flow struct {
	message.Flow
	at time.Time
	// sighting is nil if the report does not show the terminal to be there.
	sighting *sighting
}

// New returns a ledger for the station and the drones of a scenario.
func New(prefix string, scenario planner.Scenario) *Ledger {
	l := &Ledger{prefix: prefix, scenario: scenario, radios: []*radio{newRadio(message.Station)}}
	for _, d := range scenario.Drones {
		l.radios = append(l.radios, newRadio(d.ID))
	}
	return l
}

func newRadio(id string) *radio {
	return &radio{id: id, flows: map[string]flow{}, clients: map[netip.Addr]sighting{}, links: map[string]*link{}}
}

// Filters are the MQTT filters of the traffic topics.
func (l *Ledger) Filters() []string {
	return []string{l.prefix + "/" + message.TrafficTopic("+"), l.prefix + "/" + message.TrafficTopic(message.Station)}
}

// Ingest takes a message, and reports whether it was on a traffic topic. One that is no good is counted and dropped.
func (l *Ledger) Ingest(now time.Time, m telemetry.Message) bool {
	below, ours := strings.CutPrefix(m.Topic, l.prefix+"/")
	id, isTraffic := message.TrafficRadio(below)
	if !ours || !isTraffic {
		return false
	}
	report, err := message.ParseTraffic(m.Payload)

	l.mu.Lock()
	defer l.mu.Unlock()
	r := l.radio(id)
	switch {
	case r == nil || below != message.TrafficTopic(id):
		err = fmt.Errorf("no drone has the id %.40q", id)
	case m.Retained:
		err = errors.New("it was retained, so it may be of any age")
	}
	if err != nil {
		l.refused++
		l.refusal = printable(m.Topic + ": " + err.Error())
		return true
	}
	l.accepted++
	r.take(now, report)
	return true
}

func (l *Ledger) radio(id string) *radio {
	if i := slices.IndexFunc(l.radios, func(r *radio) bool { return r.id == id }); i >= 0 {
		return l.radios[i]
	}
	return nil
}

// take goes by the time of arrival, since an agent's clock may be anything.
func (r *radio) take(now time.Time, report message.Traffic) {
	r.forget(now)
	r.heardAt = now
	r.ip = report.IP
	r.allClients = report.AllClients
	r.problem = printable(report.Problem)
	for _, f := range report.Terminals {
		before, known := r.flows[f.ID]
		if !known && len(r.flows) >= mostEntries {
			continue
		}
		r.flows[f.ID] = flow{f, now, sightingIn(f, before.sighting, now)}
		r.judge(now, f)
	}
	for _, c := range report.Clients {
		s, known := r.clients[c.IP]
		if !known {
			s.since = now
		}
		if c.IP.IsValid() && (known || len(r.clients) < mostEntries) {
			r.clients[c.IP] = sighting{Heard: c.Heard, at: now, since: s.since, associated: true}
		}
	}
}

func (r *radio) forget(now time.Time) {
	maps.DeleteFunc(r.flows, func(_ string, f flow) bool { return !fresh(f.at, now) })
	maps.DeleteFunc(r.clients, func(_ netip.Addr, s sighting) bool { return !fresh(s.at, now) })
	for id, k := range r.links {
		k.recover(now)
		if k.isSound(now) {
			delete(r.links, id)
		}
	}
}

func fresh(at, now time.Time) bool { return !at.IsZero() && now.Sub(at).Abs() < freshFor }

// printable makes another computer's text fit for one line of a log.
func printable(text string) string {
	return fmt.Sprintf("%.400s", strings.Map(func(r rune) rune {
		if unicode.IsPrint(r) {
			return r
		}
		return ' '
	}, text))
}
