package telemetry

import (
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"slices"

	"github.com/dbsd-project/dbsd/telemetry/internal/broker"
	"github.com/dbsd-project/dbsd/telemetry/internal/topic"
)

const maxClients = 4096

// startEmbedded starts the broker, and returns the loop that feeds it and closes it when its context ends.
func (c *Client) startEmbedded(s BrokerSettings, security *tls.Config) (func(context.Context) error, error) {
	settings := broker.Settings{
		Listen: s.Listen, MaxClients: maxClients, Username: s.Username, Password: s.Password,
		Reserved: func(name string) bool { return isOutput(s.Prefix, name) },
		Refused:  func(why string) { c.raise("client_refused", "the broker refused a client: "+why, problemLinger) },
		Receive: func(name string, payload []byte) {
			if slices.ContainsFunc(c.filters, func(filter string) bool { _, ok := topic.Match(filter, name); return ok }) {
				c.receive(name, payload, false)
			}
		},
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
	c.connected.Store(true)
	c.log.Info("MQTT broker listening", "url", c.url)
	return func(ctx context.Context) error {
		for {
			select {
			case <-c.outbox.events.filled:
				if err := c.outbox.drain(b.Publish); err != nil {
					c.log.Warn("not published", "error", err)
				}
			case <-ctx.Done():
				c.connected.Store(false)
				return errors.Join(c.outbox.drain(b.Publish), b.Close(c.prefix+"/"+statusTopic, []byte(statusOffline)))
			}
		}
	}, nil
}
