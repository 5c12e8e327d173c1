package relay

import (
	"fmt"
	"math"
	"net"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/dbsd-project/dbsd/internal/agent/message"
	"github.com/dbsd-project/dbsd/internal/agent/nettest"
)

// The grants are swapped in mid-download, and the new ones are judged from 2 s later.
func testGrants(t *testing.T) {
	r := newRig(t)
	r.start(r.command())
	r.grant(8, 2)
	r.awaitReport("both terminals have a queue", func(report message.Traffic) bool { return len(report.Terminals) == 2 })
	a := nettest.StartDownload(r.drone, r.phones, r.subnet+"11:0")
	b := nettest.StartDownload(r.drone, r.phones, r.subnet+"12:0")
	time.Sleep(2 * time.Second)
	rates := nettest.Mbps(3*time.Second, a, b)
	within10Percent(t, "a's first grant", rates[0], 8)
	within10Percent(t, "b's first grant", rates[1], 2)

	r.grant(3, 12)
	time.Sleep(2 * time.Second)
	rates = nettest.Mbps(3*time.Second, a, b)
	within10Percent(t, "a's new grant", rates[0], 3)
	within10Percent(t, "b's new grant", rates[1], 12)
	r.awaitReport("the report has the new rates", func(report message.Traffic) bool {
		return len(report.Terminals) == 2 && math.Abs(report.Terminals[0].Mbps-3) < 0.15 && math.Abs(report.Terminals[1].Mbps-12) < 0.6
	})
}

// A slow modem with a deep queue lies beyond the uplink, and a user uploads all that it can.
func testUplink(t *testing.T) {
	r := newRig(t)
	modem, station := nettest.NewHost(t), nettest.NewHost(t)
	nettest.Connect(r.drone.End("wwan0", "10.200.0.2/24"), modem.End("usb0", "10.200.0.1/24"))
	nettest.Connect(modem.End("air0", "10.200.1.2/24"), station.End("air0", "10.200.1.1/24"))
	modem.Forward()
	modem.Run("tc", "qdisc add dev air0 root tbf rate 3mbit burst 4k limit 400k")
	r.drone.Run("ip", "route add 10.200.1.0/24 via 10.200.0.1 congctl reno") // which fills any queue
	station.Run("ip", "route add default via 10.200.1.2")

	upload := nettest.StartDownload(r.drone, station, "10.200.1.1:0")
	nettest.Eventually(t, patience, "without the agent, MAVLink waits", func() bool {
		times := nettest.RoundTrips(r.drone, station, "10.200.1.1:14550", 1)
		return len(times) == 0 || times[0] > 50*time.Millisecond
	})
	agent := r.start(r.command("--uplink", "wwan0", "--uplink-mbps", "2"))
	nettest.Eventually(t, patience, "the uplink is shaped", func() bool { return r.drone.Shaped("wwan0") })
	time.Sleep(4 * time.Second) // the modem's queue drains
	roundTripsUnder(t, "MAVLink's round trip beside an upload", 30*time.Millisecond, r.drone, station, "10.200.1.1:14550")
	within10Percent(t, "the upload", nettest.Mbps(3*time.Second, upload)[0], 2)
	if agent.Stop(os.Interrupt) != 0 || r.drone.Shaped("wwan0") {
		t.Error("the uplink is still shaped after the exit")
	}
}

func testMeasurements(t *testing.T) {
	const mac = "02:00:00:00:00:11"
	r := newRig(t)
	r.phones.Run("ip", "link set wlan0 address "+mac)
	socket, err := net.ListenPacket("unixgram", filepath.Join(r.hostapdDir, r.wlan))
	nettest.Must(t, err)
	defer socket.Close()
	start := time.Now()
	// The radio sends 50 packets a second, however many it is given.
	go playHostapd(socket, func() string {
		return fmt.Sprintf("%s\nflags=[AUTHORIZED]\ntx_packets=%.0f\ninactive_msec=10\nsignal=-64\n", mac, 1+50*time.Since(start).Seconds())
	})
	programs := t.TempDir()
	nettest.Must(t, os.WriteFile(filepath.Join(programs, "mmcli"),
		[]byte("#!/bin/sh\necho '"+`{"modem":{"signal":{"lte":{"rsrp":"-96.00"},"refresh":{"rate":"5"}}}}`+"'\n"), 0o700))
	cmd := r.command("--modem", "any", "--client-offset-db", "6")
	cmd.Env = append(os.Environ(), "PATH="+programs)
	r.start(cmd)
	nettest.StartDownload(r.drone, r.phones, r.subnet+"11:0").Stop()
	r.awaitReport("a client is reported before it has a grant", func(report message.Traffic) bool {
		return report.AllClients && len(report.Clients) > 0 && report.Clients[0].IP.String() == r.subnet+"11" && report.Clients[0].SignalDBm == -64
	})

	r.grant(1, 1)
	r.awaitShaped(true)
	nettest.StartDownload(r.drone, r.phones, r.subnet+"11:0")
	r.awaitReport("the radio carries 0.6 of a's 2 Mbit/s, and b is not there", func(report message.Traffic) bool {
		if len(report.Terminals) != 2 {
			return false
		}
		a, b := report.Terminals[0], report.Terminals[1]
		return *a.Associated && !*b.Associated && math.Abs(a.Mbps-0.6) < 0.1 && math.Abs(a.DroppedMbps-a.ExcessMbps-1.4) < 0.2
	})
	for topic, want := range map[string]string{"dbsd/drones/d1/channel": `{"rsrp_dbm":-96}`, "dbsd/terminals/a/channel": `{"from":"d1","rssi_dbm":-58,"serving":true}`} {
		nettest.Eventually(t, patience, topic+" has "+want, func() bool { return string(r.client.last(topic)) == want })
	}
}

// Every rate changes with each allocation, and a tenth of the terminals.
func testLargeCrowd(t *testing.T) {
	const terminals, limitMB = 1000, 30
	r := newRig(t)
	agent := r.start(r.command())
	round := 0
	repeat(t, func() {
		round++
		grants := make([]string, terminals)
		for k := range grants {
			n := k + round%20*terminals/10
			grants[k] = fmt.Sprintf(`{"id":"phone-%d","ip":"10.99.%d.%d","rate_mbps":%g}`, n, n/250, n%250+1, 0.1+float64(round%2)/10)
		}
		_ = r.client.Send(allocationTopic, []byte(`{"terminals":[`+strings.Join(grants, ",")+`]}`), false)
	})
	r.awaitReport("all are reported", func(report message.Traffic) bool { return len(report.Terminals) == terminals })
	time.Sleep(8 * time.Second)
	status, err := os.ReadFile(fmt.Sprintf("/proc/%d/status", agent.PID()))
	nettest.Must(t, err)
	peakKiB, err := strconv.Atoi(string(regexp.MustCompile(`VmHWM:\s*(\d+)`).FindSubmatch(status)[1]))
	nettest.Must(t, err)
	t.Logf("the agent's resident memory peaked at %.1f MB", float64(peakKiB)*1024/1e6)
	if peakKiB*1024 > limitMB*1e6 {
		t.Errorf("that is over %d MB", limitMB)
	}
}
