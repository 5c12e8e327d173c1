package broker

import (
	"net/url"
	"strings"
	"testing"
	"time"

	"github.com/mochi-mqtt/server/v2/packets"

	"github.com/dbsd-project/dbsd/internal/mqtt/mqttconn"
)

// startForOne starts a broker with room for one client, and connects that client.
func startForOne(t *testing.T) (*Broker, *mqttconn.Conn, chan string) {
	t.Helper()
	refusals := make(chan string, 16)
	b, err := Start(Settings{Listen: "127.0.0.1:0", MaxClients: 1, Refused: func(why string) { refusals <- why }})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = b.Close("status", []byte("gone")) })
	conn, err := dial(t, b)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(conn.Abort)
	return b, conn, refusals
}

func dial(t *testing.T, b *Broker) (*mqttconn.Conn, error) {
	return mqttconn.Dial(t.Context(), mqttconn.Settings{URL: &url.URL{Scheme: "tcp", Host: b.Addr()}})
}

func TestTheClientLimit(t *testing.T) {
	b, first, refusals := startForOne(t)
	if _, err := dial(t, b); err == nil || !strings.Contains(<-refusals, "limit of 1 clients") {
		t.Errorf("a second client: %v", err)
	}
	if err := first.Flush(); err != nil {
		t.Errorf("the first client: %v", err)
	}
}

func TestASubscriberFarBehindIsDropped(t *testing.T) {
	b, conn, _ := startForOne(t)
	for _, client := range b.engine.server.Clients.GetByListener("terminals") {
		old := packets.Packet{FixedHeader: packets.FixedHeader{Type: packets.Publish, Retain: true}, Created: time.Now().Unix() - 2*maxBehindS}
		b.engine.OnPacketSent(client, old, nil)
		if conn.Flush() != nil {
			t.Error("a retained message may be of any age")
		}
		old.FixedHeader.Retain = false
		b.engine.OnPacketSent(client, old, nil)
	}
	if conn.Flush() == nil {
		t.Error("still connected")
	}
}
