package telemetry

import (
	"context"
	"crypto/tls"
	"fmt"
	"time"

	"github.com/dbsd-project/dbsd/telemetry/internal/broker"
)

const maxClients = 4096

// startEmbedded starts the broker, and returns the loop that feeds it and closes it when its context ends.
func (c *Client) startEmbedded(s BrokerSettings, security *tls.Config) (func(context.Context) error, error) {
	settings := broker.Settings{
		Listen: s.Listen, MaxClients: maxClients, Username: s.Username, Password: s.Password,
		Reserved: func(name string) bool { return isOutput(s.Prefix, name) },
		Refused:  c.noteRefusal,
		Receive:  func(name string, payload []byte) { c.receive(name, payload, false) },
	}
	scheme := "tcp://"
	if s.CertFile != "" {
		scheme, settings.TLS = "ssl://", security
		if s.CAFile != "" {
			security.ClientCAs, security.ClientAuth = security.RootCAs, tls.RequireAndVerifyClientCert
		}
	}
	b, err := broker.Start(settings)
	if err != nil {
		return nil, fmt.Errorf("mqtt.listen: the embedded broker cannot start (%w): give a free address, "+
			"or if a broker already runs there, name it as mqtt.broker: tcp://%s", err, s.Listen)
	}
	c.url = scheme + b.Addr()
	c.embedded = b
	c.activity.setBrokers([]string{c.url})
	c.connected.Store(true)
	c.log.Info("MQTT broker listening", "url", c.url)
	publish := func(name string, payload []byte, retained bool) error {
		b.Publish(name, payload, retained)
		return nil
	}
	return func(ctx context.Context) error {
		for ctx.Err() == nil {
			select {
			case <-c.outbox.events.filled:
			case <-ctx.Done():
			}
			_ = c.outbox.drain(publish)
		}
		c.connected.Store(false)
		_ = c.outbox.drain(publish)
		b.Publish(c.prefix+"/"+statusTopic, []byte(statusOffline), true)
		return b.Close()
	}, nil
}

func (c *Client) noteRefusal(r broker.Refusal) {
	refused := c.activity.noteRefusal(r, time.Now())
	who := refused.Host
	if refused.ID != "" {
		who = fmt.Sprintf("%q at %s", refused.ID, refused.Host)
	}
	switch r.Kind {
	case broker.TurnedAway:
		c.raise("client_refused", fmt.Sprintf("the broker refused a client: %s %s", who, refused.Cause), problemLinger)
	case broker.SharedID:
		c.raise("client_id_shared", fmt.Sprintf("two clients seem to share an id, and each needs its own: %s %s", who, refused.Cause), problemLinger)
	case broker.Minor:
	}
}
