package mqttconn

import (
	"crypto/tls"
	"errors"
	"fmt"
	"io"
	"net"

	"github.com/eclipse/paho.golang/packets"
	old "github.com/eclipse/paho.mqtt.golang/packets"
)

// Refusal is a message that the broker does not take. The connection goes on.
type Refusal struct{ cause string }

func (r *Refusal) Error() string { return r.cause }

// loginError is a login of MQTT 5 that the broker has refused with a reason code, or that has failed for a cause.
type loginError struct {
	code  byte
	cause error
}

func (e *loginError) Unwrap() error { return e.cause }

func (e *loginError) Error() string {
	if e.cause != nil {
		return e.cause.Error()
	}
	return "the broker refused the connection: " + describeReason(e.code)
}

// mayBeOlder reports whether the failure could come from a broker that lacks MQTT 5.
func (e *loginError) mayBeOlder() bool {
	return e.code <= packets.ConnackUnsupportedProtocolVersion && !TLSRefused(e)
}

// reasons are the codes of MQTT 5 that a broker's configuration can cause.
var reasons = map[byte]string{
	0x83: "a rule of its own", 0x85: "the client id is not allowed", 0x86: "wrong user name or password", 0x87: "its access rules forbid it",
	0x88: "it is unavailable", 0x89: "it is busy", 0x8a: "we are banned", 0x8b: "it is shutting down", 0x8d: "it has not heard from us",
	0x8e: "another client has our id", 0x8f: "the filter is not allowed", 0x90: "the topic is not allowed", 0x95: "over its size limit",
	0x96: "too many messages", 0x97: "over a quota", 0x99: "the payload's format is not allowed", 0x9a: "it retains nothing",
	0x9b: "the QoS is not allowed", 0x9c: "use another server", 0x9d: "it has moved", 0x9f: "too many connections in a short time",
}

func describeReason(code byte) string {
	if text, known := reasons[code]; known {
		return text
	}
	return fmt.Sprintf("reason code 0x%02x", code)
}

// LoginRefused reports whether Dial failed because the broker did not accept the user name or password.
func LoginRefused(err error) bool {
	if refusal, is := errors.AsType[*loginError](err); is {
		return refusal.code == packets.ConnackBadUsernameOrPassword || refusal.code == packets.ConnackNotAuthorized
	}
	return errors.Is(err, old.ErrorRefusedBadUsernameOrPassword) || errors.Is(err, old.ErrorRefusedNotAuthorised)
}

// Untrusted reports whether Dial failed because we do not trust the broker's certificate.
func Untrusted(err error) bool {
	_, is := errors.AsType[*tls.CertificateVerificationError](err)
	return is
}

// HungUp reports whether Dial reached something that then closed the connection without a word.
func HungUp(err error) bool {
	op, is := errors.AsType[*net.OpError](err)
	return errors.Is(err, io.EOF) || is && op.Op != "dial" && !op.Timeout()
}

// TLSRefused reports whether Dial failed because the broker ended the TLS handshake,
// as it does when it wants a client certificate that it trusts.
func TLSRefused(err error) bool {
	op, is := errors.AsType[*net.OpError](err)
	return is && op.Op == "remote error"
}
