package air

import (
	"math"

	"github.com/bluenviron/gomavlib/v3/pkg/dialects/common"

	"github.com/dbsd-project/dbsd/geo"
)

// markHome takes the present place for home, unless home was set by hand or is switched off.
func (v *Vehicle) markHome() {
	if !v.homeIsManual && v.params.get(homeEnabled) != 0 {
		v.home, v.hasHome = v.body.estimate(), true
	}
}

// keepHome finds the first home and moves it with the estimate until arming.
func (v *Vehicle) keepHome() {
	if v.armed && v.hasHome || !v.hasFix() || v.uptime() < homeAfter {
		return
	}
	if !v.hasHome || !v.body.airborne && v.hasLeftHome() {
		v.markHome()
	}
}

func (v *Vehicle) hasLeftHome() bool {
	here := v.body.estimate()
	if !v.exact() {
		const carriedM = 5
		return here.GroundDistanceM(v.home) > carriedM
	}
	horizontalM, verticalM := v.receiver.filterAccuracy()
	return here.GroundDistanceM(v.home) > max(2*horizontalM, 1) || math.Abs(here.UpM-v.home.UpM) > max(2*verticalM, 1.5)
}

// obeySetHome is MAV_CMD_DO_SET_HOME.
func (v *Vehicle) obeySetHome(c command) common.MAV_RESULT {
	here := c.p1 > 0.5
	switch {
	case v.params.get(homeEnabled) == 0 || !here && (!c.hasPlace() || !finite(c.altM)):
		return common.MAV_RESULT_DENIED
	case !v.hasFix():
		return common.MAV_RESULT_TEMPORARILY_REJECTED
	case here:
		v.homeIsManual = false
		v.markHome()
	default:
		v.SetHome(v.world.settings.Site.ToLocal(geo.Position{LatDeg: c.latDeg, LonDeg: c.lonDeg, AltMSLM: c.altM}))
	}
	return common.MAV_RESULT_ACCEPTED
}
