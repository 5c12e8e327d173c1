package daemon

import (
	"slices"
	"strings"
	"testing"

	"github.com/dbsd-project/dbsd/internal/daemon/view"
)

func TestTheStateListsClientsAndUnreadTopics(t *testing.T) {
	r := newRig(t, testConfig(t), Options{})
	r.publish("terminal/anna/position", `{"_type":"location"}`)
	r.publish("plan", "forged")
	r.until("both are listed", func(s *view.State) bool {
		return s.MQTT != nil && len(s.MQTT.UnreadTopics) > 0 && len(s.MQTT.Refused) > 0
	})
	state := r.State()
	if got := state.MQTT; !got.Embedded || got.ClientCount == 0 || len(got.Clients) != got.ClientCount || got.Brokers[0] != r.BrokerURL() ||
		len(got.UnreadTopics) != 1 || got.UnreadTopics[0].Topic != "dbsd/terminal/anna/position" || !strings.Contains(got.Refused[0].Cause, "dbsd/plan") {
		t.Errorf("got %+v", got)
	}
	counted := func(o view.Outcome) bool {
		return o.Outcome == view.UnreadOutcome && o.Count == 1 && strings.Contains(o.Example, "anna")
	}
	if !slices.ContainsFunc(state.Messages, counted) {
		t.Errorf("got %+v", state.Messages)
	}
}
