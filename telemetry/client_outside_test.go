package telemetry_test

import (
	"fmt"
	"log/slog"
	"net"
	"slices"
	"strings"
	"testing"
	"time"

	mochi "github.com/mochi-mqtt/server/v2"
	"github.com/mochi-mqtt/server/v2/listeners"
	"github.com/mochi-mqtt/server/v2/packets"

	"github.com/dbsd-project/dbsd/internal/mqtt/mqttconn"
	"github.com/dbsd-project/dbsd/internal/mqtt/mqttpub"
	"github.com/dbsd-project/dbsd/internal/mqtt/mqtttest"
	"github.com/dbsd-project/dbsd/telemetry"
)

func TestEverythingReturnsAfterABrokerRestart(t *testing.T) {
	m := mqtttest.StartMosquitto(t, mqtttest.Options{})
	st := connectedStation(t, outsideSettings(m.URL))
	publisher, err := mqttpub.Open(outsideSettings(m.URL))
	noError(t, err)
	defer publisher.Close()
	noError(t, publisher.Flush())
	st.Publish("plan", []byte("sent before"), true)
	startDevice(t, m.URL, "dbsd/plan").await(t, "dbsd/plan", "sent before")

	m.Stop()
	st.awaitProblem(t, "broker_lost", m.Port)
	if st.Connected() {
		t.Error("connected to a broker that is down")
	}
	for i := range 5000 {
		st.Publish("allocation", fmt.Append(nil, i), true)
	}
	m.Restart()
	watcher := startDevice(t, m.URL, "dbsd/#")
	watcher.await(t, "dbsd/status", online)
	watcher.await(t, "dbsd/plan", "sent before")
	watcher.await(t, "dbsd/allocation", "4999")
	if got := watcher.on("dbsd/allocation"); len(got) != 1 || len(st.Problems()) > 0 {
		t.Errorf("got %d allocations and the problems %v", len(got), st.Problems())
	}
	waitUntil(t, "the publisher is back", func() bool { return publisher.Flush() == nil })
	noError(t, publisher.Publish(positionTopic, []byte("back")))
	st.await(t, positionTopic, "back")
}

func TestWebSockets(t *testing.T) {
	server := mochi.New(&mochi.Options{Logger: slog.New(slog.DiscardHandler)})
	noError(t, server.AddHook(new(denyGPS), nil))
	probe, err := net.Listen("tcp", "127.0.0.1:0")
	noError(t, err)
	noError(t, probe.Close())
	noError(t, server.AddListener(listeners.NewWebsocket(listeners.Config{ID: "test", Address: probe.Addr().String()})))
	noError(t, server.Serve())
	t.Cleanup(func() { noError(t, server.Close()) })

	st := connectedStation(t, outsideSettings("ws://"+probe.Addr().String()+"/?token=s3cret"))
	noError(t, startDevice(t, st.URL()).Deliver(positionTopic, []byte("here"), false))
	st.await(t, positionTopic, "here")
	if strings.Contains(st.URL(), "s3cret") {
		t.Errorf("the URL shows the token: %s", st.URL())
	}
}

func TestABrokerThatStartsLate(t *testing.T) {
	m := mqtttest.StartMosquitto(t, mqtttest.Options{})
	m.Stop()
	st := startStation(t, outsideSettings(m.URL))
	st.awaitProblem(t, "broker_lost", "trying again")
	m.Restart()
	waitUntil(t, "connected", st.Connected)
}

func TestTheWillAndASharedClientID(t *testing.T) {
	m := mqtttest.StartMosquitto(t, mqtttest.Options{})
	s := outsideSettings(m.URL)
	s.ClientID = "twin"
	watcher := startDevice(t, m.URL, "dbsd/status")
	st := connectedStation(t, s)
	s.Prefix = "other"
	startStation(t, s)
	waitUntil(t, "the will is published", func() bool {
		return slices.ContainsFunc(watcher.on("dbsd/status"), func(m telemetry.Message) bool { return string(m.Payload) == offline })
	})
	st.awaitProblem(t, "broker_unsteady", "mqtt.client_id")
}

