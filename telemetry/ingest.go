package telemetry

import (
	"cmp"
	"fmt"
	"strings"
	"time"

	"github.com/dbsd-project/dbsd/telemetry/internal/clock"
	"github.com/dbsd-project/dbsd/telemetry/internal/decode"
	"github.com/dbsd-project/dbsd/telemetry/internal/topic"
)

const maxIDBytes = 128

// arrival is a message at the moment that it came.
type arrival struct {
	Message
	now time.Time
	at  time.Duration
}

// sender is one clock. A terminal's positions and reports may be stamped by different computers.
type sender struct {
	id             string
	drone, reports bool
}

// Ingest takes one message. Whatever is wrong with it is counted, and it is dropped. It keeps no part of m.
func (s *Store) Ingest(now time.Time, m Message) {
	r, topicID := s.route(m.Topic)
	var records []decode.Record
	if r != nil {
		records = decode.Message(r.decode, m.Payload, now)
	}

	s.mu.Lock()
	defer s.mu.Unlock()
	if s.epoch.IsZero() {
		s.epoch = now
	}
	a := arrival{m, now, now.Sub(s.epoch)}
	s.sweep(a.at)
	if len(records) == 0 {
		s.tallyOf(decode.Ignored).count++
	}
	for i := range records {
		record := &records[i]
		record.ID = cmp.Or(record.ID, topicID, record.SpareID)
		if record.ID == "" && !strings.Contains(r.filter, "+") {
			record.ID = strings.ReplaceAll(m.Topic, "/", "-") // a topic with a single device on it
		}
		s.take(a, r.drone, record)
	}
}

func (s *Store) route(name string) (*route, string) {
	if isOutput(s.settings.Prefix, name) { // a source's wide filter may bring our own messages back
		return nil, ""
	}
	for i := range s.routes {
		if id, ok := topic.Match(s.routes[i].filter, name); ok {
			return &s.routes[i], id
		}
	}
	return nil, ""
}

// take counts one outcome for each thing that the record holds, or one refusal for all of it.
func (s *Store) take(a arrival, drone bool, r *decode.Record) {
	refusal := cmp.Or(r.Refusal, s.checkID(r.ID, drone))
	var at time.Duration
	if refusal == nil {
		at, refusal = s.date(a, sender{r.ID, drone, r.Fix == nil}, r.Time)
	}
	if refusal != nil {
		s.count(a, refusal)
		return
	}
	if r.Fix != nil {
		s.count(a, s.takeFix(a, at, r))
	}
	if r.Signal != nil {
		s.count(a, s.takeSignal(a, at, drone, r))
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

func (s *Store) clocksFull() bool { return len(s.clocks)/3 >= s.settings.MaxTerminals }

// clockTolerance is the largest difference between clocks that passes for delay.
func (s *Store) clockTolerance() time.Duration {
	return min(max(s.settings.StaleAfter, 2*time.Second), 10*time.Second)
}

// date returns when a record was measured, on our clock.
func (s *Store) date(a arrival, from sender, stamp time.Time) (time.Duration, *decode.Refusal) {
	if stamp.IsZero() {
		if a.Retained {
			return 0, decode.Refuse(decode.StaleRetained, "it was retained and has no time, so it may be of any age")
		}
		return a.at, nil
	}
	// The stamp has no monotonic reading, so these two differences are of wall clocks.
	reading := clock.Reading{Arrived: a.at, Stamp: stamp.Sub(s.epoch), Lag: a.now.Sub(stamp)}
	device := s.clocks[from]
	if a.Retained {
		age := device.Age(reading)
		if age > s.settings.StaleAfter || age < -s.clockTolerance() {
			return 0, decode.Refuse(decode.StaleRetained, "it was retained, and its time is %s", describeLag(age))
		}
		return a.at - max(0, age), nil
	}
	if device == nil {
		device = new(clock.Device)
		if !s.clocksFull() {
			from.id = strings.Clone(from.id)
			s.clocks[from] = device
		}
	}
	age := device.Observe(reading, s.clockTolerance())
	if age > s.settings.ExpireAfter {
		return 0, decode.Refuse(decode.TooOld, "its time is %s", describeLag(age))
	}
	return a.at - age, nil
}

func describeLag(lag time.Duration) string {
	size := lag.Abs().Round(time.Second).String()
	if days := lag.Abs().Hours() / 24; days >= 2 {
		size = fmt.Sprintf("%.0f days", days)
	}
	if lag < 0 {
		return size + " ahead"
	}
	return size + " behind"
}
