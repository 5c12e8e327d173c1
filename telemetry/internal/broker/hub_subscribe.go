package broker

import (
	"fmt"
	"time"

	"github.com/eclipse/paho.golang/packets"

	"github.com/dbsd-project/dbsd/telemetry/internal/topic"
)

// subscribe returns the reason code for each filter. Other clients get their turn between two filters.
func (h *hub) subscribe(c *connection, p *packets.Subscribe) []byte {
	reasons := make([]byte, len(p.Subscriptions))
	for i, options := range p.Subscriptions {
		h.inSession(c, func(s *session) {
			reasons[i] = h.addSubscription(&subscription{SubOptions: options, id: p.Properties.SubscriptionIdentifier, session: s})
		})
	}
	return reasons
}

func (h *hub) addSubscription(sub *subscription) byte {
	s := sub.session
	earlier := s.subscriptions[sub.Topic]
	if err := topic.CheckFilter(sub.Topic); err != nil {
		s.conn.refuse(TurnedAway, fmt.Sprintf("may not subscribe to %.80q: %v", sub.Topic, err))
		return packets.SubackTopicFilterinvalid
	}
	if earlier == nil && len(s.subscriptions) >= maxSubscriptions {
		s.conn.refuse(TurnedAway, fmt.Sprintf("may not have over %d subscriptions", maxSubscriptions))
		return packets.SubackQuotaexceeded
	}
	if earlier != nil {
		h.filters.remove(earlier, earlier.filter)
	}
	_, sub.filter, sub.shared = topic.CutShare(sub.Topic)
	s.subscriptions[sub.Topic] = sub
	h.filters.add(sub)
	wanted := sub.RetainHandling == packets.RetainSendOnSubscribe || sub.RetainHandling == packets.RetainSendOnSubscribeIfNew && earlier == nil
	if wanted && !sub.shared {
		h.sendRetained(sub)
	}
	return sub.QoS
}

func (h *hub) sendRetained(sub *subscription) {
	now := time.Now()
	for name, m := range h.retained {
		if m.expired(now) {
			delete(h.retained, name)
		} else if topic.Covers(sub.filter, name) {
			h.enqueue(sub, m, true, now)
		}
	}
}

func (h *hub) unsubscribe(c *connection, filters []string) []byte {
	reasons := make([]byte, len(filters))
	h.inSession(c, func(s *session) {
		for i, filter := range filters {
			sub := s.subscriptions[filter]
			if sub == nil {
				reasons[i] = packets.UnsubackNoSubscriptionFound
				continue
			}
			h.filters.remove(sub, sub.filter)
			delete(s.subscriptions, filter)
		}
	})
	return reasons
}
