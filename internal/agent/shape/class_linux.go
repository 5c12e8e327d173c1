package shape

import (
	"github.com/vishvananda/netlink"
)

// rootHandle, db5d: to tc, marks a set-up as the agent's.
const rootHandle = 0xdb5d << 16

// HTB serves the lowest priority first.
const (
	mavlinkPriority = iota
	mqttPriority
	usersPriority
)

const (
	// A user's queue holds usualQueueS at the guaranteed rate. TCP loses rate in one of under burstPackets,
	// so a slow terminal's may grow to longestQueueS, and always holds fewestPackets.
	usualQueueS, longestQueueS  = 0.06, 0.11
	burstPackets, fewestPackets = 16, 3
	// burstS is how late the kernel's timer may be without a loss of rate.
	burstS = 0.01
	// linkHeaderBytes is room for Ethernet's header with tags.
	linkHeaderBytes = 32
)

// controlClasses stand beside the users' total and borrow nothing from it. Their rates are far above what they need,
// and only keep a download that happens to use one of their ports from filling the radio.
var controlClasses = []htbClass{
	{minor: mavlinkMinor, rateMbps: 4, ceilMbps: 4, priority: mavlinkPriority, queueBytes: 32 << 10},
	{minor: upkeepMinor, rateMbps: 1, ceilMbps: 1, priority: mavlinkPriority, queueBytes: 32 << 10},
	{minor: mqttMinor, rateMbps: 8, ceilMbps: 8, priority: mqttPriority, queueBytes: 128 << 10},
}

// device is an interface as the kernel knows it.
type device struct {
	kernel     *netlink.Handle
	index, mtu int
}

// htbClass has a parent of 0 if it is at the top.
type htbClass struct {
	minor, parent      uint16
	rateMbps, ceilMbps float64
	priority           uint32
	queueBytes         uint32
}

func rootQueue(index int) *netlink.Htb {
	root := netlink.NewHtb(netlink.QdiscAttrs{LinkIndex: index, Handle: rootHandle, Parent: netlink.HANDLE_ROOT})
	root.Defcls = uint32(restMinor)
	return root
}

func classHandle(minor uint16) uint32 { return rootHandle | uint32(minor) }
func queueHandle(minor uint16) uint32 { return netlink.MakeHandle(minor, 0) }

func bytesIn(seconds, mbps float64) uint32 { return uint32(seconds * mbps * 1e6 / 8) }

func (d device) packetBytes() uint32 { return uint32(d.mtu + linkHeaderBytes) }

func (d device) queueBytes(rateMbps float64) uint32 {
	forBursts := min(burstPackets*d.packetBytes(), bytesIn(longestQueueS, rateMbps))
	return max(bytesIn(usualQueueS, rateMbps), forBursts, fewestPackets*d.packetBytes())
}

func (d device) setClass(c htbClass) error {
	const mostQuantumBytes = 200000
	attrs := netlink.ClassAttrs{LinkIndex: d.index, Handle: classHandle(c.minor), Parent: classHandle(c.parent)}
	return d.kernel.ClassReplace(netlink.NewHtbClass(attrs, netlink.HtbClassAttrs{
		Rate: uint64(c.rateMbps * 1e6), Buffer: bytesIn(burstS, c.rateMbps) + d.packetBytes(),
		Ceil: uint64(c.ceilMbps * 1e6), Cbuffer: bytesIn(burstS, c.ceilMbps) + d.packetBytes(),
		// Idle capacity is lent in proportion to the quantum.
		Quantum: min(max(bytesIn(burstS, c.rateMbps), d.packetBytes()), mostQuantumBytes),
		Prio:    c.priority,
	}))
}

// setLeaf gives a class a short first-in, first-out queue. Offloading joins packets into lumps of up to 64 KiB,
// which such a queue would drop whole, for ever. A token bucket filter cuts them up again, so the queue is one of
// those, with rates so high that it never holds a packet back.
func (d device) setLeaf(c htbClass) error {
	const endlessBytesPerS = 1e13
	if err := d.setClass(c); err != nil {
		return err
	}
	return d.kernel.QdiscReplace(&netlink.Tbf{
		QdiscAttrs: netlink.QdiscAttrs{LinkIndex: d.index, Handle: queueHandle(c.minor), Parent: classHandle(c.minor)},
		Rate:       endlessBytesPerS, Buffer: 1000,
		Peakrate: 2 * endlessBytesPerS, Minburst: d.packetBytes(),
		Limit: c.queueBytes,
	})
}

func (d device) deleteClass(minor uint16) error {
	return d.kernel.ClassDel(&netlink.HtbClass{ClassAttrs: netlink.ClassAttrs{LinkIndex: d.index, Handle: classHandle(minor), Parent: rootHandle}})
}
