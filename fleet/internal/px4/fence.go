package px4

import (
	"fmt"
	"math"

	"github.com/bluenviron/gomavlib/v3/pkg/dialects/common"

	"github.com/dbsd-project/dbsd/geo"
)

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
	add(s.Airspace.Boundary, common.MAV_CMD_NAV_FENCE_POLYGON_VERTEX_INCLUSION, common.MAV_CMD_NAV_FENCE_CIRCLE_INCLUSION)
	for _, zone := range s.Airspace.Zones {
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
