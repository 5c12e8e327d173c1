package fleet

import (
	"errors"
	"fmt"
	"slices"
	"sync"
	"time"

	"github.com/bluenviron/gomavlib/v3/pkg/dialects/common"

	"github.com/dbsd-project/dbsd/fleet/internal/transport"
	"github.com/dbsd-project/dbsd/fleet/internal/wire"
)

// linkQueueFrames is about a second of a large fleet's telemetry.
const linkQueueFrames = 4096

// LinkSettings say how to reach the vehicles.
type LinkSettings struct {
	// Endpoints are udpin://, udpout://, tcpin:// or tcpout:// with HOST:PORT, or serial://DEVICE:BAUD.
	// A vehicle heard on several is commanded through the first. One that ends in ?forward leads to
	// another ground station, which then shares the vehicles' links.
	Endpoints       []string
	StationSystemID uint8
	// SigningKey is a passphrase or 64 hexadecimal digits. With one, unsigned frames are refused.
	SigningKey string
	// Tap, if set, is given every frame accepted or sent, as on the wire, one call at a time.
	// It may keep the bytes but not change them, and must neither block nor call the Link.
	Tap func(raw []byte)
}

// Validate reports everything that is wrong with the settings.
func (s LinkSettings) Validate() error {
	_, err := s.parse()
	return err
}

func (s LinkSettings) parse() ([]transport.Endpoint, error) {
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

// Link is the MAVLink connection to all vehicles. It sends nothing of its own accord, not even a
// heartbeat, so the vehicles notice when the fleet loop hangs. It is safe for concurrent use.
type Link struct {
	frames  chan Frame
	faults  linkFaults
	closing sync.Once

	mu      sync.Mutex
	ports   []*transport.Port
	routes  [256]linkRoute
	encoder wire.Encoder
	tap     func(raw []byte)
}

// OpenLink fails for bad settings or a port that it cannot listen on. A radio or host that is not
// there yet is no error: it is an alert, and is tried until it answers.
func OpenLink(s LinkSettings) (*Link, error) {
	endpoints, err := s.parse()
	if err != nil {
		return nil, err
	}
	l := &Link{
		frames:  make(chan Frame, linkQueueFrames),
		encoder: wire.Encoder{SystemID: s.StationSystemID, ComponentID: uint8(common.MAV_COMP_ID_MISSIONPLANNER)},
		tap:     s.Tap,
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

// Frames yields what is received, from any system and component, and is closed by Close. A message
// outside the common dialect is a *message.MessageRaw. If the reader lags, the oldest frames are dropped.
func (l *Link) Frames() <-chan Frame { return l.frames }

// Send sends the message to where the frame's system was last heard, or with system 0 to everyone.
// It never blocks. Like the radio, it may lose the frame; Alerts says so.
func (l *Link) Send(f Frame) {
	l.mu.Lock()
	defer l.mu.Unlock()
	raw, err := l.encoder.Encode(f.Message)
	if err != nil {
		l.faults.note(linkUnsent, 1, err.Error())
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

// Close sends what is still queued and releases every port. It may be called more than once.
func (l *Link) Close() error {
	l.closing.Do(func() {
		for _, port := range l.ports {
			port.Close()
		}
		close(l.frames)
	})
	return nil
}
