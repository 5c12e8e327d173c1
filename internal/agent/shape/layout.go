// Package shape shares an interface's outgoing traffic among terminals, with Linux's hierarchical token bucket (HTB).
//
// A [Layout] is the pure description of the classes. A Shaper makes the kernel's queues match one.
package shape

import (
	"cmp"
	"net/netip"

	"github.com/dbsd-project/dbsd/internal/agent/message"
)

const (
	// Unknown clients together are guaranteed unknownShare of the capacity, and may borrow up to unknownCeilShare.
	unknownShare, unknownLeastMbps         = 0.02, 0.05
	unknownCeilShare, unknownLeastCeilMbps = 0.1, 1.0
	// idleRadioMbps is the capacity of a radio that is promised to nobody: enough for a new phone to announce itself.
	idleRadioMbps = 1.0
	// leastMbps is for a terminal that is granted nothing, since HTB takes no rate of zero.
	leastMbps = 0.008
	// relaySlack keeps the station's limits above a drone's, so that the drone's own queues do the sharing.
	relaySlack = 1.15
)

// Kind is what a class is for.
type Kind int

// The kinds of class.
const (
	// Total lends its capacity to the classes below it.
	Total Kind = iota + 1
	// Rest takes the traffic that no terminal's class does: unknown clients', or what goes to a relay's own address.
	Rest
	Terminal
)

// Key names a class. Relay is empty for the radio's own classes, and ID is set for a terminal.
type Key struct {
	Kind      Kind
	Relay, ID string
}

// Class is guaranteed RateMbps, and may borrow up to CeilMbps. It takes the packets that go to IP.
type Class struct {
	Key
	IP                 netip.Addr
	RateMbps, CeilMbps float64
}

// Layout is every class of the users' traffic. A total comes before the classes that it lends to.
type Layout []Class

// ForAllocation returns the classes that carry out an allocation.
func ForAllocation(a message.Allocation) Layout {
	b := builder{owners: make(map[netip.Addr]int, len(a.Terminals))}
	b.radio("", netip.Addr{}, a.CapacityMbps, a.Terminals, 1)
	for _, r := range a.Relays {
		b.radio(r.ID, r.IP, r.CapacityMbps, r.Terminals, relaySlack)
	}
	return b.layout
}

// ForLimit returns one class for all users, which only keeps them below a rate.
func ForLimit(mbps float64) Layout {
	return Layout{
		{Key: Key{Kind: Total}, RateMbps: mbps, CeilMbps: mbps},
		{Key: Key{Kind: Rest}, RateMbps: mbps, CeilMbps: mbps},
	}
}

type builder struct {
	layout Layout
	// owners has the index of the class that each address leads to.
	owners map[netip.Addr]int
}

func (b *builder) radio(relay string, relayIP netip.Addr, capacityMbps float64, grants []message.Grant, slack float64) {
	var grantedMbps float64
	for _, g := range grants {
		grantedMbps += g.RateMbps
	}
	capacityMbps = max(leastMbps, cmp.Or(capacityMbps, grantedMbps, idleRadioMbps)) * slack
	// HTB would keep every guarantee even beyond the total.
	scale := min(slack, capacityMbps/max(grantedMbps, leastMbps))

	rest := Class{Key: Key{Kind: Rest, Relay: relay}, RateMbps: max(unknownShare*capacityMbps, unknownLeastMbps)}
	rest.CeilMbps = max(unknownCeilShare*capacityMbps, unknownLeastCeilMbps)
	b.layout = append(b.layout, Class{Key: Key{Kind: Total, Relay: relay}, RateMbps: capacityMbps, CeilMbps: capacityMbps})
	first := len(b.layout)
	for _, g := range grants {
		owner, taken := b.owners[g.IP]
		switch {
		case !g.IP.IsValid(): // its traffic is among the unknown clients'
			rest.RateMbps += g.RateMbps * scale
			rest.CeilMbps = capacityMbps
		case !taken:
			b.add(Class{Key{Terminal, relay, g.ID}, g.IP, max(leastMbps, g.RateMbps*scale), capacityMbps})
		case owner >= first: // two trackers on one phone
			b.layout[owner].RateMbps = min(capacityMbps, b.layout[owner].RateMbps+g.RateMbps*scale)
		}
	}
	if _, taken := b.owners[relayIP]; relayIP.IsValid() && !taken {
		rest.IP = relayIP
		rest.CeilMbps = capacityMbps
	}
	rest.CeilMbps = min(rest.CeilMbps, capacityMbps)
	rest.RateMbps = min(rest.RateMbps, rest.CeilMbps)
	b.add(rest)
}

func (b *builder) add(c Class) {
	if c.IP.IsValid() {
		b.owners[c.IP] = len(b.layout)
	}
	b.layout = append(b.layout, c)
}
