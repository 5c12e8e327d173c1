package fleet

import (
	"time"

	"github.com/dbsd-project/dbsd/fleet/internal/px4"
)

const (
	// At 1 Hz and 30 % loss, chance alone would trip the link-loss failsafe every few hundred hours.
	heartbeatPeriod = 500 * time.Millisecond
	// A simulator's vehicles need it every fastClockPeriod by their own clocks.
	fastClockPeriod = 2 * time.Second
	// tickSlack is half a tick, so that a period is not overshot by a whole one.
	tickSlack = 50 * time.Millisecond
)

// heartbeat is the station's. Tick sends it, so that the vehicles' link-loss failsafe also covers a hung fleet loop.
type heartbeat struct {
	sent   bool
	sentAt time.Duration
	// sentClocks holds each vehicle's own time at sentAt, by system id.
	sentClocks [256]time.Duration
}

func (h *heartbeat) tick(now time.Duration, drones []*drone) []Frame {
	if !h.due(now, drones) {
		return nil
	}
	h.sent = true
	h.sentAt = now
	for _, d := range drones {
		h.sentClocks[d.vehicle.SystemID()] = d.vehicle.Clock()
	}
	return []Frame{{Message: px4.StationHeartbeat()}}
}

func (h *heartbeat) due(now time.Duration, drones []*drone) bool {
	if !h.sent || now-h.sentAt >= heartbeatPeriod-tickSlack {
		return true
	}
	for _, d := range drones {
		if d.vehicle.Clock()-h.sentClocks[d.vehicle.SystemID()] >= fastClockPeriod {
			return now-h.sentAt >= tickSlack
		}
	}
	return false
}
