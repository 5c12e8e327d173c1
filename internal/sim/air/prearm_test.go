package air

import (
	"slices"
	"testing"

	"github.com/bluenviron/gomavlib/v3/pkg/dialects/common"
)

// The ids of events in PX4 v1.17's metadata.
const (
	compassEvent    = 0x01ff12f9
	noPositionEvent = 0x0198c273
)

func (b *bench) text() string {
	text := ""
	for _, m := range all[*common.MessageStatustext](b) {
		text += m.Text
	}
	return text
}

func (b *bench) heardEvent(id uint32) bool {
	return slices.ContainsFunc(all[*common.MessageEvent](b), func(m *common.MessageEvent) bool { return m.Id == id })
}

func TestFailedCheckIsToldOnceUnlessAskedFor(t *testing.T) {
	b := newBench(t, exactWith(nil))
	b.run(10)
	b.v.FailPrearm(CompassUncalibrated)
	b.run(10)
	equal(b, "text", b.text(), CompassUncalibrated.Text)
	equal(b, "event", b.heardEvent(compassEvent), true)
	equal(b, "pre-arm bit", last[*common.MessageSysStatus](b).OnboardControlSensorsHealth&common.MAV_SYS_STATUS_PREARM_CHECK, 0)

	equal(b, "arming", b.long(common.MAV_CMD_COMPONENT_ARM_DISARM, 1), common.MAV_RESULT_TEMPORARILY_REJECTED)
	equal(b, "refusal", b.text(), "Arming denied: Resolve system health failures first\t")
	equal(b, "its last chunk", last[*common.MessageStatustext](b).ChunkSeq, 1)
	equal(b, "running the checks", b.long(common.MAV_CMD_RUN_PREARM_CHECKS), common.MAV_RESULT_ACCEPTED)
	equal(b, "text when asked", b.text(), CompassUncalibrated.Text)

	b.quiet = true
	b.run(4)
	b.long(common.MAV_CMD_RUN_PREARM_CHECKS)
	equal(b, "text with no station", b.text(), "")

	b.v.FailPrearm(Check{})
	equal(b, "arming when mended", b.long(common.MAV_CMD_COMPONENT_ARM_DISARM, 1), common.MAV_RESULT_ACCEPTED)
}

func TestNoPositionIsOnlyAnEvent(t *testing.T) {
	b := newBench(t, exactWith(nil))
	b.v.LosePosition(true)
	b.run(10)
	equal(b, "text", b.text(), "")
	equal(b, "event", b.heardEvent(noPositionEvent), true)
}

func TestPoorGNSSArmsUpToTheLimits(t *testing.T) {
	b := newBench(t, Spec{Conditions: Conditions{GNSS: GNSS{3.1, 4.8, 6}}})
	equal(b, "status at first", b.status(), common.MAV_STATE_UNINIT)
	b.run(5)
	b.long(common.MAV_CMD_RUN_PREARM_CHECKS)
	equal(b, "text", b.text(), "Preflight: GPS Horizontal Pos Error too high")
	b.v.SetGNSS(GNSS{2.9, 4.8, 6})
	equal(b, "status", b.status(), common.MAV_STATE_STANDBY)
	m := last[*common.MessageGpsRawInt](b)
	equal(b, "report", [3]uint32{m.HAcc, m.VAcc, uint32(m.SatellitesVisible)}, [3]uint32{2900, 4800, 6})
}
