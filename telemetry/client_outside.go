package telemetry

import (
	"cmp"
	"context"
	"crypto/rand"
	"crypto/tls"
	"fmt"
	"strings"
	"time"

	"github.com/dbsd-project/dbsd/internal/mqtt/mqttconn"
)

const (
	firstRetry, lastRetry = 100 * time.Millisecond, time.Second
	closeGrace            = 2 * time.Second
	// briefSession is a connection so short that something is throwing us out.
	briefSession = 5 * time.Second
)

// startOutside returns the loop that keeps a connection until its context ends.
func (c *Client) startOutside(s BrokerSettings, security *tls.Config) (func(context.Context) error, error) {
	address, err := mqttconn.ParseURL(s.URL)
	if err != nil {
		return nil, err
	}
	shown := *address
	shown.RawQuery = "" // it may hold a token
	c.url = shown.String()
	settings := mqttconn.Settings{
		URL: address, TLS: security, Username: s.Username, Password: s.Password, Receive: c.receive,
		// The id is kept across connects, so the broker sends a dead connection's will before our new status.
		ClientID:  cmp.Or(s.ClientID, strings.ReplaceAll(s.Prefix, "/", "-")+"-"+rand.Text()[:10]),
		WillTopic: s.Prefix + "/" + statusTopic, Will: []byte(statusOffline),
	}
	return func(ctx context.Context) error {
		c.stayConnected(ctx, settings)
		return nil
	}, nil
}

func (c *Client) stayConnected(ctx context.Context, settings mqttconn.Settings) {
	briefSessions := 0
	for retry := firstRetry; ; retry = min(2*retry, lastRetry) {
		conn, err := mqttconn.Dial(ctx, settings)
		if err == nil {
			began := time.Now()
			err = c.converse(ctx, conn, settings.WillTopic)
			briefSessions++
			if time.Since(began) > briefSession {
				briefSessions, retry = 0, firstRetry
			}
		}
		if ctx.Err() != nil {
			return
		}
		code, text := c.explain(err)
		if conn == nil && code == "broker_lost" && mqttconn.HungUp(err) {
			text += "; if this lasts, check whether that port wants tcp:// or ssl://, or a client certificate"
		}
		c.clearExcept(code)
		c.raise(code, text, 0)
		if conn != nil && briefSessions >= 3 {
			c.raise("broker_unsteady", fmt.Sprintf("the broker keeps hanging up: another client may use the id %q "+
				"(mqtt.client_id), or its rules may forbid what we publish", settings.ClientID), problemLinger)
		}
		select {
		case <-ctx.Done():
			return
		case <-time.After(retry):
		}
	}
}

// converse subscribes, and then publishes until the connection is lost or the context ends.
func (c *Client) converse(ctx context.Context, conn *mqttconn.Conn, status string) error {
	defer conn.Abort()
	defer context.AfterFunc(ctx, func() {
		select {
		case <-conn.Lost():
		case <-time.After(closeGrace):
			conn.Abort()
		}
	})()
	if err := c.subscribe(conn); err != nil {
		return err
	}
	c.connected.Store(true)
	defer c.connected.Store(false)
	c.log.Info("MQTT connected", "url", c.url)
	c.outbox.resendRetained()
	for {
		closing := ctx.Err() != nil
		if err := c.outbox.drain(conn.Deliver); err != nil {
			return err
		}
		if closing {
			err := conn.Deliver(status, []byte(statusOffline), true)
			if err == nil {
				conn.Close()
			}
			return err
		}
		select {
		case <-c.outbox.events.filled:
		case <-ctx.Done():
		case <-conn.Lost():
			return conn.Err()
		}
	}
}

func (c *Client) subscribe(conn *mqttconn.Conn) error {
	var refused []string
	for _, filter := range c.filters {
		granted, err := conn.Subscribe(filter)
		if err != nil {
			return err
		}
		if !granted {
			refused = append(refused, filter)
		}
	}
	c.clearExcept("")
	if len(refused) > 0 {
		c.raise("subscription_refused", fmt.Sprintf("the broker refused the subscription to %s: check its access rules", strings.Join(refused, ", ")), 0)
	}
	return nil
}

func (c *Client) explain(err error) (code, text string) {
	switch {
	case mqttconn.LoginRefused(err):
		return "broker_login", fmt.Sprintf("the broker at %s refused the user name or password: check mqtt.username and mqtt.password", c.url)
	case mqttconn.Untrusted(err):
		return "broker_tls", fmt.Sprintf("the certificate of the broker at %s is not trusted (%v): check mqtt.ca_file and the host's name", c.url, err)
	case mqttconn.TLSRefused(err):
		return "broker_tls", fmt.Sprintf("the broker at %s refused our certificate (%v): check mqtt.cert_file and mqtt.key_file", c.url, err)
	default:
		return "broker_lost", fmt.Sprintf("no connection to the broker at %s (%v); trying again", c.url, err)
	}
}
