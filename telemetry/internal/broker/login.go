package broker

import (
	"crypto/rand"
	"crypto/subtle"
	"errors"
	"os"
	"time"

	"github.com/eclipse/paho.golang/packets"

	"github.com/dbsd-project/dbsd/telemetry/internal/wire"
)

const (
	maxIDBytes      = 1024
	maxTopicAliases = 16
)

// logIn reads the CONNECT and answers it. Without an error the connection has its session.
func (c *connection) logIn() error {
	packet, err := c.reader.Read()
	login, _ := packet.(*packets.Connect)
	if err == nil {
		c.id = login.ClientID[:min(len(login.ClientID), maxIDBytes)]
		err = c.admit(login)
	}
	if errors.Is(err, os.ErrDeadlineExceeded) {
		return errNoLogin
	}
	if fault, is := errors.AsType[*wire.Fault](err); is && c.reader.Version != 0 {
		_ = c.send(&packets.Connack{ReasonCode: fault.Code})
	}
	if err != nil {
		return err
	}

	granted := &packets.Properties{
		MaximumPacketSize: new(uint32(wire.MaxPacketBytes)), ReceiveMaximum: new(uint16(maxUnreleased)), TopicAliasMaximum: new(uint16(maxTopicAliases)),
	}
	if c.id == "" {
		c.id = "auto-" + rand.Text()[:16]
		granted.AssignedClientID = c.id
	}
	c.adopt(login)
	if asked := login.Properties.SessionExpiryInterval; asked != nil && seconds(asked) > c.sessionExpiry {
		granted.SessionExpiryInterval = new(uint32(c.sessionExpiry.Seconds()))
	}
	resumed := c.hub.attach(c, login.CleanStart)
	if err := c.send(&packets.Connack{SessionPresent: resumed && c.reader.Version != wire.V31, Properties: granted}); err != nil {
		c.end(err)
	}
	return nil
}

func (c *connection) admit(login *packets.Connect) error {
	s := c.settings
	right := subtle.ConstantTimeCompare([]byte(login.Username), []byte(s.Username)) & subtle.ConstantTimeCompare(login.Password, []byte(s.Password))
	switch {
	case s.Username != "" && len(login.Password) == 0:
		return wire.Faultf(packets.ConnackNotAuthorized, "gave no password")
	case s.Username != "" && right == 0:
		return wire.Faultf(packets.ConnackNotAuthorized, "gave a wrong user name or password")
	case len(login.ClientID) > maxIDBytes:
		return wire.Faultf(packets.ConnackInvalidClientID, "gave a client id of over %d bytes", maxIDBytes)
	case login.WillFlag && s.Reserved(login.WillTopic):
		return wire.Faultf(packets.ConnackNotAuthorized, "may not leave a will on %.80q, which is the station's", login.WillTopic)
	}
	return nil
}

// adopt takes over what the client has asked for.
func (c *connection) adopt(login *packets.Connect) {
	asked := login.Properties
	c.keepAlive = time.Duration(login.KeepAlive) * time.Second
	c.sessionExpiry = min(seconds(asked.SessionExpiryInterval), maxSessionExpiry)
	if c.reader.Version != wire.V5 && !login.CleanStart {
		c.sessionExpiry = maxSessionExpiry
	}
	c.window = maxInFlight
	if asked.ReceiveMaximum != nil {
		c.window = min(c.window, int(*asked.ReceiveMaximum))
	}
	if asked.MaximumPacketSize != nil {
		c.maxPacketBytes = int64(*asked.MaximumPacketSize)
	}
	if login.WillFlag {
		c.will = newMessage(&packets.Publish{
			Topic: login.WillTopic, Payload: login.WillMessage, QoS: login.WillQOS, Retain: login.WillRetain, Properties: login.WillProperties,
		}, c)
		c.willDelay = seconds(login.WillProperties.WillDelayInterval)
	}
}

func seconds(count *uint32) time.Duration {
	if count == nil {
		return 0
	}
	return time.Duration(*count) * time.Second
}
