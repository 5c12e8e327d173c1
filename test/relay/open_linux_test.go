package relay

import (
	"os"
	"regexp"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/dbsd-project/dbsd/internal/agent/message"
	"github.com/dbsd-project/dbsd/internal/agent/nettest"
	"github.com/dbsd-project/dbsd/internal/mqtt/mqtttest"
)

func testStaleAllocation(t *testing.T) {
	r := newRig(t)
	nettest.Must(t, r.client.Deliver(allocationTopic, r.allocation(time.Now().Add(-time.Hour), 1, 1), true))
	agent := r.start(r.command("--stale-after", "3s"))
	r.awaitLog(agent, "too old to apply")
	r.awaitReport("the lack is reported", func(report message.Traffic) bool { return strings.Contains(report.Problem, "no fresh allocation") })
	r.awaitOpen()

	r.grant(1, 1)
	r.awaitShaped(true)
	r.stopGranting()
	r.awaitLog(agent, "the allocation is stale")
	r.awaitOpen()

	// A board whose clock is years off goes by the pace of the allocations.
	repeat(t, func() { _ = r.client.Send(allocationTopic, r.allocation(time.Now().AddDate(50, 0, 0), 1, 1), true) })
	r.awaitShaped(true)
}

func testLostBroker(t *testing.T) {
	r := newRig(t)
	agent := r.startShaping("--stale-after", "1h")
	r.broker.Stop()
	r.awaitOpen()
	r.awaitLog(agent, "the broker is lost")

	r.broker.Restart()
	r.client = connect(t, r.broker.URL, "", "", nil)
	r.grant(1, 1)
	r.awaitShaped(true)
}

// setUp is all that the agent changes about an interface.
func (r *rig) setUp() string {
	return r.drone.Run("tc", "qdisc show dev "+r.wlan) + regexp.MustCompile(`gso_max_segs \d+`).FindString(r.drone.Run("ip", "-details link show "+r.wlan))
}

func testExit(t *testing.T) {
	r := newRig(t)
	before := r.setUp()
	for _, signal := range []os.Signal{syscall.SIGTERM, os.Interrupt} {
		if code := r.startShaping().Stop(signal); code != 0 {
			t.Errorf("%v gives the exit code %d", signal, code)
		}
		if after := r.setUp(); after != before {
			t.Errorf("%v leaves %s where %s was", signal, after, before)
		}
		r.awaitOpen()
	}
}

// The next start must clean up without a broker's help.
func testKill(t *testing.T) {
	r := newRig(t)
	r.drone.Run("ip", "link set "+r.wlan+" gso_max_segs 40")
	before := r.setUp()
	r.startShaping().Stop(os.Kill)
	if !r.drone.Shaped(r.wlan) {
		t.Fatal("the killed agent left nothing to clean up")
	}
	r.broker.Stop()
	r.start(r.command())
	r.awaitOpen()
	if after := r.setUp(); after != before {
		t.Errorf("it leaves %s where %s was", after, before)
	}
}

func testBadAllocation(t *testing.T) {
	r := newRig(t)
	r.startShaping("--stale-after", "1h")
	r.stopGranting()
	nettest.Must(t, r.client.Deliver(allocationTopic, []byte(`{"terminals":[{"id":"a","rate_mbps":-1}]}`), false))
	r.awaitReport("the refusal is reported, and the allocation before it holds", func(report message.Traffic) bool {
		return strings.Contains(report.Problem, `rate_mbps of "a"`) && len(report.Terminals) == 2
	})
	nettest.Must(t, r.client.Deliver(allocationTopic, nil, true))
	r.awaitOpen()
}

// A broker that takes the allocation but not the longer report is no reason to stop shaping.
func testRefusedReport(t *testing.T) {
	r := newRigWith(t, mqtttest.Options{Config: "max_packet_size 120"})
	r.client = connect(t, r.broker.URL, "", "", nil)
	agent := r.start(r.command())
	repeat(t, func() {
		_ = r.client.Send(allocationTopic, []byte(`{"terminals":[{"id":"a","ip":"`+r.subnet+`11","rate_mbps":1}]}`), false)
	})
	r.awaitLog(agent, "does not take a report")
	r.awaitShaped(true)
	if strings.Contains(agent.Output(), "the broker is lost") {
		t.Error("the refusal ended the connection")
	}
}
