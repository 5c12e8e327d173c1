package telemetry_test

import (
	"fmt"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/dbsd-project/dbsd/internal/mqtt/mqtttest"
	"github.com/dbsd-project/dbsd/telemetry"
)

func awaitStandby(t *testing.T, st *station) {
	t.Helper()
	waitUntil(t, "two brokers are connected", func() bool { return len(st.Activity().Brokers) == 2 })
}

func TestTwoStationsOutliveTheirNodeOfACluster(t *testing.T) {
	t.Parallel()
	nodes := mqtttest.StartCluster(t)
	addresses := nodes[0].URL + "," + nodes[1].URL + "," + nodes[2].URL
	var stations []*station
	for _, prefix := range []string{"north", "south"} {
		st := startStation(t, telemetry.BrokerSettings{URL: addresses, Prefix: prefix})
		awaitStandby(t, st)
		if using := st.Activity().Brokers; !slices.Contains(using, nodes[0].URL) {
			t.Fatalf("%s uses %v", prefix, using)
		}
		stations = append(stations, st)
	}
	phone := startDevice(t, nodes[2].URL, "north/plan", "south/plan")
	waitUntil(t, "the subscriptions have spread", func() bool {
		noError(t, phone.Send("gps/probe", nil, false))
		return len(stations[0].on("gps/probe")) > 0 && len(stations[1].on("gps/probe")) > 0
	})

	// A position every 50 ms, until the cluster has a leader again and the stations have a new standby.
	var sending sync.WaitGroup
	var sent int
	done := make(chan struct{})
	stop := sync.OnceFunc(func() { close(done); sending.Wait() })
	defer stop()
	sending.Go(func() {
		for ; ; sent++ {
			select {
			case <-done:
				return
			case <-time.After(50 * time.Millisecond):
				_ = phone.Send("gps/a", fmt.Append(nil, sent), false) // a failure shows as a loss
			}
		}
	})
	time.Sleep(1500 * time.Millisecond)
	nodes[0].Stop()
	killed := time.Now()
	for i, st := range stations {
		before := len(st.on("gps/a"))
		waitUntil(t, "positions flow", func() bool { return len(st.on("gps/a")) > before+1 })
		t.Logf("station %d has positions %v after the kill", i, time.Since(killed))
	}
	if took := time.Since(killed); took > 5*time.Second {
		t.Errorf("positions flowed again after %v", took)
	}
	for i, prefix := range []string{"north", "south"} {
		stations[i].Publish("plan", []byte("after"), true)
		phone.await(t, prefix+"/plan", "after")
		t.Logf("%s has published a plan %v after the kill", prefix, time.Since(killed))
	}
	for _, st := range stations {
		awaitStandby(t, st)
	}
	t.Logf("both have a standby %v after the kill", time.Since(killed))
	stop()
	for i, st := range stations {
		st.await(t, "gps/a", fmt.Sprint(sent-1))
		// A copy may slip through, or a message be missed, only at the moment when a link is lost.
		got := len(st.on("gps/a"))
		t.Logf("station %d got %d of %d positions", i, got, sent)
		if got < sent-2 || got > sent+4 {
			t.Errorf("station %d got %d of %d positions", i, got, sent)
		}
	}
}

func TestANodeThatDiesWithoutAWordIsLeft(t *testing.T) {
	t.Parallel()
	m := mqtttest.StartMosquitto(t, mqtttest.Options{})
	first := mqtttest.StartProxy(t, m.URL, mqtttest.ProxyOptions{})
	st := startStation(t, outsideSettings(first.URL+", "+m.URL))
	awaitStandby(t, st)
	d := startDevice(t, m.URL, "dbsd/plan")
	for _, payload := range []string{"same", "same", "last"} {
		noError(t, d.Deliver(positionTopic, []byte(payload), false))
	}
	st.await(t, positionTopic, "last")

	first.Frozen.Store(true)
	frozen := time.Now()
	st.Publish("plan", []byte("after"), true)
	noError(t, d.Deliver(positionTopic, []byte("after"), false))
	st.await(t, positionTopic, "after")
	d.await(t, "dbsd/plan", "after")
	t.Logf("published again after %v", time.Since(frozen))
	st.awaitProblem(t, "broker_no_standby", m.Port)
	if got := st.on(positionTopic); len(got) != 4 || !st.Connected() {
		t.Errorf("got %d positions, want each of 4 once", len(got))
	}
}

func TestTheFirstAddressMayBeDown(t *testing.T) {
	t.Parallel()
	down, up := mqtttest.StartMosquitto(t, mqtttest.Options{}), mqtttest.StartMosquitto(t, mqtttest.Options{})
	down.Stop()
	st := startStation(t, outsideSettings(down.URL+","+up.URL))
	expectTrafficBothWays(t, st, up.URL)
	st.awaitProblem(t, "broker_no_standby", down.Port)
	up.Stop()
	st.awaitProblem(t, "broker_lost", "")
	down.Restart()
	expectTrafficBothWays(t, st, down.URL)

	d := startDevice(t, down.URL, "dbsd/status")
	noError(t, st.Close())
	d.await(t, "dbsd/status", offline)
	if strings.Count(st.URL(), "tcp://") != 2 {
		t.Errorf("got %s", st.URL())
	}
}
