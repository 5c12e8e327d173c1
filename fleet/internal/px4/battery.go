package px4

import (
	"fmt"
	"math"

	"github.com/dbsd-project/dbsd/fleet/internal/autopilot"
)

// PX4 returns when the charge first reads under its critical threshold, and lands where it is under its emergency
// threshold. So the second must pay for the descent, and the gap between them for the way home.

const (
	// hoverPercentPerS is the drain of a 20-minute battery. Level flight costs cruiseLoad times as much.
	hoverPercentPerS = 100.0 / (20 * 60)
	cruiseLoad       = 1.1
	// slowLandingS is what the last 10 m take beyond the speed of the descent.
	slowLandingS = 15.0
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

// returnCost is what PX4's own return takes from the charge, from the highest place at the far edge.
type returnCost struct {
	farM float64
	// landPercent is for the descent, and waitPercent for the waits before the return and above home.
	landPercent, waitPercent, percentPerM float64
}

func (a *Autopilot) returnCost() returnCost {
	const slowestMPS = 0.5
	ps, home := &a.parameters, *a.home
	farM := autopilot.FarEdgeM(a.settings.Airspace, home)
	highM := max(0, a.settings.Airspace.CeilingM-home.UpM)
	limit := a.Range()
	if limit.DistanceM > 0 {
		farM = min(farM, limit.DistanceM)
	}
	if limit.HeightM > 0 {
		highM = min(highM, limit.HeightM)
	}
	return returnCost{
		farM:        farM,
		landPercent: math.Ceil((highM/max(slowestMPS, ps.get(descentSpeed)) + slowLandingS) * hoverPercentPerS),
		waitPercent: (max(0, ps.get(failsafeDelay)) + arrivalS) * hoverPercentPerS,
		percentPerM: cruiseLoad * hoverPercentPerS / max(slowestMPS, ps.get(cruiseSpeed)),
	}
}

// neededPercent is the critical threshold that brings it home from the far edge.
func (c returnCost) neededPercent(emergencyPercent float64) float64 {
	return math.Ceil(max(emergencyPercent, c.landPercent+leftPercent) + c.waitPercent + c.farM*c.percentPerM)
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
		emergency = max(emergency, min(cost.landPercent, critical-thresholdGapPercent))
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
	reachM := max(0, (critical-max(emergency, cost.landPercent+leftPercent)-cost.waitPercent)/cost.percentPerM)
	text := fmt.Sprintf("on a 20-minute battery, its own return at %g %% gets home from %.0f m of the %.0f m to the far edge", critical, reachM, cost.farM)
	covered := fmt.Sprintf("on a 20-minute battery, its own return at %g %% gets home from the far edge, %.0f m out", critical, cost.farM)
	_, provisioned, _ := a.batteryThresholds()
	switch {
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
