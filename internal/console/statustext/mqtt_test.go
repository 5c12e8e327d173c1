package statustext

import (
	"strings"
	"testing"
	"time"

	"github.com/dbsd-project/dbsd/internal/daemon/view"
)

func TestClientsAndUnreadTopicsAreListed(t *testing.T) {
	noon := time.Date(2026, 6, 1, 12, 0, 0, 0, time.UTC)
	state := &view.State{MQTT: &view.MQTT{
		Brokers: []string{"tcp://0.0.0.0:1883"}, Embedded: true, ClientCount: 3,
		Clients:      []view.Client{{ID: "anna\x1b", Host: "10.0.0.7", Protocol: "3.1", Since: noon, Messages: 12}},
		Refused:      []view.RefusedClient{{Host: "10.0.0.8", Cause: "speaks TLS", Count: 4, Last: noon}},
		UnreadTopics: []view.UnreadTopic{{Topic: "gps/a", Count: 7, Last: noon, Example: "{}"}},
	}}
	const want = `3 MQTT clients connected to tcp://0.0.0.0:1883
  anna\x1b  10.0.0.7  MQTT 3.1  since 12:00:00  12 messages
  and 2 more

Refused MQTT clients
  4  12:00:00  10.0.0.8 speaks TLS

MQTT topics that no source reads
  7  12:00:00  gps/a  {}
`
	if got := Render(state, Options{Preflight: true}); !strings.Contains(got, want) {
		t.Errorf("got\n%s\nwant\n%s", got, want)
	}
}
