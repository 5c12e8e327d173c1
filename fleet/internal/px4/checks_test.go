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

func (b *bench) check(code string) autopilot.Check {
	if i := slices.IndexFunc(b.Checks(), func(c autopilot.Check) bool { return c.Code == code }); i >= 0 {
		return b.Checks()[i]
	}
	return autopilot.Check{Text: "absent"}
}

func (b *bench) worst() (s autopilot.Severity) {
	for _, c := range b.Checks() {
		s = max(s, c.Severity)
	}
	return s
}

func withWayHome(on bool) func(*Settings) { return func(s *Settings) { s.WayHome = on } }

func TestEachHarmfulValueIsNamedGradedAndMendedOrKept(t *testing.T) {
	const named, voids, forbids, mended, kept = 0, 1, 2, true, false
	for _, c := range []struct {
		name   string
		value  float64
		kind   int
		mended bool
	}{
		{"NAV_DLL_ACT", 5, forbids, mended}, {"NAV_DLL_ACT", 6, forbids, mended}, {"NAV_RCL_ACT", 5, forbids, mended},
		{"NAV_RCL_ACT", 6, forbids, mended}, {"GF_ACTION", 4, forbids, mended}, {"COM_WIND_MAX_ACT", 4, forbids, mended},
		{"COM_POS_LOW_ACT", 4, forbids, mended}, {"COM_TAKEOFF_ACT", 1, forbids, mended},
		{"COM_ACT_FAIL_ACT", 4, forbids, kept}, {"COM_THROW_EN", 1, forbids, kept},
		{"RTL_TYPE", 1, voids, mended}, {"RTL_TYPE", 2, voids, mended}, {"RTL_TYPE", 3, voids, mended}, {"RTL_LAND_DELAY", -1, voids, mended},
		{"RTL_PLD_MD", 1, voids, mended}, {"NAV_ACC_RAD", 10, voids, mended}, {"NAV_MC_ALT_RAD", 3, voids, mended},
		{"COM_HOME_EN", 0, voids, mended}, {"COM_HOME_IN_AIR", 1, voids, mended}, {"NAV_DLL_ACT", 3, voids, mended},
		{"NAV_RCL_ACT", 3, voids, mended}, {"COM_DISARM_LAND", -1, named, mended}, {"COM_DISARM_PRFLT", 0, named, mended},
		{"MPC_Z_V_AUTO_UP", 5, named, kept}, {"MPC_Z_V_AUTO_DN", 3, named, kept},
		{"MPC_ACC_HOR", 2, voids, kept}, {"MPC_JERK_AUTO", 1, voids, kept},
		{"CBRK_FLIGHTTERM", 0, named, kept}, {"CBRK_SUPPLY_CHK", 894281, named, kept}, {"GF_ACTION", 5, named, kept},
		{"COM_WIND_MAX_ACT", 5, named, kept}, {"COM_POS_LOW_ACT", 5, named, kept}, {"COM_IMB_PROP_ACT", 2, named, kept},
		{"COM_ACT_FAIL_ACT", 2, named, kept}, {"NAV_TRAFF_AVOID", 3, named, kept}, {"COM_FLT_TIME_MAX", 600, named, kept},
		{"COM_RC_IN_MODE", 4, named, kept}, {"GF_PREDICT", 1, named, mended}, {"GF_SOURCE", 1, named, mended},
	} {
		for _, rule := range []bool{false, true} {
			b := newBench(1, 0, withWayHome(rule))
			maps.Copy(b.values, map[string]float64{"COM_WIND_MAX": 10, "COM_POS_LOW_EPH": 5, c.name: c.value})
			b.run(10 * time.Second)
			want := autopilot.Warning
			if c.kind == forbids || c.kind == voids && rule {
				want = autopilot.Critical
			}
			names := func(check autopilot.Check) bool {
				return check.Severity == want && strings.Contains(check.Text, c.name+" is "+number(c.value))
			}
			if doubt := b.Return(geo.Point{}).Doubt; !slices.ContainsFunc(b.Checks(), names) || b.worst() != want || (doubt != "") != (c.kind == voids) {
				t.Errorf("%+v, rule %v: doubt %q, and %+v", c, rule, doubt, b.Checks())
			}
			result := b.provisioned(nil)
			changes := c.mended && (rule || c.kind != voids || c.name == "NAV_DLL_ACT")
			if (b.values[c.name] != c.value) != changes || strings.Contains(result.Text, c.name) != changes || changes && b.worst() == autopilot.Critical {
				t.Errorf("%+v, rule %v: it is now %g, after %+v", c, rule, b.values[c.name], result)
			}
		}
	}
}

func TestTheReturnIsInDoubtUntilItIsReadAndFollowsTheCone(t *testing.T) {
	for cone, wantM := range map[[2]float64]float64{{45, 10}: 10, {25, 40}: 40, {0, 40}: 0, {45, 0.5}: 2} {
		b := newBench(1, 0.3, withWayHome(true))
		b.values["RTL_CONE_ANG"], b.values["RTL_MIN_DIST"] = cone[0], cone[1]
		for b.Return(geo.Point{}).Doubt != "" && b.now < time.Minute {
			b.run(tick)
		}
		if got := b.Return(geo.Point{}); got.Doubt != "" || got.DirectWithinM != wantM || math.Abs(got.UpM-32) > 0.01 {
			t.Errorf("%v: got %+v", cone, got)
		}
	}
}

