package telemetry_test

import (
	"context"
	"fmt"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/dbsd-project/dbsd/internal/mqtt/mqttconn"
	"github.com/dbsd-project/dbsd/internal/mqtt/mqttpub"
	"github.com/dbsd-project/dbsd/internal/mqtt/mqtttest"
	"github.com/dbsd-project/dbsd/telemetry"
)

const online, offline = `{"online":true}`, `{"online":false}`

func noError(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func waitUntil(t testing.TB, what string, done func() bool) {
	t.Helper()
	for deadline := time.Now().Add(time.Minute); !done(); time.Sleep(2 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatalf("timed out waiting until %s", what)
		}
	}
}

// mailbox collects messages.
type mailbox struct {
	mu       sync.Mutex
	messages []telemetry.Message
}

func (b *mailbox) add(m telemetry.Message) {
	b.mu.Lock()
	defer b.mu.Unlock()
	b.messages = append(b.messages, m)
}

func (b *mailbox) on(topic string) (found []telemetry.Message) {
	b.mu.Lock()
	defer b.mu.Unlock()
	for _, m := range b.messages {
		if m.Topic == topic {
			found = append(found, m)
		}
	}
	return found
}

// await waits until the newest message on a topic has this payload.
func (b *mailbox) await(t testing.TB, topic, payload string) (newest telemetry.Message) {
	t.Helper()
	waitUntil(t, topic+" is "+payload, func() bool {
		if all := b.on(topic); len(all) > 0 {
			newest = all[len(all)-1]
		}
		return string(newest.Payload) == payload
	})
	return newest
}

// station is a client and what it has received.
type station struct {
	*telemetry.Client
	mailbox
}

func startStation(t testing.TB, s telemetry.BrokerSettings) *station {
	t.Helper()
	st := new(station)
	var err error
	st.Client, err = telemetry.Connect(s, []string{s.Prefix + "/terminals/+/position", "gps/#"}, st.add, nil)
	noError(t, err)
	t.Cleanup(func() { noError(t, st.Close()) })
	return st
}

func (st *station) awaitProblem(t testing.TB, code, words string) {
	t.Helper()
	defer func() {
		if t.Failed() {
			t.Log(st.Problems())
		}
	}()
	waitUntil(t, "there is the problem "+code+" with "+words, func() bool {
		for _, p := range st.Problems() {
			if p.Code == code && strings.Contains(p.Text, words) {
				return true
			}
		}
		return false
	})
}

// device is another client of the broker.
type device struct {
	*mqttconn.Conn
	mailbox
}

func tryDevice(t testing.TB, url string, s mqttconn.Settings) (*device, error) {
	t.Helper()
	d := new(device)
	var err error
	s.URL, err = mqttconn.ParseURL(url)
	noError(t, err)
	s.Receive = func(topic string, payload []byte, retained bool) {
		d.add(telemetry.Message{Topic: topic, Payload: payload, Retained: retained})
	}
	d.Conn, err = mqttconn.Dial(context.Background(), s)
	if err == nil {
		t.Cleanup(d.Abort)
	}
	return d, err
}

func startDevice(t testing.TB, url string, filters ...string) *device {
	t.Helper()
	d, err := tryDevice(t, url, mqttconn.Settings{})
	noError(t, err)
	for _, filter := range filters {
		if granted, err := d.Subscribe(filter); !granted {
			t.Fatalf("subscribing to %s: %v", filter, err)
		}
	}
	return d
}

func embeddedSettings() telemetry.BrokerSettings {
	return telemetry.BrokerSettings{URL: "embedded", Listen: "127.0.0.1:0", Prefix: "dbsd"}
}

func outsideSettings(url string) telemetry.BrokerSettings {
	return telemetry.BrokerSettings{URL: url, Prefix: "dbsd"}
}

