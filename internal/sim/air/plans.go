package air

import (
	"math"

	"github.com/bluenviron/gomavlib/v3/pkg/dialects/common"

	"github.com/dbsd-project/dbsd/geo"
)

// plan is a stored list of the mission protocol: the mission, the fence or the rally points.
type plan struct {
	items []common.MessageMissionItemInt
	id    uint32
}

// planRoom is how many items each kind of plan can hold.
var planRoom = map[common.MAV_MISSION_TYPE]int{
	common.MAV_MISSION_TYPE_MISSION: 500, common.MAV_MISSION_TYPE_FENCE: 64, common.MAV_MISSION_TYPE_RALLY: 32,
}

func newPlan(site geo.Site, kind common.MAV_MISSION_TYPE, id common.MAV_CMD, places []geo.Point) plan {
	var p plan
	for i, place := range places {
		at := site.ToGlobal(place)
		p.items = append(p.items, common.MessageMissionItemInt{
			Seq: uint16(i), MissionType: kind, Command: id, Frame: common.MAV_FRAME_GLOBAL_INT,
			X: int32(math.Round(at.LatDeg * 1e7)), Y: int32(math.Round(at.LonDeg * 1e7)), Z: float32(at.AltMSLM),
		})
	}
	return p
}

func (v *Vehicle) plan(kind common.MAV_MISSION_TYPE) plan {
	switch kind {
	case common.MAV_MISSION_TYPE_MISSION:
		return v.mission
	case common.MAV_MISSION_TYPE_FENCE:
		return v.fence.plan
	case common.MAV_MISSION_TYPE_RALLY:
		return v.rally
	default:
		return plan{}
	}
}

func (v *Vehicle) storePlan(kind common.MAV_MISSION_TYPE, items []common.MessageMissionItemInt) {
	p := plan{items: items, id: v.plan(kind).id + 1}
	switch kind {
	case common.MAV_MISSION_TYPE_MISSION:
		v.mission = p
	case common.MAV_MISSION_TYPE_FENCE:
		v.storeFence(p)
	case common.MAV_MISSION_TYPE_RALLY:
		v.rally = p
	}
}

// places returns where a plan's items of one kind lie.
func (v *Vehicle) places(p plan, id common.MAV_CMD) []geo.Point {
	var places []geo.Point
	for _, item := range p.items {
		if item.Command != id {
			continue
		}
		at := v.world.settings.Site.ToLocal(geo.Position{LatDeg: float64(item.X) / 1e7, LonDeg: float64(item.Y) / 1e7, AltMSLM: float64(item.Z)})
		if item.Frame == common.MAV_FRAME_GLOBAL_RELATIVE_ALT || item.Frame == common.MAV_FRAME_GLOBAL_RELATIVE_ALT_INT {
			at.UpM = v.home.UpM + float64(item.Z)
		}
		places = append(places, at)
	}
	return places
}

// RallyPoints returns the rally points that the vehicle holds.
func (v *Vehicle) RallyPoints() []geo.Point { return v.places(v.rally, common.MAV_CMD_NAV_RALLY_POINT) }

// follow sets out for the first of some waypoints.
func (v *Vehicle) follow(route []geo.Point) { v.target, v.route = v.targetAt(route[0]), route[1:] }

// continueRoute takes the next waypoint when one is reached, and reports whether that was the last.
func (v *Vehicle) continueRoute() bool {
	here, to := v.body.estimate(), v.target.local
	if here.GroundDistanceM(to) > v.params.get(acceptRadius) || math.Abs(here.UpM-to.UpM) > v.params.get(acceptHeight) {
		return false
	}
	if len(v.route) == 0 {
		return true
	}
	v.follow(v.route)
	return false
}
