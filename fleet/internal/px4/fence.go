package px4

import (
	"fmt"
	"math"

	"github.com/bluenviron/gomavlib/v3/pkg/dialects/common"

	"github.com/dbsd-project/dbsd/fleet/internal/autopilot"
	"github.com/dbsd-project/dbsd/fleet/internal/px4/fence"
	"github.com/dbsd-project/dbsd/geo"
)

const (
	// fencePoints is how many PX4 holds on all but its smallest boards.
	fencePoints = 64
	// harmlessM is what a target's least margin leaves, once a vehicle has strayed from its line.
	harmlessM = 0.7
)

// FitFence returns the fence that provisioning gives every vehicle in an airspace.
func FitFence(a geo.Airspace) fence.Fence { return fence.Fit(a, fencePoints) }

// FenceWarning says what is lost if the airspace has more points than a vehicle's fence holds, or is empty.
func FenceWarning(a geo.Airspace) string {
	points := fence.Points(a)
	if points <= fencePoints {
		return ""
	}
	text := fmt.Sprintf("the boundary and zones have %d points and PX4 holds %d, so the drones get a simpler fence", points, fencePoints)
	if extraM := FitFence(a).ExtraM; extraM > harmlessM {
		return fmt.Sprintf("%s that closes up to %.0f m more; it stops a drone that goes there, so draw simpler shapes", text, math.Ceil(extraM))
	}
	return text + ", which allows no closed ground and refuses no target"
}

func (a *Autopilot) hasOtherFence() bool { return a.survey.fence.count > 0 && !a.survey.fence.same }

// checkFence tells whether the vehicle's own fence is this airspace.
func (a *Autopilot) checkFence() autopilot.Check {
	const code = "fence"
	held := a.survey.fence
	switch {
	case !held.known:
		return warn(code, "its fence has not been compared with the airspace yet")
	case held.count == 0:
		return warn(code, "it has no fence"+remedy)
	case !held.same:
		return warn(code, "its fence is not this airspace, so it may refuse targets and allow closed ground"+remedy)
	case a.parameters.get(fenceAction) < actionHold:
		return warn(code, fmt.Sprintf("its fence does not stop it (%s)%s", a.parameters.describe(fenceAction), remedy))
	case a.settings.Fence.ExtraM > harmlessM:
		return warn(code, fmt.Sprintf("its fence holds too few points, and closes up to %.0f m more than the airspace", math.Ceil(a.settings.Fence.ExtraM)))
	}
	return pass(code, "its fence is "+describeFence(a.settings.Fence.Airspace))
}

// fenceItems returns the airspace as PX4's fence. Polygons come first: once PX4 1.17 has read a
// circle, it takes every later vertex for a circle too.
func fenceItems(s Settings) []common.MessageMissionItemInt {
	var polygons, circles []common.MessageMissionItemInt
	item := func(command common.MAV_CMD, size float64, at geo.Point) common.MessageMissionItemInt {
		p := s.Site.ToGlobal(at)
		return common.MessageMissionItemInt{
			TargetSystem: s.SystemID, TargetComponent: Component, MissionType: common.MAV_MISSION_TYPE_FENCE,
			Frame: common.MAV_FRAME_GLOBAL, Command: command, Param1: float32(size),
			X: int32(math.Round(p.LatDeg * 1e7)), Y: int32(math.Round(p.LonDeg * 1e7)),
		}
	}
	add := func(area geo.Area, vertex, circle common.MAV_CMD) {
		for _, p := range area.Ring {
			polygons = append(polygons, item(vertex, float64(len(area.Ring)), p))
		}
		if len(area.Ring) == 0 {
			circles = append(circles, item(circle, area.RadiusM, area.Center))
		}
	}
	add(s.Fence.Airspace.Boundary, common.MAV_CMD_NAV_FENCE_POLYGON_VERTEX_INCLUSION, common.MAV_CMD_NAV_FENCE_CIRCLE_INCLUSION)
	for _, zone := range s.Fence.Airspace.Zones {
		add(zone, common.MAV_CMD_NAV_FENCE_POLYGON_VERTEX_EXCLUSION, common.MAV_CMD_NAV_FENCE_CIRCLE_EXCLUSION)
	}
	items := append(polygons, circles...)
	for i := range items {
		items[i].Seq = uint16(i)
	}
	return items
}

// sameItem allows for PX4's rounding of coordinates through degrees.
func sameItem(a, b *common.MessageMissionItemInt) bool {
	near := func(p, q int32) bool { return math.Abs(float64(p)-float64(q)) <= 2 }
	return a.Command == b.Command && a.Param1 == b.Param1 && near(a.X, b.X) && near(a.Y, b.Y)
}

func describeFence(a geo.Airspace) string {
	switch len(a.Zones) {
	case 0:
		return "the boundary"
	case 1:
		return "the boundary and 1 no-fly zone"
	}
	return fmt.Sprintf("the boundary and %d no-fly zones", len(a.Zones))
}
