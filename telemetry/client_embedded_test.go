package telemetry_test

import (
	"net"
	"os/exec"
	"strconv"
	"strings"
	"testing"

	"github.com/dbsd-project/dbsd/internal/mqtt/mqttconn"
	"github.com/dbsd-project/dbsd/internal/mqtt/mqttpub"
	"github.com/dbsd-project/dbsd/internal/mqtt/mqtttest"
	"github.com/dbsd-project/dbsd/telemetry"
)

func TestOnlyTheStationPublishesItsOutputs(t *testing.T) {
	s := embeddedSettings()
	s.ClientID = "station"
	st := connectedStation(t, s)
	watcher := startDevice(t, st.URL(), "#")
	for _, topic := range []string{"dbsd/plan", "dbsd/allocation", "dbsd/status", "dbsd/events", "dbsd/plan/d1"} {
		d := startDevice(t, st.URL())
		noError(t, d.Send(topic, []byte("forged"), true))
		noError(t, d.Flush())
		st.awaitProblem(t, "client_refused", topic)
		if _, err := tryDevice(t, st.URL(), mqttconn.Settings{WillTopic: topic, Will: []byte("forged")}); err == nil {
			t.Errorf("a will on %s was accepted", topic)
		}
	}
	for _, id := range []string{"station", "inline"} {
		_, _ = tryDevice(t, st.URL(), mqttconn.Settings{ClientID: id}) // accepted or not, the station must go on
	}
	phone, err := tryDevice(t, st.URL(), mqttconn.Settings{WillTopic: "owntracks/a/b", Will: []byte("gone")})
	noError(t, err)
	noError(t, phone.Deliver(positionTopic, []byte("here"), false))
	st.await(t, positionTopic, "here")
	phone.Abort()
	watcher.await(t, "owntracks/a/b", "gone")
	st.Publish("plan", []byte("true"), true)
	watcher.await(t, "dbsd/plan", "true")
	noError(t, watcher.Flush())
	watcher.mu.Lock()
	defer watcher.mu.Unlock()
	for _, m := range watcher.messages {
		if string(m.Payload) == "forged" {
			t.Errorf("%s was passed on", m.Topic)
		}
	}
}

func TestTheEmbeddedBrokerChecksLoginsAndCertificates(t *testing.T) {
	ours, foreign := mqtttest.NewCertificates(t), mqtttest.NewCertificates(t)
	s := embeddedSettings()
	s.Username, s.Password = "phone", "s3cret"
	s.CAFile, s.CertFile, s.KeyFile = ours.CAFile, ours.CertFile, ours.KeyFile
	st := connectedStation(t, s)
	for _, c := range []struct {
		password string
		own      *mqtttest.Certificates
		words    string
	}{{"wrong", ours, "password"}, {"s3cret", foreign, "TLS"}, {"", ours, "password"}, {"s3cret", &mqtttest.Certificates{}, "TLS"}} {
		security, err := mqttconn.LoadTLS(ours.CAFile, c.own.CertFile, c.own.KeyFile)
		noError(t, err)
		if _, err := tryDevice(t, st.URL(), mqttconn.Settings{TLS: security, Username: "phone", Password: c.password}); err == nil {
			t.Fatalf("let in with %+v", c)
		}
		st.awaitProblem(t, "client_refused", c.words)
	}
	s.Listen = strings.TrimPrefix(st.URL(), "ssl://")
	publisher, err := mqttpub.Open(s)
	noError(t, err)
	defer publisher.Close()
	noError(t, publisher.Publish(positionTopic, []byte("here")))
	st.await(t, positionTopic, "here")
}

func TestTheEmbeddedBrokersLimits(t *testing.T) {
	st := connectedStation(t, embeddedSettings())
	if startDevice(t, st.URL()).Deliver(positionTopic, make([]byte, 300<<10), false) == nil {
		t.Error("a packet over the limit was taken")
	}

	d := startDevice(t, st.URL())
	noError(t, d.Deliver("kept/large", make([]byte, 3<<10), true))
	noError(t, d.Deliver("kept/small", []byte("small"), true))
	filters := []string{"kept/large", "kept/small"}
	for i := range 70 {
		filters = append(filters, strconv.Itoa(i))
	}
	for i, filter := range filters {
		if granted, err := d.Subscribe(filter); err != nil || granted != (i < 64) {
			t.Fatalf("subscription %d: granted %v, %v", i, granted, err)
		}
	}
	d.await(t, "kept/small", "small")
	if len(d.on("kept/large")) > 0 {
		t.Error("a large message was retained")
	}
}

func TestEveryProtocolVersionReachesTheEmbeddedBroker(t *testing.T) {
	program := mqtttest.Program(t, "mosquitto_pub")
	st := connectedStation(t, embeddedSettings())
	host, port, err := net.SplitHostPort(strings.TrimPrefix(st.URL(), "tcp://"))
	noError(t, err)
	for _, version := range []string{"mqttv31", "mqttv311", "mqttv5"} {
		for _, qos := range []string{"0", "1", "2"} {
			output, err := exec.CommandContext(t.Context(), program, "-h", host, "-p", port, "-V", version, "-q", qos,
				"-i", "phone", "-c", "-r", "-t", positionTopic, "-m", version+qos).CombinedOutput()
			if err != nil {
				t.Fatalf("%s at QoS %s: %v: %s", version, qos, err, output)
			}
			st.await(t, positionTopic, version+qos)
		}
	}
}

func TestAPortInUseNamesTheKey(t *testing.T) {
	s := embeddedSettings()
	first := connectedStation(t, s)
	s.Listen = strings.TrimPrefix(first.URL(), "tcp://")
	if _, err := telemetry.Connect(s, nil, nil, nil); err == nil || !strings.HasPrefix(err.Error(), "mqtt.listen: ") {
		t.Errorf("got %v", err)
	}
	idle, err := net.Dial("tcp", s.Listen) // a client that never logs in must not hold up Close
	noError(t, err)
	defer idle.Close()
	noError(t, first.Close())
	connectedStation(t, s)
}
