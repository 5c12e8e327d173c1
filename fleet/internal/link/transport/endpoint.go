// Package transport carries MAVLink frames over UDP, TCP and serial ports, reopens what breaks, and
// says what it had to drop. It knows nothing of vehicles.
package transport

import (
	"errors"
	"fmt"
	"net"
	"net/url"
	"strconv"
	"strings"
)

// The schemes of an endpoint. An "in" endpoint listens; an "out" endpoint calls.
const (
	udpIn      = "udpin"
	udpOut     = "udpout"
	tcpIn      = "tcpin"
	tcpOut     = "tcpout"
	serialPort = "serial"
)

const defaultBaud = 57600

// Endpoint is one parsed address, such as udpin://127.0.0.1:14550 or serial:///dev/ttyUSB0:57600.
type Endpoint struct {
	// Forward marks the way to another ground station, not to vehicles.
	Forward bool

	scheme    string
	address   string // host:port, or the device
	baud      int
	localPort int
}

// String names the endpoint without its options.
func (e Endpoint) String() string { return e.scheme + "://" + e.address }

// AnyPort reports whether the system chooses the port.
func (e Endpoint) AnyPort() bool { return e.scheme != serialPort && strings.HasSuffix(e.address, ":0") }

// Parse reads SCHEME://HOST:PORT or serial://DEVICE[:BAUD], then the options ?forward and, for udpout, ?local=PORT.
func Parse(text string) (Endpoint, error) {
	scheme, rest, _ := strings.Cut(strings.TrimSpace(text), "://")
	address, options, _ := strings.Cut(rest, "?")
	e := Endpoint{scheme: strings.ToLower(scheme), address: address}
	var err error
	switch e.scheme {
	case udpIn, udpOut, tcpIn, tcpOut:
		err = e.checkHostPort()
	case serialPort:
		err = e.splitBaud()
	default:
		err = errors.New("it must start with udpin://, udpout://, tcpin://, tcpout:// or serial://, as in udpin://127.0.0.1:14550")
	}
	if err == nil {
		err = e.readOptions(options)
	}
	if err != nil {
		return Endpoint{}, fmt.Errorf("%q: %w", text, err)
	}
	return e, nil
}

func (e *Endpoint) checkHostPort() error {
	host, portText, err := net.SplitHostPort(e.address)
	if err != nil {
		return fmt.Errorf("it needs a host and a port, as in %s://127.0.0.1:14550", e.scheme)
	}
	calls := e.scheme == udpOut || e.scheme == tcpOut
	if port, err := strconv.ParseUint(portText, 10, 16); err != nil || calls && port == 0 {
		return fmt.Errorf("the port must be a number from 1 to 65535, not %q", portText)
	}
	if calls && (host == "" || net.ParseIP(host).IsUnspecified()) {
		return fmt.Errorf("it needs the host to call; to listen, use %sin://", e.scheme[:3])
	}
	return nil
}

func (e *Endpoint) splitBaud() error {
	e.baud = defaultBaud
	// Names under /dev/serial/by-path hold colons of their own.
	if i := strings.LastIndexByte(e.address, ':'); i >= 0 && !strings.ContainsAny(e.address[i:], "-/") {
		baud, err := strconv.Atoi(e.address[i+1:])
		if err != nil || baud < 1200 {
			return fmt.Errorf("the baud rate must be a whole number from 1200 up, not %q", e.address[i+1:])
		}
		e.address, e.baud = e.address[:i], baud
	}
	if e.address == "" || strings.HasPrefix(e.address, "dev/") {
		return errors.New("it needs a device, as in serial:///dev/ttyUSB0:57600 (three slashes) or serial://COM3:57600")
	}
	return nil
}

func (e *Endpoint) readOptions(query string) error {
	options, err := url.ParseQuery(query)
	if err != nil {
		return fmt.Errorf("its options cannot be read: %w", err)
	}
	if options.Has("forward") {
		if options.Get("forward") != "" {
			return errors.New("the option forward takes no value")
		}
		e.Forward = true
		options.Del("forward")
	}
	if options.Has("local") && e.scheme == udpOut {
		port, err := strconv.ParseUint(options.Get("local"), 10, 16)
		if err != nil || port == 0 {
			return fmt.Errorf("the local port must be a number from 1 to 65535, not %q", options.Get("local"))
		}
		e.localPort = int(port)
		options.Del("local")
	}
	if len(options) > 0 {
		return fmt.Errorf("the options are ?forward and, for udpout, ?local=PORT, not ?%s", options.Encode())
	}
	return nil
}
