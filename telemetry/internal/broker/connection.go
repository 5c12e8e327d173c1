package broker

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"net"
	"os"
	"sync"
	"sync/atomic"
	"time"

	"github.com/eclipse/paho.golang/packets"

	"github.com/dbsd-project/dbsd/telemetry/internal/wire"
)

// connection is one client's socket.
type connection struct {
	settings *Settings
	hub      *hub
	conn     net.Conn
	reader   *wire.Reader
	// alive ends with the cause of the connection's end.
	alive context.Context
	end   context.CancelCauseFunc
	// wake has a token whenever the session may have something to send.
	wake    chan struct{}
	writing sync.Mutex

	// These are fixed by the login. A maxPacketBytes of 0 is no limit.
	id, host       string
	keepAlive      time.Duration
	window         int
	maxPacketBytes int64

	// The hub owns these once the connection is attached.
	session                  *session
	since                    time.Time
	will                     *message
	willDelay, sessionExpiry time.Duration

	aliases  [maxTopicAliases]string
	messages atomic.Uint64
	// heard is the time from since to the latest packet.
	heard atomic.Int64
}

// run returns why the connection has ended.
func (c *connection) run(socket net.Conn) error {
	in, err := c.open(socket)
	if err != nil {
		return err
	}
	c.reader = wire.NewReader(in)
	if err := guarded(c.logIn); err != nil {
		return err
	}
	var writer sync.WaitGroup
	writer.Go(func() { c.end(guarded(c.deliver)) })
	c.end(guarded(c.listen))
	writer.Wait()
	c.hub.detach(c)
	if fault, is := errors.AsType[*wire.Fault](context.Cause(c.alive)); is {
		_ = c.send(&packets.Disconnect{ReasonCode: fault.Code})
	}
	return nil
}

// guarded has a packet that trips the broker cost one connection, and not the station.
func guarded(work func() error) (err error) {
	defer func() {
		if fault := recover(); fault != nil {
			err = turnedAway("sent a packet that cannot be handled: %v", fault)
		}
	}()
	return work()
}

func (c *connection) listen() error {
	for {
		var deadline time.Time
		if c.keepAlive > 0 {
			deadline = time.Now().Add(c.keepAlive * 3 / 2)
		}
		_ = c.conn.SetReadDeadline(deadline)
		if c.alive.Err() != nil { // looked at only now, since the end sets a deadline too
			return nil
		}
		packet, err := c.reader.Read()
		if errors.Is(err, os.ErrDeadlineExceeded) {
			return wire.Faultf(packets.DisconnectKeepAliveTimeout, "fell silent")
		} else if err != nil {
			return err
		}
		c.heard.Store(int64(time.Since(c.since)))
		if err := c.handle(packet); err != nil {
			return err
		}
	}
}

func (c *connection) handle(packet packets.Packet) error {
	switch p := packet.(type) {
	case *packets.Publish:
		return c.takeMessage(p)
	case *packets.Pubrel:
		return c.send(&packets.Pubcomp{PacketID: p.PacketID, ReasonCode: c.hub.release(c, p.PacketID)})
	case *packets.Puback:
		c.hub.settle(c, p.PacketID)
	case *packets.Pubcomp:
		c.hub.settle(c, p.PacketID)
	case *packets.Pubrec:
		if p.ReasonCode < packets.PubrecUnspecifiedError {
			return c.send(&packets.Pubrel{PacketID: p.PacketID, ReasonCode: c.hub.noteReceived(c, p.PacketID)})
		}
		c.hub.settle(c, p.PacketID)
	case *packets.Subscribe:
		c.writing.Lock() // so that the answer goes out before the retained messages
		defer c.writing.Unlock()
		return c.sendLocked(&packets.Suback{PacketID: p.PacketID, Reasons: c.hub.subscribe(c, p)})
	case *packets.Unsubscribe:
		return c.send(&packets.Unsuback{PacketID: p.PacketID, Reasons: c.hub.unsubscribe(c, p.Topics)})
	case *packets.Pingreq:
		return c.send(&packets.Pingresp{})
	case *packets.Disconnect:
		if fault := c.hub.takeLeave(c, p); fault != nil {
			return fault
		}
		return io.EOF
	default:
		return wire.Breach("a client sends no %T", packet)
	}
	return nil
}

