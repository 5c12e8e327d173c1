package fleet

import (
	"fmt"
	"math"

	"github.com/dbsd-project/dbsd/fleet/internal/route"
	"github.com/dbsd-project/dbsd/fleet/internal/setup"
)

// checklist collects the graded checks of one vehicle.
type checklist struct {
	drone  string
	checks []Notice
}

func (l *checklist) add(code string, severity Severity, format string, args ...any) {
	l.checks = append(l.checks, Notice{Code: code, Severity: severity, Drone: l.drone, Text: fmt.Sprintf(format, args...)})
}

func (l *checklist) require(code string, passed bool, good, bad string) {
	if passed {
		l.add(code, Info, "%s", good)
	} else {
		l.add(code, Critical, "%s", bad)
	}
}

// grounds returns the checks that forbid a launch, or nil.
func (f *Fleet) grounds(c *craft) []string {
	var reasons []string
	for _, check := range f.preflight(c) {
		if check.Severity == Critical {
			reasons = append(reasons, check.Text)
		}
	}
	return reasons
}

func (f *Fleet) preflight(c *craft) []Notice {
	l := &checklist{drone: c.ID, checks: make([]Notice, 0, 13)}
	switch {
	case !c.HasBeat:
		l.add("link", Critical, "no heartbeat from system id %d; check its power, its radio and mavlink.endpoints", c.SystemID)
		return l.checks
	case f.now-c.HeardAt > silentAfter:
		l.add("link", Critical, "not heard for %.0f s", (f.now - c.HeardAt).Seconds())
		return l.checks
	case !c.Beat.Supported():
		l.add("vehicle_type", Critical, "is not a PX4 multicopter, but reports %q", c.Beat.Kind())
		return l.checks
	}
	l.add("link", Info, "heard as system id %d", c.SystemID)
	l.add("vehicle_type", Info, "%s", c.Beat.Kind())
	l.require("system_id", !c.Twin(f.now), "its system id is its own", twinText)
	located := c.Located && f.now-c.PositionAt <= silentAfter && (c.GPSFix || !c.HasGPS)
	l.require("position", located, "has a position fix", "has no position fix")
	l.require("home", c.HasHome, "home is set", "has no home position yet")
	l.require("ready_to_arm", c.HasStatus && c.Armable || c.Beat.Armed, "passes PX4's own checks",
		"does not pass PX4's own pre-arm checks; a ground station shows why")
	f.checkBattery(l, c)
	if c.hasPad {
		f.checkPad(l, c)
	}
	for _, check := range []setup.Check{c.setup.LinkLoss(), c.setup.LowBattery(), c.setup.ReturnHeight()} {
		if check.Passed {
			l.add(check.Code, Info, "%s", check.Text)
		} else {
			l.add(check.Code, Warning, "%s", check.Text)
		}
	}
	if c.provisioning {
		l.add("provisioning", Critical, "is being provisioned")
	}
	return l.checks
}

func (f *Fleet) checkBattery(l *checklist, c *craft) {
	// A launch needs this much above the reserve, to climb, wait and land.
	const sortiePercent = 15
	reserve, percent := f.settings.ReservePercent, c.Battery.Percent
	switch {
	case !c.Battery.Known:
		l.add("battery", Warning, "reports no charge, so dbsd cannot bring it home in time")
	case c.phase > arming:
		l.add("battery", Info, "battery at %.0f %%", percent)
	case percent < reserve+sortiePercent:
		l.add("battery", Critical, "battery at %.0f %%; a launch needs %.0f %%", percent, reserve+sortiePercent)
	case percent < (100+reserve)/2:
		l.add("battery", Warning, "battery at %.0f %%, enough for a short flight only", percent)
	default:
		l.add("battery", Info, "battery at %.0f %%", percent)
	}
}

func (f *Fleet) checkPad(l *checklist, c *craft) {
	// Sloping ground and a wrong altitude look alike. Either eats into the floor and the separation.
	const doubtM = 5
	pad := c.pad
	if c.phase == parked && c.Located {
		pad = c.At
	}
	a, offM := f.settings.Airspace, math.Abs(pad.UpM)
	severity, advice := Info, ""
	if offM > max(2*doubtM, a.FloorM/2) || f.columnTop(pad).UpM < pad.UpM+liftedM {
		severity, advice = Critical, "; check site.alt_msl_m, or restart the vehicle"
	} else if offM > doubtM {
		severity, advice = Warning, "; unless its pad really is, its heights are wrong by as much"
	}
	l.add("altitude", severity, "stands at %d m above sea level, %+d m from the site%s",
		int(math.Round(f.settings.Site.AltMSLM+pad.UpM)), int(math.Round(pad.UpM)), advice)

	switch clearM := a.ClearanceM(pad); {
	case a.Boundary.DepthM(pad) < 0:
		l.add("pad", Critical, "its pad is %.0f m outside the boundary; check site.lat and site.lon", -a.Boundary.DepthM(pad))
	case clearM < 0:
		l.add("pad", Critical, "its pad is in a no-fly zone")
	case clearM < route.RestM:
		l.add("pad", Critical, "its pad is %.1f m from the edge of the airspace, and needs %.0f m", clearM, route.RestM)
	default:
		l.add("pad", Info, "its pad is %.0f m inside the airspace", clearM)
	}
}
