package telemetry_test

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/dbsd-project/dbsd/internal/mqtt/mqtttest"
)

// withBothVersions runs a test against Mosquitto as it is, and as a broker that lacks MQTT 5 and so cannot name its limits.
func withBothVersions(t *testing.T, config string, test func(t *testing.T, st *station, brokerURL string)) {
	for name, onlyV3 := range map[string]bool{"MQTT 5": false, "MQTT 3.1.1": true} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			m := mqtttest.StartMosquitto(t, mqtttest.Options{Config: config})
			proxy := mqtttest.StartProxy(t, m.URL, mqtttest.ProxyOptions{OnlyV3: onlyV3})
			test(t, connectedStation(t, outsideSettings(proxy.URL)), m.URL)
		})
	}
}

// expectTrafficBothWays fails if the station loses any of a hundred positions, or cannot publish an event.
func expectTrafficBothWays(t *testing.T, st *station, brokerURL string) {
	t.Helper()
	waitUntil(t, "the station is connected", st.Connected)
	d := startDevice(t, brokerURL, "dbsd/events")
	for i := range 100 {
		noError(t, d.Deliver(positionTopic, fmt.Append(nil, i), false))
		st.await(t, positionTopic, fmt.Sprint(i))
	}
	st.Publish("events", []byte("heard"), false)
	d.await(t, "dbsd/events", "heard")
}

func TestAnOutputOverTheBrokersLimitIsNamedAndCostsNoPosition(t *testing.T) {
	t.Parallel()
	for _, config := range []string{"max_packet_size 131072", "message_size_limit 131072"} {
		t.Run(config, func(t *testing.T) {
			t.Parallel()
			withBothVersions(t, config, func(t *testing.T, st *station, brokerURL string) {
				st.Publish("allocation", make([]byte, 200<<10), true)
				st.awaitProblem(t, "output_refused", "dbsd/allocation")
				st.Publish("allocation", make([]byte, 200<<10), true)
				expectTrafficBothWays(t, st, brokerURL)

				d := startDevice(t, brokerURL, "dbsd/allocation")
				st.Publish("allocation", []byte("smaller"), true)
				d.await(t, "dbsd/allocation", "smaller")
				waitUntil(t, "there is no problem", func() bool { return len(st.Problems()) == 0 })
				if !startDevice(t, brokerURL, "dbsd/allocation").await(t, "dbsd/allocation", "smaller").Retained {
					t.Error("not retained")
				}
			})
		})
	}
}

func TestAnOutputThatAccessRulesForbidIsNamed(t *testing.T) {
	t.Parallel()
	rules := filepath.Join(t.TempDir(), "acl")
	noError(t, os.WriteFile(rules, []byte("topic dbsd/terminals/#\ntopic dbsd/status\ntopic dbsd/events\ntopic read dbsd/plan\n"), 0o600))
	withBothVersions(t, "acl_file "+rules, func(t *testing.T, st *station, brokerURL string) {
		st.Publish("plan", []byte("{}"), true)
		st.awaitProblem(t, "output_refused", "dbsd/plan is not published")
		expectTrafficBothWays(t, st, brokerURL)
	})
}

func TestABrokerWithoutRetainOrQoS1(t *testing.T) {
	for _, config := range []string{"retain_available false", "max_qos 0", "retain_available false\nmax_qos 0"} {
		t.Run(config, func(t *testing.T) {
			withBothVersions(t, config, func(t *testing.T, st *station, brokerURL string) {
				d := startDevice(t, brokerURL, "dbsd/#")
				st.Publish("plan", []byte("{}"), true)
				d.await(t, "dbsd/plan", "{}")
				expectTrafficBothWays(t, st, brokerURL)
				if got := fmt.Sprint(st.Problems()); strings.Contains(config, "retain") != strings.HasPrefix(got, "[{broker_no_retain") || len(st.Problems()) > 1 {
					t.Errorf("got %s", got)
				}
			})
		})
	}
}

func TestABrokerThatHangsUpOnAFilterStillBringsTheOthers(t *testing.T) {
	for _, filter := range []string{"gps/#", "dbsd/#"} {
		m := mqtttest.StartMosquitto(t, mqtttest.Options{})
		st := startStation(t, outsideSettings(mqtttest.StartProxy(t, m.URL, mqtttest.ProxyOptions{HangUpOn: filter}).URL))
		expectTrafficBothWays(t, st, m.URL)
		if got := fmt.Sprint(st.Problems()); (filter == "gps/#") != strings.Contains(got, "subscription_refused") {
			t.Errorf("%s: got %s", filter, got)
		}
	}
}

func TestALateWillDoesNotLeaveTheStationOffline(t *testing.T) {
	m := mqtttest.StartMosquitto(t, mqtttest.Options{})
	connectedStation(t, outsideSettings(m.URL))
	d := startDevice(t, m.URL, "dbsd/status")
	d.await(t, "dbsd/status", online)
	noError(t, d.Deliver("dbsd/status", []byte(offline), true))
	waitUntil(t, "the status is put right", func() bool { return len(d.on("dbsd/status")) == 3 })
	d.await(t, "dbsd/status", online)
}
