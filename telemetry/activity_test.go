package telemetry_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/dbsd-project/dbsd/internal/mqtt/mqttconn"
	"github.com/dbsd-project/dbsd/internal/mqtt/mqtttest"
	"github.com/dbsd-project/dbsd/telemetry"
)

func TestAClientThatSpeaksSomethingElseIsNamed(t *testing.T) {
	certificates := mqtttest.NewCertificates(t)
	secure := embeddedSettings()
	secure.CertFile, secure.KeyFile = certificates.CertFile, certificates.KeyFile
	for _, c := range []struct {
		settings      telemetry.BrokerSettings
		scheme, words string
	}{
		{embeddedSettings(), "ssl", "switch TLS off"},
		{embeddedSettings(), "wss", "switch TLS off"},
		{embeddedSettings(), "ws", "switch WebSockets off"},
		{secure, "tcp", "switch TLS on"},
		{secure, "ssl", "failed the TLS handshake"},
	} {
		st := connectedStation(t, c.settings)
		_, address, _ := strings.Cut(st.URL(), "://")
		if _, err := tryDevice(t, c.scheme+"://"+address, mqttconn.Settings{}); err == nil {
			t.Fatalf("%s was let in", c.scheme)
		}
		st.awaitProblem(t, "client_refused", c.words)
		if got := st.Activity().Refused; len(got) != 1 || got[0].Host != "127.0.0.1" || !strings.Contains(got[0].Cause, c.words) {
			t.Errorf("got %+v", got)
		}
	}
}

func TestClientsAreListedAndASharedIDIsNamed(t *testing.T) {
	st := connectedStation(t, embeddedSettings())
	for range 3 {
		d, err := tryDevice(t, st.URL(), mqttconn.Settings{ClientID: "phone\x1b[2J"})
		noError(t, err)
		noError(t, d.Deliver(positionTopic, nil, false))
	}
	st.awaitProblem(t, "client_id_shared", "phone")
	a := st.Activity()
	if len(a.Connected) != 1 || a.Connected[0].Messages != 1 || a.Connected[0].Protocol != "5" || !printable(a.Connected[0].ID) {
		t.Errorf("got %+v", a.Connected)
	}
	if len(a.Refused) != 1 || a.Refused[0].Count != 2 || !printable(fmt.Sprint(a.Refused, st.Problems())) {
		t.Errorf("got %+v", a.Refused)
	}
}

func TestTopicsThatNobodyReadsAreCounted(t *testing.T) {
	onBothBrokers(t, func(t *testing.T, s telemetry.BrokerSettings) {
		st := connectedStation(t, s)
		d := startDevice(t, st.URL(), "dbsd/+/+/allocation")
		st.Publish("drones/d1/allocation", []byte("ours"), true)
		d.await(t, "dbsd/drones/d1/allocation", "ours")
		for i := range 100 {
			noError(t, d.Send(fmt.Sprint("dbsd/once/", i), nil, false))
			noError(t, d.Send("dbsd/terminal/t1/position", []byte("mistyped\n"), false))
		}
		noError(t, d.Send(positionTopic, []byte("read"), false))
		st.await(t, positionTopic, "read")
		a := st.Activity()
		ours := slices.ContainsFunc(a.Unread, func(u telemetry.UnreadTopic) bool {
			return !strings.HasPrefix(u.Topic, "dbsd/once/") && u != a.Unread[0]
		})
		if first := a.Unread[0]; a.UnreadMessages != 200 || len(a.Unread) != 32 || ours ||
			first.Topic != "dbsd/terminal/t1/position" || first.Count != 100 || first.Example != "mistyped " {
			t.Errorf("got %+v", a)
		}
	})
}
