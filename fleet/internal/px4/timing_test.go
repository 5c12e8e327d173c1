package px4

import (
	"maps"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/dbsd-project/dbsd/fleet/internal/autopilot"
)

func TestEachVehicleOnClosePadsHasItsOwnTurn(t *testing.T) {
	for n := 1; n <= 255; n++ {
		var waitsS []float64
		for place := range n {
			a := New(Settings{Place: place, Vehicles: n, WayHome: true})
			a.SharePad(true)
			waitsS = append(waitsS, a.wantedLinkLossS())
		}
		slices.Sort(waitsS)
		for i := 1; i < n; i++ {
			if gapS := waitsS[i] - waitsS[i-1]; gapS < 1 || n <= 32 && gapS < 9 || n <= 7 && gapS != 45 {
				t.Fatalf("%d vehicles wait %v", n, waitsS)
			}
		}
		if waitsS[0] != 10 || waitsS[n-1] > 300 {
			t.Fatalf("%d vehicles wait %v", n, waitsS)
		}
	}
}

func TestTheWaitOnALostLinkIsJudgedAndSet(t *testing.T) {
	for _, c := range []struct {
		rule, shares bool
		hasS, wantS  float64
	}{{true, true, 10, 55}, {true, true, 55, 55}, {true, false, 55, 10}, {true, false, 180, 180}, {false, false, 55, 55}} {
		b := newBench(1, 0, withWayHome(c.rule))
		b.SharePad(c.shares)
		maps.Copy(b.values, map[string]float64{"NAV_DLL_ACT": 2, "COM_DLL_EXCEPT": 0, "COM_DL_LOSS_T": c.hasS})
		b.run(10 * time.Second)
		if got := b.check("link_failsafe"); strings.Contains(got.Text, "COM_DL_LOSS_T") != (c.hasS != c.wantS) {
			t.Errorf("%+v: got %+v", c, got)
		}
		b.provisioned(nil)
		if b.values["COM_DL_LOSS_T"] != c.wantS || b.check("link_failsafe").Severity != autopilot.Info || b.Timing().LateBy.Seconds() != c.wantS-10 {
			t.Errorf("%+v: it waits %g s, with %+v", c, b.values["COM_DL_LOSS_T"], b.Timing())
		}
		if turn := b.Timing().Turn; (turn == 45*time.Second) != c.shares || (turn == 0) == c.shares {
			t.Errorf("%+v: its turn comes after %v", c, turn)
		}
	}
}

func TestTimingFollowsTheSettings(t *testing.T) {
	b := newBench(1, 0, nil)
	maps.Copy(b.values, map[string]float64{"COM_DL_LOSS_T": 180, "COM_FAIL_ACT_T": 25, "MPC_XY_VEL_MAX": 3, "MPC_Z_V_AUTO_DN": 0})
	b.run(10 * time.Second)
	want := autopilot.Timing{FailsafeHovers: 25 * time.Second, LevelMPS: 3, DescentMPS: 0.5, BelowHomeMPS: 0.7}
	if got := b.Timing(); got != want {
		t.Errorf("with the failsafe off: %+v", got)
	}
	b.provisioned(nil)
	want.LateBy = 190 * time.Second
	if got := b.Timing(); got != want {
		t.Errorf("with it on: %+v", got)
	}
}
