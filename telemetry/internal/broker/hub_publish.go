package broker

import (
	"fmt"
	"time"
)

const (
	maxRetained      = 20000
	maxRetainedBytes = 2 << 10
)

func (h *hub) publish(m *message) {
	h.mu.Lock()
	defer h.mu.Unlock()
	h.publishLocked(m)
}

func (h *hub) publishLocked(m *message) {
	m.published = time.Now()
	h.published++
	if m.senderID != "" {
		h.settings.Receive(m.topic, m.payload)
	}
	if m.retain {
		h.retain(m)
	}
	for _, sub := range h.recipients(m) {
		h.enqueue(sub, m, m.retain && sub.RetainAsPublished, m.published)
	}
}

// recipients has one subscription of each group. Of a session's own that overlap it has the one
// with the highest QoS, and beside it each that the client has given an id to tell it by.
func (h *hub) recipients(m *message) []*subscription {
	type recipient struct {
		session *session
		filter  string
	}
	matches := h.filters.match(nil, m.topic)
	chosen := matches[:0]
	places := map[recipient]int{}
	for _, sub := range matches {
		if sub.NoLocal && sub.session.id == m.senderID {
			continue
		}
		key := recipient{session: sub.session}
		if sub.shared {
			key = recipient{filter: sub.Topic}
		} else if sub.id != nil {
			key.filter = sub.Topic
		}
		place, known := places[key]
		if !known {
			places[key] = len(chosen)
			chosen = append(chosen, sub)
		} else if sub.goesBefore(chosen[place]) {
			chosen[place] = sub
		}
	}
	for _, sub := range chosen {
		sub.served = h.published
	}
	return chosen
}

// goesBefore lets the connected members of a group take turns.
func (s *subscription) goesBefore(other *subscription) bool {
	switch {
	case !s.shared:
		return s.QoS > other.QoS
	case (s.session.conn == nil) != (other.session.conn == nil):
		return s.session.conn != nil
	}
	return s.served < other.served
}

func (h *hub) enqueue(sub *subscription, m *message, retain bool, now time.Time) {
	s := sub.session
	dropped := s.enqueue(delivery{message: m, qos: min(m.qos, sub.QoS), retain: retain, subscriptionID: sub.id, queued: now})
	if dropped && s.conn != nil {
		s.conn.refuse(Minor, "missed messages, since it takes them more slowly than they come")
	}
}

// retain also forgets the topic's earlier message where the new one cannot be kept. The station's always can.
func (h *hub) retain(m *message) {
	delete(h.retained, m.topic)
	if len(m.payload) == 0 {
		return
	}
	if m.senderID != "" && (m.size() > maxRetainedBytes || len(h.retained) >= maxRetained) {
		h.settings.Refused(Refusal{ClientID: m.senderID, Host: m.senderHost, Kind: Minor, Cause: fmt.Sprintf(
			"had a message passed on but not retained, since the broker keeps %d of up to %d KiB", maxRetained, maxRetainedBytes>>10)})
		return
	}
	h.retained[m.topic] = m
}
