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

func (h *notifier) announce(notices ...fleet.Notice) {
	for _, n := range notices {
		event := view.Event{Time: h.clock.Now(), Notice: n}
		h.stateStore.addEvent(event)
		h.recorder.Event(event)
		// Unlike a notice, the topic's payload always has a drone.
		publish(h, "events", false, struct {
			view.Event
			Drone string `json:"drone"`
		}{event, n.Drone})

		attrs := []slog.Attr{slog.String("code", n.Code)}
		if n.Drone != "" {
			attrs = append(attrs, slog.String("drone", n.Drone))
		}
		h.log.LogAttrs(context.Background(), levels[n.Severity], n.Text, attrs...)
	}
}

func publish[T any](h *notifier, topic string, retained bool, value T) {
	payload, err := json.Marshal(value)
	if err != nil {
		h.log.Error("not published", "topic", topic, "error", err)
		return
	}
	h.broker.Publish(topic, payload, retained)
}
