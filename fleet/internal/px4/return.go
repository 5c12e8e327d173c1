package px4

import (
	"fmt"
	"math"

	"github.com/dbsd-project/dbsd/fleet/internal/autopilot"
	"github.com/dbsd-project/dbsd/geo"
)

const (
	// defaultReturnM is the highest of PX4's default return heights.
	defaultReturnM = 60
	// returnSlackM allows for the drift of home's altitude since provisioning.
	returnSlackM = 3
	// underLimitM is how far below the vehicle's own height limit a return is set to fly.
	underLimitM = 5
)

// Return describes PX4's own return to a home.
func (a *Autopilot) Return(home geo.Point) autopilot.Return {
	ps := &a.parameters
	r := autopilot.Return{UpM: home.UpM + defaultReturnM, Doubt: a.judged().doubt}
	if upM, known := a.setReturnUpM(); known {
		r.UpM = upM
	}
	if ps.get(coneAngle) > 0 {
		r.DirectWithinM = max(ps.get(coneRadius), ps.get(acceptRadius))
	}
	return r
}

func (a *Autopilot) returnDoubt(faults []fault) string {
	for _, f := range faults {
		if f.harm == voidsWay {
			return f.text
		}
	}
	for p := range parameterCount {
		if p.shapesReturn() && !a.parameters.known(p) {
			return "the settings of its return have not been read yet"
		}
	}
	switch {
	case !a.survey.rally.known:
		return "its rally points have not been read yet"
	case a.home == nil:
		return "it has not reported its home yet"
	case a.version.tooNew():
		return "the return of " + a.version.String() + " may take another way"
	}
	return ""
}

// Range is the vehicle's own limit on distance and height. It counts even where PX4 would only warn.
func (a *Autopilot) Range() autopilot.Range {
	return autopilot.Range{DistanceM: max(0, a.parameters.get(fenceDistance)), HeightM: max(0, a.parameters.get(fenceHeight))}
}

// setReturnUpM is the height above the site to which PX4's own return climbs, if it is known.
func (a *Autopilot) setReturnUpM() (upM float64, known bool) {
	if !a.parameters.known(returnHeight) || a.home == nil {
		return 0, false
	}
	return a.home.UpM + a.parameters.get(returnHeight), true
}

// wantedReturnUpM is the height kept for this vehicle, or less to stay under its own limit, though not under the floor.
func (a *Autopilot) wantedReturnUpM() float64 {
	upM := a.settings.ReturnUpM
	if limitM := a.Range().HeightM; limitM > 0 {
		upM = min(upM, max(a.home.UpM+limitM-underLimitM, a.settings.Airspace.FloorM))
	}
	return upM
}

// checkReturnHeight tells whether PX4's own return would be flown at the height kept for this vehicle.
func (a *Autopilot) checkReturnHeight() autopilot.Check {
	const code = "return_height"
	upM, known := a.setReturnUpM()
	switch {
	case !known:
		return warn(code, "the return height (RTL_RETURN_ALT) is not known yet")
	case math.Abs(upM-a.wantedReturnUpM()) <= returnSlackM:
		return pass(code, fmt.Sprintf("a failsafe returns at its own height, %.0f m", upM))
	}
	return warn(code, fmt.Sprintf("a failsafe would return at %.0f m, not at the %.0f m kept for this vehicle%s", upM, a.wantedReturnUpM(), remedy))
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
