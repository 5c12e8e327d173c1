package px4

import (
	"maps"
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/bluenviron/gomavlib/v3/pkg/dialects/common"

	"github.com/dbsd-project/dbsd/fleet/internal/autopilot"
	"github.com/dbsd-project/dbsd/geo"
)

func (b *bench) provisioned(meanwhile func(*bench)) autopilot.Provisioning {
	b.run(40 * time.Second)
	if err := b.Provision(); err != nil {
		return autopilot.Provisioning{Text: err.Error()}
	}
	if meanwhile != nil {
		meanwhile(b)
	}
	for end := b.now + 5*time.Minute; b.Provisioning().Stage == autopilot.Running && b.now < end; {
		b.run(tick)
	}
	return b.Provisioning()
}

func TestProvisionSucceedsThroughLoss(t *testing.T) {
	want := newBench(0, 0, nil).values
	maps.Copy(want, map[string]float64{
		"NAV_DLL_ACT": 2, "COM_LOW_BAT_ACT": 3, "RTL_RETURN_ALT": 53, "COM_DLL_EXCEPT": 1, "GF_ACTION": 2, "COM_RCL_EXCEPT": 2,
		"BAT_LOW_THR": 0.19, "BAT_CRIT_THR": 0.17, "BAT_EMERGEN_THR": 0.08,
	})
	for seed := range uint64(300) {
		b := newBench(seed, 0.3, nil)
		if result := b.provisioned(nil); result.Stage != autopilot.Done || !maps.Equal(b.values, want) {
			t.Fatalf("seed %d: %+v with %v", seed, result, b.values)
		}
		var commands []common.MAV_CMD
		for _, item := range b.fence {
			commands = append(commands, item.Command)
		}
		if !slices.Equal(commands, []common.MAV_CMD{5002, 5002, 5002, 5002, 5003, 5004}) {
			t.Fatalf("seed %d: the fence is %v; polygons must come before circles", seed, commands)
		}
		for _, c := range b.Checks() {
			if c.Severity != autopilot.Info && c.Code != "battery_reach" {
				t.Fatalf("seed %d: %+v", seed, c)
			}
		}
	}
}

func TestProvisionSaysWhatWentWrong(t *testing.T) {
	arm := func(b *bench) { b.heartbeat.BaseMode = common.MAV_MODE_FLAG_SAFETY_ARMED }
	for _, c := range []struct {
		before, meanwhile func(*bench)
		stage             autopilot.Stage
		text              string
	}{
		{arm, nil, autopilot.NotAsked, "is armed"},
		{func(b *bench) { b.homeAt.EastM = 600 }, nil, autopilot.NotAsked, "without enforcing"},
		{func(b *bench) { b.homeAt.NorthM = 200 }, nil, autopilot.NotAsked, "no-fly zone"},
		{func(b *bench) { b.homeAt.UpM = 100 }, nil, autopilot.NotAsked, "site's altitude"},
		{func(b *bench) { b.heartbeat.Autopilot = common.MAV_AUTOPILOT_ARDUPILOTMEGA }, nil, autopilot.NotAsked, "no PX4"},
		{func(b *bench) { b.readOnly = "NAV_DLL_ACT" }, nil, autopilot.Failed, "NAV_DLL_ACT stays at 0"},
		{func(b *bench) { delete(b.values, "COM_LOW_BAT_ACT") }, nil, autopilot.Failed, "no answer when reading COM_LOW_BAT_ACT"},
		{func(b *bench) { delete(b.values, "COM_DLL_EXCEPT") }, nil, autopilot.Done, "2 no-fly zones"},
		{func(b *bench) { b.spoil = func(m *common.MessageMissionItemInt) { m.X += 100 } }, nil, autopilot.Failed, "reads back changed"},
		{func(b *bench) { b.room = 4 }, nil, autopilot.Failed, "no room for 6"},
		{func(b *bench) { b.firmware = 0x010e03ff }, nil, autopilot.NotAsked, "v1.14.3"},
		{nil, func(b *bench) { b.deaf = true }, autopilot.Failed, "one-way"},
		{nil, func(b *bench) { b.loss = 1; b.run(35 * time.Second); b.loss = 0 }, autopilot.Done, "GF_ACTION from 1 to 2"},
		{nil, func(b *bench) { b.loss = 1 }, autopilot.Failed, "fell silent"},
		{nil, arm, autopilot.Failed, "armed meanwhile"},
		{nil, (*bench).reboot, autopilot.Failed, "restarted meanwhile"},
	} {
		b := newBench(1, 0, nil)
		if c.before != nil {
			c.before(b)
		}
		if got := b.provisioned(c.meanwhile); got.Stage != c.stage || !strings.Contains(got.Text, c.text) {
			t.Errorf("got %+v, want stage %d with %q", got, c.stage, c.text)
		}
	}
}

