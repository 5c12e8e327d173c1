package mqttconn

import (
	"context"
	"crypto/tls"
	"errors"
	"net"
	"net/url"
	"time"

	paho "github.com/eclipse/paho.mqtt.golang"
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
}

// Conn is a connection that the broker has accepted.
type Conn struct {
	client paho.Client
	socket net.Conn
	alive  context.Context
	end    context.CancelCauseFunc
}

// Dial connects and logs in. The context bounds only that.
func Dial(ctx context.Context, s Settings) (*Conn, error) {
	socket, err := openSocket(ctx, s)
	if err != nil {
		return nil, err
	}
	c := &Conn{socket: socket}
	c.alive, c.end = context.WithCancelCause(context.Background())
	options := paho.NewClientOptions().
		SetClientID(s.ClientID).SetUsername(s.Username).SetPassword(s.Password).
		SetProtocolVersion(4).SetAutoReconnect(false).
		SetKeepAlive(keepAlive).SetConnectTimeout(replyTimeout).SetWriteTimeout(replyTimeout).
		SetCustomOpenConnectionFn(func(*url.URL, paho.ClientOptions) (net.Conn, error) { return clip(socket), nil }).
		SetConnectionLostHandler(func(_ paho.Client, err error) { c.end(err) }).
		SetDefaultPublishHandler(func(_ paho.Client, m paho.Message) {
			if s.Receive != nil {
				s.Receive(m.Topic(), m.Payload(), m.Retained())
			}
		})
	options.Servers = []*url.URL{s.URL}
	if s.WillTopic != "" {
		options.SetBinaryWill(s.WillTopic, s.Will, 1, true)
	}
	c.client = paho.NewClient(options)
	stop := context.AfterFunc(ctx, c.Abort)
	defer stop()
	token := c.client.Connect()
	<-token.Done()
	if err := token.Error(); err != nil {
		c.Abort()
		return nil, err
	}
	return c, nil
}

func openSocket(ctx context.Context, s Settings) (net.Conn, error) {
	// Probes find a broker whose host has restarted long before an MQTT ping would.
	probes := net.KeepAliveConfig{Enable: true, Idle: 2 * time.Second, Interval: time.Second, Count: 10}
	dialer := &net.Dialer{Timeout: dialTimeout, KeepAliveConfig: probes}
	switch s.URL.Scheme {
	case "ws", "wss":
		return paho.NewWebsocket(s.URL.String(), s.TLS, dialTimeout, nil, nil)
	case "ssl":
		return (&tls.Dialer{NetDialer: dialer, Config: s.TLS}).DialContext(ctx, "tcp", s.URL.Host)
	default:
		return dialer.DialContext(ctx, "tcp", s.URL.Host)
	}
}

// Subscribe asks for one filter at QoS 0. A refusal is not an error: the connection goes on.
func (c *Conn) Subscribe(filter string) (granted bool, err error) {
	token := c.client.Subscribe(filter, 0, nil)
	if err := c.wait(token); err != nil {
		return false, err
	}
	reply, ok := token.(*paho.SubscribeToken)
	return ok && reply.Result()[filter] != refusedCode, nil
}

// Send publishes at QoS 0. It blocks only while the network takes no more.
func (c *Conn) Send(topic string, payload []byte, retained bool) error {
	return c.client.Publish(topic, 0, retained, payload).Error()
}

// Deliver publishes at QoS 1 and waits for the broker's receipt.
func (c *Conn) Deliver(topic string, payload []byte, retained bool) error {
	return c.wait(c.client.Publish(topic, 1, retained, payload))
}

// Flush returns once the broker has read all that was sent, which its answer to a later packet shows.
func (c *Conn) Flush() error { return c.wait(c.client.Unsubscribe("flush")) }

func (c *Conn) wait(token paho.Token) error {
	select {
	case <-token.Done():
		return token.Error()
	case <-c.Lost():
		return c.Err()
	case <-time.After(replyTimeout):
		return errNoReply
	}
}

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
	const graceMs = 500
	c.client.Disconnect(graceMs)
	c.Abort()
}
