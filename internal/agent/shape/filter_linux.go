package shape

import (
	"encoding/binary"
	"net/netip"
	"slices"

	"github.com/vishvananda/netlink"
	"golang.org/x/sys/unix"
)

type key = netlink.TcU32Key

// family says where one version of IP keeps things, in bytes from the start of its header.
type family struct {
	etherType uint16
	// The control traffic's filters have this priority, and the terminals' the next.
	priority uint16
	// table is the handle of the terminals' hash table.
	table                          uint32
	addressBytes                   int32
	source, destination, transport int32
	// carries matches a packet whose transport header is of this protocol and in the usual place.
	carries func(protocol uint32) []key
}

var (
	ipv4 = family{unix.ETH_P_IP, 1, 4 << 20, 4, 12, 16, 20, func(protocol uint32) []key {
		noOptions, firstFragment := key{Mask: 0x0f << 24, Val: 5 << 24}, key{Off: 4, Mask: 0x1fff}
		return []key{{Off: 8, Mask: 0xff << 16, Val: protocol << 16}, noOptions, firstFragment}
	}}
	ipv6 = family{unix.ETH_P_IPV6, 3, 6 << 20, 16, 8, 24, 40, func(protocol uint32) []key {
		return []key{{Off: 4, Mask: 0xff << 8, Val: protocol << 8}}
	}}
)

// ports is an aligned block of ports, which one mask can match.
type ports struct{ first, count uint16 }

// portRule leads the traffic from or to some ports into a class. With a host, the ports are that host's.
type portRule struct {
	minor    uint16
	protocol uint32
	ports
	host netip.Addr
}

func portRules(control Control) []portRule {
	rules := []portRule{
		{minor: mavlinkMinor, protocol: unix.IPPROTO_UDP, ports: ports{14528, 64}}, // 14540, 14550, 14580 and those after them
		{minor: mavlinkMinor, protocol: unix.IPPROTO_UDP, ports: ports{18560, 32}}, // PX4's 18570 and up
		{minor: mavlinkMinor, protocol: unix.IPPROTO_TCP, ports: ports{5760, 8}},
		{minor: mqttMinor, protocol: unix.IPPROTO_TCP, ports: ports{1883, 1}},
		{minor: mqttMinor, protocol: unix.IPPROTO_TCP, ports: ports{8883, 1}},
		{minor: upkeepMinor, protocol: unix.IPPROTO_UDP, ports: ports{67, 1}},  // DHCP
		{minor: upkeepMinor, protocol: unix.IPPROTO_UDP, ports: ports{547, 1}}, // DHCPv6
	}
	for _, port := range control.MAVLinkPorts {
		for _, protocol := range []uint32{unix.IPPROTO_UDP, unix.IPPROTO_TCP} {
			rules = append(rules, portRule{minor: mavlinkMinor, protocol: protocol, ports: ports{port, 1}})
		}
	}
	for _, broker := range control.Brokers {
		rules = append(rules, portRule{mqttMinor, unix.IPPROTO_TCP, ports{broker.Port(), 1}, broker.Addr()})
	}
	return rules
}

// addFilters sorts out the control traffic, and makes the tables in which terminals are looked up.
func (d device) addFilters(control Control) error {
	// If a flood of unknown clients' traffic could crowd out ARP or its like, it would cut MAVLink too.
	filters := []*netlink.U32{d.filter(unix.ETH_P_ARP, 5, upkeepMinor, []key{{}}), d.filter(unix.ETH_P_PAE, 6, upkeepMinor, []key{{}})}
	for discovery := uint32(133); discovery <= 136; discovery++ {
		keys := append(ipv6.carries(unix.IPPROTO_ICMPV6), key{Off: ipv6.transport, Mask: 0xff << 24, Val: discovery << 24})
		filters = append(filters, d.filter(ipv6.etherType, ipv6.priority, upkeepMinor, keys))
	}
	for _, f := range []family{ipv4, ipv6} {
		for _, rule := range portRules(control) {
			filters = append(filters, d.portFilters(f, rule)...)
		}
		filters = append(filters, d.hashFilters(f)...)
	}
	for _, filter := range filters {
		if err := d.kernel.FilterAdd(filter); err != nil {
			return err
		}
	}
	return nil
}

func (d device) filter(etherType, priority, minor uint16, keys []key) *netlink.U32 {
	return &netlink.U32{
		FilterAttrs: netlink.FilterAttrs{LinkIndex: d.index, Parent: rootHandle, Priority: priority, Protocol: etherType},
		ClassId:     classHandle(minor),
		// The library sends a slice's whole capacity.
		Sel: &netlink.TcU32Sel{Flags: netlink.TC_U32_TERMINAL, Keys: slices.Clip(keys)},
	}
}

func (d device) portFilters(f family, rule portRule) []*netlink.U32 {
	if rule.host.IsValid() && familyOf(rule.host).etherType != f.etherType {
		return nil
	}
	mask, first := uint32(^(rule.count - 1)), uint32(rule.first)
	from := append(addressKeys(rule.host, f.source), key{Off: f.transport, Mask: mask << 16, Val: first << 16})
	to := append(addressKeys(rule.host, f.destination), key{Off: f.transport, Mask: mask, Val: first})
	return []*netlink.U32{
		d.filter(f.etherType, f.priority, rule.minor, append(f.carries(rule.protocol), from...)),
		d.filter(f.etherType, f.priority, rule.minor, append(f.carries(rule.protocol), to...)),
	}
}

// hashFilters make a table by the last byte of the destination, so that a packet meets few of a thousand filters.
func (d device) hashFilters(f family) []*netlink.U32 {
	attrs := netlink.FilterAttrs{LinkIndex: d.index, Parent: rootHandle, Priority: f.priority + 1, Protocol: f.etherType}
	table := &netlink.U32{FilterAttrs: attrs, Divisor: 256}
	table.Handle = f.table
	lookUp := &netlink.TcU32Sel{Hoff: int16(f.destination + f.addressBytes - 4), Hmask: 0xff, Keys: []key{{}}}
	return []*netlink.U32{table, {FilterAttrs: attrs, Link: f.table, Sel: lookUp}}
}

func (d device) addressFilter(ip netip.Addr, minor uint16) *netlink.U32 {
	f := familyOf(ip)
	filter := d.filter(f.etherType, f.priority+1, minor, addressKeys(ip, f.destination))
	filter.Hash = f.table | uint32(ip.As16()[15])<<12
	filter.Handle = filter.Hash | uint32(minor)
	return filter
}

func familyOf(ip netip.Addr) family {
	if ip.Is4() {
		return ipv4
	}
	return ipv6
}

// addressKeys match an address at an offset. The zero address needs no keys, and so matches all.
func addressKeys(ip netip.Addr, offset int32) []key {
	var keys []key
	for word := range slices.Chunk(ip.AsSlice(), 4) {
		keys = append(keys, key{Off: offset + int32(4*len(keys)), Mask: ^uint32(0), Val: binary.BigEndian.Uint32(word)})
	}
	return keys
}
