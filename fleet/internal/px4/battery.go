package px4

import (
	"fmt"
	"math"

	"github.com/dbsd-project/dbsd/fleet/internal/autopilot"
)

// PX4 returns when the charge first reads under its critical threshold, and lands where it is under its emergency
// threshold. So the second must pay for the descent, and the gap between them for the way home.

const (
	// hoverPercentPerS is the drain of a 20-minute battery. Level flight costs cruiseLoad times as much, and a climb climbLoad.
	hoverPercentPerS = 100.0 / (20 * 60)
	cruiseLoad       = 1.1
	climbLoad        = 1.2
	// slowestMPS stands in for a speed that is set to less.
	slowestMPS = 0.5
	// slowLandingS is what the last 10 m take beyond the speed of the descent.
	slowLandingS = 15.0
	// belowHomeMPS is PX4's default speed of landing. With no rangefinder it takes the ground to be level with home.
	belowHomeMPS = 0.7
	// arrivalS passes above home before a return sinks.
	arrivalS = 7.0
	// underReservePercent keeps the critical threshold below the charge with which the fleet's own return ends.
	underReservePercent = 3.0
	// leftPercent should be left when PX4's return is down.
	leftPercent = 2.0
	// dipPercent is how far a charge that is judged by voltage dips for a moment.
	dipPercent = 15.0
	// mostCriticalPercent leaves room for the low threshold under PX4's limit of 50.
	mostCriticalPercent = 48.0
	// thresholdGapPercent keeps the three thresholds in the order that PX4 asks for.
	thresholdGapPercent = 2.0
)

// returnCost is what PX4's own return takes from the charge, from the worst place at the far edge.
type returnCost struct {
	farM float64
	// dropPercent is for a landing from the ceiling, where the ground is furthest below it.
	dropPercent float64
	// highPercent is for the descent above home from the highest place, and climbPercent for the climb from ground below home.
	highPercent, climbPercent float64
	// waitPercent is for the waits before the return and above home.
	waitPercent, percentPerM float64
}

func (a *Autopilot) returnCost() returnCost {
	ps, home, airspace, ground := &a.parameters, *a.home, a.settings.Airspace, a.groundWithHome()
	farM := autopilot.FarEdgeM(airspace, home)
	topUpM, dropM, climbM := airspace.CeilingM, airspace.CeilingM-ground.lowUpM, 0.0
	if airspace.FromGround && airspace.Terrain != nil {
		topUpM = ground.highUpM + airspace.CeilingM
		dropM = airspace.CeilingM
		climbM = max(0, home.UpM-ground.lowUpM)
	}
	limit := a.Range()
	if limit.DistanceM > 0 {
		farM = min(farM, limit.DistanceM)
	}
	if limit.HeightM > 0 {
		topUpM = min(topUpM, home.UpM+limit.HeightM)
		dropM = min(dropM, topUpM-ground.lowUpM)
	}
	descentPercent := func(heightM, belowHomeM float64) float64 {
		seconds := max(0, heightM-belowHomeM)/max(slowestMPS, ps.get(descentSpeed)) + belowHomeM/belowHomeMPS
		return math.Ceil((seconds + slowLandingS) * hoverPercentPerS)
	}
	return returnCost{
		farM:         farM,
		dropPercent:  descentPercent(dropM, max(0, min(dropM, home.UpM-ground.lowUpM))),
		highPercent:  descentPercent(topUpM-home.UpM, 0),
		climbPercent: climbM / max(slowestMPS, ps.get(climbSpeed)) * climbLoad * hoverPercentPerS,
		waitPercent:  (max(0, ps.get(failsafeDelay)) + arrivalS) * hoverPercentPerS,
		percentPerM:  cruiseLoad * hoverPercentPerS / max(slowestMPS, min(ps.get(cruiseSpeed), ps.get(topSpeed))),
	}
}

// fixedPercent is all but the level leg. A return that has to climb does not also come down from the highest place.
func (c returnCost) fixedPercent(emergencyPercent float64) float64 {
	arrivalPercent := max(emergencyPercent, c.dropPercent+leftPercent)
	return max(arrivalPercent+c.climbPercent, c.highPercent+leftPercent) + c.waitPercent
}

// neededPercent is the critical threshold that brings it home from the far edge.
func (c returnCost) neededPercent(emergencyPercent float64) float64 {
	return math.Ceil(c.fixedPercent(emergencyPercent) + c.farM*c.percentPerM)
}

func (a *Autopilot) percent(p parameter) float64 { return math.Round(a.parameters.get(p)*1e4) / 100 }

func (a *Autopilot) judgesByVoltage() bool { return a.parameters.get(batteryCapacity) <= 0 }

// batteryThresholds are those that provisioning sets, in percent. It never lowers one.
func (a *Autopilot) batteryThresholds() (low, critical, emergency float64) {
	cost, reserve := a.returnCost(), a.settings.ReservePercent
	needed := cost.neededPercent(a.percent(batteryEmergency))
	// A dip can start this return during the fleet's own, or land it short of home. Both get half of what is spare.
	spare := min(dipPercent, max(0, reserve-needed)/2)
	critical = max(a.percent(batteryCritical), math.Floor(min(needed+spare, reserve-underReservePercent, mostCriticalPercent)))
	emergency = a.percent(batteryEmergency)
	// A charge that is judged by voltage reads low in flight, and each point more lets more dips land it short of home.
	if !a.judgesByVoltage() || critical < needed {
		emergency = max(emergency, min(cost.dropPercent, critical-thresholdGapPercent))
	}
	low = a.percent(batteryLow)
	if low <= critical {
		low = max(low, min(critical, mostCriticalPercent)+thresholdGapPercent)
	}
	return low, critical, emergency
}

// checkBatteryReach tells whether PX4 would bring a released vehicle home, and leave one of ours to the fleet.
func (a *Autopilot) checkBatteryReach() autopilot.Check {
	const code = "battery_reach"
	cost, critical, emergency := a.returnCost(), a.percent(batteryCritical), a.percent(batteryEmergency)
	needed := cost.neededPercent(emergency)
	reachM := max(0, (critical-cost.fixedPercent(emergency))/cost.percentPerM)
	text := fmt.Sprintf("on a 20-minute battery, its own return at %g %% gets home from %.0f m of the %.0f m to the far edge", critical, reachM, cost.farM)
	covered := fmt.Sprintf("on a 20-minute battery, its own return at %g %% gets home from the far edge, %.0f m out", critical, cost.farM)
	_, provisioned, _ := a.batteryThresholds()
	switch {
	case emergency >= critical && emergency >= provisioned:
		return warn(code, fmt.Sprintf("it lands where it is at %g %%, before its own return at %g %% begins; lower BAT_EMERGEN_THR", emergency, critical))
	case critical >= a.settings.ReservePercent:
		return warn(code, fmt.Sprintf("its own return at %g %% comes before dbsd has landed it; lower BAT_CRIT_THR, or raise fleet.reserve_percent to %g",
			critical, critical+underReservePercent))
	case critical >= needed && a.judgesByVoltage() && critical < needed+dipPercent:
		return pass(code, covered+", unless a dip of the reading lands it on the way")
	case critical >= needed:
		return pass(code, covered)
	case provisioned >= needed:
		return warn(code, text+remedy)
	case needed > mostCriticalPercent:
		return warn(code, text+"; the airspace is too large for any threshold")
	}
	return warn(code, fmt.Sprintf("%s; make the airspace smaller, or raise fleet.reserve_percent to %g and run `dbsd provision`", text, needed+underReservePercent))
}
