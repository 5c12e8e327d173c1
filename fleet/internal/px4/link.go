package px4

import (
	"time"

	"github.com/bluenviron/gomavlib/v3/pkg/dialects/common"
	"github.com/bluenviron/gomavlib/v3/pkg/message"

	"github.com/dbsd-project/dbsd/fleet/internal/autopilot"
	"github.com/dbsd-project/dbsd/fleet/internal/gate"
)

const (
	pingEvery = time.Second
	// Every vehicle that hears a ping answers it. While one answers those sent to a lower system id, it is sent
	// none of its own, so that the answers on a shared radio grow with the fleet and not with its square.
	sharedPingLasts = 2500 * time.Millisecond
	// A link is one-way once so much time and so many heartbeats have passed without an answer.
	oneWayAfter = 10 * time.Second
	oneWayBeats = 6
)

// link measures the round trip with PING. An answer carries the time of its request, so a lost one is no
// delay. TIMESYNC would do as well, but PX4 gives that answer no addressee, and a router may drop it.
type link struct {
	systemID, stationID uint8
	pingAt              time.Duration
	pings               uint32

	// roundTrip is that of the latest ping to be answered, which left at sentAt.
	measured          bool
	roundTrip, sentAt time.Duration
	// slowAt is the last sign of too much delay. It counts until a later ping is back in time.
	slow   bool
	slowAt time.Duration

	// offset is our clock less the vehicle's, in the newest position, and leastOffset the same without any delay.
	// Their difference shows a late downlink at once, and a ping only when it is back.
	timed               bool
	bootMS              uint32
	offset, leastOffset time.Duration

	// answeredAt is the last answer of any kind, or the first heartbeat. beats have come since.
	answeredAt time.Duration
	beats      int
	beating    bool
}

// Link returns what is known of the round trip.
func (a *Autopilot) Link(now time.Duration) autopilot.Link {
	l := &a.link
	return autopilot.Link{Measured: l.measured, Delay: l.delay(), Slow: l.slow, OneWay: l.oneWay(now)}
}

// carries reports whether a command may go out. One that would override a pilot also needs a recent ping to be
// back, since a delay on the way up shows in nothing else.
func (l *link) carries(now time.Duration, action gate.Action) bool {
	proven := !l.measured || now-l.sentAt <= gate.FrameLife
	return !l.slow && (proven || action == gate.GoTo)
}

func (l *link) delay() time.Duration { return max(l.roundTrip, l.offset-l.leastOffset) }

func (l *link) oneWay(now time.Duration) bool {
	return l.beats >= oneWayBeats && now-l.answeredAt >= oneWayAfter
}

// retryAfter is the wait for an answer on this link.
func (l *link) retryAfter() time.Duration {
	return min(max(retryAfter, l.roundTrip*5/4), autopilot.MaxDelay)
}

func (l *link) answeredSince(at time.Duration) bool { return l.answeredAt > at }

func (l *link) answered(now time.Duration) {
	l.answeredAt = now
	l.beats = 0
}

func (l *link) takeHeartbeat(now time.Duration) {
	if !l.beating {
		l.beating = true
		l.answeredAt = now
	}
	l.beats++
}

// TakeClock is given the time of each position that is known to be the vehicle's newest.
func (a *Autopilot) TakeClock(now time.Duration, bootMS uint32) {
	l := &a.link
	l.offset = now - time.Duration(bootMS)*time.Millisecond
	if !l.timed || bootMS < l.bootMS || l.offset < l.leastOffset {
		l.leastOffset = l.offset
	}
	l.timed = true
	l.bootMS = bootMS
	if l.measured && l.offset-l.leastOffset > autopilot.MaxDelay {
		l.slow = true
		l.slowAt = now
	}
}

func (l *link) takePing(now time.Duration, m *common.MessagePing) {
	sentAt := time.Duration(m.TimeUsec) * time.Microsecond
	if m.TargetSystem == 0 || m.TargetSystem != l.stationID && l.stationID != 0 || sentAt < 0 || sentAt > now {
		return
	}
	l.answered(now)
	if sentTo := uint8(m.Seq); sentTo < l.systemID {
		l.pingAt = now + sharedPingLasts
	}
	if now-sentAt > autopilot.MaxDelay {
		l.slow = true
		l.slowAt = now
	} else if sentAt >= l.slowAt {
		l.slow = false
	}
	if l.measured && sentAt <= l.sentAt {
		return
	}
	l.measured = true
	l.sentAt = sentAt
	l.roundTrip = now - sentAt
	l.leastOffset = max(l.leastOffset, l.offset-l.roundTrip) // clocks drift apart, most of all a simulator's
}

func (l *link) tick(now time.Duration, send []message.Message) []message.Message {
	if now < l.pingAt {
		return send
	}
	l.pingAt = now + pingEvery
	l.pings++
	return append(send, &common.MessagePing{TimeUsec: uint64(now.Microseconds()), Seq: l.pings<<8 | uint32(l.systemID)})
}
