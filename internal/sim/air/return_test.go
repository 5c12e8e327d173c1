package air

import (
	"testing"

	"github.com/bluenviron/gomavlib/v3/pkg/dialects/common"

	"github.com/dbsd-project/dbsd/geo"
)

type params = map[string]float64

func exactWith(p params) Spec { return Spec{Params: p, Conditions: Conditions{Exact: true}} }

// hoveringAt returns a bench whose vehicle holds at a point.
func hoveringAt(t *testing.T, spec Spec, p geo.Point) *bench {
	b := hovering(t, spec)
	b.move(p, 8)
	b.run(40 + p.NormM()/7)
	b.isAt(p)
	return b
}

func (b *bench) goHome() { b.long(common.MAV_CMD_NAV_RETURN_TO_LAUNCH) }

func TestReturnHeight(t *testing.T) {
	for name, c := range map[string]struct {
		params params
		from   geo.Point
		wantM  float64
	}{
		"low and far":        {nil, at(100, 0, 10), 30},
		"high and far":       {nil, at(100, 0, 70), 70},
		"in the cone":        {nil, at(8, 0, 3), 8},
		"in a wide cone":     {params{"RTL_MIN_DIST": 60, "RTL_CONE_ANG": 65}, at(43, 0, 5), 20},
		"outside the cone":   {params{"RTL_CONE_ANG": 80}, at(13, 0, 3), 30},
		"over home":          {nil, at(0, 0, 5), 5},
		"over home, no cone": {params{"RTL_CONE_ANG": 0, "RTL_RETURN_ALT": 55}, at(0, 0, 5), 55},
	} {
		t.Run(name, func(t *testing.T) {
			b := hoveringAt(t, exactWith(c.params), c.from)
			b.goHome()
			b.within("top", b.most(60, height), c.wantM-1.5, c.wantM+1.5)
			b.until(disarmed)
			b.isAt(at(0, 0, 0))
		})
	}
}

func TestReturnInMotion(t *testing.T) {
	b := hovering(t, exactWith(params{"RTL_RETURN_ALT": 110}))
	b.move(at(500, 0, 40), 8)
	b.until(func(t Truth) bool { return east(t) > 200 })
	b.goHome()
	b.within("overshoot", b.most(8, east)-200, 14, 22)
	b.until(func(t Truth) bool { return height(t) > 108 })
	b.within("where the climb ends", east(b.v.Truth()), 197, 206)

	b = hovering(t, exactWith(nil))
	b.move(at(500, 0, 40), 8)
	b.run(30)
	b.goHome()
	b.within("distance from the first target to home", b.v.Truth().Target.GroundDistanceM(geo.Point{}), 0, 1)
	b.v.MoveHome(at(0, 90, 0))
	b.run(20)
	b.within("speed", groundSpeed(b.v.Truth()), 4.3, 5.3)
	b.until(disarmed)
	b.isAt(at(0, 0, 0))
}

func TestLandDelay(t *testing.T) {
	b := hoveringAt(t, exactWith(params{"RTL_LAND_DELAY": 20, "RTL_DESCEND_ALT": 15}), at(50, 0, 40))
	b.goHome()
	b.until(func(t Truth) bool { return height(t) < 16 })
	b.within("wait", b.until(func(t Truth) bool { return height(t) < 14 }), 20, 24)

	b = hoveringAt(t, exactWith(params{"RTL_LAND_DELAY": -1}), at(50, 0, 40))
	b.goHome()
	b.run(600)
	b.isAt(at(0, 0, 10))
}

