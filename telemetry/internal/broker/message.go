package broker

import (
	"math"
	"time"

	"github.com/eclipse/paho.golang/packets"
)

// message is one publication. It is shared by all who get it, and not changed once it is published.
type message struct {
	topic   string
	payload []byte
	qos     byte
	retain  bool
	// properties are those that are passed on, or nil.
	properties *packets.Properties
	// senderID and senderHost are empty for the station.
	senderID, senderHost string
	published            time.Time
}

func newMessage(p *packets.Publish, from *connection) *message {
	m := &message{topic: p.Topic, payload: p.Payload, qos: p.QoS, retain: p.Retain, senderID: from.id, senderHost: from.host}
	given := p.Properties
	if given.PayloadFormat != nil || given.MessageExpiry != nil || len(given.ContentType)+len(given.ResponseTopic)+len(given.CorrelationData)+len(given.User) > 0 {
		m.properties = &packets.Properties{
			PayloadFormat: given.PayloadFormat, MessageExpiry: given.MessageExpiry, ContentType: given.ContentType,
			ResponseTopic: given.ResponseTopic, CorrelationData: given.CorrelationData, User: given.User,
		}
	}
	return m
}

// size is about the memory that the message's content takes.
func (m *message) size() int {
	const perUserProperty = 32
	size := len(m.topic) + len(m.payload)
	if p := m.properties; p != nil {
		size += len(p.ContentType) + len(p.ResponseTopic) + len(p.CorrelationData)
		for _, user := range p.User {
			size += perUserProperty + len(user.Key) + len(user.Value)
		}
	}
	return size
}

// timeLeft is how much longer the sender wants the message delivered.
func (m *message) timeLeft(now time.Time) (left time.Duration, limited bool) {
	if m.properties == nil || seconds(m.properties.MessageExpiry) == 0 {
		return 0, false
	}
	return seconds(m.properties.MessageExpiry) - now.Sub(m.published), true
}

func (m *message) expired(now time.Time) bool {
	left, limited := m.timeLeft(now)
	return limited && left <= 0
}

// delivery is a message on its way to one session.
type delivery struct {
	*message
	qos    byte
	retain bool
	// subscriptionID is the client's own number for the subscription, if it gave one.
	subscriptionID *int
	queued         time.Time

	// packetID is set while the client's answer is awaited. At QoS 2, received is its first answer.
	packetID       uint16
	received, sent bool
}

// packet returns what is to be sent for the delivery, the first time or again.
func (d *delivery) packet(now time.Time) packets.Packet {
	if d.received {
		return &packets.Pubrel{PacketID: d.packetID}
	}
	p := &packets.Publish{Topic: d.topic, Payload: d.payload, QoS: d.qos, Retain: d.retain, PacketID: d.packetID, Duplicate: d.sent}
	if d.properties == nil && d.subscriptionID == nil {
		return p
	}
	p.Properties = new(packets.Properties)
	if d.properties != nil {
		*p.Properties = *d.properties
	}
	p.Properties.SubscriptionIdentifier = d.subscriptionID
	if left, limited := d.timeLeft(now); limited {
		p.Properties.MessageExpiry = new(uint32(max(1, math.Ceil(left.Seconds()))))
	}
	return p
}
