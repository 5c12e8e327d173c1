package wire

import (
	"cmp"
	"strings"
	"unicode/utf8"

	"github.com/eclipse/paho.golang/packets"
)

// check applies the rules that the codecs leave out.
func (r *Reader) check(packet packets.Packet) *Fault {
	switch p := packet.(type) {
	case *packets.Connect:
		return r.checkConnect(p)
	case *packets.Publish:
		if p.QoS > 0 && p.PacketID == 0 {
			return Breach("a packet id is never 0")
		}
		if p.Topic == "" && p.Properties.TopicAlias != nil {
			return checkMessageProperties(p.Properties)
		}
		return cmp.Or(checkTopic(p.Topic), checkMessageProperties(p.Properties))
	case *packets.Subscribe:
		return checkSubscribe(p)
	case *packets.Unsubscribe:
		if p.PacketID == 0 || len(p.Topics) == 0 {
			return Breach("UNSUBSCRIBE needs a packet id and a filter")
		}
		return checkTexts(p.Topics...)
	}
	return nil
}

func (r *Reader) checkConnect(p *packets.Connect) *Fault {
	limits := p.Properties
	switch {
	case p.WillQOS > 2 || !p.WillFlag && p.WillRetain:
		return malformed("its will's flags contradict each other")
	case r.Version == V311 && p.PasswordFlag && !p.UsernameFlag:
		return Breach("it gave a password without a user name")
	case r.Version != V5 && p.ClientID == "" && !p.CleanStart:
		return Faultf(packets.ConnackInvalidClientID, "asked for a lasting session without a client id")
	case isZero(limits.ReceiveMaximum) || isZero(limits.MaximumPacketSize):
		return Breach("it set a limit of 0")
	case limits.AuthMethod != "":
		return Faultf(packets.ConnackBadAuthenticationMethod, "asked for the authentication method %.40q, where only a password is taken", limits.AuthMethod)
	case p.WillFlag:
		return cmp.Or(checkTexts(p.ClientID, p.Username), checkTopic(p.WillTopic), checkMessageProperties(p.WillProperties))
	}
	return checkTexts(p.ClientID, p.Username)
}

func checkSubscribe(p *packets.Subscribe) *Fault {
	if p.PacketID == 0 || len(p.Subscriptions) == 0 || isZero(p.Properties.SubscriptionIdentifier) {
		return Breach("SUBSCRIBE needs a filter, and ids other than 0")
	}
	for _, s := range p.Subscriptions {
		if s.QoS > 2 || s.RetainHandling > packets.RetainDoNotSend {
			return malformed("the subscription to %.80q has options that do not exist", s.Topic)
		}
		if s.NoLocal && strings.HasPrefix(s.Topic, "$share/") {
			return Breach("a shared subscription cannot leave out the client's own messages")
		}
		if fault := checkTexts(s.Topic); fault != nil {
			return fault
		}
	}
	return nil
}

func checkTopic(name string) *Fault {
	if name == "" || strings.ContainsAny(name, "+#") {
		return Faultf(packets.DisconnectTopicNameInvalid, "gave the topic %.80q, but a message's topic is not empty and has no + or #", name)
	}
	return checkTexts(name)
}

// checkMessageProperties matters because they are passed on, and a subscriber would hang up on a bad one.
func checkMessageProperties(p *packets.Properties) *Fault {
	if p.SubscriptionIdentifier != nil || p.PayloadFormat != nil && *p.PayloadFormat > 1 || strings.ContainsAny(p.ResponseTopic, "+#") {
		return Breach("a message has a property that is not allowed")
	}
	for _, user := range p.User {
		if fault := checkTexts(user.Key, user.Value); fault != nil {
			return fault
		}
	}
	return checkTexts(p.ContentType, p.ResponseTopic)
}

func checkTexts(texts ...string) *Fault {
	for _, text := range texts {
		if !utf8.ValidString(text) || strings.ContainsRune(text, 0) {
			return malformed("a name in it is not UTF-8, or has a zero byte")
		}
	}
	return nil
}

func isZero[T int | uint16 | uint32](value *T) bool { return value != nil && *value == 0 }
