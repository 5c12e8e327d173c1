package mqttconn

import (
	"net"
	"net/url"
	"time"

	paho "github.com/eclipse/paho.mqtt.golang"
)

// v3 speaks MQTT 3.1.1.
type v3 struct {
	conn   *Conn
	client paho.Client
}

func logInV3(c *Conn, s Settings) (protocol, error) {
	options := paho.NewClientOptions().
		SetClientID(s.ClientID).SetUsername(s.Username).SetPassword(s.Password).
		SetProtocolVersion(4).SetAutoReconnect(false).
		SetKeepAlive(keepAlive).SetConnectTimeout(replyTimeout).SetWriteTimeout(replyTimeout).
		SetCustomOpenConnectionFn(func(*url.URL, paho.ClientOptions) (net.Conn, error) { return c.socket, nil }).
		SetConnectionLostHandler(func(_ paho.Client, err error) { c.end(err) }).
		SetDefaultPublishHandler(func(_ paho.Client, m paho.Message) { s.receive(m.Topic(), m.Payload(), m.Retained()) })
	options.Servers = []*url.URL{s.URL}
	if s.WillTopic != "" {
		options.SetBinaryWill(s.WillTopic, s.Will, c.limits.qos(), !c.limits.NoRetain)
	}
	client := paho.NewClient(options)
	token := client.Connect()
	<-token.Done()
	return &v3{c, client}, token.Error()
}

func (p *v3) subscribe(filter string, _ bool) (granted bool, err error) {
	token := p.client.Subscribe(filter, 0, nil)
	if err := p.wait(token); err != nil {
		return false, err
	}
	reply, ok := token.(*paho.SubscribeToken)
	return ok && reply.Result()[filter] != refusedCode, nil
}

func (p *v3) unsubscribe(filter string) error { return p.wait(p.client.Unsubscribe(filter)) }

func (p *v3) publish(topic string, payload []byte, qos byte, retained bool) error {
	token := p.client.Publish(topic, qos, retained, payload)
	if qos == 0 {
		return token.Error()
	}
	return p.wait(token)
}

func (p *v3) disconnect() {
	const graceMs = 500
	p.client.Disconnect(graceMs)
}

func (p *v3) wait(token paho.Token) error {
	select {
	case <-token.Done():
		return token.Error()
	case <-p.conn.Lost():
		return p.conn.Err()
	case <-time.After(replyTimeout):
		return errNoReply
	}
}
