package vehicle

import (
	"cmp"
	"fmt"
	"math"

	"github.com/dbsd-project/dbsd/fleet/internal/alert"
	"github.com/dbsd-project/dbsd/fleet/internal/autopilot"
	"github.com/dbsd-project/dbsd/geo"
)

// checklist collects the graded checks of one vehicle.
type checklist struct {
	drone  string
	checks []alert.Notice
}

func (l *checklist) add(code alert.Code, severity alert.Severity, text string) {
	l.checks = append(l.checks, alert.Notice{Code: code, Severity: severity, Drone: l.drone, Text: text})
}

func (l *checklist) require(code alert.Code, passed bool, good, bad string) {
	if passed {
		l.add(code, alert.Info, good)
	} else {
		l.add(code, alert.Critical, bad)
	}
}

// LaunchBlockers returns the texts of the checks that forbid a launch, or nil.
func (v *Vehicle) LaunchBlockers() []string {
	var reasons []string
	for _, check := range v.Preflight() {
		if check.Severity == alert.Critical {
			reasons = append(reasons, check.Text)
		}
	}
	return reasons
}

// Preflight returns every check: Info has passed, Warning allows a launch, Critical forbids it.
func (v *Vehicle) Preflight() []alert.Notice {
	l := &checklist{drone: v.id, checks: make([]alert.Notice, 0, 32)}
	t, name := &v.track, v.autopilot.Terms().Name
	switch {
	case !t.HasHeartbeat:
		l.add("link", alert.Critical, fmt.Sprintf("no heartbeat from system id %d; check its power, its radio and mavlink.endpoints", v.systemID))
		return l.checks
	case v.Unheard():
		l.add("link", alert.Critical, fmt.Sprintf("not heard for %.0f s", (v.now()-t.HeardAt).Seconds()))
		return l.checks
	case !t.Heartbeat.Supported:
		l.add("vehicle_type", alert.Critical, v.unsupportedText())
		return l.checks
	}
	l.add("link", alert.Info, fmt.Sprintf("heard as system id %d", v.systemID))
	v.checkRoundTrip(l)
	l.add("vehicle_type", alert.Info, t.Heartbeat.Kind)
	l.require("system_id", !v.duplicated(), "its system id is its own", v.duplicateText())
	l.require("position", v.PositionKnown() && (t.GNSS.Fix3D || !t.HasGNSS), "has a position fix", "has no position fix")
	v.checkHome(l)
	l.require("ready_to_arm", t.HasHealth && t.Health.Armable || v.Armed(), "passes "+name+"'s own checks", v.notArmableText())
	severity, text := v.battery.Check(v.phase > Arming)
	l.add("battery", severity, text)
	if v.hasPad {
		v.checkAltitude(l)
		v.checkPad(l)
		v.checkAccuracy(l)
		v.checkWayHome(l)
		v.checkRange(l)
	}
	for _, check := range v.autopilot.Checks() {
		l.add(alert.Code(check.Code), SeverityOf(check.Severity), check.Text)
	}
	if v.provisioning {
		l.add("provisioning", alert.Critical, "is being provisioned")
	}
	return l.checks
}

// SeverityOf grades an autopilot's check or message.
func SeverityOf(s autopilot.Severity) alert.Severity {
	return [...]alert.Severity{autopilot.Info: alert.Info, autopilot.Warning: alert.Warning, autopilot.Critical: alert.Critical}[s]
}

func (v *Vehicle) notArmableText() string {
	return "does not pass " + v.autopilot.Terms().Name + "'s own pre-arm checks: " + cmp.Or(v.autopilot.WhyNotArmable(), "it has not said why")
}

func (v *Vehicle) unsupportedText() string {
	return fmt.Sprintf("is not a %s multicopter, but reports %q", v.autopilot.Terms().Name, v.track.Heartbeat.Kind)
}

// launchPlace is where a parked vehicle stands, which a launch would make its pad.
func (v *Vehicle) launchPlace() geo.Point {
	if v.phase == Parked && v.track.Located {
		return v.track.At
	}
	return v.pad
}

// Sloping ground and a wrong altitude look alike. Either eats into the floor and the separation.
const doubtfulOffsetM = 5

// mostOffsetM is how far from the ground's altitude a vehicle may stand and still launch.
func (v *Vehicle) mostOffsetM() float64 { return max(2*doubtfulOffsetM, v.envelope.Airspace.FloorM/2) }

func (v *Vehicle) checkAltitude(l *checklist) {
	e, pad := v.envelope, v.launchPlace()
	datum, remedy := "the site", "site.alt_msl_m"
	if _, known := e.Airspace.GroundUpM(pad); known {
		datum = "the terrain's ground there"
		remedy = "the terrain's files and terrain.offset_m"
	}
	offM := v.offsetM(pad)
	text := fmt.Sprintf("stands at %d m above sea level, %+d m from %s", int(math.Round(e.Site.AltMSLM+pad.UpM)), int(math.Round(offM)), datum)
	switch {
	case math.Abs(offM) > v.mostOffsetM() || e.ColumnTop(pad).UpM < pad.UpM+liftedM:
		l.add("altitude", alert.Critical, text+"; check "+remedy+", or restart the vehicle")
	case math.Abs(offM) > doubtfulOffsetM:
		l.add("altitude", alert.Warning, text+"; unless its pad really is, its heights are wrong by as much")
	default:
		l.add("altitude", alert.Info, text)
	}
}

func (v *Vehicle) checkPad(l *checklist) {
	a, pad := v.envelope.Airspace, v.launchPlace()
	needM := v.ownEnvelope().EdgeClearanceM()
	lowM, _, open := v.ownEnvelope().HeightsAt(pad)
	switch clearM := a.ClearanceM(pad); {
	case a.Boundary.DepthM(pad) < 0:
		l.add("pad", alert.Critical, fmt.Sprintf("its pad is %.0f m outside the boundary; check site.lat and site.lon", -a.Boundary.DepthM(pad)))
	case clearM < 0:
		l.add("pad", alert.Critical, "its pad is in a no-fly zone")
	case clearM < needM:
		l.add("pad", alert.Critical, fmt.Sprintf("its pad is %.1f m from the edge of the airspace, and needs %.0f m", clearM, needM))
	case math.IsInf(lowM, 1):
		l.add("pad", alert.Critical, "the terrain's files do not know the ground at its pad, or close by")
	case !open:
		l.add("pad", alert.Critical, "the terrain at its pad leaves no room under the ceiling")
	case v.obstacleNear(pad):
		l.add("pad", alert.Critical, "the terrain has an obstacle right beside its pad; stand it further off")
	default:
		l.add("pad", alert.Info, fmt.Sprintf("its pad is %.0f m inside the airspace", clearM))
	}
}
