package mqttconn

import (
	"context"
	"crypto/tls"
	"net"
	"sync"
	"sync/atomic"
	"time"

	paho "github.com/eclipse/paho.mqtt.golang"
)

// socket takes one whole packet in each Write, so a ping of ours can go between two.
type socket struct {
	net.Conn
	writing sync.Mutex
	// heard is set by each read, and unanswered counts the bytes written since the last.
	heard      atomic.Bool
	unanswered atomic.Int64
}

func openSocket(ctx context.Context, s Settings) (*socket, error) {
	// Probes find a broker whose host has restarted long before an MQTT ping would.
	probes := net.KeepAliveConfig{Enable: true, Idle: 2 * time.Second, Interval: time.Second, Count: 10}
	dialer := &net.Dialer{Timeout: dialTimeout, KeepAliveConfig: probes}
	var conn net.Conn
	var err error
	switch s.URL.Scheme {
	case "ws", "wss":
		conn, err = paho.NewWebsocket(s.URL.String(), s.TLS, dialTimeout, nil, nil)
	case "ssl":
		conn, err = (&tls.Dialer{NetDialer: dialer, Config: s.TLS}).DialContext(ctx, "tcp", s.URL.Host)
	default:
		conn, err = dialer.DialContext(ctx, "tcp", s.URL.Host)
	}
	if err != nil {
		return nil, err
	}
	return &socket{Conn: clip(conn)}, nil
}

func (s *socket) Read(p []byte) (int, error) {
	n, err := s.Conn.Read(p)
	s.heard.Store(true)
	s.unanswered.Store(0)
	return n, err
}

func (s *socket) Write(packet []byte) (int, error) {
	s.writing.Lock()
	defer s.writing.Unlock()
	return s.writeLocked(packet)
}

func (s *socket) writeLocked(packet []byte) (int, error) {
	s.unanswered.Add(int64(len(packet)))
	_ = s.Conn.SetWriteDeadline(time.Now().Add(replyTimeout))
	return s.Conn.Write(packet)
}

// SetWriteDeadline does nothing, since each Write has its own.
func (s *socket) SetWriteDeadline(time.Time) error { return nil }

// ping asks for a sign of life, unless a packet is being written. A failure shows as the silence that follows.
func (s *socket) ping() {
	if s.writing.TryLock() {
		defer s.writing.Unlock()
		_, _ = s.writeLocked([]byte{0xc0, 0})
	}
}
