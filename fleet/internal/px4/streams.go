package px4

import (
	"maps"
	"slices"
	"time"

	"github.com/bluenviron/gomavlib/v3/pkg/dialects/common"
	"github.com/bluenviron/gomavlib/v3/pkg/message"
)

const (
	// auditBeats is how many heartbeats pass between two looks at the rates. Counting against
	// heartbeats, which PX4 sends at 1 Hz, makes the audit blind to loss and to a simulator's speed.
	auditBeats = 5
	askTries   = 4
	// maxRefusals ends the asking for a stream that the vehicle cannot change.
	maxRefusals = 3
	// maxStreams bounds what a vehicle that sends nonsense can make us remember.
	maxStreams = 256
)

type need int

const (
	always     need = iota
	whileArmed      // PX4 has nothing to send before its first target
	never           // only slowed, for a pilot's display on the same radio
)

type rate struct {
	id        uint32
	hz, lowHz float64
	need      need
}

// rates lists the streams that are kept, most urgent first.
var rates = []rate{
	{(*common.MessageGlobalPositionInt)(nil).GetID(), 5, 3, always},
	{(*common.MessagePositionTargetGlobalInt)(nil).GetID(), 5, 2, whileArmed},
	{(*common.MessageExtendedSysState)(nil).GetID(), 2, 1, always},
	{(*common.MessageSysStatus)(nil).GetID(), 1, 1, always},
	{(*common.MessageHomePosition)(nil).GetID(), 0.5, 0.2, always},
	{(*common.MessageGpsRawInt)(nil).GetID(), 1, 0.5, always},
	{(*common.MessageBatteryStatus)(nil).GetID(), 0.5, 0.2, always},
	{(*common.MessageAttitude)(nil).GetID(), 0, 0.5, never},
	{(*common.MessageVfrHud)(nil).GetID(), 0, 0.2, never},
}

// mayStop is false for answers, warnings and the like, which are not periodic or must never be lost.
func mayStop(m message.Message) bool {
	switch m.(type) {
	case *common.MessageHeartbeat, *common.MessageCommandAck, *common.MessageCommandLong, *common.MessageCommandInt,
		*common.MessageStatustext, *common.MessageEvent, *common.MessageCurrentEventSequence, *common.MessageAdsbVehicle,
		*common.MessageParamValue, *common.MessageAutopilotVersion, *common.MessageFileTransferProtocol,
		*common.MessageMissionAck, *common.MessageMissionCount, *common.MessageMissionCurrent,
		*common.MessageMissionItemInt, *common.MessageMissionRequestInt, *common.MessageMissionRequest,
		*common.MessagePing:
		return false
	}
	// The law may require Remote ID, and its transmitter may listen on this port.
	const firstRemoteID, lastRemoteID = 12900, 12919
	return m.GetID() < firstRemoteID || m.GetID() > lastRemoteID
}

// streams asks for one rate at a time, since an acknowledgement does not say which stream it is for,
// and audits what then arrives.
type streams struct {
	systemID uint8
	low      bool
	queue    []uint32
	tries    int
	askAt    time.Duration
	beats    int
	seen     map[uint32]int
	refusals map[uint32]int
	// wasShort marks the streams of which the last audit saw too little.
	wasShort map[uint32]bool
}

func newStreams(systemID uint8, low bool) streams {
	s := streams{systemID: systemID, low: low, seen: map[uint32]int{}, refusals: map[uint32]int{}, wasShort: map[uint32]bool{}}
	for _, r := range rates {
		if low || r.need != never {
			s.ask(r.id)
		}
	}
	return s
}

// wantedHz is zero for a stream that is not kept.
func (s *streams) wantedHz(id uint32) float64 {
	for _, r := range rates {
		if r.id == id && s.low {
			return r.lowHz
		} else if r.id == id {
			return r.hz
		}
	}
	return 0
}

func (s *streams) ask(id uint32) {
	if len(s.queue) < maxStreams && s.refusals[id] < maxRefusals && !slices.Contains(s.queue, id) {
		s.queue = append(s.queue, id)
	}
}

func (s *streams) receive(m message.Message, armed bool) {
	switch m := m.(type) {
	case *common.MessageHeartbeat:
		s.beats++
		if s.beats == auditBeats {
			s.audit(armed)
		}
	case *common.MessageCommandAck:
		if m.Command != common.MAV_CMD_SET_MESSAGE_INTERVAL || s.tries == 0 {
			return
		}
		if id := s.queue[0]; m.Result != common.MAV_RESULT_ACCEPTED && s.wantedHz(id) == 0 && len(s.refusals) < maxStreams {
			s.refusals[id]++
		}
		s.next()
	default:
		if id := m.GetID(); mayStop(m) && (s.seen[id] > 0 || len(s.seen) < maxStreams) {
			s.seen[id]++
		}
	}
}

func (s *streams) next() {
	delete(s.seen, s.queue[0])
	s.queue, s.tries, s.askAt = s.queue[1:], 0, 0
}

func (s *streams) audit(armed bool) {
	for _, r := range rates {
		got, want := float64(s.seen[r.id]), s.wantedHz(r.id)*auditBeats
		needed := r.need == always || r.need == whileArmed && armed
		short := needed && got < want/3
		// A slow stream can fall either side of one audit.
		if short && (want >= 2 || s.wasShort[r.id]) || s.low && got > 1.5*want+1 {
			s.ask(r.id)
		}
		s.wasShort[r.id] = short
	}
	if s.low {
		for _, id := range slices.Sorted(maps.Keys(s.seen)) {
			if s.wantedHz(id) == 0 {
				s.ask(id)
			}
		}
	}
	clear(s.seen)
	s.beats = 0
}

func (s *streams) tick(now time.Duration, send []message.Message) []message.Message {
	if now >= s.askAt && s.tries == askTries {
		id := s.queue[0]
		s.next()
		if s.wantedHz(id) > 0 {
			s.ask(id) // the audit brings back only one that is far too slow
		}
	}
	if len(s.queue) == 0 || now < s.askAt {
		return send
	}
	s.tries++
	s.askAt = now + retryAfter
	intervalUS := float32(-1) // stops the stream
	if hz := s.wantedHz(s.queue[0]); hz > 0 {
		intervalUS = float32(1e6 / hz)
	}
	return append(send, &common.MessageCommandLong{
		TargetSystem: s.systemID, TargetComponent: Component,
		Command: common.MAV_CMD_SET_MESSAGE_INTERVAL, Param1: float32(s.queue[0]), Param2: intervalUS,
	})
}
