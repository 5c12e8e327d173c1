package mqttconn

import (
	"context"
	"errors"
	"fmt"
	"math"
	"net"
	"sync"
	"time"

	"github.com/eclipse/paho.golang/paho"
)

// v5 speaks MQTT 5.
type v5 struct {
	conn   *Conn
	client *paho.Client
}

func logInV5(c *Conn, s Settings) (protocol, error) {
	client := paho.NewClient(paho.ClientConfig{
		Conn: &wholePackets{Conn: c.socket, end: c.end}, PacketTimeout: replyTimeout, OnClientError: c.end,
		OnServerDisconnect: func(d *paho.Disconnect) { c.end(fmt.Errorf("the broker hung up: %s", describeReason(d.ReasonCode))) },
		OnPublishReceived: []func(paho.PublishReceived) (bool, error){func(m paho.PublishReceived) (bool, error) {
			s.receive(m.Packet.Topic, m.Packet.Payload, m.Packet.Retain)
			return true, nil
		}},
	})
	login := &paho.Connect{
		ClientID: s.ClientID, CleanStart: true, KeepAlive: uint16(keepAlive.Seconds()),
		Username: s.Username, UsernameFlag: s.Username != "", Password: []byte(s.Password), PasswordFlag: s.Password != "",
		Properties: &paho.ConnectProperties{ReceiveMaximum: new(uint16(256)), RequestProblemInfo: true}, // paho sizes its queue by the first
	}
	if s.WillTopic != "" {
		login.WillMessage = &paho.WillMessage{Topic: s.WillTopic, Payload: s.Will, QoS: c.limits.qos(), Retain: !c.limits.NoRetain}
	}
	// An older broker may say nothing at all, and a slow one loses little by being taken for that.
	ctx, cancel := context.WithTimeout(c.alive, dialTimeout)
	defer cancel()
	answer, err := client.Connect(ctx, login)
	if err != nil && answer != nil {
		return nil, &loginError{code: answer.ReasonCode}
	} else if err != nil {
		return nil, &loginError{cause: err}
	}
	if said := answer.Properties; said != nil {
		c.limits.NoRetain = c.limits.NoRetain || !said.RetainAvailable
		c.limits.NoQoS1 = c.limits.NoQoS1 || said.MaximumQoS != nil && *said.MaximumQoS == 0
		if said.MaximumPacketSize != nil {
			c.limits.MaxPacketBytes = int(min(*said.MaximumPacketSize, math.MaxInt32))
		}
	}
	return &v5{c, client}, nil
}

func (p *v5) subscribe(filter string, othersOnly bool) (granted bool, err error) {
	answer, err := p.client.Subscribe(p.conn.alive, &paho.Subscribe{Subscriptions: []paho.SubscribeOptions{{Topic: filter, NoLocal: othersOnly}}})
	if answer != nil || errors.Is(err, paho.ErrInvalidArguments) { // a kind of filter that the broker has said it lacks
		return err == nil, nil
	}
	return false, p.explain(err)
}

func (p *v5) unsubscribe(filter string) error {
	answer, err := p.client.Unsubscribe(p.conn.alive, &paho.Unsubscribe{Topics: []string{filter}})
	if answer != nil {
		return nil
	}
	return p.explain(err)
}

func (p *v5) publish(topic string, payload []byte, qos byte, retained bool) error {
	receipt, err := p.client.Publish(p.conn.alive, &paho.Publish{Topic: topic, Payload: payload, QoS: qos, Retain: retained})
	if receipt != nil && receipt.ReasonCode >= refusedCode {
		return &Refusal{fmt.Sprintf("the broker refused its %d bytes: %s", len(payload), describeReason(receipt.ReasonCode))}
	}
	if err == nil {
		return p.conn.Err()
	}
	return p.explain(err)
}

func (p *v5) disconnect() { _ = p.client.Disconnect(&paho.Disconnect{}) }

// explain waits for the cause of a lost connection, which paho reports after it has failed the calls.
func (p *v5) explain(err error) error {
	if errors.Is(err, context.DeadlineExceeded) {
		return errNoReply
	}
	select {
	case <-p.conn.Lost():
		return p.conn.Err()
	case <-time.After(time.Second):
		return err
	}
}

// wholePackets joins the pieces that paho writes of one packet, between its calls of Lock and Unlock.
type wholePackets struct {
	net.Conn
	end    context.CancelCauseFunc
	mu     sync.Mutex
	packet []byte
}

func (w *wholePackets) Lock() { w.mu.Lock() }

func (w *wholePackets) Write(piece []byte) (int, error) {
	w.packet = append(w.packet, piece...)
	return len(piece), nil
}

func (w *wholePackets) Unlock() {
	defer w.mu.Unlock()
	if _, err := w.Conn.Write(w.packet); err != nil {
		w.end(err)
		_ = w.Close()
	}
	w.packet = w.packet[:0]
}
