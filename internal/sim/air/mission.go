package air

import (
	"time"

	"github.com/bluenviron/gomavlib/v3/pkg/dialects/common"
)

const (
	transferRetry   = 250 * time.Millisecond
	transferTimeout = 5 * time.Second
)

// transfer is an upload over the mission protocol.
type transfer struct {
	active          bool
	partner         packet
	kind            common.MAV_MISSION_TYPE
	count           int
	items           []common.MessageMissionItemInt
	askedAt, lastAt time.Duration
}

// listing is a download. It keeps an exact vehicle busy until it is acknowledged, even if it is empty.
type listing struct {
	kind  common.MAV_MISSION_TYPE
	until time.Duration
	// done is true once the last item has been asked for.
	done bool
}

func (v *Vehicle) isListing() bool { return v.exact() && v.world.now < v.listing.until }

func (v *Vehicle) handleMission(p packet) {
	switch m := p.Message.(type) {
	case *common.MessageMissionCount:
		if v.addressed(m.TargetSystem, m.TargetComponent) {
			v.beginUpload(p, m.MissionType, int(m.Count))
		}
	case *common.MessageMissionClearAll:
		if v.addressed(m.TargetSystem, m.TargetComponent) {
			v.clearPlans(p, m.MissionType)
		}
	case *common.MessageMissionItemInt:
		if v.addressed(m.TargetSystem, m.TargetComponent) {
			v.takeItem(p, m)
		}
	case *common.MessageMissionRequestList:
		if v.addressed(m.TargetSystem, m.TargetComponent) {
			v.beginListing(p, m.MissionType)
		}
	case *common.MessageMissionRequestInt:
		if v.addressed(m.TargetSystem, m.TargetComponent) {
			v.giveItem(p, m.MissionType, int(m.Seq))
		}
	case *common.MessageMissionAck:
		if v.addressed(m.TargetSystem, m.TargetComponent) && m.MissionType == v.listing.kind {
			v.listing = listing{}
		}
	}
}

func (v *Vehicle) beginListing(p packet, kind common.MAV_MISSION_TYPE) {
	if v.transfer.active || v.isListing() && !v.listing.done && kind != v.listing.kind {
		return
	}
	stored := v.plan(kind)
	v.listing = listing{kind: kind, until: v.world.now + transferTimeout, done: len(stored.items) == 0}
	p.port.send(&common.MessageMissionCount{
		TargetSystem: p.SystemID, TargetComponent: p.ComponentID, MissionType: kind, Count: uint16(len(stored.items)), OpaqueId: stored.id,
	})
}

func (v *Vehicle) giveItem(p packet, kind common.MAV_MISSION_TYPE, seq int) {
	items := v.plan(kind).items
	if seq >= len(items) {
		v.ackMission(p, kind, common.MAV_MISSION_ERROR)
		return
	}
	v.listing = listing{kind: kind, until: v.world.now + transferTimeout, done: seq == len(items)-1}
	item := items[seq]
	item.TargetSystem, item.TargetComponent = p.SystemID, p.ComponentID
	p.port.send(&item)
}

func (v *Vehicle) clearPlans(p packet, kind common.MAV_MISSION_TYPE) {
	if v.transfer.active || v.isListing() {
		v.say("WPM: IGN CLEAR CMD: Busy\t")
		return
	}
	for each := range planRoom {
		if kind == each || kind == common.MAV_MISSION_TYPE_ALL {
			v.storePlan(each, nil)
		}
	}
	v.ackMission(p, kind, common.MAV_MISSION_ACCEPTED)
}

func (v *Vehicle) beginUpload(p packet, kind common.MAV_MISSION_TYPE, count int) {
	t := &v.transfer
	room, known := planRoom[kind]
	switch {
	case !known:
		v.ackMission(p, kind, common.MAV_MISSION_UNSUPPORTED)
	case t.active && len(t.items) > 0 || v.isListing():
		v.ackMission(p, kind, common.MAV_MISSION_ERROR) // busy
	case count > room:
		v.ackMission(p, kind, common.MAV_MISSION_NO_SPACE)
	default:
		*t = transfer{active: true, partner: p, kind: kind, count: count, lastAt: v.world.now}
		v.continueUpload()
	}
}

func (v *Vehicle) takeItem(p packet, m *common.MessageMissionItemInt) {
	t := &v.transfer
	switch {
	case t.active && m.MissionType != t.kind:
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
		v.storePlan(t.kind, t.items)
		v.ackMission(t.partner, t.kind, common.MAV_MISSION_ACCEPTED)
		return
	}
	t.askedAt = v.world.now
	t.partner.port.send(&common.MessageMissionRequestInt{
		TargetSystem: t.partner.SystemID, TargetComponent: t.partner.ComponentID,
		Seq: uint16(len(t.items)), MissionType: t.kind,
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
		TargetSystem: to.SystemID, TargetComponent: to.ComponentID, Type: result, MissionType: kind, OpaqueId: v.plan(kind).id,
	})
}
