package broker

import (
	"bufio"
	"context"
	"crypto/tls"
	"errors"
	"io"
	"net"
	"os"
	"slices"
	"time"

	"github.com/eclipse/paho.golang/packets"

	"github.com/dbsd-project/dbsd/telemetry/internal/wire"
)

// serve runs one connection from its first byte to its last, and reports what it was refused for.
func (b *Broker) serve(ctx context.Context, socket net.Conn) {
	defer socket.Close()
	c := &connection{settings: &b.settings, hub: b.hub, host: hostOf(socket), wake: make(chan struct{}, 1)}
	c.alive, c.end = context.WithCancelCause(ctx)
	defer c.end(nil)
	_ = socket.SetDeadline(time.Now().Add(patience))
	interrupted := make(chan struct{})
	context.AfterFunc(c.alive, func() {
		_ = socket.SetReadDeadline(time.Now())
		close(interrupted)
		time.AfterFunc(parting, func() { _ = socket.Close() })
	})

	c.end(c.run(socket))
	cause := context.Cause(c.alive)
	if fault, is := errors.AsType[*wire.Fault](cause); is && !slices.Contains(ordinaryEnds, fault.Code) {
		c.refuse(TurnedAway, fault.Text)
		<-interrupted // or its deadline could replace drain's
		drain(socket)
	}
}

// ordinaryEnds are no refusals, or are reported where they are decided.
var ordinaryEnds = []byte{packets.DisconnectServerShuttingDown, packets.DisconnectKeepAliveTimeout, packets.DisconnectSessionTakenOver}

// drain lets the client read our last packet, which closing a socket with unread input would discard.
func drain(socket net.Conn) {
	if tcp, is := socket.(*net.TCPConn); is {
		_ = tcp.CloseWrite()
		_ = tcp.SetReadDeadline(time.Now().Add(parting))
		_, _ = io.Copy(io.Discard, tcp)
	}
}

func turnedAway(format string, args ...any) *wire.Fault {
	return wire.Faultf(packets.DisconnectUnspecifiedError, format, args...)
}

// open does the TLS handshake, if there is one, and names what the client speaks if that is not MQTT.
func (c *connection) open(socket net.Conn) (*bufio.Reader, error) {
	const tlsHandshake, mqttConnect = 0x16, packets.CONNECT << 4
	c.conn = socket
	if c.settings.TLS != nil {
		secure := tls.Server(socket, c.settings.TLS)
		err := secure.HandshakeContext(c.alive)
		if _, plain := errors.AsType[tls.RecordHeaderError](err); plain {
			return nil, turnedAway("does not speak TLS, which this port needs: switch TLS on in the client")
		} else if errors.Is(err, io.EOF) { // which is only a check that the port is open
			return nil, err
		} else if err != nil {
			return nil, turnedAway("failed the TLS handshake: %v", withoutAddresses(err))
		}
		c.conn = secure
	}
	in := bufio.NewReader(c.conn)
	start, err := in.Peek(1)
	switch {
	case errors.Is(err, os.ErrDeadlineExceeded):
		return nil, errNoLogin
	case err != nil:
		return nil, err
	case start[0] == mqttConnect:
		return in, nil
	case start[0] == tlsHandshake:
		return nil, turnedAway("speaks TLS, which this port does not: switch TLS off in the client, or set mqtt.cert_file")
	case start[0] == 'G':
		_, _ = io.WriteString(c.conn, "HTTP/1.1 400 Bad Request\r\nConnection: close\r\n\r\nThis port takes MQTT without WebSocket.\n")
		return nil, turnedAway("speaks WebSocket or HTTP, which this port does not: switch WebSockets off in the client")
	}
	return nil, turnedAway("does not speak MQTT: its first byte is 0x%02x", start[0])
}

var errNoLogin = turnedAway("did not log in within %v", patience)

// withoutAddresses leaves out the port, by which each try of one client would seem another refusal.
func withoutAddresses(err error) error {
	if op, is := errors.AsType[*net.OpError](err); is {
		return op.Err
	}
	return err
}

// write fails on a client that has stopped reading, but not on a large message over a slow link.
func (c *connection) write(data []byte) error {
	for piece := range slices.Chunk(data, 16<<10) {
		_ = c.conn.SetWriteDeadline(time.Now().Add(patience))
		_, err := c.conn.Write(piece)
		if errors.Is(err, os.ErrDeadlineExceeded) {
			return wire.Faultf(packets.DisconnectQuotaExceeded, "took nothing of its subscriptions for %v", patience)
		} else if err != nil {
			return err
		}
	}
	return nil
}
