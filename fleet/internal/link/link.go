// Package link turns bytes into MAVLink frames and back: endpoints, signing, and forwarding to other stations.
package link

import (
	"errors"
	"fmt"
	"slices"
	"sync"
	"time"

	"github.com/bluenviron/gomavlib/v3/pkg/dialects/common"
	"github.com/bluenviron/gomavlib/v3/pkg/message"

	"github.com/dbsd-project/dbsd/fleet/internal/link/transport"
	"github.com/dbsd-project/dbsd/fleet/internal/link/wire"
)

// Frame is a message with the vehicle that it came from or is meant for. fleet.Frame describes the fields.
type Frame struct {
	SystemID    uint8
	ComponentID uint8
	Sequence    uint8
	Origin      string
	Message     message.Message
}

// Settings say how to reach the vehicles. fleet.LinkSettings describes the fields.
type Settings struct {
	Endpoints       []string
	StationSystemID uint8
	SigningKey      string
	Tap             func(raw []byte)
}

// Receiver takes each frame, one call at a time, and must not block. It reports whether a frame was dropped for it.
type Receiver func(Frame) (dropped bool)

// Validate reports everything that is wrong with the settings.
func (s Settings) Validate() error {
	_, err := s.parse()
	return err
}

func (s Settings) parse() ([]transport.Endpoint, error) {
	var endpoints []transport.Endpoint
	var problems []error
	for _, text := range s.Endpoints {
		e, err := transport.Parse(text)
		switch {
		case err != nil:
			problems = append(problems, fmt.Errorf("endpoint %w", err))
		case !e.AnyPort() && slices.ContainsFunc(endpoints, func(o transport.Endpoint) bool { return o.String() == e.String() }):
			problems = append(problems, fmt.Errorf("endpoint %q is listed twice", text))
		default:
			endpoints = append(endpoints, e)
		}
	}
	if problems == nil && !slices.ContainsFunc(endpoints, func(e transport.Endpoint) bool { return !e.Forward }) {
		problems = append(problems, errors.New("at least one endpoint must lead to vehicles, such as udpin://127.0.0.1:14550"))
	}
	if s.StationSystemID == 0 {
		problems = append(problems, errors.New("the station's system id must be from 1 to 255, not 0"))
	}
	return endpoints, errors.Join(problems...)
}

// Link is the MAVLink connection to all vehicles. It is safe for concurrent use.
type Link struct {
	receiver Receiver
	faults   faultCounts
	closing  sync.Once

	mu      sync.Mutex
	ports   []*transport.Port
	routes  [256]route
	encoder wire.Encoder
	tap     func(raw []byte)
}

// Open fails for bad settings or a port that it cannot listen on. A radio or host that is not
// there yet is no error: it is an alert, and is tried until it answers.
func Open(s Settings, receiver Receiver) (*Link, error) {
	endpoints, err := s.parse()
	if err != nil {
		return nil, err
	}
	l := &Link{
		receiver: receiver,
		encoder:  wire.Encoder{SystemID: s.StationSystemID, ComponentID: uint8(common.MAV_COMP_ID_MISSIONPLANNER)},
		tap:      s.Tap,
	}
	if s.SigningKey != "" {
		l.encoder.Signer = wire.NewSigner(s.SigningKey, time.Now)
	}
	if l.tap == nil {
		l.tap = func([]byte) {}
	}
	if err := l.open(endpoints); err != nil {
		return nil, errors.Join(err, l.Close())
	}
	return l, nil
}

func (l *Link) open(endpoints []transport.Endpoint) error {
	l.mu.Lock()
	defer l.mu.Unlock()
	for _, e := range endpoints {
		port, err := transport.Open(e, transport.Handler{Packet: l.receive, Damaged: l.faults.damaged, Dropped: l.faults.unsent})
		if err != nil {
			return err
		}
		l.ports = append(l.ports, port)
	}
	return nil
}

// Send sends the message to where the frame's system was last heard, or with system 0 to everyone.
// It never blocks. Like the radio, it may lose the frame; Alerts says so.
func (l *Link) Send(f Frame) {
	l.mu.Lock()
	defer l.mu.Unlock()
	raw, err := l.encoder.Encode(f.Message)
	if err != nil {
		l.faults.note(unsent, 1, err.Error())
		return
	}
	l.tap(raw)
	for _, peer := range l.peersFor(f.SystemID) {
		peer.Send(raw)
	}
}

// Addrs returns the host:port that each listening endpoint is bound to, in the order given.
func (l *Link) Addrs() []string {
	var addrs []string
	for _, port := range l.ports {
		if addr := port.Addr(); addr != "" {
			addrs = append(addrs, addr)
		}
	}
	return addrs
}

// Close sends what is still queued and releases every port. After it, the receiver is not called.
func (l *Link) Close() error {
	l.closing.Do(func() {
		for _, port := range l.ports {
			port.Close()
		}
	})
	return nil
}
