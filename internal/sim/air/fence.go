package air

import (
	"slices"

	"github.com/bluenviron/gomavlib/v3/pkg/dialects/common"

	"github.com/dbsd-project/dbsd/geo"
)

// fence is what was last uploaded, and the part of it that is enforced.
type fence struct {
	plan
	inside, outside []geo.Area
}

func (v *Vehicle) storeFence(p plan) {
	f, items := fence{plan: p}, p.items
	place := func(item common.MessageMissionItemInt) geo.Point {
		at := geo.Position{LatDeg: float64(item.X) / 1e7, LonDeg: float64(item.Y) / 1e7}
		return v.world.settings.Site.ToLocal(at).AtHeight(0)
	}
	for len(items) > 0 {
		first := items[0]
		area, count := geo.Area{Center: place(first), RadiusM: float64(first.Param1)}, 1
		if first.Command == common.MAV_CMD_NAV_FENCE_POLYGON_VERTEX_INCLUSION ||
			first.Command == common.MAV_CMD_NAV_FENCE_POLYGON_VERTEX_EXCLUSION {
			area, count = geo.Area{}, min(len(items), max(1, int(first.Param1)))
			for _, item := range items[:count] {
				area.Ring = append(area.Ring, place(item))
			}
		}
		items = items[count:]

		// PX4 drops, without a word in the ACK, each shape that would put home out of bounds.
		holdsHome := area.DepthM(v.home) >= 0
		switch first.Command {
		case common.MAV_CMD_NAV_FENCE_POLYGON_VERTEX_INCLUSION, common.MAV_CMD_NAV_FENCE_CIRCLE_INCLUSION:
			if holdsHome || !v.hasHome {
				f.inside = append(f.inside, area)
			}
		case common.MAV_CMD_NAV_FENCE_POLYGON_VERTEX_EXCLUSION, common.MAV_CMD_NAV_FENCE_CIRCLE_EXCLUSION:
			if !holdsHome || !v.hasHome {
				f.outside = append(f.outside, area)
			}
		}
	}
	v.fence = f
}

func (v *Vehicle) fenceForbids(p geo.Point) bool {
	const warnOnly = 1
	return v.params.get(fenceAction) > warnOnly &&
		(v.tooFarFromHome(p) ||
			slices.ContainsFunc(v.fence.inside, func(a geo.Area) bool { return a.DepthM(p) < 0 }) ||
			slices.ContainsFunc(v.fence.outside, func(a geo.Area) bool { return a.DepthM(p) > 0 }))
}

func (v *Vehicle) tooFarFromHome(p geo.Point) bool {
	distanceM, heightM := v.params.get(fenceDistance), v.params.get(fenceHeight)
	return v.hasHome && (distanceM > 0 && p.GroundDistanceM(v.home) >= distanceM || heightM > 0 && p.UpM-v.home.UpM >= heightM)
}

// FenceShapes returns how many polygons and circles of its fence the vehicle enforces.
func (v *Vehicle) FenceShapes() int { return len(v.fence.inside) + len(v.fence.outside) }
