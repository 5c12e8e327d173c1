package relay

import (
	"encoding/json"
	"fmt"
	"os/exec"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/dbsd-project/dbsd/internal/agent/nettest"
)

var iperfPorts atomic.Int32

// iperf is a saturated TCP download. The phone is iperf3's client, so its figures are the receiver's.
type iperf struct {
	t      *testing.T
	client *nettest.Process
}

func startIperf(t *testing.T, server *nettest.Host, serverIP string, phone *nettest.Host, phoneIP string, seconds int) iperf {
	t.Helper()
	program, port := nettest.Program(t, "iperf3"), fmt.Sprint(20000+iperfPorts.Add(1))
	listening := server.Start(exec.Command(program, "--server", "--one-off", "--forceflush", "--port", port))
	nettest.Eventually(t, patience, "iperf3 listens", func() bool { return strings.Contains(listening.Output(), "listening") })
	return iperf{t, phone.Start(exec.Command(program, "--client", serverIP, "--bind", phoneIP, "--port", port,
		"--reverse", "--json", "--length", "8K", "--interval", "0.5", "--time", fmt.Sprint(seconds)))}
}

// mbps waits for the end, and returns the rate between two times from the start.
func (i iperf) mbps(fromS, toS float64) float64 {
	i.t.Helper()
	var result struct {
		Intervals []struct {
			Sum struct{ Start, End, Bytes float64 }
		}
	}
	if i.client.Wait() != 0 || json.Unmarshal([]byte(i.client.Output()), &result) != nil {
		i.t.Fatalf("iperf3 failed: %s", i.client.Output())
	}
	var bytes, seconds float64
	for _, interval := range result.Intervals {
		if s := interval.Sum; s.Start > fromS-0.1 && s.End < toS+0.1 {
			bytes += s.Bytes
			seconds += s.End - s.Start
		}
	}
	return bytes * 8 / 1e6 / seconds
}
