package fleet

import (
	"sync"

	"github.com/dbsd-project/dbsd/fleet/internal/link"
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
func (s LinkSettings) Validate() error { return link.Settings(s).Validate() }

// Link is the MAVLink connection to all vehicles. It sends nothing of its own accord, not even a
// heartbeat, so the vehicles notice when the fleet loop hangs. It is safe for concurrent use.
type Link struct {
	link    *link.Link
	frames  chan Frame
	closing sync.Once
}

// OpenLink fails for bad settings or a port that it cannot listen on. A radio or host that is not
// there yet is no error: it is an alert, and is tried until it answers.
func OpenLink(s LinkSettings) (*Link, error) {
	l := &Link{frames: make(chan Frame, linkQueueFrames)}
	opened, err := link.Open(link.Settings(s), l.enqueue)
	if err != nil {
		return nil, err
	}
	l.link = opened
	return l, nil
}

// enqueue makes room by dropping the oldest frame: fresh telemetry is worth more than complete telemetry.
func (l *Link) enqueue(f link.Frame) (dropped bool) {
	if len(l.frames) == cap(l.frames) {
		select {
		case <-l.frames:
			dropped = true
		default:
		}
	}
	l.frames <- Frame(f) // only this function sends, one call at a time, so there is room
	return dropped
}

// Frames yields what is received, from any system and component, and is closed by Close. A message
// outside the common dialect is a *message.MessageRaw. If the reader lags, the oldest frames are dropped.
func (l *Link) Frames() <-chan Frame { return l.frames }

// Send sends the message to where the frame's system was last heard, or with system 0 to everyone.
// It never blocks. Like the radio, it may lose the frame; Alerts says so.
func (l *Link) Send(f Frame) { l.link.Send(link.Frame(f)) }

// Addrs returns the host:port that each listening endpoint is bound to, in the order given.
func (l *Link) Addrs() []string { return l.link.Addrs() }

// Alerts lists the endpoints that are down, and the frames lost lately with their number and cause.
func (l *Link) Alerts() []Notice { return noticesOf(l.link.Alerts()) }

// Close sends what is still queued and releases every port. It may be called more than once.
func (l *Link) Close() error {
	err := l.link.Close()
	l.closing.Do(func() { close(l.frames) })
	return err
}
