package telemetry

import (
	"cmp"
	"slices"
	"strings"
	"time"

	"github.com/dbsd-project/dbsd/telemetry/internal/decode"
	"github.com/dbsd-project/dbsd/telemetry/internal/topic"
)

const maxIDBytes = 128

// arrival is a message at the moment that it came.
type arrival struct {
	Message
	route *route
	now   time.Time
	at    time.Duration
}

// Ingest takes one message. Whatever is wrong with it is counted, and it is dropped. It keeps no part of m.
func (s *Store) Ingest(now time.Time, m Message) {
	s.configuring.RLock()
	defer s.configuring.RUnlock()
	records, r := s.read(m, now)

	s.mu.Lock()
	defer s.mu.Unlock()
	if s.epoch.IsZero() {
		s.epoch = now
	}
	a := arrival{m, r, now, now.Sub(s.epoch)}
	s.sweep(a.at)
	if len(records) == 0 {
		s.tallyOf(decode.Ignored).count++
	}
	for i := range records {
		record := &records[i]
		record.Refusal = cmp.Or(record.Refusal, s.checkID(record.ID, r.drone))
		s.shareRating(a, record)
	}
	s.observeClocks(a, records)
	for i := range records {
		s.take(a, &records[i])
	}
}

// read returns a message's records, each with its id, and oldest first if all have times.
func (s *Store) read(m Message, now time.Time) ([]decode.Record, *route) {
	if isOutput(s.settings.Prefix, m.Topic) { // a source's wide filter may bring our own messages back
		return nil, nil
	}
	records, r, topicID := s.routing.read(m, now)
	for i := range records {
		record := &records[i]
		record.ID = cmp.Or(record.ID, topicID, record.SpareID)
		if record.ID == "" && !strings.Contains(r.filter, "+") {
			record.ID = strings.ReplaceAll(m.Topic, "/", "-") // a topic with a single device on it
		}
	}
	if !slices.ContainsFunc(records, func(r decode.Record) bool { return r.Time.IsZero() }) {
		slices.SortStableFunc(records, func(a, b decode.Record) int { return a.Time.Compare(b.Time) })
	}
	return records, r
}

// take counts one outcome for each thing that the record holds, or one refusal for all of it.
func (s *Store) take(a arrival, r *decode.Record) {
	refusal := r.Refusal
	var at, fixAt time.Duration
	if refusal == nil {
		at, fixAt, refusal = s.date(a, r)
	}
	if refusal != nil {
		s.count(a, refusal)
		return
	}
	if r.Fix != nil {
		s.count(a, s.takeFix(a, fixAt, r))
	}
	if r.Signal != nil {
		s.count(a, s.takeSignal(a, at, a.route.drone, r))
	}
	if r.WiFiAPs != nil {
		s.count(a, s.takeWiFi(at, r.ID, *r.WiFiAPs))
	}
}

func (s *Store) checkID(id string, drone bool) *decode.Refusal {
	switch {
	case len(id) > maxIDBytes || strings.TrimSpace(id) == "" || !topic.Plain(id):
		return decode.Refuse(decode.BadID, "an id is 1 to %d bytes of UTF-8 without control characters", maxIDBytes)
	case drone && (id == stationName || s.transmitter(id) == nil):
		return decode.Refuse(decode.UnknownDrone, "no drone has the id %q", id)
	}
	return nil
}
