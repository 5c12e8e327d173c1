package mqttconn

import (
	"crypto/tls"
	"errors"
	"io"
	"net"

	"github.com/eclipse/paho.mqtt.golang/packets"
)

// LoginRefused reports whether Dial failed because the broker did not accept the user name or password.
func LoginRefused(err error) bool {
	return errors.Is(err, packets.ErrorRefusedBadUsernameOrPassword) || errors.Is(err, packets.ErrorRefusedNotAuthorised)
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