func TestAStoredMessageIsMarkedAndAHugeOneIsCut(t *testing.T) {
	m := mqtttest.StartMosquitto(t, mqtttest.Options{})
	d := startDevice(t, m.URL)
	noError(t, d.Deliver(positionTopic, make([]byte, 4*mqttconn.MaxPacketBytes), true))
	noError(t, d.Deliver("gps/a", []byte("stored"), true))
	st := connectedStation(t, outsideSettings(m.URL))
	if !st.await(t, "gps/a", "stored").Retained {
		t.Error("not marked as retained")
	}
	huge := st.on(positionTopic)
	if len(huge) != 1 || len(huge[0].Payload) > 65<<10 || newRig(t, storeSettings()).ingest(huge[0]) != "too_large" {
		t.Errorf("got %d huge messages, want one that is cut and refused", len(huge))
	}
}

func TestLoginsAndCertificatesAtAnOutsideBroker(t *testing.T) {
	ours, foreign := mqtttest.NewCertificates(t), mqtttest.NewCertificates(t)
	m := mqtttest.StartMosquitto(t, mqtttest.Options{Username: "station", Password: "s3cret", TLS: ours, ClientCertificates: true})
	right := telemetry.BrokerSettings{
		URL: m.URL, Prefix: "dbsd", Username: "station", Password: "s3cret",
		CAFile: ours.CAFile, CertFile: ours.CertFile, KeyFile: ours.KeyFile,
	}
	connectedStation(t, right)
	for _, c := range []struct {
		code, words string
		spoil       func(*telemetry.BrokerSettings)
	}{
		{"broker_login", "mqtt.password", func(s *telemetry.BrokerSettings) { s.Password = "wrong" }},
		{"broker_login", "mqtt.username", func(s *telemetry.BrokerSettings) { s.Username, s.Password = "", "" }},
		{"broker_tls", "mqtt.ca_file", func(s *telemetry.BrokerSettings) { s.CAFile = foreign.CAFile }},
		{"broker_tls", "mqtt.cert_file", func(s *telemetry.BrokerSettings) { s.CertFile, s.KeyFile = "", "" }},
		{"broker_tls", "mqtt.cert_file", func(s *telemetry.BrokerSettings) { s.CertFile, s.KeyFile = foreign.CertFile, foreign.KeyFile }},
		{"broker_lost", "ssl://", func(s *telemetry.BrokerSettings) { *s = outsideSettings("tcp://127.0.0.1:" + m.Port) }},
	} {
		t.Run(c.words, func(t *testing.T) {
			s := right
			c.spoil(&s)
			st := startStation(t, s)
			st.awaitProblem(t, c.code, c.words)
			if st.Connected() {
				t.Error("connected")
			}
		})
	}
}

type denyGPS struct{ mochi.HookBase }

func (*denyGPS) Provides(event byte) bool {
	return event == mochi.OnConnectAuthenticate || event == mochi.OnACLCheck
}
func (*denyGPS) OnConnectAuthenticate(*mochi.Client, packets.Packet) bool { return true }
func (*denyGPS) OnACLCheck(_ *mochi.Client, topic string, _ bool) bool    { return topic != "gps/#" }

// Mosquitto's access lists grant any subscription and then send nothing, so this needs another broker.
func TestARefusedSubscriptionIsNamed(t *testing.T) {
	server := mochi.New(&mochi.Options{Logger: slog.New(slog.DiscardHandler)})
	noError(t, server.AddHook(new(denyGPS), nil))
	listener := listeners.NewTCP(listeners.Config{ID: "test", Address: "127.0.0.1:0"})
	noError(t, server.AddListener(listener))
	noError(t, server.Serve())
	t.Cleanup(func() { noError(t, server.Close()) })

	st := connectedStation(t, outsideSettings("tcp://"+listener.Address()))
	st.awaitProblem(t, "subscription_refused", "gps/#")
	noError(t, startDevice(t, st.URL()).Deliver(positionTopic, []byte("granted"), false))
	st.await(t, positionTopic, "granted")
}

func TestCloseDoesNotWaitForASilentBroker(t *testing.T) {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	noError(t, err)
	defer listener.Close()
	st := startStation(t, outsideSettings("tcp://"+listener.Addr().String()))
	conn, err := listener.Accept()
	noError(t, err)
	defer conn.Close()
	noError(t, st.Close())
	noError(t, conn.SetReadDeadline(time.Now().Add(time.Minute)))
	for err == nil {
		_, err = conn.Read(make([]byte, 256))
	}
	if !mqttconn.HungUp(err) {
		t.Errorf("the connection was left open: %v", err)
	}
}
