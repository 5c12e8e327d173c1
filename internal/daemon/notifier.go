package daemon

import (
	"context"
	"encoding/json"
	"log/slog"

	"github.com/dbsd-project/dbsd/fleet"
	"github.com/dbsd-project/dbsd/internal/daemon/view"
	"github.com/dbsd-project/dbsd/internal/flightlog/recorder"
	"github.com/dbsd-project/dbsd/telemetry"
)

// notifier tells the console, the broker, the record and the log what happens. It waits for none of them.
type notifier struct {
	clock      Clock
	log        *slog.Logger
	stateStore *stateStore
	broker     *telemetry.Client
	recorder   *recorder.Recorder
}

var levels = map[fleet.Severity]slog.Level{fleet.Info: slog.LevelInfo, fleet.Warning: slog.LevelWarn, fleet.Critical: slog.LevelError}

func (n *notifier) announce(notices ...fleet.Notice) {
	for _, notice := range notices {
		event := view.Event{Time: n.clock.Now(), Notice: notice}
		n.stateStore.addEvent(event)
		n.recorder.Event(event)
		// Unlike a notice, the topic's payload always has a drone.
		publish(n, "events", false, struct {
			view.Event
			Drone string `json:"drone"`
		}{event, notice.Drone})

		attrs := []slog.Attr{slog.String("code", notice.Code)}
		if notice.Drone != "" {
			attrs = append(attrs, slog.String("drone", notice.Drone))
		}
		n.log.LogAttrs(context.Background(), levels[notice.Severity], notice.Text, attrs...)
	}
}

func publish[T any](n *notifier, topic string, retained bool, value T) {
	payload, err := json.Marshal(value)
	if err != nil {
		n.log.Error("not published", "topic", topic, "error", err)
		return
	}
	n.broker.Publish(topic, payload, retained)
}
