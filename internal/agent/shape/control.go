package shape

import (
	"net/netip"
	"slices"
)

// Control says how to know the traffic that goes ahead of the users', beyond the usual ports.
type Control struct {
	// MAVLinkPorts are UDP or TCP ports.
	MAVLinkPorts []uint16
	// Brokers are the MQTT brokers. One without an address stands for its port on any host.
	Brokers []netip.AddrPort
}

func (c Control) equal(other Control) bool {
	return slices.Equal(c.MAVLinkPorts, other.MAVLinkPorts) && slices.Equal(c.Brokers, other.Brokers)
}

// Usage is what the terminals' queues did since the last reading.
type Usage struct {
	// Terminals are the radio's own, by id.
	Terminals map[string]Counts
	// Limited says that a class ran into its ceiling. If none did, a full queue was the interface's doing.
	Limited bool
}

// Counts are of one queue. Bytes and Packets left it, and Drops are packets that found it full.
type Counts struct{ Bytes, Packets, Drops uint64 }