func onBothBrokers(t *testing.T, test func(*testing.T, telemetry.BrokerSettings)) {
	t.Run("embedded", func(t *testing.T) { test(t, embeddedSettings()) })
	t.Run("mosquitto", func(t *testing.T) { test(t, outsideSettings(mqtttest.StartMosquitto(t, mqtttest.Options{}).URL)) })
}

func connectedStation(t testing.TB, s telemetry.BrokerSettings) *station {
	t.Helper()
	st := startStation(t, s)
	waitUntil(t, "the station is connected", st.Connected)
	return st
}

func TestMessagesArriveInOrder(t *testing.T) {
	onBothBrokers(t, func(t *testing.T, s telemetry.BrokerSettings) {
		st := connectedStation(t, s)
		s.URL = st.URL()
		publisher, err := mqttpub.Open(s)
		noError(t, err)
		noError(t, publisher.Publish("other/topic", []byte("x")))
		for i := range 500 {
			noError(t, publisher.Publish("dbsd/terminals/é/position", fmt.Append(nil, i)))
		}
		noError(t, publisher.Close())
		st.await(t, "dbsd/terminals/é/position", "499")
		for i, m := range st.on("dbsd/terminals/é/position") {
			if string(m.Payload) != fmt.Sprint(i) {
				t.Fatalf("message %d is %s", i, m.Payload)
			}
		}
		if len(st.on("other/topic")) > 0 || len(st.Problems()) > 0 {
			t.Errorf("got %v, with problems %v", st.on("other/topic"), st.Problems())
		}
	})
}

func TestOutputsAndStatus(t *testing.T) {
	onBothBrokers(t, func(t *testing.T, s telemetry.BrokerSettings) {
		st := connectedStation(t, s)
		early := startDevice(t, st.URL(), "dbsd/#")
		large := strings.Repeat("p", 200<<10)
		st.Publish("plan", []byte(large), true)
		st.Publish("not/+/valid", []byte("x"), false)
		st.Publish("events", []byte("first"), false)
		early.await(t, "dbsd/plan", large)
		early.await(t, "dbsd/events", "first")

		late := startDevice(t, st.URL(), "dbsd/#")
		if !late.await(t, "dbsd/plan", large).Retained || !late.await(t, "dbsd/status", online).Retained {
			t.Error("the plan and the status must be retained")
		}
		st.Publish("events", []byte("last"), false)
		noError(t, st.Close())
		late.await(t, "dbsd/status", offline)
		if events := late.on("dbsd/events"); len(events) != 1 || string(events[0].Payload) != "last" || st.Connected() {
			t.Errorf("after Close: events %v, connected %v", events, st.Connected())
		}
	})
}

func TestALiveMessageIsNotMarkedRetained(t *testing.T) {
	onBothBrokers(t, func(t *testing.T, s telemetry.BrokerSettings) {
		st := connectedStation(t, s)
		noError(t, startDevice(t, st.URL()).Deliver("gps", []byte("here"), true))
		if st.await(t, "gps", "here").Retained {
			t.Error("a phone that retains its fixes would never be followed")
		}
	})
}

func TestABlockedHandlerStallsNothing(t *testing.T) {
	onBothBrokers(t, func(t *testing.T, s telemetry.BrokerSettings) {
		var got mailbox
		gate := make(chan struct{})
		release := sync.OnceFunc(func() { close(gate) })
		client, err := telemetry.Connect(s, []string{"gps"}, func(m telemetry.Message) { <-gate; got.add(m) }, nil)
		noError(t, err)
		defer client.Close()
		defer release()
		waitUntil(t, "connected", client.Connected)
		d := startDevice(t, client.URL(), "dbsd/plan")
		for i := range 20 {
			noError(t, d.Deliver("gps", fmt.Append(nil, i), false))
			client.Publish("plan", fmt.Append(nil, i), true)
			d.await(t, "dbsd/plan", fmt.Sprint(i))
		}
		release()
		got.await(t, "gps", "19")
	})
}
