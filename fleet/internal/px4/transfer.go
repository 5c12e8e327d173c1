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
	fenceType    = common.MAV_MISSION_TYPE_FENCE
)

type transferStep int

const (
	waiting transferStep = iota
	uploading
	counting
	downloading
	verified
)

// fenceTransfer uploads a fence by the mission protocol, then downloads and compares it. Only the
// comparison proves success, so a lost or stale acknowledgement can cost time but never the truth.
type fenceTransfer struct {
	systemID, stationID uint8
	items               []common.MessageMissionItemInt

	step     transferStep
	uploaded bool
	seq      int             // the item last asked for, by either side
	pending  message.Message // sent at sendAt, and again until the step moves on
	sendAt   time.Duration
	movedAt  time.Duration
	attempts int
	problem  string
	// bootMS is the vehicle's clock, and sentBootMS what it read at the last send.
	bootMS, sentBootMS uint32
}

func newFenceTransfer(s Settings) fenceTransfer {
	return fenceTransfer{systemID: s.SystemID, stationID: s.StationSystemID, items: fenceItems(s)}
}

func (f *fenceTransfer) tick(now time.Duration) ([]message.Message, error) {
	if f.step != waiting && f.step != verified && now-f.movedAt > stallAfter {
		f.restart(now, "the vehicle stopped answering")
	}
	if f.step == waiting && f.attempts >= maxAttempts {
		return nil, errors.New(f.problem)
	}
	// PX4 gives up by its own clock, which in a simulation may run faster than ours.
	overdue := f.step != waiting && time.Duration(f.bootMS-f.sentBootMS)*time.Millisecond > 2*retryAfter
	if now < f.sendAt && !overdue {
		return nil, nil
	}
	if f.step == waiting {
		f.begin(now)
	}
	f.sendAt, f.sentBootMS = now+retryAfter, f.bootMS
	return []message.Message{f.pending}, nil
}

func (f *fenceTransfer) begin(now time.Duration) {
	f.attempts++
	if f.uploaded {
		f.askCount(now)
		return
	}
	f.move(now, uploading, -1, &common.MessageMissionCount{
		TargetSystem: f.systemID, TargetComponent: Component, MissionType: fenceType, Count: uint16(len(f.items)),
	})
}

func (f *fenceTransfer) move(now time.Duration, step transferStep, seq int, send message.Message) {
	f.step = step
	f.seq = seq
	f.pending = send
	f.sendAt = now
	f.movedAt = now
}

func (f *fenceTransfer) restart(now time.Duration, problem string) {
	f.step = waiting
	f.problem = problem
	f.sendAt = now + restartPause
}

func (f *fenceTransfer) askCount(now time.Duration) {
	f.uploaded = true
	f.move(now, counting, 0, &common.MessageMissionRequestList{TargetSystem: f.systemID, TargetComponent: Component, MissionType: fenceType})
}

func (f *fenceTransfer) askItem(now time.Duration, seq int) {
	if seq == len(f.items) {
		f.move(now, verified, seq, &common.MessageMissionAck{TargetSystem: f.systemID, TargetComponent: Component, MissionType: fenceType})
		return
	}
	f.move(now, downloading, seq, &common.MessageMissionRequestInt{
		TargetSystem: f.systemID, TargetComponent: Component, MissionType: fenceType, Seq: uint16(seq),
	})
}

// ours tells this transfer's messages from those of another station on the same link.
func (f *fenceTransfer) ours(step transferStep, target uint8, kind common.MAV_MISSION_TYPE) bool {
	return f.step == step && kind == fenceType && (target == f.stationID || target == 0)
}

func (f *fenceTransfer) receive(now time.Duration, m message.Message) {
	switch m := m.(type) {
	case *common.MessageGlobalPositionInt:
		f.bootMS = m.TimeBootMs
	case *common.MessageMissionRequestInt:
		f.requested(now, m.TargetSystem, m.MissionType, int(m.Seq))
	case *common.MessageMissionRequest:
		f.requested(now, m.TargetSystem, m.MissionType, int(m.Seq))
	case *common.MessageMissionAck:
		if f.ours(uploading, m.TargetSystem, m.MissionType) {
			f.acknowledged(now, m.Type)
		}
	case *common.MessageMissionCount:
		if !f.ours(counting, m.TargetSystem, m.MissionType) {
			return
		}
		if int(m.Count) == len(f.items) {
			f.askItem(now, 0)
			return
		}
		f.differs(now, fmt.Sprintf("the vehicle holds %d fence points, not the %d sent", m.Count, len(f.items)))
	case *common.MessageMissionItemInt:
		if !f.ours(downloading, m.TargetSystem, m.MissionType) || int(m.Seq) != f.seq {
			return
		}
		if sameItem(m, &f.items[f.seq]) {
			f.askItem(now, f.seq+1)
			return
		}
		f.differs(now, fmt.Sprintf("fence point %d reads back changed", f.seq+1))
	}
}

func (f *fenceTransfer) differs(now time.Duration, problem string) {
	f.uploaded = false
	f.restart(now, problem)
	f.sendAt = now + stallAfter // PX4 is busy with the download until that times out
}

func (f *fenceTransfer) requested(now time.Duration, target uint8, kind common.MAV_MISSION_TYPE, seq int) {
	if f.ours(uploading, target, kind) && seq > f.seq && seq < len(f.items) {
		item := f.items[seq]
		f.move(now, uploading, seq, &item)
	}
}

func (f *fenceTransfer) acknowledged(now time.Duration, result common.MAV_MISSION_RESULT) {
	switch {
	case result == common.MAV_MISSION_NO_SPACE:
		f.attempts = maxAttempts
		f.restart(now, fmt.Sprintf("the vehicle has no room for %d fence points (PX4 usually holds 64); simplify the boundary and zones", len(f.items)))
	case result != common.MAV_MISSION_ACCEPTED:
		f.restart(now, fmt.Sprintf("the vehicle refused it (%s)", result))
	case f.seq == len(f.items)-1:
		f.askCount(now)
	}
}
