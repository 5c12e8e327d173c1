package traffic

import (
	"math"
	"slices"
	"time"

	"github.com/dbsd-project/dbsd/internal/agent/message"
	"github.com/dbsd-project/dbsd/telemetry"
)

// sighting is a sign that a terminal is on a radio.
type sighting struct {
	message.Heard
	at, since time.Time
	// associated is false if the only sign is that traffic went that way.
	associated bool
}

func sightingIn(f message.Flow, before *sighting, now time.Time) *sighting {
	if f.Associated != nil && !*f.Associated || f.Associated == nil && f.Mbps == 0 {
		return nil
	}
	s := &sighting{Heard: f.Heard, at: now, since: now, associated: f.Associated != nil}
	if before != nil {
		s.since = before.since
	}
	return s
}

// beats picks between two radios. An access point goes on listing a phone that has left without a word.
func (s sighting) beats(other sighting) bool {
	const sameS = 1.5 // the reports are up to a second apart
	switch {
	case s.associated != other.associated:
		return s.associated
	case math.Abs(s.IdleS-other.IdleS) > sameS:
		return s.IdleS < other.IdleS
	}
	return s.since.After(other.since)
}

// sight prefers the newer of the two lists, since a terminal moves between them when it gets or loses a grant.
func (r *radio) sight(now time.Time, t telemetry.Terminal) (sighting, bool) {
	f, client := r.flows[t.ID], r.clients[t.IP]
	if f.sighting != nil && !client.at.After(f.at) {
		return *f.sighting, fresh(f.at, now)
	}
	return client, client.at.After(f.at) && fresh(client.at, now)
}

// locate returns the radio on which a terminal was seen, or nil.
func (l *Ledger) locate(now time.Time, t telemetry.Terminal) (found *radio, best sighting) {
	for _, r := range l.radios {
		if s, seen := r.sight(now, t); seen && (found == nil || s.beats(best)) {
			found = r
			best = s
		}
	}
	return found, best
}

// Links is what the agents know that the planner does not, by terminal id.
type Links struct {
	// Routes has the radio that each terminal is on, where that is known.
	Routes map[string]string
	// Shortfalls has the links that carry less than they were promised.
	Shortfalls []Shortfall
}

// Shortfall is the lowered promise of one link.
type Shortfall struct {
	Radio, Terminal string
	// CeilingMbps is the most that the link may be promised, and Factor is that as a part of what the model gives it.
	CeilingMbps, Factor float64
}

// Links returns the routes and shortfalls. airborne has the ids of the drones that relay.
func (l *Ledger) Links(now time.Time, terminals []telemetry.Terminal, airborne []string) Links {
	l.mu.Lock()
	defer l.mu.Unlock()
	links := Links{Routes: map[string]string{}}
	// If every drone lists all its clients, a terminal that none of them has can be served by the station alone.
	allListed := len(airborne) > 0 && !slices.ContainsFunc(airborne, func(id string) bool {
		r := l.radio(id)
		return r == nil || !r.allClients || !fresh(r.heardAt, now)
	})
	for _, t := range terminals {
		if r, _ := l.locate(now, t); r != nil {
			links.Routes[t.ID] = r.id
		} else if allListed && t.IP.IsValid() {
			links.Routes[t.ID] = message.Station
		}
	}
	for _, r := range l.radios {
		r.forget(now)
		links.Shortfalls = append(links.Shortfalls, r.shortfalls()...)
	}
	return links
}
