package shape

import (
	"github.com/vishvananda/netlink"
)

// The minor numbers of the classes. A leaf's queue has its class's minor as its major.
const (
	totalMinor uint16 = iota + 1
	restMinor
	mavlinkMinor
	upkeepMinor
	mqttMinor
	firstFreeMinor
)

// tree is our copy of what the kernel has.
type tree struct {
	device
	control Control
	classes map[Key]*installed
	// freed are minors to use again before nextMinor.
	freed      []uint16
	nextMinor  uint16
	overlimits uint32
}

// installed is a class in the kernel, with its queue's counters at the last reading.
type installed struct {
	Class
	minor          uint16
	bytes          uint64
	packets, drops uint32
}

// newTree installs the control traffic's classes. Until update, users' traffic passes unshaped.
func newTree(d device, control Control) (*tree, error) {
	for _, class := range controlClasses {
		if err := d.setLeaf(class); err != nil {
			return nil, err
		}
	}
	if err := d.addFilters(control); err != nil {
		return nil, err
	}
	return &tree{device: d, control: control, classes: map[Key]*installed{}, nextMinor: firstFreeMinor}, nil
}

// fits is false once the adapter has been plugged in anew, or the filters for control traffic must change.
func (t *tree) fits(link netlink.Link, control Control) bool {
	return link.Attrs().Index == t.index && link.Attrs().MTU == t.mtu && control.equal(t.control)
}

func (t *tree) update(layout Layout) error {
	wanted := make(map[Key]Class, len(layout))
	for _, c := range layout {
		wanted[c.Key] = c
	}
	// A total can go only after the classes below it.
	for _, kind := range []Kind{Terminal, Rest, Total} {
		for key, old := range t.classes {
			if c, stays := wanted[key]; key.Kind != kind || stays && c.IP == old.IP {
				continue
			}
			if err := t.remove(old); err != nil {
				return err
			}
		}
	}
	for _, c := range layout {
		if err := t.set(c); err != nil {
			return err
		}
	}
	return nil
}

func (t *tree) remove(c *installed) error {
	if c.IP.IsValid() {
		if err := t.kernel.FilterDel(t.addressFilter(c.IP, c.minor)); err != nil {
			return err
		}
	}
	delete(t.classes, c.Key)
	t.freed = append(t.freed, c.minor)
	return t.deleteClass(c.minor)
}

func (t *tree) set(c Class) error {
	now, known := t.classes[c.Key]
	if known && now.Class == c {
		return nil
	}
	if !known {
		now = &installed{minor: t.minorFor(c.Key)}
		t.classes[c.Key] = now
	}
	now.Class = c
	class := htbClass{minor: now.minor, rateMbps: c.RateMbps, ceilMbps: c.CeilMbps, priority: usersPriority}
	if c.Kind == Total {
		return t.setClass(class)
	}
	class.parent = t.classes[Key{Kind: Total, Relay: c.Relay}].minor
	class.queueBytes = t.queueBytes(c.RateMbps)
	if err := t.setLeaf(class); err != nil || known || !c.IP.IsValid() {
		return err
	}
	return t.kernel.FilterAdd(t.addressFilter(c.IP, now.minor))
}

func (t *tree) minorFor(key Key) uint16 {
	switch {
	case key == Key{Kind: Total}:
		return totalMinor
	case key == Key{Kind: Rest}:
		return restMinor
	case len(t.freed) > 0:
		minor := t.freed[len(t.freed)-1]
		t.freed = t.freed[:len(t.freed)-1]
		return minor
	}
	t.nextMinor++
	return t.nextMinor - 1
}

// read subtracts in the counters' own width, since they wrap.
func (t *tree) read(queues []netlink.Qdisc) Usage {
	statistics := make(map[uint32]*netlink.QdiscStatistics, len(queues))
	for _, q := range queues {
		statistics[q.Attrs().Handle] = q.Attrs().Statistics
	}
	usage := Usage{Terminals: make(map[string]Counts, len(t.classes))}
	if root := statistics[rootHandle]; root != nil {
		usage.Limited = root.Queue.Overlimits != t.overlimits
		t.overlimits = root.Queue.Overlimits
	}
	for key, c := range t.classes {
		s := statistics[queueHandle(c.minor)]
		if key.Kind != Terminal || key.Relay != "" || s == nil {
			continue
		}
		usage.Terminals[key.ID] = Counts{s.Basic.Bytes - c.bytes, uint64(s.Basic.Packets - c.packets), uint64(s.Queue.Drops - c.drops)}
		c.bytes, c.packets, c.drops = s.Basic.Bytes, s.Basic.Packets, s.Queue.Drops
	}
	return usage
}
