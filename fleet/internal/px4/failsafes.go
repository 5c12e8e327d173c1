package px4

import (
	"fmt"

	"github.com/dbsd-project/dbsd/fleet/internal/autopilot"
)

// IgnoresLinkLoss reports whether the vehicle is known to have no working link-loss failsafe.
func (a *Autopilot) IgnoresLinkLoss() bool {
	ps := &a.parameters
	return ps.known(linkLossAction) && (ps.get(linkLossAction) == 0 || ps.excepts(linkLossExceptions))
}

func (ps *parameters) excepts(p parameter) bool { return int(ps.get(p))&exceptInHold != 0 }

// checkLinkLoss tells whether the vehicle would look after itself if it stopped hearing the station.
func (a *Autopilot) checkLinkLoss() autopilot.Check {
	const code = "link_failsafe"
	switch action := a.parameters.get(linkLossAction); {
	case action == 0:
		return warn(code, "the link-loss failsafe is off (NAV_DLL_ACT is 0)"+remedy)
	case a.parameters.excepts(linkLossExceptions):
		return warn(code, "the link-loss failsafe is off in Hold, the mode that dbsd flies in (COM_DLL_EXCEPT)"+remedy)
	case action == linkLossHold:
		return pass(code, "holds if the link is lost")
	case action == linkLossReturn:
		return a.checkLinkLossTime(code)
	case action == linkLossLand:
		return pass(code, "lands where it is if the link is lost")
	}
	return warn(code, fmt.Sprintf("a lost link would not bring it down safely (%s)%s", a.parameters.describe(linkLossAction), remedy))
}

// checkTransmitter tells whether the vehicle flies on when the pilot's transmitter drops out, as it will far away.
func (a *Autopilot) checkTransmitter() autopilot.Check {
	const code = "transmitter_failsafe"
	ps := &a.parameters
	switch {
	case ps.get(manualSource) == noManualControl:
		return warn(code, fmt.Sprintf("no pilot's transmitter can take it over (%s)", ps.describe(manualSource)))
	case ps.excepts(transmitterExceptions):
		return pass(code, "flies on in Hold if the pilot's transmitter is lost")
	}
	return warn(code, fmt.Sprintf("losing the pilot's transmitter would trip a failsafe (%s)%s", ps.describe(transmitterExceptions), remedy))
}

// checkLowBattery tells whether the vehicle would come down by itself before its battery is empty.
func (a *Autopilot) checkLowBattery() autopilot.Check {
	const code = "battery_failsafe"
	ps := &a.parameters
	switch action := ps.get(batteryAction); {
	case ps.get(supplyBreaker) == supplyChecksOff:
		return warn(code, fmt.Sprintf("every battery failsafe is off (%s); set it to 0 if the vehicle measures its battery", ps.describe(supplyBreaker)))
	case action == 0:
		return warn(code, "the battery failsafe only warns (COM_LOW_BAT_ACT is 0)"+remedy)
	case action == batteryLand && a.settings.WayHome:
		return warn(code, "a critical battery would land it through the others' ways home (COM_LOW_BAT_ACT is 2)"+remedy)
	case action == batteryLand:
		return pass(code, "lands where it is on a critical battery")
	}
	return pass(code, "returns on a critical battery")
}

func (a *Autopilot) returnsOnBattery() bool {
	ps := &a.parameters
	return ps.get(supplyBreaker) != supplyChecksOff && ps.get(batteryAction) != 0 && ps.get(batteryAction) != batteryLand
}
