package shape

import (
	"math"
	"net/netip"
	"os"
	"testing"

	"github.com/dbsd-project/dbsd/internal/agent/message"
	"github.com/dbsd-project/dbsd/internal/agent/nettest"
)

func TestMain(m *testing.M) { os.Exit(nettest.Main(m)) }

// rig is a server, a router that shapes wlan0, and a host with the addresses of several phones.
type rig struct {
	testing.TB
	server, router, phones *nettest.Host
	shaper                 *Shaper
}

func newRig(t testing.TB) *rig {
	r := &rig{TB: t, server: nettest.NewHost(t), router: nettest.NewHost(t), phones: nettest.NewHost(t)}
	nettest.Connect(r.server.End("eth0", "10.0.0.1/24"), r.router.End("wwan0", "10.0.0.2/24"))
	r.router.Forward()
	r.server.Run("ip", "route add default via 10.0.0.2")
	r.plugIn()
	return r
}

func (r *rig) plugIn() {
	nettest.Connect(r.router.End("wlan0", "10.1.0.1/16", "fd00::1/64"),
		r.phones.End("wlan0", "10.1.0.11/16", "10.1.0.12/16", "10.1.1.11/16", "10.1.0.99/16", "fd00::11/64", "fd00::1:11/64"))
	r.phones.Run("ip", "route add default via 10.1.0.1")
}

func (r *rig) open(name string) (s *Shaper, err error) {
	r.router.Do(func() { s, err = Open(name) })
	if err == nil {
		r.Cleanup(func() { _ = s.Close() })
	}
	return s, err
}

func (r *rig) apply(a message.Allocation, control Control) {
	r.Helper()
	if r.shaper == nil {
		var err error
		r.shaper, err = r.open("wlan0")
		nettest.Must(r, err)
	}
	nettest.Must(r, r.shaper.Apply(ForAllocation(a), control))
}

func (r *rig) download(ip string) *nettest.Download {
	return nettest.StartDownload(r.server, r.phones, ip+":0")
}

func (r *rig) near(what string, gotMbps, wantMbps float64) {
	r.Helper()
	r.Logf("%s: %.2f Mbit/s of %g", what, gotMbps, wantMbps)
	if math.Abs(gotMbps/wantMbps-1) > 0.1 {
		r.Errorf("%s is more than 10 %% off", what)
	}
}

func grant(id, ip string, mbps float64) message.Grant {
	address, _ := netip.ParseAddr(ip)
	return message.Grant{ID: id, IP: address, RateMbps: mbps}
}

func allocation(grants ...message.Grant) message.Allocation {
	return message.Allocation{Terminals: grants}
}