func TestVersionsAndMissingParameters(t *testing.T) {
	for _, c := range []struct {
		firmware   uint32
		lacks      string
		code, text string
		severity   autopilot.Severity
		doubt      bool
	}{
		{0x010e00ff, "COM_THROW_EN", "firmware", "v1.14.0", autopilot.Critical, false},
		{0x010f04ff, "COM_DLL_EXCEPT", "settings", "have been read", autopilot.Info, false},
		{0x011200ff, "", "firmware", "v1.18.0", autopilot.Warning, true},
		{0x020000ff, "", "firmware", "v2.0.0", autopilot.Warning, true},
		{0, "", "firmware", "has not said", autopilot.Warning, false},
		{0, "COM_THROW_EN", "firmware", "before v1.15", autopilot.Critical, false},
		{0x011100ff, "GF_PREDICT", "settings", "has no GF_PREDICT", autopilot.Warning, false},
		{0x011100ff, "RTL_TYPE", "own_return", "not known without RTL_TYPE", autopilot.Critical, true},
	} {
		b := newBench(1, 0, withWayHome(true))
		b.firmware = c.firmware
		delete(b.values, c.lacks)
		b.run(time.Minute)
		if got := b.check(c.code); got.Severity != c.severity || !strings.Contains(got.Text, c.text) || (b.Return(geo.Point{}).Doubt != "") != c.doubt {
			t.Errorf("%+v: got %+v and %+v", c, got, b.Return(geo.Point{}))
		}
	}
}

func TestADeadUplinkIsNeverTakenForMissingParameters(t *testing.T) {
	b := newBench(1, 0, nil)
	b.deaf = true
	b.values["NAV_RCL_ACT"] = 5
	b.run(10 * time.Minute)
	if c := b.check("settings"); c.Severity != autopilot.Critical || !b.Link(b.now).OneWay {
		t.Errorf("got %+v and %+v", c, b.Link(b.now))
	}
	b.deaf = false
	b.run(5 * time.Second)
	if c := b.check("motor_stop"); c.Severity != autopilot.Critical || b.Link(b.now).OneWay {
		t.Errorf("got %+v and %+v", c, b.Link(b.now))
	}
}

func TestAFenceThatChangedIsFoundAfterAReboot(t *testing.T) {
	b := newBench(1, 0.3, nil)
	b.provisioned(nil)
	b.fence[4].Param1++
	b.reboot()
	b.run(time.Minute)
	if c := b.check("fence"); c.Severity != autopilot.Warning || !strings.Contains(c.Text, "not this airspace") {
		t.Errorf("got %+v", c)
	}
}

func TestALargeFenceIsSimplifiedAndSaysSo(t *testing.T) {
	var ring []geo.Point
	for i := range 300 {
		north, east := math.Sincos(2 * math.Pi * float64(i) / 300)
		ring = append(ring, geo.Point{EastM: 300 * east, NorthM: 250 * north})
	}
	b := newBench(1, 0.3, func(s *Settings) { s.Airspace.Boundary = geo.Area{Ring: ring} })
	if result := b.provisioned(nil); result.Stage != autopilot.Done || len(b.fence) != 64 {
		t.Errorf("%+v, with %d points", result, len(b.fence))
	}
	if text := FenceWarning(b.settings.Airspace); !strings.Contains(text, "305 points") || FenceWarning(b.settings.Fence.Airspace) != "" {
		t.Errorf("got %q", text)
	}
}

func TestBatteryThresholdsStayInOrderAndUnderTheReserve(t *testing.T) {
	for _, radiusM := range []float64{50, 300, 1000, 5000} {
		for reserve := 0.0; reserve <= 80; reserve += 5 {
			b := newBench(1, 0, func(s *Settings) { s.Airspace.Boundary.RadiusM, s.ReservePercent = radiusM, reserve })
			b.run(10 * time.Second)
			low, critical, emergency := b.batteryThresholds()
			if !(5 <= emergency && emergency < critical && critical < low && low <= 50) || critical > max(7, reserve-3) {
				t.Errorf("%g m, reserve %g: %g, %g and %g", radiusM, reserve, low, critical, emergency)
			}
		}
	}
}

func TestARallyPointThatIsAddedLaterPutsTheReturnInDoubt(t *testing.T) {
	for _, inFlight := range []bool{false, true} {
		b := newBench(1, 0, withWayHome(true))
		if inFlight {
			b.heartbeat.BaseMode = common.MAV_MODE_FLAG_SAFETY_ARMED
		}
		b.run(10 * time.Second)
		before := b.Return(geo.Point{}).Doubt
		b.rallyPoints = 2
		if inFlight {
			b.Receive(b.now, &common.MessageMissionCurrent{RallyPointsId: 7})
		}
		b.run(surveyEvery)
		if after := b.Return(geo.Point{}).Doubt; before != "" || !strings.Contains(after, "rally point, of which it holds 2") {
			t.Errorf("in flight %v: %q, and then %q", inFlight, before, after)
		}
	}
}

func TestAnEmergencyThresholdAboveTheReturnIsNamed(t *testing.T) {
	b := newBench(1, 0, nil)
	b.values["BAT_EMERGEN_THR"] = 0.3
	b.provisioned(nil)
	if c := b.check("battery_reach"); c.Severity != autopilot.Warning || !strings.Contains(c.Text, "lands where it is at 30 %") {
		t.Errorf("got %+v", c)
	}
}
