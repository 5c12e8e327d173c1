package px4

import (
	"errors"
	"fmt"
	"time"

	"github.com/bluenviron/gomavlib/v3/pkg/dialects/common"
	"github.com/bluenviron/gomavlib/v3/pkg/message"
)

const (
	// stallAfter without progress, a transfer starts again. PX4 has dropped its own side after 5 s.
	stallAfter = 8 * time.Second
	// restartPause lets the answers to a broken transfer drain before the next begins.
	restartPause = 2 * time.Second
	maxAttempts  = 6
	// closingAcks end a download. Nothing answers them, and without one PX4 stays busy for 5 s.
	closingAcks = 3
	fenceType   = common.MAV_MISSION_TYPE_FENCE
	rallyType   = common.MAV_MISSION_TYPE_RALLY
)

type transferStep int

const (
	waiting transferStep = iota
	uploading
	counting
	downloading
	finished
)

// transfer downloads a list by the mission protocol and compares it with items. One that writes uploads them first.
// Only the comparison proves success, so a lost or stale acknowledgement can cost time but never the truth.
type transfer struct {
	systemID, stationID uint8
	kind                common.MAV_MISSION_TYPE
	items               []common.MessageMissionItemInt
	writes              bool
	// before spares the download if the vehicle still has that list. held is the outcome.
	before, held list

	step     transferStep
	uploaded bool
	closing  bool
	seq      int             // the item last asked for, by either side
	pending  message.Message // sent at sendAt, and again until the step moves on
	sendAt   time.Duration
	movedAt  time.Duration
	attempts int
	problem  string
	// bootMS is the vehicle's clock, and sentBootMS what it read at the last send.
	bootMS, sentBootMS uint32
}

func (a *Autopilot) newTransfer(kind common.MAV_MISSION_TYPE, items []common.MessageMissionItemInt) *transfer {
	return &transfer{systemID: a.settings.SystemID, stationID: a.settings.StationSystemID, kind: kind, items: items}
}

func (t *transfer) tick(now time.Duration, send []message.Message) ([]message.Message, error) {
	if t.closing {
		send = t.close(send)
	}
	if t.step == finished {
		return send, nil
	}
	if t.step != waiting && now-t.movedAt > stallAfter {
		t.restart(now, "the vehicle stopped answering")
	}
	if t.step == waiting && t.attempts >= maxAttempts {
		return send, errors.New(t.problem)
	}
	// PX4 gives up by its own clock, which in a simulation may run faster than ours.
	overdue := t.step != waiting && time.Duration(t.bootMS-t.sentBootMS)*time.Millisecond > 2*retryAfter
	if now < t.sendAt && !overdue {
		return send, nil
	}
	if t.step == waiting {
		t.begin(now)
	}
	t.sendAt = now + retryAfter
	t.sentBootMS = t.bootMS
	return append(send, t.pending), nil
}

// close ends the vehicle's side of a download.
func (t *transfer) close(send []message.Message) []message.Message {
	t.closing = false
	for range closingAcks {
		send = append(send, &common.MessageMissionAck{TargetSystem: t.systemID, TargetComponent: Component, MissionType: t.kind})
	}
	return send
}

func (t *transfer) begin(now time.Duration) {
	t.attempts++
	if t.uploaded || !t.writes {
		t.askCount(now)
		return
	}
	t.move(now, uploading, -1, &common.MessageMissionCount{
		TargetSystem: t.systemID, TargetComponent: Component, MissionType: t.kind, Count: uint16(len(t.items)),
	})
}

func (t *transfer) move(now time.Duration, step transferStep, seq int, send message.Message) {
	t.step = step
	t.seq = seq
	t.pending = send
	t.sendAt = now
	t.movedAt = now
}

func (t *transfer) restart(now time.Duration, problem string) {
	t.step = waiting
	t.problem = problem
	t.sendAt = now + restartPause
}

func (t *transfer) askCount(now time.Duration) {
	t.uploaded = true
	t.move(now, counting, 0, &common.MessageMissionRequestList{TargetSystem: t.systemID, TargetComponent: Component, MissionType: t.kind})
}

func (t *transfer) askItem(now time.Duration, seq int) {
	if seq == len(t.items) {
		t.finish(true)
		return
	}
	t.move(now, downloading, seq, &common.MessageMissionRequestInt{
		TargetSystem: t.systemID, TargetComponent: Component, MissionType: t.kind, Seq: uint16(seq),
	})
}

func (t *transfer) finish(same bool) {
	t.step = finished
	t.closing = true
	t.held.same = same
}

// ours tells this transfer's messages from those of another station on the same link.
func (t *transfer) ours(step transferStep, target uint8, kind common.MAV_MISSION_TYPE) bool {
	return t.step == step && kind == t.kind && (target == t.stationID || target == 0 || t.stationID == 0)
}

func (t *transfer) receive(now time.Duration, m message.Message) {
	switch m := m.(type) {
	case *common.MessageGlobalPositionInt:
		t.bootMS = m.TimeBootMs
	case *common.MessageMissionRequestInt:
		t.requested(now, m.TargetSystem, m.MissionType, int(m.Seq))
	case *common.MessageMissionRequest:
		t.requested(now, m.TargetSystem, m.MissionType, int(m.Seq))
	case *common.MessageMissionAck:
		if t.ours(uploading, m.TargetSystem, m.MissionType) {
			t.acknowledged(now, m.Type)
		}
	case *common.MessageMissionCount:
		if t.ours(counting, m.TargetSystem, m.MissionType) {
			t.counted(now, int(m.Count), m.OpaqueId)
		}
	case *common.MessageMissionItemInt:
		if !t.ours(downloading, m.TargetSystem, m.MissionType) || int(m.Seq) != t.seq {
			return
		}
		if sameItem(m, &t.items[t.seq]) {
			t.askItem(now, t.seq+1)
			return
		}
		t.differs(now, fmt.Sprintf("point %d reads back changed", t.seq+1))
	}
}

func (t *transfer) counted(now time.Duration, count int, id uint32) {
	t.held = list{known: true, fresh: true, count: count, id: id}
	switch b := t.before; {
	case count != len(t.items):
		t.differs(now, fmt.Sprintf("the vehicle holds %d points, not the %d sent", count, len(t.items)))
	case b.known && b.count == count && b.id == id && (id != 0 || b.fresh):
		t.finish(b.same)
	default:
		t.askItem(now, 0)
	}
}

func (t *transfer) differs(now time.Duration, problem string) {
	t.finish(false)
	if t.writes {
		t.uploaded = false
		t.restart(now, problem)
	}
}

func (t *transfer) requested(now time.Duration, target uint8, kind common.MAV_MISSION_TYPE, seq int) {
	if t.ours(uploading, target, kind) && seq > t.seq && seq < len(t.items) {
		item := t.items[seq]
		t.move(now, uploading, seq, &item)
	}
}

func (t *transfer) acknowledged(now time.Duration, result common.MAV_MISSION_RESULT) {
	switch {
	case result == common.MAV_MISSION_NO_SPACE:
		t.attempts = maxAttempts
		t.restart(now, fmt.Sprintf("the vehicle has no room for %d points; simplify the boundary and zones", len(t.items)))
	case result != common.MAV_MISSION_ACCEPTED:
		t.restart(now, fmt.Sprintf("the vehicle refused it (%s)", result))
	case t.seq == len(t.items)-1:
		t.askCount(now)
	}
}
