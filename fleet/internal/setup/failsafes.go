package setup

import (
	"fmt"
	"math"

	"github.com/dbsd-project/dbsd/geo"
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

// Check is one preflight finding. Code is stable; Text is for people.
type Check struct {
	Code string
	// Known is false until the vehicle has answered, and Passed is false with it.
	Known, Passed bool
	Text          string
}

// LinkLoss tells whether the vehicle would look after itself if it stopped hearing the station.
func (v *Vehicle) LinkLoss() Check {
	action, except := v.parameters.readings[linkLossAction], v.parameters.readings[linkLossExceptions]
	c := Check{Code: "link_failsafe", Known: action.known}
	switch {
	case !action.known:
		c.Text = "the link-loss failsafe (NAV_DLL_ACT) has not been read yet"
	case action.value == 0:
		c.Text = "the link-loss failsafe is off (NAV_DLL_ACT is 0)" + remedy
	case int(except.value)&exceptInHold != 0:
		c.Text = "the link-loss failsafe is off in Hold, the mode that dbsd flies in (COM_DLL_EXCEPT)" + remedy
	case action.value == linkLossHold:
		c.Passed, c.Text = true, "holds if the link is lost"
	case action.value == linkLossReturn:
		c.Passed, c.Text = true, "returns if the link is lost"
	case action.value == linkLossLand:
		c.Passed, c.Text = true, "lands where it is if the link is lost"
	default:
		c.Text = fmt.Sprintf("a lost link would stop the motors in flight (NAV_DLL_ACT is %g)%s", action.value, remedy)
	}
	return c
}

// LowBattery tells whether the vehicle would come down by itself before its battery is empty.
func (v *Vehicle) LowBattery() Check {
	action := v.parameters.readings[batteryAction]
	c := Check{Code: "battery_failsafe", Known: action.known}
	switch {
	case !action.known:
		c.Text = "the battery failsafe (COM_LOW_BAT_ACT) has not been read yet"
	case action.value == 0:
		c.Text = "the battery failsafe only warns (COM_LOW_BAT_ACT is 0)" + remedy
	case action.value == batteryLand:
		c.Passed, c.Text = true, "lands where it is on a critical battery"
	default:
		c.Passed, c.Text = true, "returns on a critical battery"
	}
	return c
}

// ReturnHeight tells whether PX4's own return would be flown at the height kept for this vehicle.
func (v *Vehicle) ReturnHeight() Check {
	upM, known := v.ReturnUpM()
	c := Check{Code: "return_height", Known: known}
	switch {
	case !known:
		c.Text = "the return height (RTL_RETURN_ALT) is not known yet"
	case math.Abs(upM-v.settings.ReturnUpM) <= returnSlackM:
		c.Passed, c.Text = true, fmt.Sprintf("a failsafe returns at its own height, %.0f m", upM)
	default:
		c.Text = fmt.Sprintf("a failsafe would return at %.0f m, not at the %.0f m kept for this vehicle%s", upM, v.settings.ReturnUpM, remedy)
	}
	return c
}

// ReturnUpM is the height above the site to which PX4's own return climbs, if it is known.
func (v *Vehicle) ReturnUpM() (upM float64, known bool) {
	r := v.parameters.readings[returnHeight]
	if !r.known || v.home == nil {
		return 0, false
	}
	return v.home.UpM + r.value, true
}

// ReturnHeightsM gives each of n vehicles its own return height between floor and ceiling:
// separationM apart if they fit, and evenly spread if not.
func ReturnHeightsM(airspace geo.Airspace, separationM float64, n int) []float64 {
	marginM := min(5, (airspace.CeilingM-airspace.FloorM)/4)
	lowM, highM := airspace.FloorM+marginM, airspace.CeilingM-marginM
	stepM := min(separationM, (highM-lowM)/float64(max(n-1, 1)))
	heights := make([]float64, n)
	for i := range heights {
		heights[i] = lowM + float64(i)*stepM
	}
	return heights
}
