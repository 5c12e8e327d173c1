package fleet

import "github.com/bluenviron/gomavlib/v3/pkg/message"

// Frame is a MAVLink message of the common dialect, with the vehicle that it came from or is meant for.
type Frame struct {
	// SystemID is the sender of a received frame, or the addressee of one to send. Zero sends to all.
	SystemID    uint8
	ComponentID uint8
	Sequence    uint8
	// Origin names the endpoint and peer that a received frame came through.
	Origin  string
	Message message.Message
}
