package broker

import (
	"time"

	"github.com/eclipse/paho.golang/packets"

	"github.com/dbsd-project/dbsd/telemetry/internal/wire"
)

// maxBehind keeps a subscriber on a slow link from acting on an allocation that is long out of date.
const maxBehind = 30 * time.Second

func (h *hub) nextBatch(c *connection) (batch []packets.Packet, fault *wire.Fault) {
	var waited time.Duration
	h.inSession(c, func(s *session) { batch, waited = s.nextBatch(time.Now()) })
	if waited > maxBehind {
		return nil, wire.Faultf(packets.DisconnectQuotaExceeded, "fell %v behind its subscriptions", maxBehind)
	}
	return batch, nil
}

// settle ends a delivery to the client, which makes room for the next.
func (h *hub) settle(c *connection, packetID uint16) {
	h.inSession(c, func(s *session) { s.settle(packetID) })
	c.notify()
}

// noteReceived takes the client's PUBREC, and returns the reason code for our PUBREL.
func (h *hub) noteReceived(c *connection, packetID uint16) byte {
	reason := byte(packets.PubcompPacketIdentifierNotFound)
	h.inSession(c, func(s *session) {
		if i := s.find(packetID); i >= 0 {
			s.inFlight[i].received = true
			reason = packets.PubcompSuccess
		}
	})
	return reason
}

// awaitRelease notes a client's message of QoS 2, and reports whether it has come for the first time.
func (h *hub) awaitRelease(c *connection, packetID uint16) (first bool, fault *wire.Fault) {
	fault = errReplaced
	h.inSession(c, func(s *session) {
		first, fault = !s.unreleased[packetID], nil
		if first && len(s.unreleased) >= maxUnreleased {
			fault = wire.Faultf(packets.DisconnectReceiveMaximumExceeded, "left over %d messages of QoS 2 unfinished", maxUnreleased)
			return
		}
		s.unreleased[packetID] = true
	})
	return first, fault
}

// release takes the client's PUBREL, and returns the reason code for our PUBCOMP.
func (h *hub) release(c *connection, packetID uint16) byte {
	reason := byte(packets.PubcompPacketIdentifierNotFound)
	h.inSession(c, func(s *session) {
		if s.unreleased[packetID] {
			reason = packets.PubcompSuccess
		}
		delete(s.unreleased, packetID)
	})
	return reason
}
