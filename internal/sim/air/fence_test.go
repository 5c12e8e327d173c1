package air

import (
	"testing"

	"github.com/bluenviron/gomavlib/v3/pkg/dialects/common"

	"github.com/dbsd-project/dbsd/geo"
)

const fenceType = common.MAV_MISSION_TYPE_FENCE

func fenceItem(id common.MAV_CMD, p1 float32, p geo.Point) common.MessageMissionItemInt {
	g := testSite.ToGlobal(p)
	return common.MessageMissionItemInt{Command: id, Param1: p1, X: int32(g.LatDeg * 1e7), Y: int32(g.LonDeg * 1e7), MissionType: fenceType}
}

func squareFence(low, high geo.Point) (items []common.MessageMissionItemInt) {
	for _, p := range geo.Rectangle(low, high).Ring {
		items = append(items, fenceItem(common.MAV_CMD_NAV_FENCE_POLYGON_VERTEX_INCLUSION, 4, p))
	}
	return items
}

func (b *bench) upload(items []common.MessageMissionItemInt) {
	b.send(&common.MessageMissionCount{Count: uint16(len(items)), MissionType: fenceType})
	for range items {
		seq := last[*common.MessageMissionRequestInt](b).Seq
		items[seq].Seq = seq
		b.send(&items[seq])
	}
	equal(b, "upload", last[*common.MessageMissionAck](b).Type, common.MAV_MISSION_ACCEPTED)
}

func TestFenceChecksOnlyTheEndPoint(t *testing.T) {
	b := hovering(t, Spec{})
	zone := fenceItem(common.MAV_CMD_NAV_FENCE_CIRCLE_EXCLUSION, 10, at(50, 0, 0))
	b.upload(append(squareFence(at(-200, -200, 0), at(200, 200, 0)), zone))

	b.send(&common.MessageMissionRequestList{MissionType: fenceType})
	equal(b, "items to download", last[*common.MessageMissionCount](b).Count, 5)
	b.send(&common.MessageMissionRequestInt{Seq: 4, MissionType: fenceType})
	equal(b, "downloaded latitude", last[*common.MessageMissionItemInt](b).X, zone.X)

	for _, forbidden := range []geo.Point{at(300, 0, 40), at(50, 0, 40)} {
		b.send(reposition(forbidden, 5, 1))
		equal(b, "ACK", b.result(), common.MAV_RESULT_ACCEPTED)
		b.within("way made", b.most(10, east), -2, 2)
	}
	b.move(at(100, 0, 40), 5)
	b.until(func(t Truth) bool { return t.Control == Failsafe })
	b.within("where the failsafe trips", east(b.v.Truth()), 39, 42)
	b.within("where it stops", b.most(60, east), 42, 55)
	equal(b, "mode", b.v.Truth().Mode, Hold)
}

func TestFenceThatExcludesHomeIsNotEnforced(t *testing.T) {
	b := hovering(t, Spec{})
	b.upload(squareFence(at(100, 100, 0), at(200, 200, 0)))
	b.move(at(-50, 0, 40), 5)
	b.run(30)
	b.isAt(at(-50, 0, 40))
}

func TestUploadRetriesAndGivesUp(t *testing.T) {
	b := newBench(t, Spec{})
	b.send(&common.MessageMissionCount{Count: 65, MissionType: fenceType})
	equal(b, "65 items", last[*common.MessageMissionAck](b).Type, common.MAV_MISSION_NO_SPACE)
	b.send(&common.MessageMissionCount{Count: 4, MissionType: fenceType})
	b.run(20)
	b.within("requests", float64(len(all[*common.MessageMissionRequestInt](b))), 18, 20)

	items := squareFence(at(-50, -50, 0), at(50, 50, 0))
	b.upload(items)
	b.send(&items[3])
	equal(b, "repeated last item", last[*common.MessageMissionAck](b).Type, common.MAV_MISSION_ACCEPTED)
}
