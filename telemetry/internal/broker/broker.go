// Package broker is the embedded MQTT broker. The station is no client of it but calls it directly,
// so nothing that connects can evict the station or pass for it.
package broker

import (
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"io"
	"net"
	"sync"
	"time"
)

// patience is the time allowed for a login, and for a client to take one packet.
const patience = 10 * time.Second

// Settings describe a broker.
type Settings struct {
	Listen     string
	MaxClients int
	// TLS, if not nil, is served.
	TLS *tls.Config
	// Username and Password, if set, are demanded of every client.
	Username, Password string
	// Reserved reports the topics on which only the station may publish.
	Reserved func(topic string) bool
	// Receive gets every client's messages, and Refused a sentence on each client that is turned away.
	// Both are called from many goroutines and must not block.
	Receive func(topic string, payload []byte)
	Refused func(why string)
}

// Broker is a running broker.
type Broker struct {
	settings Settings
	engine   *engine
	listener net.Listener
	hangUp   context.CancelFunc
	running  sync.WaitGroup
}

// Start listens and serves until Close.
func Start(s Settings) (*Broker, error) {
	listener, err := net.Listen("tcp", s.Listen)
	if err != nil {
		return nil, err
	}
	engine, err := startEngine(s)
	if err != nil {
		return nil, errors.Join(err, listener.Close())
	}
	ctx, hangUp := context.WithCancel(context.Background())
	b := &Broker{settings: s, engine: engine, listener: listener, hangUp: hangUp}
	b.running.Go(func() { b.accept(ctx) })
	return b, nil
}

// accept counts connections from their first byte; mochi would count only those that have logged in.
func (b *Broker) accept(ctx context.Context) {
	seats := make(chan struct{}, b.settings.MaxClients)
	for {
		conn, err := b.listener.Accept()
		if errors.Is(err, net.ErrClosed) {
			return
		} else if err != nil {
			b.settings.Refused(err.Error())
			time.Sleep(100 * time.Millisecond) // out of file handles, most likely
			continue
		}
		select {
		case seats <- struct{}{}:
			b.running.Go(func() {
				defer func() { <-seats }()
				b.serve(ctx, conn)
			})
		default:
			b.settings.Refused(fmt.Sprintf("%s is one more than the limit of %d clients", host(conn), cap(seats)))
			_ = conn.Close()
		}
	}
}

func (b *Broker) serve(ctx context.Context, socket net.Conn) {
	defer socket.Close()
	defer context.AfterFunc(ctx, func() { _ = socket.Close() })()
	defer func() {
		// A packet that trips the library must cost one connection, not the station.
		if fault := recover(); fault != nil {
			b.settings.Refused(fmt.Sprintf("%s sent a packet that cannot be read: %v", host(socket), fault))
		}
	}()
	_ = socket.SetDeadline(time.Now().Add(patience))
	var conn net.Conn = impatient{socket}
	if b.settings.TLS != nil {
		secure := tls.Server(conn, b.settings.TLS)
		if err := secure.HandshakeContext(ctx); err != nil {
			if !errors.Is(err, io.EOF) { // which is only a check that the port is open
				b.settings.Refused(fmt.Sprintf("%s failed the TLS handshake: %v", host(socket), err))
			}
			return
		}
		conn = secure
	}
	b.engine.serve(conn)
}

// impatient hangs up on a client that has stopped reading, and so frees the messages queued for it.
type impatient struct{ net.Conn }

func (c impatient) Write(p []byte) (int, error) {
	_ = c.SetWriteDeadline(time.Now().Add(patience))
	n, err := c.Conn.Write(p)
	if err != nil {
		_ = c.Close()
	}
	return n, err
}

func host(conn net.Conn) string {
	name, _, _ := net.SplitHostPort(conn.RemoteAddr().String())
	return name
}

// Addr returns the address that is listened on.
func (b *Broker) Addr() string { return b.listener.Addr().String() }

// Publish sends the station's message to the subscribers.
func (b *Broker) Publish(topic string, payload []byte, retained bool) error {
	return b.engine.publish(topic, payload, retained)
}

// Close publishes a last message, gives its subscribers a second to take it, and hangs up on all.
func (b *Broker) Close(lastTopic string, last []byte) error {
	err := errors.Join(b.listener.Close(), b.engine.farewell(lastTopic, last, time.Second))
	b.hangUp()
	b.running.Wait()
	return errors.Join(err, b.engine.stop())
}
