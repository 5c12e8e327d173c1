package broker

import (
	"slices"
	"time"

	"github.com/eclipse/paho.golang/packets"
)

const (
	maxSessionExpiry = time.Hour
	maxSubscriptions = 64
	// maxQueuedBytes holds all retained positions of a crowd, and maxAwayBytes is for a client that is not connected.
	maxQueuedBytes, maxAwayBytes = 8 << 20, 64 << 10
	// deliveryBytes is what a queued message takes beside its content.
	deliveryBytes = 64
	// maxInFlight and batchBytes bound what has left the queue and has not yet been answered.
	maxInFlight, batchBytes = 64, 64 << 10
	// maxUnreleased bounds a client's own unfinished messages of QoS 2.
	maxUnreleased = 1024
)

// session is what the broker keeps for a client id, also between its connections if the client asks for that.
type session struct {
	id            string
	subscriptions map[string]*subscription
	// conn is nil while the client is away, which it has been since left.
	conn *connection
	left time.Time
	// will is a delayed one, and timers publish it and end the session.
	will   *message
	timers []*time.Timer
	// replaced is when one of its connections was last thrown out by another.
	replaced time.Time

	queue       []delivery
	queuedBytes int
	// inFlight is in the order of sending. Its last toResend have not been sent on the present connection.
	inFlight     []delivery
	toResend     int
	lastPacketID uint16
	unreleased   map[uint16]bool
}

// enqueue reports whether older messages were dropped to make room.
func (s *session) enqueue(d delivery) (dropped bool) {
	if s.conn == nil && d.qos == 0 {
		return false
	}
	s.queue = append(s.queue, d)
	s.queuedBytes += deliveryBytes + d.size()
	limit := maxAwayBytes
	if s.conn != nil {
		limit = maxQueuedBytes
		s.conn.notify()
	}
	for s.queuedBytes > limit && len(s.queue) > 1 {
		s.dequeue()
		dropped = true
	}
	return dropped
}

func (s *session) dequeue() delivery {
	d := s.queue[0]
	s.queue[0] = delivery{}
	s.queue = s.queue[1:]
	s.queuedBytes -= deliveryBytes + d.size()
	return d
}

// leave keeps of the queue what is kept for a client that is away.
func (s *session) leave(now time.Time) {
	waiting := s.queue
	s.conn, s.left = nil, now
	s.queue, s.queuedBytes = nil, 0
	for _, d := range waiting {
		s.enqueue(d)
	}
}

func (s *session) resume(c *connection, now time.Time) {
	s.conn = c
	s.toResend = len(s.inFlight)
	for i := range s.queue {
		s.queue[i].queued = now
	}
}

func (s *session) stopTimers() {
	for _, timer := range s.timers {
		timer.Stop()
	}
	s.timers = nil
}

// nextBatch takes what may be sent now, and says how long the first of it has waited.
func (s *session) nextBatch(now time.Time) (batch []packets.Packet, waited time.Duration) {
	for ; s.toResend > 0; s.toResend-- {
		next := len(s.inFlight) - s.toResend
		if next >= s.conn.window {
			return batch, 0
		}
		batch = append(batch, s.inFlight[next].packet(now))
	}
	size := 0
	for _, d := range s.inFlight {
		size += d.size()
	}
	for len(s.queue) > 0 && size < batchBytes && (s.queue[0].qos == 0 || len(s.inFlight) < s.conn.window) {
		d := s.dequeue()
		if d.expired(now) {
			continue
		}
		waited = max(waited, now.Sub(d.queued))
		size += d.size()
		if d.qos > 0 {
			d.packetID = s.freePacketID()
		}
		batch = append(batch, d.packet(now))
		if d.qos > 0 {
			d.sent = true
			s.inFlight = append(s.inFlight, d)
		}
	}
	return batch, waited
}

func (s *session) freePacketID() uint16 {
	for {
		s.lastPacketID++
		if s.lastPacketID != 0 && s.find(s.lastPacketID) < 0 {
			return s.lastPacketID
		}
	}
}

func (s *session) find(packetID uint16) int {
	return slices.IndexFunc(s.inFlight, func(d delivery) bool { return d.packetID == packetID })
}

// settle ends the delivery with this packet id, if there is one.
func (s *session) settle(packetID uint16) {
	i := s.find(packetID)
	if i < 0 {
		return
	}
	if i >= len(s.inFlight)-s.toResend {
		s.toResend--
	}
	s.inFlight = slices.Delete(s.inFlight, i, i+1)
}
