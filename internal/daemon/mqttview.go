package daemon

import (
	"fmt"
	"slices"

	"github.com/dbsd-project/dbsd/internal/daemon/view"
	"github.com/dbsd-project/dbsd/telemetry"
)

// shownClients keeps the state small, since it is sent to every console several times a second.
const shownClients = 100

// mqttView has no nil list.
func mqttView(a telemetry.Activity) *view.MQTT {
	v := &view.MQTT{
		Brokers: append([]string{}, a.Brokers...), Embedded: a.Embedded, ClientCount: len(a.Connected),
		Clients: []view.Client{}, Refused: []view.RefusedClient{}, UnreadTopics: []view.UnreadTopic{},
	}
	for _, client := range a.Connected[:min(len(a.Connected), shownClients)] {
		v.Clients = append(v.Clients, view.Client(client))
	}
	for _, refused := range a.Refused {
		v.Refused = append(v.Refused, view.RefusedClient(refused))
	}
	for _, unread := range a.Unread {
		v.UnreadTopics = append(v.UnreadTopics, view.UnreadTopic(unread))
	}
	return v
}

// unreadOutcome returns the count of unread messages with the latest as its example, or nothing if there has been none.
func unreadOutcome(a telemetry.Activity) []view.Outcome {
	if a.UnreadMessages == 0 {
		return nil
	}
	outcome := view.Outcome{Outcome: view.UnreadOutcome, Count: a.UnreadMessages}
	if len(a.Unread) > 0 {
		latest := slices.MaxFunc(a.Unread, func(a, b telemetry.UnreadTopic) int { return a.Last.Compare(b.Last) })
		outcome.Example = fmt.Sprintf("%s: no source reads this topic: %s", latest.Topic, latest.Example)
	}
	return []view.Outcome{outcome}
}
