package mqttconn

import (
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"net"
	"net/url"
	"time"
)

const (
	// dialTimeout is short so that a dial to a host that was down does not outlast its return.
	dialTimeout  = 3 * time.Second
	replyTimeout = 10 * time.Second
	keepAlive    = 15 * time.Second
	refusedCode  = 0x80
)

var errNoReply = errors.New("the broker does not answer")

// Settings describe one connection.
type Settings struct {
	// URL comes from ParseURL.
	URL                          *url.URL
	TLS                          *tls.Config
	ClientID, Username, Password string
	// Will, if WillTopic is set, is left retained there when the connection breaks.
	WillTopic string
	Will      []byte
	// Receive is called with each message, in order, and must not block.
	Receive func(topic string, payload []byte, retained bool)
	// Impatient, if set, has the broker pinged when it is quiet. While it returns true, three seconds of silence end the connection.
	Impatient func() bool
}

// Limits are what a broker has said or shown that it does not take. A connection keeps within them by itself.
type Limits struct {
	// MaxPacketBytes is 0 if no limit is known.
	MaxPacketBytes   int
	NoRetain, NoQoS1 bool
}

func (l Limits) qos() byte {
	if l.NoQoS1 {
		return 0
	}
	return 1
}

// protocol is a library's client for one version of MQTT.
type protocol interface {
	subscribe(filter string, othersOnly bool) (granted bool, err error)
	unsubscribe(filter string) error
	publish(topic string, payload []byte, qos byte, retained bool) error
	disconnect()
}

// Conn is a connection that the broker has accepted.
type Conn struct {
	protocol protocol
	socket   *socket
	limits   Limits
	alive    context.Context
	end      context.CancelCauseFunc
}

// Limits returns what is known of the broker's limits.
func (c *Conn) Limits() Limits { return c.limits }

// Confirms reports whether Deliver learns of every message that the broker refuses. Only a receipt of MQTT 5 can tell.
func (c *Conn) Confirms() bool {
	_, isV5 := c.protocol.(*v5)
	return isV5 && !c.limits.NoQoS1
}

// Subscribe asks for one filter at QoS 0. A refusal is not an error: the connection goes on.
func (c *Conn) Subscribe(filter string) (granted bool, err error) {
	return c.protocol.subscribe(filter, false)
}

// SubscribeToOthers is Subscribe without our own messages, on a connection that Confirms. On any other they come back.
func (c *Conn) SubscribeToOthers(filter string) (granted bool, err error) {
	return c.protocol.subscribe(filter, c.Confirms())
}

// Send publishes at QoS 0. It blocks only while the network takes no more. After a *Refusal the connection goes on.
func (c *Conn) Send(topic string, payload []byte, retained bool) error {
	return c.publish(topic, payload, 0, retained)
}

// Deliver publishes at QoS 1, or else at 0, and waits until the broker has read it. After a *Refusal the connection goes on.
func (c *Conn) Deliver(topic string, payload []byte, retained bool) error {
	err := c.publish(topic, payload, c.limits.qos(), retained)
	if err == nil && c.limits.NoQoS1 {
		return c.Flush()
	}
	return err
}

func (c *Conn) publish(topic string, payload []byte, qos byte, retained bool) error {
	const headerBytes = 10 // at most: the type, four of length, the topic's length, the packet id and the properties' length
	if limit := c.limits.MaxPacketBytes; limit > 0 && headerBytes+len(topic)+len(payload) > limit {
		return &Refusal{fmt.Sprintf("its %d bytes are over the broker's maximum packet size of %d", len(payload), limit)}
	}
	return c.protocol.publish(topic, payload, qos, retained && !c.limits.NoRetain)
}

// Flush returns once the broker has read all that was sent, which its answer to a later packet shows.
func (c *Conn) Flush() error { return c.protocol.unsubscribe("flush") }

// Lost is closed when the connection has ended.
func (c *Conn) Lost() <-chan struct{} { return c.alive.Done() }

// Err says why the connection ended, and is nil until then.
func (c *Conn) Err() error { return context.Cause(c.alive) }

// Abort breaks the connection, so that the broker publishes the will.
func (c *Conn) Abort() {
	c.end(net.ErrClosed)
	_ = c.socket.Close()
}

// Close takes leave of the broker, which then drops the will.
func (c *Conn) Close() {
	c.protocol.disconnect()
	c.Abort()
}

// watch ends a connection to a broker that has died without a word. It counts ticks, so a stall of our own is no silence.
func (c *Conn) watch(impatient func() bool) {
	const tick, ticksAllowed, slowestBytesPerTick = 500 * time.Millisecond, 6, 32 << 10
	ticker := time.NewTicker(tick)
	defer ticker.Stop()
	for silentTicks := int64(0); ; {
		select {
		case <-c.Lost():
			return
		case <-ticker.C:
		}
		silentTicks++
		if c.socket.heard.Swap(false) {
			silentTicks = 0
		} else if silentTicks%2 == 1 {
			c.socket.ping()
		}
		if silentTicks >= ticksAllowed+c.socket.unanswered.Load()/slowestBytesPerTick && impatient() {
			c.end(errNoReply)
			c.Abort()
		}
	}
}