func TestNothingIsWrittenUnasked(t *testing.T) {
	b := newBench(1, 0.3, func(s *Settings) { s.LowBandwidth = true })
	b.run(2 * time.Minute)
	for _, m := range b.sent {
		switch m := m.(type) {
		case *common.MessageParamRequestRead, *common.MessagePing, *common.MessageMissionRequestList, *common.MessageMissionAck:
			continue
		case *common.MessageCommandLong:
			if m.Command == common.MAV_CMD_SET_MESSAGE_INTERVAL || m.Command == common.MAV_CMD_REQUEST_MESSAGE {
				continue
			}
		}
		t.Fatalf("sent %#v", m)
	}
}

func TestFailsafesAreJudgedAndFollowChanges(t *testing.T) {
	b := newBench(1, 0, nil)
	if c := b.Checks(); len(c) != 1 || c[0].Severity != autopilot.Critical || b.IgnoresLinkLoss() {
		t.Errorf("before any answer: %+v", c)
	}
	for _, c := range []struct {
		action, except float64
		passed         bool
		text           string
	}{{0, 0, false, "is off"}, {2, 2, false, "off in Hold"}, {2, 5, true, "returns"}, {6, 0, false, "not bring it down safely"}} {
		b.values["NAV_DLL_ACT"], b.values["COM_DLL_EXCEPT"] = c.action, c.except
		b.run(refreshEvery * time.Duration(parameterCount+1))
		if got := b.check("link_failsafe"); (got.Severity == autopilot.Info) != c.passed || !strings.Contains(got.Text, c.text) {
			t.Errorf("%+v: got %+v", c, got)
		}
	}
	if battery, height := b.checkLowBattery(), b.checkReturnHeight(); battery.Severity != autopilot.Warning || height.Severity != autopilot.Warning || !strings.Contains(height.Text, "at 32 m") {
		t.Errorf("PX4's defaults: %+v, %+v", battery, height)
	}
}

func TestStreamsAreSetAgainAfterARebootOrAChange(t *testing.T) {
	want := map[uint32]float64{0: 1, 1: 1, 24: 0.5, 30: 0.5, 33: 3, 36: 0, 74: 0.2, 87: 2, 147: 0.2, 242: 0.2, 245: 1, 9999: 2, 12901: 1, 12904: 1}
	for seed := range uint64(50) {
		b := newBench(seed, 0.3, func(s *Settings) { s.LowBandwidth = true })
		for i, upset := range []func(){func() {}, b.reboot, func() { b.hz[242], b.hz[36], b.hz[33] = 0, 5, 10 }} {
			upset()
			b.run(90 * time.Second)
			if !maps.Equal(b.hz, want) {
				t.Fatalf("seed %d, upset %d: rates are %v", seed, i, b.hz)
			}
		}
	}
}

func TestASettledVehicleInFlightIsOnlyPinged(t *testing.T) {
	for _, low := range []bool{false, true} {
		b := newBench(1, 0, func(s *Settings) { s.LowBandwidth = low })
		b.heartbeat.BaseMode = common.MAV_MODE_FLAG_SAFETY_ARMED
		b.run(time.Minute)
		b.sent = nil
		b.run(time.Minute)
		others := slices.DeleteFunc(slices.Clone(b.sent), isPing)
		if len(others) > 0 || len(b.sent) != 60 {
			t.Errorf("low bandwidth %v: sends %d pings, and %+v", low, len(b.sent)-len(others), others)
		}
	}
}

func TestReturnHeightsDifferAndStayInTheAirspace(t *testing.T) {
	airspace := geo.Airspace{FloorM: 30, CeilingM: 120}
	for n, wantStepM := range map[int]float64{1: 0, 3: 20, 9: 10} {
		for i := range n {
			a := New(Settings{Airspace: airspace, Place: i, Vehicles: n, SeparationM: 20})
			a.home = &geo.Point{}
			if got, want := a.keptReturnUpM(), 35+float64(i)*wantStepM; math.Abs(got-want) > 1e-9 {
				t.Errorf("vehicle %d of %d: %g m, want %g", i, n, got, want)
			}
		}
	}
}
