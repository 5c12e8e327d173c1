package air

import (
	"math"
	"slices"
	"time"

	"github.com/bluenviron/gomavlib/v3/pkg/dialects/common"

	"github.com/dbsd-project/dbsd/geo"
)

// returnPause is the time that a return loses over home before it descends.
const returnPause = 7 * time.Second

// homing is the stage of a return.
type homing int

const (
	climbing homing = iota
	crossing
	pausing
	lowering // to RTL_DESCEND_ALT
	waiting  // for RTL_LAND_DELAY
	descending
	retracing // the mission, backwards
	loitering // for good
)

// The values of RTL_TYPE that do not simply go to the nearest of home and the rally points.
const (
	avoidHome          = 1
	alongMission       = 2
	shorterWayByCounts = 4
)

// beginReturn takes the point at which the vehicle could come to rest.
func (v *Vehicle) beginReturn(stop geo.Point) {
	from := stop
	if v.exact() {
		from = v.body.estimate() // so a moving vehicle overshoots, and comes back as it climbs
	}
	if kind := v.params.get(returnType); kind == alongMission || kind == shorterWayByCounts {
		v.beginRetracing(from)
		return
	}
	v.destination = v.nearestDestination(from)
	upM := v.destination.UpM + v.returnHeightM(from.GroundDistanceM(v.destination))
	v.homing, v.target = climbing, v.targetAt(from.AtHeight(max(from.UpM, upM)))
	if v.exact() && from.UpM >= upM {
		v.beginCrossing()
	}
}

// beginRetracing joins the mission at its nearest waypoint. Without a mission it goes nowhere.
func (v *Vehicle) beginRetracing(from geo.Point) {
	route := v.places(v.mission, common.MAV_CMD_NAV_WAYPOINT)
	if len(route) == 0 {
		v.homing, v.target = loitering, v.targetAt(from)
		return
	}
	nearest := 0
	for i, p := range route {
		if p.DistanceM(from) < route[nearest].DistanceM(from) {
			nearest = i
		}
	}
	route = route[:nearest+1]
	slices.Reverse(route)
	v.homing, v.destination = retracing, v.home
	v.follow(route)
}

func (v *Vehicle) nearestDestination(from geo.Point) geo.Point {
	const leastFromHomeM, leastGainM = 10, 2
	best, bestM := v.home, from.GroundDistanceM(v.home)
	if v.params.get(returnType) == avoidHome {
		bestM = math.Inf(1)
	}
	for _, p := range v.places(v.rally, common.MAV_CMD_NAV_RALLY_POINT) {
		if awayM := from.GroundDistanceM(p); p.GroundDistanceM(v.home) > leastFromHomeM && awayM+leastGainM < bestM {
			best, bestM = p, awayM
		}
	}
	return best
}

// returnHeightM is the least height above the destination for a return from awayM: RTL_RETURN_ALT,
// or less inside the cone.
func (v *Vehicle) returnHeightM(awayM float64) float64 {
	heightM, coneDeg, acceptM := v.params.get(returnHeight), v.params.get(returnCone), v.params.get(acceptRadius)
	switch {
	case coneDeg <= 0:
		return heightM
	case awayM <= acceptM:
		return min(heightM, 2*awayM)
	case awayM <= v.params.get(returnConeRadius):
		return min(heightM, max(awayM/math.Tan(min(coneDeg, 89)*math.Pi/180), 2*acceptM))
	default:
		return heightM
	}
}

// landingPlace is fixed when the return begins, though a plain vehicle follows a home that moves.
func (v *Vehicle) landingPlace() geo.Point {
	if v.exact() || len(v.rally.items) > 0 {
		return v.destination
	}
	return v.home
}

func (v *Vehicle) beginCrossing() {
	v.homing, v.target = crossing, v.targetAt(v.landingPlace().AtHeight(v.target.local.UpM))
}

// continueReturn moves on to the next stage when one is done.
func (v *Vehicle) continueReturn() {
	here, to, now := v.body.estimate(), v.target.local, v.world.now
	shortM, delayS := takeoffShortM, v.params.get(returnLandDelay)
	if v.exact() {
		shortM = v.params.get(acceptHeight)
	}
	switch {
	case v.homing == climbing && to.UpM-here.UpM <= shortM, v.homing == retracing && v.continueRoute():
		v.beginCrossing()
	case v.homing == crossing && here.GroundDistanceM(to) <= v.params.get(acceptRadius):
		v.homing, v.descendAt = pausing, now+returnPause
	case v.homing == pausing && now >= v.descendAt && delayS != 0:
		v.homing, v.target = lowering, v.targetAt(to.AtHeight(min(to.UpM, v.landingPlace().UpM+v.params.get(returnDescendHeight))))
	case v.homing == lowering && here.UpM-to.UpM <= shortM && delayS < 0:
		v.homing = loitering
	case v.homing == lowering && here.UpM-to.UpM <= shortM:
		v.homing, v.descendAt = waiting, now+duration(delayS)
	case (v.homing == pausing || v.homing == waiting) && now >= v.descendAt:
		v.homing, v.target = descending, v.targetAt(to.AtHeight(v.landingPlace().UpM))
	}
}

// returnTime is PX4's estimate for a return from here, with its margins.
func (v *Vehicle) returnTime() time.Duration {
	here := v.body.estimate()
	to := v.nearestDestination(here)
	awayM := here.GroundDistanceM(to)
	topM := max(here.UpM, to.UpM+v.returnHeightM(awayM))
	takesS := (topM-here.UpM)/climbMPS + awayM/v.params.get(cruiseSpeed) + (topM-to.UpM)/descentMPS
	return duration(v.params.get(returnTimeFactor)*takesS + v.params.get(returnTimeMargin))
}
