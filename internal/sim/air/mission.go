package air

import (
	"time"

	"github.com/bluenviron/gomavlib/v3/pkg/dialects/common"
)

const (
	maxFenceItems   = 64
	transferRetry   = 250 * time.Millisecond
	transferTimeout = 5 * time.Second
)

// transfer is a fence upload over the mission protocol.
type transfer struct {
	active          bool
	partner         packet
	count           int
	items           []common.MessageMissionItemInt
	askedAt, lastAt time.Duration
}

func (v *Vehicle) handleMission(p packet) {
	switch m := p.Message.(type) {
	case *common.MessageMissionCount:
		if v.addressed(m.TargetSystem, m.TargetComponent) {
			v.beginUpload(p, m.MissionType, int(m.Count))
		}
	case *common.MessageMissionClearAll:
		if v.addressed(m.TargetSystem, m.TargetComponent) {
			v.beginUpload(p, m.MissionType, 0)
		}
	case *common.MessageMissionItemInt:
		if v.addressed(m.TargetSystem, m.TargetComponent) && m.MissionType == common.MAV_MISSION_TYPE_FENCE {
			v.takeItem(p, m)
		}
	case *common.MessageMissionRequestList:
		if v.addressed(m.TargetSystem, m.TargetComponent) && !v.transfer.active {
			count := &common.MessageMissionCount{TargetSystem: p.SystemID, TargetComponent: p.ComponentID, MissionType: m.MissionType}
			if m.MissionType == common.MAV_MISSION_TYPE_FENCE {
				count.Count, count.OpaqueId = uint16(len(v.fence.items)), v.fence.id
			}
			p.port.send(count)
		}
	case *common.MessageMissionRequestInt:
		if !v.addressed(m.TargetSystem, m.TargetComponent) {
			return
		}
		if m.MissionType != common.MAV_MISSION_TYPE_FENCE || int(m.Seq) >= len(v.fence.items) {
			v.ackMission(p, m.MissionType, common.MAV_MISSION_ERROR)
			return
		}
		item := v.fence.items[m.Seq]
		item.TargetSystem, item.TargetComponent = p.SystemID, p.ComponentID
		p.port.send(&item)
	}
}

func (v *Vehicle) beginUpload(p packet, kind common.MAV_MISSION_TYPE, count int) {
	t := &v.transfer
	switch {
	case kind != common.MAV_MISSION_TYPE_FENCE:
		v.ackMission(p, kind, common.MAV_MISSION_UNSUPPORTED)
	case t.active && len(t.items) > 0:
		v.ackMission(p, kind, common.MAV_MISSION_ERROR) // busy
	case count > maxFenceItems:
		v.ackMission(p, kind, common.MAV_MISSION_NO_SPACE)
	default:
		*t = transfer{active: true, partner: p, count: count, lastAt: v.world.now}
		v.continueUpload()
	}
}

func (v *Vehicle) takeItem(p packet, m *common.MessageMissionItemInt) {
	t := &v.transfer
	switch {
	case !t.active && len(t.items) == t.count && int(m.Seq) == t.count-1:
		v.ackMission(p, m.MissionType, common.MAV_MISSION_ACCEPTED) // the first ACK was lost
	case !t.active:
		v.ackMission(p, m.MissionType, common.MAV_MISSION_ERROR)
	case int(m.Seq) != len(t.items):
	case m.Frame != common.MAV_FRAME_GLOBAL && m.Frame != common.MAV_FRAME_GLOBAL_INT &&
		m.Frame != common.MAV_FRAME_GLOBAL_RELATIVE_ALT && m.Frame != common.MAV_FRAME_GLOBAL_RELATIVE_ALT_INT:
		t.active = false
		v.ackMission(p, m.MissionType, common.MAV_MISSION_UNSUPPORTED_FRAME)
	default:
		t.items, t.lastAt = append(t.items, *m), v.world.now
		v.continueUpload()
	}
}

func (v *Vehicle) continueUpload() {
	t := &v.transfer
	if len(t.items) == t.count {
		t.active = false
		v.storeFence(t.items)
		v.ackMission(t.partner, common.MAV_MISSION_TYPE_FENCE, common.MAV_MISSION_ACCEPTED)
		return
	}
	t.askedAt = v.world.now
	t.partner.port.send(&common.MessageMissionRequestInt{
		TargetSystem: t.partner.SystemID, TargetComponent: t.partner.ComponentID,
		Seq: uint16(len(t.items)), MissionType: common.MAV_MISSION_TYPE_FENCE,
	})
}

func (v *Vehicle) retryTransfer() {
	switch t := &v.transfer; {
	case !t.active:
	case v.world.now-t.lastAt >= transferTimeout:
		t.active = false
	case v.world.now-t.askedAt >= transferRetry:
		v.continueUpload()
	}
}

func (v *Vehicle) ackMission(to packet, kind common.MAV_MISSION_TYPE, result common.MAV_MISSION_RESULT) {
	to.port.send(&common.MessageMissionAck{
		TargetSystem: to.SystemID, TargetComponent: to.ComponentID, Type: result, MissionType: kind, OpaqueId: v.fence.id,
	})
}
