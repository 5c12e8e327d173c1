package broker

import (
	"bytes"
	"crypto/subtle"
	"errors"
	"fmt"
	"log/slog"
	"net"
	"slices"
	"strings"
	"sync/atomic"
	"time"

	mochi "github.com/mochi-mqtt/server/v2"
	"github.com/mochi-mqtt/server/v2/packets"

	"github.com/dbsd-project/dbsd/telemetry/internal/topic"
)

const (
	maxPacketBytes   = 256 << 10
	maxBehindS       = 30
	maxRetained      = 20000
	maxRetainedBytes = 2 << 10
	maxSubscriptions = 64
	maxQueued        = 1024
)

// engine is mochi with our rules as its hook. No other file knows the library.
type engine struct {
	mochi.HookBase
	Settings
	server *mochi.Server
	last   atomic.Pointer[lastMessage]
}

type lastMessage struct {
	payload []byte
	sent    chan struct{}
}

func startEngine(s Settings) (*engine, error) {
	limits := mochi.NewDefaultServerCapabilities()
	limits.MaximumPacketSize = maxPacketBytes
	limits.MaximumClientWritesPending, limits.MaximumInflight = maxQueued, maxQueued
	limits.MaximumSessionExpiryInterval, limits.TopicAliasMaximum = 0, 0
	limits.MaximumMessageExpiryInterval = 0 // or the retained status would vanish after a day
	e := &engine{Settings: s, server: mochi.New(&mochi.Options{
		Capabilities: limits, InlineClient: true, Logger: slog.New(slog.DiscardHandler),
		SysTopicResendInterval: 60, // each one stops the world to read memory statistics
	})}
	if err := e.server.AddHook(e, nil); err != nil {
		return nil, err
	}
	return e, e.server.Serve()
}

func (e *engine) serve(conn net.Conn) {
	if err := e.server.EstablishConnection("terminals", conn); errors.Is(err, packets.ErrPacketTooLarge) {
		e.Refused(fmt.Sprintf("%s sent a packet over the limit of %d KiB", host(conn), maxPacketBytes>>10))
	}
}

func (e *engine) publish(name string, payload []byte, retained bool) error {
	return e.server.Publish(name, payload, retained, 0)
}

func (e *engine) farewell(name string, payload []byte, wait time.Duration) error {
	subscribers := len(e.server.Topics.Subscribers(name).Subscriptions)
	last := &lastMessage{payload, make(chan struct{}, subscribers)}
	e.last.Store(last)
	err := e.publish(name, payload, true)
	for timeout := time.After(wait); subscribers > 0; subscribers-- {
		select {
		case <-last.sent:
		case <-timeout:
			return err
		}
	}
	return err
}

func (e *engine) stop() error { return e.server.Close() }

func (e *engine) Provides(event byte) bool {
	return slices.Contains([]byte{mochi.OnConnectAuthenticate, mochi.OnACLCheck, mochi.OnSubscribe,
		mochi.OnPublish, mochi.OnWill, mochi.OnPacketSent}, event)
}

func (e *engine) OnConnectAuthenticate(client *mochi.Client, pk packets.Packet) bool {
	login := pk.Connect
	right := subtle.ConstantTimeCompare(login.Username, []byte(e.Username)) & subtle.ConstantTimeCompare(login.Password, []byte(e.Password))
	if e.Username != "" && right == 0 {
		e.Refused(host(client.Net.Conn) + " gave a wrong user name or password")
		return false
	}
	if client.ID == mochi.InlineClientId || strings.ContainsAny(login.WillTopic, "+#") {
		e.Refused(host(client.Net.Conn) + " gave the broker's own client id, or a will with a wildcard")
		return false
	}
	// No session outlives its connection, or clients that never return would fill the memory.
	client.Properties.Clean, client.Properties.Props.SessionExpiryInterval = true, 0
	client.Properties.Will.WillDelayInterval = 0
	return !login.WillFlag || e.OnACLCheck(client, login.WillTopic, true)
}

func (e *engine) OnACLCheck(client *mochi.Client, name string, write bool) bool {
	if write && e.Reserved(name) {
		e.Refused(fmt.Sprintf("%s may not publish on %.80q, which is the station's", host(client.Net.Conn), name))
		return false
	}
	return write || len(name) <= topic.MaxBytes
}

func (e *engine) OnSubscribe(client *mochi.Client, pk packets.Packet) packets.Packet {
	for i := max(0, maxSubscriptions-client.State.Subscriptions.Len()); i < len(pk.Filters); i++ {
		pk.Filters[i].Filter = "" // not a valid filter, so it is refused
	}
	return pk
}

func (e *engine) OnPublish(client *mochi.Client, pk packets.Packet) (packets.Packet, error) {
	if !client.Net.Inline {
		e.Receive(pk.TopicName, pk.Payload)
		if pk.FixedHeader.Retain {
			pk.FixedHeader.Retain, pk.Properties = e.mayRetain(pk.TopicName, pk.Payload), packets.Properties{}
		}
	}
	return pk, nil
}

func (e *engine) OnWill(_ *mochi.Client, will mochi.Will) (mochi.Will, error) {
	will.Retain, will.User = will.Retain && e.mayRetain(will.TopicName, will.Payload), nil
	return will, nil
}

func (e *engine) mayRetain(name string, payload []byte) bool {
	_, replaces := e.server.Topics.Retained.Get(name)
	return len(name) <= topic.MaxBytes && len(payload) <= maxRetainedBytes && (replaces || e.server.Topics.Retained.Len() < maxRetained)
}

func (e *engine) OnPacketSent(client *mochi.Client, pk packets.Packet, _ []byte) {
	// The queue's limit is a count, and a thousand plans for a subscriber on a slow link are too much to hold.
	if pk.FixedHeader.Type == packets.Publish && !pk.FixedHeader.Retain && time.Now().Unix()-pk.Created > maxBehindS {
		e.Refused(fmt.Sprintf("%s fell %d s behind its subscriptions", host(client.Net.Conn), maxBehindS))
		client.Stop(packets.ErrQuotaExceeded)
	}
	if last := e.last.Load(); last != nil && bytes.Equal(pk.Payload, last.payload) {
		select {
		case last.sent <- struct{}{}:
		default:
		}
	}
}
