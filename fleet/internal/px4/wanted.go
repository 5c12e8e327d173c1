package px4

import (
	"fmt"
	"math"

	"github.com/dbsd-project/dbsd/fleet/internal/autopilot"
)

// wantedValues returns what each parameter should be, given what the vehicle has.
func (a *Autopilot) wantedValues() (values [parameterCount]float64) {
	ps := &a.parameters
	for p := range parameterCount {
		values[p] = ps.get(p)
	}
	for i := range rules {
		if r := &rules[i]; r.fixes(&a.settings) && r.brokenOn(ps) {
			values[r.p] = *r.fix
		}
	}
	values[linkLossAction] = linkLossReturn
	values[linkLossTime] = a.wantedLinkLossS()
	values[linkLossExceptions] = float64(int32(values[linkLossExceptions]) &^ exceptInHold)
	values[transmitterExceptions] = float64(int32(values[transmitterExceptions]) | exceptInHold)
	values[fenceAction] = max(values[fenceAction], actionHold) // Return and Land enforce the fence too
	values[returnHeight] = math.Round((a.wantedReturnUpM()-a.home.UpM)*10) / 10
	if a.coneMeetsTerrain() {
		values[coneRadius] = paramTable[coneRadius].usual
	}

	low, critical, emergency := a.batteryThresholds()
	values[batteryAction] = batteryReturnOrLand
	values[batteryLow] = low / 100
	values[batteryCritical] = critical / 100
	values[batteryEmergency] = emergency / 100
	return values
}

// describeResult says what a provisioned vehicle does, and whether any finding is left for its owner.
func (a *Autopilot) describeResult() string {
	text := fmt.Sprintf("set and read back: return on link loss and on low battery, %s m above home, and a fence of %s",
		number(a.parameters.get(returnHeight)), describeFence(a.settings.Fence.Airspace))
	for _, c := range a.Checks() {
		if c.Severity != autopilot.Info {
			return text + "; `dbsd status` shows what is left for you"
		}
	}
	return text
}