func (c *connection) takeMessage(p *packets.Publish) error {
	if fault := c.resolveAlias(p); fault != nil {
		return fault
	}
	var reason byte
	switch {
	case c.settings.Reserved(p.Topic):
		// MQTT 3 cannot refuse a message. A client that was thrown out for it would send it again for ever.
		reason = packets.PubackNotAuthorized
		c.refuse(TurnedAway, fmt.Sprintf("may not publish on %.80q, which is the station's", p.Topic))
	case p.QoS == 2:
		first, fault := c.hub.awaitRelease(c, p.PacketID)
		if fault != nil {
			return fault
		}
		if !first {
			break
		}
		fallthrough
	default:
		c.messages.Add(1)
		c.hub.publish(newMessage(p, c))
	}
	switch p.QoS {
	case 1:
		return c.send(&packets.Puback{PacketID: p.PacketID, ReasonCode: reason})
	case 2:
		return c.send(&packets.Pubrec{PacketID: p.PacketID, ReasonCode: reason})
	}
	return nil
}

func (c *connection) resolveAlias(p *packets.Publish) *wire.Fault {
	alias := p.Properties.TopicAlias
	switch {
	case alias == nil:
	case *alias == 0 || *alias > maxTopicAliases:
		return wire.Faultf(packets.DisconnectTopicAliasInvalid, "used the topic alias %d, where 1 to %d are allowed", *alias, maxTopicAliases)
	case p.Topic != "":
		c.aliases[*alias-1] = p.Topic
	case c.aliases[*alias-1] == "":
		return wire.Breach("it has not set the topic alias %d", *alias)
	default:
		p.Topic = c.aliases[*alias-1]
	}
	return nil
}

// deliver sends the session's messages. When the broker closes, it first sends those that are waiting.
func (c *connection) deliver() error {
	for {
		ended := context.Cause(c.alive)
		if ended != nil && !errors.Is(ended, errClosing) {
			return nil
		}
		batch, fault := c.hub.nextBatch(c)
		if fault != nil {
			return fault
		}
		if len(batch) > 0 {
			if err := c.send(batch...); err != nil {
				return err
			}
			continue
		}
		if ended != nil {
			return nil
		}
		select {
		case <-c.wake:
		case <-c.alive.Done():
		}
	}
}

func (c *connection) send(batch ...packets.Packet) error {
	c.writing.Lock()
	defer c.writing.Unlock()
	return c.sendLocked(batch...)
}

func (c *connection) sendLocked(batch ...packets.Packet) error {
	var buffer bytes.Buffer
	for _, packet := range batch {
		before := buffer.Len()
		if err := wire.Append(&buffer, c.reader.Version, packet); err != nil {
			return err
		}
		if p, is := packet.(*packets.Publish); is && c.maxPacketBytes > 0 && int64(buffer.Len()-before) > c.maxPacketBytes {
			buffer.Truncate(before)
			c.hub.settle(c, p.PacketID)
			c.refuse(Minor, fmt.Sprintf("missed a message on %.80q, which is over its own limit of %d bytes", p.Topic, c.maxPacketBytes))
		}
	}
	return c.write(buffer.Bytes())
}

func (c *connection) refuse(kind RefusalKind, cause string) {
	c.settings.Refused(Refusal{ClientID: c.id, Host: c.host, Cause: cause, Kind: kind})
}

func (c *connection) notify() {
	select {
	case c.wake <- struct{}{}:
	default:
	}
}
