package relay

import (
	"fmt"
	"io"
	"net"
	"os/exec"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/dbsd-project/dbsd/internal/agent/message"
	"github.com/dbsd-project/dbsd/internal/agent/nettest"
	"github.com/dbsd-project/dbsd/internal/mqtt/mqtttest"
)

const allocationTopic = "dbsd/drones/d1/allocation"

var rigs atomic.Int32

// rig is one agent with a broker, and the test in the daemon's place. They share the test's own namespace,
// so each rig has a subnet and an interface of its own. The phones a and b have the addresses 11 and 12.
type rig struct {
	*testing.T
	drone, phones *nettest.Host
	subnet, wlan  string
	hostapdDir    string
	broker        *mqtttest.Mosquitto
	client        *client
	stopGranting  func()
}

func newRig(t *testing.T) *rig {
	r := newRigWith(t, mqtttest.Options{})
	r.client = connect(t, r.broker.URL, "", "", nil)
	return r
}

func newRigWith(t *testing.T, options mqtttest.Options) *rig {
	n := rigs.Add(1)
	r := &rig{
		T: t, drone: nettest.Home(t), phones: nettest.NewHost(t), hostapdDir: t.TempDir(),
		subnet: fmt.Sprintf("10.100.%d.", n), wlan: fmt.Sprint("wlan", n), stopGranting: func() {},
	}
	nettest.Connect(r.drone.End(r.wlan, r.subnet+"1/24"), r.phones.End("wlan0", r.subnet+"11/24", r.subnet+"12/24"))
	r.broker = mqtttest.StartMosquitto(t, options)
	return r
}

func (r *rig) command(flags ...string) *exec.Cmd {
	return dbsd(append([]string{"agent", "--drone", "d1", "--interface", r.wlan, "--broker", r.broker.URL, "--hostapd", r.hostapdDir}, flags...)...)
}

func (r *rig) start(cmd *exec.Cmd) *nettest.Process { return startLogged(r.T, r.drone, cmd) }

// startLogged shows a program's output if the test fails.
func startLogged(t *testing.T, host *nettest.Host, cmd *exec.Cmd) *nettest.Process {
	p := host.Start(cmd)
	t.Cleanup(func() {
		if t.Failed() {
			t.Logf("%v:\n%s", cmd.Args[1:], p.Output())
		}
	})
	return p
}

// playHostapd answers on a control socket for an access point with one station, or with none if that is empty.
func playHostapd(socket net.PacketConn, station func() string) {
	request := make([]byte, 100)
	for {
		n, asker, err := socket.ReadFrom(request)
		if err != nil {
			return
		}
		var reply string
		if string(request[:n]) == "STA-FIRST" {
			reply = station()
		}
		_, _ = socket.WriteTo([]byte(reply), asker)
	}
}

// startShaping returns an agent that holds a and b to 1 Mbit/s each.
func (r *rig) startShaping(flags ...string) *nettest.Process {
	agent := r.start(r.command(flags...))
	r.grant(1, 1)
	r.awaitLog(agent, "shaping traffic")
	r.awaitShaped(true)
	return agent
}

func (r *rig) allocation(stamp time.Time, aMbps, bMbps float64) []byte {
	return fmt.Appendf(nil, `{"time":%q,"terminals":[{"id":"a","ip":"%s11","rate_mbps":%g},{"id":"b","ip":"%[2]s12","rate_mbps":%[4]g}]}`,
		stamp.Format(time.RFC3339Nano), r.subnet, aMbps, bMbps)
}

// grant keeps publishing an allocation, as the daemon does.
func (r *rig) grant(aMbps, bMbps float64) {
	r.stopGranting()
	client := r.client
	r.stopGranting = repeat(r.T, func() { _ = client.Send(allocationTopic, r.allocation(time.Now(), aMbps, bMbps), true) })
}

func (r *rig) awaitShaped(want bool) {
	r.Helper()
	nettest.Eventually(r, patience, fmt.Sprint("shaping is ", want), func() bool { return r.drone.Shaped(r.wlan) == want })
}

// awaitOpen checks with traffic too: 4 MB would take 16 s at the 2 Mbit/s of startShaping.
func (r *rig) awaitOpen() {
	r.Helper()
	r.awaitShaped(false)
	near, far := nettest.Pipe(r.drone, r.phones, r.subnet+"11:0")
	nettest.Must(r, far.SetDeadline(time.Now().Add(8*time.Second)))
	go func() { _, _ = near.Write(make([]byte, 4<<20)) }()
	_, err := io.CopyN(io.Discard, far, 4<<20)
	nettest.Must(r, err)
}

func (r *rig) awaitLog(agent *nettest.Process, text string) {
	r.Helper()
	nettest.Eventually(r, patience, "the log says "+text, func() bool { return strings.Contains(agent.Output(), text) })
}

func (r *rig) awaitReport(what string, holds func(message.Traffic) bool) {
	r.Helper()
	nettest.Eventually(r, patience, what, func() bool {
		report, err := message.ParseTraffic(r.client.last("dbsd/drones/d1/traffic"))
		return err == nil && holds(report)
	})
}
