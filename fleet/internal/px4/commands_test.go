package px4

import (
	"math"
	"testing"

	"github.com/bluenviron/gomavlib/v3/pkg/dialects/common"

	"github.com/dbsd-project/dbsd/fleet/internal/autopilot"
	"github.com/dbsd-project/dbsd/fleet/internal/gate"
	"github.com/dbsd-project/dbsd/geo"
)

func TestAGoToIsAboveSeaLevelAndForcesNoMode(t *testing.T) {
	site := geo.Site{LatDeg: 47, LonDeg: 8, AltMSLM: 500}
	airspace := geo.Airspace{Boundary: geo.Area{RadiusM: 500}, FloorM: 30, CeilingM: 120}
	c := gate.New(gate.Limits{Airspace: airspace, SeparationM: 20, StepM: 60, SpeedMPS: 8}).Add(7)
	c.Observe(0, geo.Point{UpM: 50}, geo.Point{})
	c.Adopt(geo.Point{UpM: 50})
	c.GoTo(geo.Point{UpM: 70})

	a := New(Settings{SystemID: 7, Site: site})
	a.Send(gate.Permit{})
	a.Send(c.PermitArming()) // it has no column
	a.Send(c.Permit())
	sent := a.Tick(0)
	if len(sent) != 1 || len(a.Tick(0)) != 0 {
		t.Fatalf("sent %v", sent)
	}
	m := sent[0].(*common.MessageCommandInt)
	if m.Command != common.MAV_CMD_DO_REPOSITION || m.TargetSystem != 7 || m.Param2 != 0 || m.X != 47e7 || m.Y != 8e7 || m.Z != 570 || !math.IsNaN(float64(m.Param4)) {
		t.Errorf("got %+v", m)
	}
}

func TestHeartbeatsAreDecodedIntoNeutralTerms(t *testing.T) {
	for customMode, want := range map[uint32]autopilot.Heartbeat{
		0x03040000: {Activity: autopilot.Guided, ModeName: "Hold", Automatic: true},
		0x02040000: {Activity: autopilot.TakingOff, ModeName: "Takeoff", Automatic: true},
		0x05040000: {Activity: autopilot.Returning, ModeName: "Return", Automatic: true},
		0x06040000: {Activity: autopilot.Landing, ModeName: "Land", Automatic: true},
		0x04040000: {ModeName: "Mission", Automatic: true},
		0x00030000: {ModeName: "Position"},
	} {
		want.Armed, want.Failsafe, want.Supported, want.Kind = true, true, true, "PX4 hexarotor"
		got := Decode(geo.Site{}, &common.MessageHeartbeat{
			Type: common.MAV_TYPE_HEXAROTOR, Autopilot: common.MAV_AUTOPILOT_PX4, CustomMode: customMode,
			BaseMode: common.MAV_MODE_FLAG_SAFETY_ARMED, SystemStatus: common.MAV_STATE_CRITICAL,
		})
		if got != want {
			t.Errorf("%#x: got %+v", customMode, got)
		}
	}
}
