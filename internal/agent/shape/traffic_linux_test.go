package shape

import (
	"net"
	"net/netip"
	"testing"
	"time"

	"github.com/vishvananda/netlink"

	"github.com/dbsd-project/dbsd/internal/agent/nettest"
)

// Offloading stays on, so the router is handed lumps that are larger than the slow terminal's whole queue.
func TestGrantsHoldAndIdleCapacityIsLent(t *testing.T) {
	t.Parallel()
	r := newRig(t)
	r.apply(allocation(grant("fast", "10.1.0.11", 9), grant("slow", "10.1.0.12", 1)), Control{})
	fast, slow, unknown := r.download("10.1.0.11"), r.download("10.1.0.12"), r.download("10.1.0.99")
	time.Sleep(time.Second)
	rates := nettest.Mbps(4*time.Second, fast, slow, unknown)
	r.near("fast", rates[0], 9)
	r.near("slow", rates[1], 1)
	if rates[2] == 0 || rates[2] > 0.3 {
		t.Errorf("an unknown client gets %.2f Mbit/s beside busy terminals, and should get about 0.2", rates[2])
	}

	users := nettest.RoundTrips(r.server, r.phones, "10.1.0.12:0", 20)
	mavlink := nettest.RoundTrips(r.server, r.phones, "10.1.0.12:14550", 20)
	t.Logf("round trips of a user: %v; of MAVLink: %v", users, mavlink)
	if len(users) < 10 || users[len(users)*9/10] > 150*time.Millisecond {
		t.Error("a user's round trip under load is over 150 ms")
	}
	if len(mavlink) < 20 || mavlink[18] > 5*time.Millisecond {
		t.Error("MAVLink waits behind a user's traffic")
	}

	fast.Stop()
	unknown.Stop()
	time.Sleep(2 * time.Second)
	r.near("slow, alone", nettest.Mbps(3*time.Second, slow)[0], 10)
}

func TestPacketsFindTheirClass(t *testing.T) {
	t.Parallel()
	r := newRig(t)
	r.apply(allocation(grant("a", "10.1.0.11", 1), grant("same bucket", "10.1.1.11", 1), grant("six", "fd00::11", 1)), Control{
		MAVLinkPorts: []uint16{9000},
		Brokers:      []netip.AddrPort{netip.MustParseAddrPort("10.1.0.12:443")},
	})
	terminal := func(id string) uint16 { return r.shaper.tree.classes[Key{Kind: Terminal, ID: id}].minor }
	sent := func(minor uint16) uint64 {
		link, err := r.shaper.link()
		nettest.Must(t, err)
		queues, err := r.shaper.kernel.QdiscList(link)
		nettest.Must(t, err)
		for _, q := range queues {
			if q.Attrs().Handle == netlink.MakeHandle(minor, 0) {
				return q.Attrs().Statistics.Basic.Bytes
			}
		}
		return 0
	}
	const size = 1200 // more than the neighbours' chatter
	for _, c := range []struct {
		network, address string
		minor            uint16
	}{
		{"udp", "10.1.0.11:5000", terminal("a")},
		{"udp", "10.1.1.11:5000", terminal("same bucket")},
		{"udp", "[fd00::11]:5000", terminal("six")},
		{"udp", "[fd00::1:11]:5000", restMinor},
		{"udp", "10.1.0.99:5000", restMinor},
		{"udp", "10.1.0.11:14540", mavlinkMinor},
		{"udp", "10.1.0.99:14550", mavlinkMinor},
		{"udp", "[fd00::11]:18570", mavlinkMinor},
		{"udp", "10.1.0.11:9000", mavlinkMinor},
		{"udp", "10.1.0.11:14592", terminal("a")},
		{"udp", "10.1.0.11:1883", terminal("a")},
		{"udp", "10.1.0.99:67", upkeepMinor},
		{"tcp", "10.1.0.11:5760", mavlinkMinor},
		{"tcp", "10.1.0.11:1883", mqttMinor},
		{"tcp", "[fd00::11]:8883", mqttMinor},
		{"tcp", "10.1.0.12:443", mqttMinor},
		{"tcp", "10.1.0.11:443", terminal("a")},
		{"tcp reply", "10.1.0.1:1883", mqttMinor},
	} {
		var conn net.Conn
		var err error
		switch c.network {
		case "udp":
			r.router.Do(func() { conn, err = net.Dial("udp", c.address) })
			nettest.Must(t, err)
			defer conn.Close()
		case "tcp":
			conn, _ = nettest.Pipe(r.router, r.phones, c.address)
		default:
			_, conn = nettest.Pipe(r.phones, r.router, c.address)
		}
		before := sent(c.minor)
		_, err = conn.Write(make([]byte, size))
		nettest.Must(t, err)
		nettest.Eventually(t, 10*time.Second, c.network+" "+c.address+" passes its class", func() bool { return sent(c.minor) >= before+size })
	}
}

func TestReadCountsWhatLeftAndWhatWasDropped(t *testing.T) {
	t.Parallel()
	r := newRig(t)
	r.apply(allocation(grant("a", "10.1.0.11", 1), grant("idle", "10.1.0.12", 1)), Control{})
	var far net.PacketConn
	var conn net.Conn
	var err error
	r.phones.Do(func() { far, err = net.ListenPacket("udp", "10.1.0.11:5000") })
	nettest.Must(t, err)
	defer far.Close()
	r.server.Do(func() { conn, err = net.Dial("udp", "10.1.0.11:5000") })
	nettest.Must(t, err)
	defer conn.Close()
	const packets, payload, headers = 100, 1000, 42
	for range packets {
		_, err := conn.Write(make([]byte, payload))
		nettest.Must(t, err)
	}
	var total Counts
	limited := false
	nettest.Eventually(t, 10*time.Second, "every packet is counted", func() bool {
		usage, err := r.shaper.Read()
		nettest.Must(t, err)
		if idle, listed := usage.Terminals["idle"]; !listed || idle != (Counts{}) {
			t.Errorf("the idle terminal has %+v", idle)
		}
		a := usage.Terminals["a"]
		total = Counts{total.Bytes + a.Bytes, total.Packets + a.Packets, total.Drops + a.Drops}
		limited = limited || usage.Limited
		return total.Packets+total.Drops == packets
	})
	if total.Drops == 0 || total.Bytes != total.Packets*(payload+headers) || !limited {
		t.Errorf("a burst gave %+v, limited: %v", total, limited)
	}
}
