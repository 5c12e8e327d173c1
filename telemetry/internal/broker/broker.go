// Package broker is the embedded MQTT broker. The station is no client of it but calls it directly,
// so nothing that connects can evict the station or pass for it.
//
// Each connection has a goroutine that reads and one that writes. All else belongs to the hub, under its one lock.
package broker

import (
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"net"
	"sync"
	"time"

	"github.com/eclipse/paho.golang/packets"

	"github.com/dbsd-project/dbsd/telemetry/internal/wire"
)

const (
	// patience is the time allowed for a login, and for a client to take one piece of what is sent to it.
	patience = 10 * time.Second
	// parting is the time allowed for a connection's last packets.
	parting = time.Second
)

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
	// Receive gets every client's messages, and Refused all that a client is denied.
	// Both are called from many goroutines, and must neither block nor call the broker.
	Receive func(topic string, payload []byte)
	Refused func(Refusal)
}

// Refusal is something that a client was denied.
type Refusal struct {
	// ClientID is empty if it had given none yet.
	ClientID, Host string
	// Cause completes a sentence that starts with the client. It may quote what the client has sent.
	Cause string
	Kind  RefusalKind
}

// RefusalKind says how much a refusal matters.
type RefusalKind int

// The kinds of refusal.
const (
	// TurnedAway is a connection, a message or a subscription that was not accepted.
	TurnedAway RefusalKind = iota
	// SharedID is a client that was thrown out by another with its id, while it was evidently alive.
	SharedID
	// Minor is what may happen in a healthy network.
	Minor
)

// Client is a connected client.
type Client struct {
	ID, Host, Protocol string
	Since              time.Time
	Messages           uint64
}

// Broker is a running broker.
type Broker struct {
	settings Settings
	hub      *hub
	listener net.Listener
	hangUp   context.CancelCauseFunc
	running  sync.WaitGroup
}

var errClosing = wire.Faultf(packets.DisconnectServerShuttingDown, "the station is stopping")

// Start listens and serves until Close.
func Start(s Settings) (*Broker, error) {
	listener, err := net.Listen("tcp", s.Listen)
	if err != nil {
		return nil, err
	}
	ctx, hangUp := context.WithCancelCause(context.Background())
	b := &Broker{settings: s, hub: newHub(s), listener: listener, hangUp: hangUp}
	b.running.Go(func() { b.accept(ctx) })
	return b, nil
}

// accept counts connections from their first byte, and not only those that have logged in.
func (b *Broker) accept(ctx context.Context) {
	slots := make(chan struct{}, b.settings.MaxClients)
	for {
		socket, err := b.listener.Accept()
		if errors.Is(err, net.ErrClosed) {
			return
		} else if err != nil {
			b.settings.Refused(Refusal{Cause: "could not be accepted: " + err.Error()})
			time.Sleep(100 * time.Millisecond) // out of file handles, most likely
			continue
		}
		select {
		case slots <- struct{}{}:
			b.running.Go(func() {
				defer func() { <-slots }()
				b.serve(ctx, socket)
			})
		default:
			b.settings.Refused(Refusal{Host: hostOf(socket), Cause: fmt.Sprintf("is one more than the limit of %d clients", cap(slots))})
			_ = socket.Close()
		}
	}
}

func hostOf(conn net.Conn) string {
	name, _, _ := net.SplitHostPort(conn.RemoteAddr().String())
	return name
}

// Addr returns the address that is listened on.
func (b *Broker) Addr() string { return b.listener.Addr().String() }

// Clients returns those that are connected, in no order.
func (b *Broker) Clients() []Client { return b.hub.clients() }

// Publish sends the station's message to the subscribers, at QoS 0. It keeps payload.
func (b *Broker) Publish(topic string, payload []byte, retained bool) {
	b.hub.publish(&message{topic: topic, payload: payload, retain: retained})
}

// Close gives the subscribers a second to take what has been published, and hangs up on all.
func (b *Broker) Close() error {
	err := b.listener.Close()
	b.hub.close()
	b.hangUp(errClosing)
	b.running.Wait()
	return err
}
