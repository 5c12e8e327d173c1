package wire

import (
	"bytes"
	"errors"

	"github.com/eclipse/paho.golang/packets"
	old "github.com/eclipse/paho.mqtt.golang/packets"
)

var (
	errNoSuchType = errors.New("a client sends no such packet")
	errSurplus    = errors.New("there are bytes beyond its end")
)

// decodeOld reads a packet of MQTT 3.1 or 3.1.1.
func (r *Reader) decodeOld(kind, flags byte, body []byte) (packets.Packet, error) {
	packet, err := old.ReadPacket(rebuild(kind, flags, body))
	// MQTT 3.1 may flag a user name and a password and then leave them out.
	for omitted := 0; err != nil && kind == packets.CONNECT && r.Version == V31 && omitted < 2; omitted++ {
		body = append(body, 0, 0)
		packet, err = old.ReadPacket(rebuild(kind, flags, body))
	}
	if err != nil {
		return nil, err
	}
	none := new(packets.Properties)
	switch p := packet.(type) {
	case *old.ConnectPacket:
		return &packets.Connect{
			ClientID: p.ClientIdentifier, CleanStart: p.CleanSession, KeepAlive: p.Keepalive, Properties: none,
			UsernameFlag: p.UsernameFlag, Username: p.Username, PasswordFlag: p.PasswordFlag, Password: p.Password,
			WillFlag: p.WillFlag, WillTopic: p.WillTopic, WillMessage: p.WillMessage, WillQOS: p.WillQos, WillRetain: p.WillRetain, WillProperties: none,
		}, nil
	case *old.PublishPacket:
		return &packets.Publish{Topic: p.TopicName, Payload: p.Payload, PacketID: p.MessageID, QoS: p.Qos, Retain: p.Retain, Properties: none}, nil
	case *old.PubackPacket:
		return &packets.Puback{PacketID: p.MessageID}, nil
	case *old.PubrecPacket:
		return &packets.Pubrec{PacketID: p.MessageID}, nil
	case *old.PubrelPacket:
		return &packets.Pubrel{PacketID: p.MessageID}, nil
	case *old.PubcompPacket:
		return &packets.Pubcomp{PacketID: p.MessageID}, nil
	case *old.SubscribePacket:
		subscribe := &packets.Subscribe{PacketID: p.MessageID, Properties: none}
		for i, filter := range p.Topics {
			// A bridge must not get its own messages back, and passes on which ones are retained.
			subscribe.Subscriptions = append(subscribe.Subscriptions,
				packets.SubOptions{Topic: filter, QoS: p.Qoss[i], NoLocal: r.Bridge, RetainAsPublished: r.Bridge})
		}
		return subscribe, nil
	case *old.UnsubscribePacket:
		return &packets.Unsubscribe{PacketID: p.MessageID, Topics: p.Topics}, nil
	case *old.PingreqPacket:
		return &packets.Pingreq{}, nil
	case *old.DisconnectPacket:
		return &packets.Disconnect{Properties: none}, nil
	}
	return nil, errNoSuchType
}

// oldRefusals are the refusals of a login that MQTT 3 can tell. For any other it hangs up without a word.
var oldRefusals = map[byte]byte{
	packets.ConnackSuccess:                    old.Accepted,
	packets.ConnackUnsupportedProtocolVersion: old.ErrRefusedBadProtocolVersion,
	packets.ConnackInvalidClientID:            old.ErrRefusedIDRejected,
	packets.ConnackBadUsernameOrPassword:      old.ErrRefusedBadUsernameOrPassword,
	packets.ConnackNotAuthorized:              old.ErrRefusedNotAuthorised,
}

func appendOld(buffer *bytes.Buffer, packet packets.Packet) error {
	const failure = 0x80
	header := func(kind byte) old.FixedHeader { return old.FixedHeader{MessageType: kind} }
	var out old.ControlPacket
	switch p := packet.(type) {
	case *packets.Connack:
		code, exists := oldRefusals[p.ReasonCode]
		if !exists {
			return nil
		}
		out = &old.ConnackPacket{FixedHeader: header(old.Connack), SessionPresent: p.SessionPresent, ReturnCode: code}
	case *packets.Publish:
		fixed := old.FixedHeader{MessageType: old.Publish, Dup: p.Duplicate, Qos: p.QoS, Retain: p.Retain}
		out = &old.PublishPacket{FixedHeader: fixed, TopicName: p.Topic, MessageID: p.PacketID, Payload: p.Payload}
	case *packets.Puback:
		out = &old.PubackPacket{FixedHeader: header(old.Puback), MessageID: p.PacketID}
	case *packets.Pubrec:
		out = &old.PubrecPacket{FixedHeader: header(old.Pubrec), MessageID: p.PacketID}
	case *packets.Pubrel:
		out = &old.PubrelPacket{FixedHeader: old.FixedHeader{MessageType: old.Pubrel, Qos: 1}, MessageID: p.PacketID}
	case *packets.Pubcomp:
		out = &old.PubcompPacket{FixedHeader: header(old.Pubcomp), MessageID: p.PacketID}
	case *packets.Suback:
		suback := &old.SubackPacket{FixedHeader: header(old.Suback), MessageID: p.PacketID}
		for _, reason := range p.Reasons {
			suback.ReturnCodes = append(suback.ReturnCodes, min(reason, failure))
		}
		out = suback
	case *packets.Unsuback:
		out = &old.UnsubackPacket{FixedHeader: header(old.Unsuback), MessageID: p.PacketID}
	case *packets.Pingresp:
		out = &old.PingrespPacket{FixedHeader: header(old.Pingresp)}
	default:
		return nil
	}
	return out.Write(buffer)
}
