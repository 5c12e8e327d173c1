// Package mqttpub publishes to a station's broker as a terminal would: any topic, QoS 0, no status and no will.
package mqttpub

import (
	"bytes"
	"context"
	"crypto/rand"
	"crypto/tls"
	"errors"
	"fmt"
	"net"
	"net/url"
	"sync"
	"time"

	"github.com/dbsd-project/dbsd/internal/mqtt/mqttconn"
	"github.com/dbsd-project/dbsd/telemetry"
)

const retryAfter = 500 * time.Millisecond

// Publisher connects when it is first used, and again after a loss. It is safe for concurrent use.
type Publisher struct {
	settings  mqttconn.Settings
	addresses []*url.URL

	mu       sync.Mutex
	conn     *mqttconn.Conn
	failure  error
	failedAt time.Time
	closed   bool
}

// Open takes the station's own settings. For an embedded broker it connects to the address that they listen on.
func Open(s telemetry.BrokerSettings) (*Publisher, error) {
	config, err := mqttconn.LoadTLS(s.CAFile, s.CertFile, s.KeyFile)
	if err != nil {
		return nil, err
	}
	if s.Embedded() {
		s.URL, err = embeddedURL(s)
		if err != nil {
			return nil, err
		}
		trustOwnCertificate(config)
	}
	addresses, err := mqttconn.ParseURLs(s.URL)
	if err != nil {
		return nil, fmt.Errorf("mqtt.broker: %w", err)
	}
	return &Publisher{addresses: addresses, settings: mqttconn.Settings{
		TLS: config, Username: s.Username, Password: s.Password,
		ClientID: "dbsd-sim-" + rand.Text()[:10], // never the station's id, which would evict it
	}}, nil
}

func embeddedURL(s telemetry.BrokerSettings) (string, error) {
	host, port, err := net.SplitHostPort(s.Listen)
	if err != nil {
		return "", fmt.Errorf("mqtt.listen: %w", err)
	}
	if host == "" || net.ParseIP(host).IsUnspecified() {
		host = "127.0.0.1"
	}
	if s.CertFile != "" {
		return "ssl://" + net.JoinHostPort(host, port), nil
	}
	return "tcp://" + net.JoinHostPort(host, port), nil
}

// trustOwnCertificate accepts exactly the configured certificate, whose names need not include loopback.
func trustOwnCertificate(config *tls.Config) {
	config.InsecureSkipVerify = true
	config.VerifyConnection = func(state tls.ConnectionState) error {
		if !bytes.Equal(state.PeerCertificates[0].Raw, config.Certificates[0].Certificate[0]) {
			return errors.New("the broker's certificate is not mqtt.cert_file")
		}
		return nil
	}
}

// Publish sends payload to the whole topic, and may still read payload after it returns.
// While the broker is away it returns the reason, and the message is lost.
func (p *Publisher) Publish(topic string, payload []byte) error {
	return p.use(func(conn *mqttconn.Conn) error { return conn.Send(topic, payload, false) })
}

// Flush returns once the broker has read every message published on the present connection.
func (p *Publisher) Flush() error { return p.use((*mqttconn.Conn).Flush) }

func (p *Publisher) use(do func(*mqttconn.Conn) error) error {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.closed {
		return net.ErrClosed
	}
	if p.conn == nil || p.conn.Err() != nil {
		if time.Since(p.failedAt) < retryAfter {
			return p.failure
		}
		p.failure = p.connect()
		if p.failure != nil {
			p.failedAt = time.Now()
			return p.failure
		}
	}
	err := do(p.conn)
	if _, refused := errors.AsType[*mqttconn.Refusal](err); err != nil && !refused {
		p.conn.Abort()
	}
	return err
}

// connect takes the first of the addresses that answers.
func (p *Publisher) connect() error {
	var failures []error
	for _, address := range p.addresses {
		p.settings.URL = address
		conn, err := mqttconn.Dial(context.Background(), p.settings)
		if err == nil {
			p.conn = conn
			return nil
		}
		failures = append(failures, fmt.Errorf("the broker at %s: %w", p.settings.URL.Host, err))
	}
	return errors.Join(failures...)
}

// Close sends what is still on its way, and disconnects.
func (p *Publisher) Close() error {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.closed = true
	if p.conn == nil || p.conn.Err() != nil {
		return nil
	}
	defer p.conn.Close()
	return p.conn.Flush()
}
