package shape

import (
	"fmt"
	"math"
	"math/rand/v2"
	"net/netip"
	"strings"
	"testing"

	"github.com/vishvananda/netlink"

	"github.com/dbsd-project/dbsd/internal/agent/message"
	"github.com/dbsd-project/dbsd/internal/agent/nettest"
)

func wantError(t *testing.T, err error, text string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), text) {
		t.Fatalf("the error is %v, and should say %q", err, text)
	}
}

func TestOpenRefusesWhatItCannotHave(t *testing.T) {
	t.Parallel()
	r := newRig(t)
	for _, name := range []string{"wlan9", "a-name-too-long-for-linux"} {
		_, err := r.open(name)
		wantError(t, err, "there is no network interface")
	}
	r.apply(allocation(grant("a", "10.1.0.11", 1)), Control{})
	_, err := r.open("wlan0")
	wantError(t, err, "another dbsd agent has")
	if !r.router.Shaped("wlan0") {
		t.Error("the second agent removed the first one's queues")
	}
}

func TestSomebodyElsesQueuesAreLeftAlone(t *testing.T) {
	t.Parallel()
	for _, foreign := range []string{"handle 1: htb", "tbf rate 1mbit burst 5k limit 5k"} {
		r := newRig(t)
		show := func() string { return r.router.Run("tc", "qdisc show dev wlan0") }
		r.router.Run("tc", "qdisc add dev wlan0 ingress")
		r.router.Run("tc", "qdisc add dev wlan0 root "+foreign)
		theirs := strings.Fields(show())[:3]
		unchanged := func(when string) {
			t.Helper()
			if now := show(); strings.Count(now, "qdisc") != 2 || !strings.Contains(now, "ingress") || !strings.HasPrefix(now, "qdisc "+theirs[1]) {
				t.Fatalf("%s, %q became:\n%s", when, foreign, now)
			}
		}
		_, err := r.open("wlan0")
		wantError(t, err, "not the agent's")
		unchanged("at the start")

		r.router.Run("tc", "qdisc del dev wlan0 root")
		a := allocation(grant("a", "10.1.0.11", 1))
		r.apply(a, Control{})
		r.router.Run("tc", "qdisc del dev wlan0 root")
		r.router.Run("tc", "qdisc add dev wlan0 root "+foreign)
		wantError(t, r.shaper.Apply(ForAllocation(allocation(grant("b", "10.1.0.12", 2))), Control{}), "not the agent's")
		_, _ = r.shaper.Read()
		nettest.Must(t, r.shaper.Close())
		unchanged("later")
	}
}

func TestQueuesComeBackWithTheAdapter(t *testing.T) {
	t.Parallel()
	r := newRig(t)
	a := allocation(grant("a", "10.1.0.11", 1))
	r.apply(a, Control{})
	r.router.Run("ip", "link del wlan0")
	_, err := r.shaper.Read()
	wantError(t, err, "there is no network interface")
	r.plugIn()
	r.apply(a, Control{})
	r.matches(ForAllocation(a))

	r.router.Run("tc", "qdisc del dev wlan0 root")
	if _, err := r.shaper.Read(); err != nil || r.shaper.Shaping() {
		t.Fatalf("the loss of the queues went unnoticed: %v", err)
	}
	r.apply(a, Control{})
	r.matches(ForAllocation(a))
}

// After any run of changes the kernel has exactly the last layout, with nothing left over.
func TestUpdatesLeaveWhatABuildWould(t *testing.T) {
	t.Parallel()
	r := newRig(t)
	random := rand.New(rand.NewPCG(1, 2))
	grants := func() (list []message.Grant) {
		for _, id := range random.Perm(12)[:random.IntN(8)] {
			ip := []string{"", "10.1.%d.7", "10.1.0.%d", "fd00::%d"}[random.IntN(4)]
			list = append(list, grant(fmt.Sprint(id), fmt.Sprintf(ip, 1+random.IntN(6)), []float64{0, 1e-9, 0.5, 7, 100000}[random.IntN(5)]))
		}
		return list
	}
	for range 150 {
		a := message.Allocation{CapacityMbps: []float64{0, 1e-9, 20}[random.IntN(3)], Terminals: grants()}
		for _, id := range random.Perm(3)[:random.IntN(3)] {
			a.Relays = append(a.Relays, message.Relay{ID: fmt.Sprint(id), IP: netip.AddrFrom4([4]byte{10, 1, 0, byte(random.IntN(9))}), Terminals: grants()})
		}
		r.apply(a, Control{})
		r.matches(ForAllocation(a))
	}
}

func (r *rig) matches(layout Layout) {
	r.Helper()
	link, err := r.shaper.link()
	nettest.Must(r, err)
	classes, err := r.shaper.kernel.ClassList(link, rootHandle)
	nettest.Must(r, err)
	filters, err := r.shaper.kernel.FilterList(link, rootHandle)
	nettest.Must(r, err)
	byHandle, keys := map[uint32]*netlink.HtbClass{}, map[uint32][]key{}
	for _, c := range classes {
		if htb, is := c.(*netlink.HtbClass); is {
			byHandle[htb.Handle] = htb
		}
	}
	for _, f := range filters {
		if u, is := f.(*netlink.U32); is && u.ClassId >= classHandle(firstFreeMinor) {
			keys[u.ClassId] = append(keys[u.ClassId], u.Sel.Keys...)
		}
	}
	if len(byHandle) != len(layout)+len(controlClasses) {
		r.Fatalf("the kernel has %d classes for %+v", len(byHandle), layout)
	}
	for _, want := range layout {
		handle := classHandle(r.shaper.tree.classes[want.Key].minor)
		got, parent := byHandle[handle], classHandle(r.shaper.tree.classes[Key{Kind: Total, Relay: want.Relay}].minor)
		if math.Abs(float64(got.Rate)-want.RateMbps*1e6/8) > 1.5 || math.Abs(float64(got.Ceil)-want.CeilMbps*1e6/8) > 1.5 ||
			want.Kind != Total && got.Parent != parent || fmt.Sprint(keys[handle]) != fmt.Sprint(addressKeys(want.IP, familyOf(want.IP).destination)) {
			r.Fatalf("the kernel has %+v with %v for %+v", got, keys[handle], want)
		}
	}
}

func crowd(terminals, first int, mbps float64) Layout {
	var a message.Allocation
	for i := first; i < first+terminals; i++ {
		a.Terminals = append(a.Terminals, grant(fmt.Sprint("t", i), fmt.Sprintf("10.1.%d.%d", i/250, i%250+2), mbps))
	}
	return ForAllocation(a)
}

func BenchmarkReshape1000(b *testing.B) {
	for _, c := range []struct {
		name     string
		from, to Layout
	}{
		{"from nothing", nil, crowd(1000, 0, 0.1)},
		{"every rate", crowd(1000, 0, 0.2), crowd(1000, 0, 0.1)},
		{"every terminal", crowd(1000, 1000, 0.2), crowd(1000, 0, 0.1)},
	} {
		b.Run(c.name, func(b *testing.B) {
			shaper, err := newRig(b).open("wlan0")
			nettest.Must(b, err)
			for b.Loop() {
				b.StopTimer()
				nettest.Must(b, shaper.Release())
				if c.from != nil {
					nettest.Must(b, shaper.Apply(c.from, Control{}))
				}
				b.StartTimer()
				nettest.Must(b, shaper.Apply(c.to, Control{}))
			}
		})
	}
}
