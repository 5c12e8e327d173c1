package px4

import (
	"fmt"
	"math"

	"github.com/dbsd-project/dbsd/fleet/internal/autopilot"
)

// PX4's values for the parameters that are judged or written.
const (
	linkLossHold   = 1
	linkLossReturn = 2
	linkLossLand   = 3
	exceptInHold   = 1 << 1

	batteryLand         = 2
	batteryReturnOrLand = 3

	fenceHold   = 2
	fenceReturn = 3
	fenceLand   = 5
)

const (
	remedy = "; run `dbsd provision`"
	// returnSlackM allows for the drift of home's altitude since provisioning.
	returnSlackM = 3
)

// Checks judges the vehicle's failsafe settings.
func (a *Autopilot) Checks() []autopilot.Check {
	return []autopilot.Check{a.checkLinkLoss(), a.checkLowBattery(), a.checkReturnHeight()}
}

// IgnoresLinkLoss reports whether the vehicle is known to have no working link-loss failsafe.
func (a *Autopilot) IgnoresLinkLoss() bool {
	check := a.checkLinkLoss()
	return check.Known && !check.Passed
}

// checkLinkLoss tells whether the vehicle would look after itself if it stopped hearing the station.
func (a *Autopilot) checkLinkLoss() autopilot.Check {
	action, except := a.parameters.readings[linkLossAction], a.parameters.readings[linkLossExceptions]
	c := autopilot.Check{Code: "link_failsafe", Known: action.known}
	switch {
	case !action.known:
		c.Text = "the link-loss failsafe (NAV_DLL_ACT) has not been read yet"
	case action.value == 0:
		c.Text = "the link-loss failsafe is off (NAV_DLL_ACT is 0)" + remedy
	case int(except.value)&exceptInHold != 0:
		c.Text = "the link-loss failsafe is off in Hold, the mode that dbsd flies in (COM_DLL_EXCEPT)" + remedy
	case action.value == linkLossHold:
		c.Passed = true
		c.Text = "holds if the link is lost"
	case action.value == linkLossReturn:
		c.Passed = true
		c.Text = "returns if the link is lost"
	case action.value == linkLossLand:
		c.Passed = true
		c.Text = "lands where it is if the link is lost"
	default:
		c.Text = fmt.Sprintf("a lost link would stop the motors in flight (NAV_DLL_ACT is %g)%s", action.value, remedy)
	}
	return c
}

// checkLowBattery tells whether the vehicle would come down by itself before its battery is empty.
func (a *Autopilot) checkLowBattery() autopilot.Check {
	action := a.parameters.readings[batteryAction]
	c := autopilot.Check{Code: "battery_failsafe", Known: action.known}
	switch {
	case !action.known:
		c.Text = "the battery failsafe (COM_LOW_BAT_ACT) has not been read yet"
	case action.value == 0:
		c.Text = "the battery failsafe only warns (COM_LOW_BAT_ACT is 0)" + remedy
	case action.value == batteryLand:
		c.Passed = true
		c.Text = "lands where it is on a critical battery"
	default:
		c.Passed = true
		c.Text = "returns on a critical battery"
	}
	return c
}

// checkReturnHeight tells whether PX4's own return would be flown at the height kept for this vehicle.
func (a *Autopilot) checkReturnHeight() autopilot.Check {
	upM, known := a.setReturnUpM()
	c := autopilot.Check{Code: "return_height", Known: known}
	switch {
	case !known:
		c.Text = "the return height (RTL_RETURN_ALT) is not known yet"
	case math.Abs(upM-a.settings.ReturnUpM) <= returnSlackM:
		c.Passed = true
		c.Text = fmt.Sprintf("a failsafe returns at its own height, %.0f m", upM)
	default:
		c.Text = fmt.Sprintf("a failsafe would return at %.0f m, not at the %.0f m kept for this vehicle%s", upM, a.settings.ReturnUpM, remedy)
	}
	return c
}
