package px4

import (
	"errors"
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
	// padRadiusM is the ground that a vehicle above its pad may be over.
	padRadiusM = 5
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

// coneMeetsTerrain is true if a return could leave out its climb further from the pad than the open sky that a pad has.
func (a *Autopilot) coneMeetsTerrain() bool {
	ps := &a.parameters
	wide := ps.get(coneAngle) > 0 && ps.get(coneRadius) > paramTable[coneRadius].usual
	return wide && a.settings.WayHome && a.settings.Airspace.Terrain != nil
}

// heightsAtHomeUpM are the floor and the ceiling over the vehicle's own ground.
func (a *Autopilot) heightsAtHomeUpM() (floorUpM, ceilingUpM float64) {
	return a.settings.Airspace.HeightsUpM(geo.Segment{From: *a.home, To: *a.home}, padRadiusM)
}

// keptReturnUpM is the height above the site for this vehicle's return. That is only a minimum, so under the way-home rule
// all get the lowest, and each returns at the height that the gate has kept for it. Otherwise they are spread up to the ceiling.
func (a *Autopilot) keptReturnUpM() float64 {
	s := &a.settings
	floorUpM, ceilingUpM := a.heightsAtHomeUpM()
	marginM := 5.0
	if s.Airspace.FromGround {
		marginM = 10 // a return from a valley must clear the floor over home with the vehicle's margins
	}
	marginM = min(marginM, (ceilingUpM-floorUpM)/4)
	if s.WayHome {
		return floorUpM + marginM
	}
	stepM := min(s.SeparationM, (ceilingUpM-floorUpM-2*marginM)/float64(max(s.Vehicles-1, 1)))
	return floorUpM + marginM + float64(s.Place)*stepM
}

// canKeepReturnHeight returns why no height suits the vehicle's home, or nil.
func (a *Autopilot) canKeepReturnHeight() error {
	floorUpM, ceilingUpM := a.heightsAtHomeUpM()
	switch {
	case math.IsInf(floorUpM, 1):
		return errors.New("the terrain files leave out the ground at its home")
	case floorUpM >= ceilingUpM:
		return errors.New("the terrain at its home leaves no room under the ceiling")
	case a.wantedReturnUpM() <= a.home.UpM:
		return fmt.Errorf("its home is %.0f m above the site, which is above its return height; check the site's altitude", a.home.UpM)
	}
	return nil
}

// wantedReturnUpM is the height kept for this vehicle, or less to stay under its own limit, though not under the floor.
func (a *Autopilot) wantedReturnUpM() float64 {
	upM := a.keptReturnUpM()
	if limitM := a.Range().HeightM; limitM > 0 {
		floorUpM, _ := a.heightsAtHomeUpM()
		upM = min(upM, max(a.home.UpM+limitM-underLimitM, floorUpM))
	}
	return upM
}

// checkReturnHeight tells whether PX4's own return would be flown at the height kept for this vehicle.
func (a *Autopilot) checkReturnHeight() autopilot.Check {
	const code = "return_height"
	upM, known := a.setReturnUpM()
	if !known {
		return warn(code, "the return height (RTL_RETURN_ALT) is not known yet")
	}
	if err := a.canKeepReturnHeight(); err != nil {
		return warn(code, err.Error())
	}
	if math.Abs(upM-a.wantedReturnUpM()) <= returnSlackM {
		return pass(code, fmt.Sprintf("a failsafe returns at its own height, %.0f m", upM))
	}
	return warn(code, fmt.Sprintf("a failsafe would return at %.0f m, not at the %.0f m kept for this vehicle%s", upM, a.wantedReturnUpM(), remedy))
}
