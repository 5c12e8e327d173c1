// Package stations finds out who is associated with an access point, and which other access points it hears.
package stations

import (
	"net/netip"
	"time"
)

// Station is one associated client.
type Station struct {
	MAC string
	// SignalDBm is how strongly the access point hears it, or 0 if that is not known.
	SignalDBm float64
	Idle      time.Duration
	// Sent and SentBytes count the frames that the radio has sent to it, and Failed those of them that it gave up on.
	// They wrap, and a driver that does not count leaves them at 0.
	Sent, SentBytes, Failed uint32
}

// Census is who is there.
type Census struct {
	// Present has a station under each of its addresses.
	Present map[netip.Addr]Station
	// Complete says that whoever is not present is absent. Otherwise only those in Absent are known to be.
	Complete bool
	Absent   map[netip.Addr]bool
}

// neighbour is an entry of the kernel's table of addresses on a link.
type neighbour struct {
	ip  netip.Addr
	mac string
	// An entry that is neither is one that has not been used lately.
	answers, failed bool
}

// directory remembers each station's addresses, since the kernel forgets those of an idle one.
type directory map[netip.Addr]string

// census joins an access point's list with the addresses.
func (d directory) census(associated []Station, neighbours []neighbour) Census {
	for _, n := range neighbours {
		if n.mac != "" {
			d[n.ip] = n.mac
		}
	}
	byMAC := make(map[string]Station, len(associated))
	for _, s := range associated {
		byMAC[s.MAC] = s
	}
	c := Census{Present: make(map[netip.Addr]Station, len(associated)), Complete: true}
	for ip, mac := range d {
		if s, present := byMAC[mac]; present {
			c.Present[ip] = s
		} else {
			delete(d, ip)
		}
	}
	return c
}

// neighbourCensus is for an interface that is no access point: whoever answers is there.
func neighbourCensus(neighbours []neighbour) Census {
	c := Census{Present: map[netip.Addr]Station{}, Absent: map[netip.Addr]bool{}}
	for _, n := range neighbours {
		if n.answers {
			c.Present[n.ip] = Station{MAC: n.mac}
		} else if n.failed {
			c.Absent[n.ip] = true
		}
	}
	return c
}

// signalDBm leaves out what drivers give for unknown.
func signalDBm(given int) float64 {
	if given < -126 || given > -2 {
		return 0
	}
	return float64(given)
}