func TestReturnDestination(t *testing.T) {
	near, far, mission := []geo.Point{at(150, 50, 0)}, []geo.Point{at(-300, 0, 0)}, []geo.Point{at(0, 90, 50), at(190, 90, 50)}
	for name, c := range map[string]struct {
		kind           float64
		rally, mission []geo.Point
		want           geo.Point
		northM         float64
	}{
		"a nearer rally point":     {0, near, nil, near[0], 50},
		"a farther one":            {0, far, nil, at(0, 0, 0), 0},
		"one beside home":          {0, []geo.Point{at(8, 0, 0)}, nil, at(0, 0, 0), 0},
		"type 1, however far":      {1, far, nil, far[0], 0},
		"type 1 with none":         {1, nil, nil, at(0, 0, 0), 0},
		"type 2 along the mission": {2, near, mission, at(0, 0, 0), 90},
		"type 2 with no mission":   {2, near, nil, at(200, 0, 40), 0},
	} {
		t.Run(name, func(t *testing.T) {
			spec := exactWith(params{"RTL_TYPE": c.kind})
			spec.Rally, spec.Mission = c.rally, c.mission
			b := hoveringAt(t, spec, at(200, 0, 40))
			b.goHome()
			b.within("farthest north", b.most(300, func(t Truth) float64 { return t.Position.NorthM }), c.northM-3, c.northM+4)
			b.isAt(c.want)
		})
	}
}

func TestMissionAfterTakeoff(t *testing.T) {
	b := hovering(t, Spec{Params: params{"COM_TAKEOFF_ACT": 1}, Mission: []geo.Point{at(300, 0, 50), at(300, 80, 60)}})
	equal(b, "mode", Mode(last[*common.MessageHeartbeat](b).CustomMode), Mission)
	b.until(inMode(Hold))
	b.run(10)
	b.isAt(at(300, 80, 60))

	hovering(t, Spec{Params: params{"COM_TAKEOFF_ACT": 1}}).isAt(at(0, 0, 40))
}

func TestHomeSetByHandOutlastsArming(t *testing.T) {
	b := newBench(t, exactWith(nil))
	b.run(5)
	b.v.MoveHome(at(3000, 0, 0))
	b.run(1)
	b.within("home that was only moved", b.v.home.NormM(), 0, 1)

	b.v.SetHome(at(3000, 0, 0))
	b.launch()
	b.run(40)
	b.within("home set by hand", b.v.home.EastM, 3000, 3000)
	equal(b, "home here", b.long(common.MAV_CMD_DO_SET_HOME, 1), common.MAV_RESULT_ACCEPTED)
	b.within("home after that", b.v.home.EastM, -2, 2)
}

func TestRallyPointsAreStoredListedAndCleared(t *testing.T) {
	const rally = common.MAV_MISSION_TYPE_RALLY
	b := newBench(t, exactWith(nil))
	b.run(5)
	item := fenceItem(common.MAV_CMD_NAV_RALLY_POINT, 0, at(70, 0, 0))
	item.MissionType, item.Frame = rally, common.MAV_FRAME_GLOBAL_RELATIVE_ALT
	b.send(&common.MessageMissionCount{Count: 33, MissionType: rally})
	equal(b, "33 points", last[*common.MessageMissionAck](b).Type, common.MAV_MISSION_NO_SPACE)
	b.send(&common.MessageMissionCount{Count: 1, MissionType: rally})
	equal(b, "request", last[*common.MessageMissionRequestInt](b).MissionType, rally)
	b.send(&item)
	b.v.Reboot()
	b.run(8)
	b.within("error of the stored point", b.v.RallyPoints()[0].DistanceM(at(70, 0, 0)), 0, 0.5)

	b.send(&common.MessageMissionRequestList{MissionType: rally})
	equal(b, "count", last[*common.MessageMissionCount](b).Count, 1)
	b.send(&common.MessageMissionRequestInt{MissionType: rally})
	equal(b, "longitude", last[*common.MessageMissionItemInt](b).Y, item.Y)
	b.send(&common.MessageMissionClearAll{MissionType: rally})
	equal(b, "answers before the download is acknowledged", len(all[*common.MessageMissionAck](b)), 0)
	b.send(&common.MessageMissionAck{MissionType: rally})
	b.send(&common.MessageMissionClearAll{MissionType: rally})
	equal(b, "clearing", last[*common.MessageMissionAck](b).Type, common.MAV_MISSION_ACCEPTED)
	equal(b, "points left", len(b.v.RallyPoints()), 0)

	b.send(&common.MessageMissionRequestList{MissionType: rally})
	b.send(&common.MessageMissionCount{Count: 1, MissionType: fenceType})
	equal(b, "upload after an empty list", last[*common.MessageMissionAck](b).Type, common.MAV_MISSION_ERROR)
	b.run(5)
	b.upload(squareFence(at(-50, -50, 0), at(50, 50, 0)))
}
