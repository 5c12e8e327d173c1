package px4

import (
	"fmt"
	"strings"

	"github.com/dbsd-project/dbsd/fleet/internal/autopilot"
)

const remedy = "; run `dbsd provision`"

// findings is what follows from the vehicle's settings. It is asked for in every tick, and seldom changes.
type findings struct {
	stale  bool
	checks []autopilot.Check
	// doubt says why its own return may not be the one described, or is empty.
	doubt string
}

// fault is one thing that is wrong with the vehicle's settings.
type fault struct {
	code    string
	harm    harm
	text    string
	fixable bool
}

func pass(code, text string) autopilot.Check {
	return autopilot.Check{Code: code, Severity: autopilot.Info, Text: text}
}

func warn(code, text string) autopilot.Check {
	return autopilot.Check{Code: code, Severity: autopilot.Warning, Text: text}
}

func refuse(code, text string) autopilot.Check {
	return autopilot.Check{Code: code, Severity: autopilot.Critical, Text: text}
}

// Checks judges the vehicle's settings. The caller must not change the result.
func (a *Autopilot) Checks() []autopilot.Check { return a.judged().checks }

func (a *Autopilot) judged() *findings {
	f := &a.findings
	if !f.stale {
		return f
	}
	faults := a.faults()
	*f = findings{doubt: a.returnDoubt(faults)}
	if a.version.settled {
		f.checks = append(f.checks, a.checkFirmware())
	}
	f.checks = append(f.checks, a.checkReading())
	if a.parameters.unsettled() > 0 && !a.parameters.known(linkLossAction) {
		return f
	}
	f.checks = append(f.checks, a.checkLinkLoss())
	if a.parameters.unsettled() > 0 {
		return f // a default would pass for the vehicle's own value
	}
	f.checks = append(f.checks, a.checkTransmitter(), a.checkLowBattery(), a.checkReturnHeight(), a.checkFence())
	if a.home != nil && a.returnsOnBattery() {
		f.checks = append(f.checks, a.checkBatteryReach())
	}
	for _, c := range ruleChecks {
		f.checks = append(f.checks, a.sumUp(faults, c.code, c.passed))
	}
	return f
}

// checkReading refuses a launch until all is known that could forbid it.
func (a *Autopilot) checkReading() autopilot.Check {
	const code = "settings"
	if a.parameters.unsettled() > 0 || !a.version.settled {
		return refuse(code, "its settings are still being read")
	}
	if a.settings.WayHome && !a.survey.rally.fresh {
		return refuse(code, "its rally points are still being read")
	}
	var absent []string
	for p := range parameterCount {
		if a.lacks(p) {
			absent = append(absent, p.String())
		}
	}
	if absent != nil {
		return warn(code, "its firmware has no "+strings.Join(absent, ", ")+", so the default is assumed")
	}
	return pass(code, "its settings have been read")
}

// lacks reports whether a parameter is absent that the vehicle's version should have.
func (a *Autopilot) lacks(p parameter) bool {
	r, since := &a.parameters.readings[p], paramTable[p].since
	return r.settled && !r.known && !a.version.before(since) && (a.version.number != 0 || since == 0)
}

func (a *Autopilot) faults() (faults []fault) {
	ps := &a.parameters
	for i := range rules {
		if r := &rules[i]; r.brokenOn(ps) {
			faults = append(faults, fault{r.code, r.harm, fmt.Sprintf("%s (%s)", r.says, ps.describe(r.p)), r.fixes(&a.settings)})
		}
	}
	for p := range parameterCount {
		if p.shapesReturn() && a.lacks(p) {
			faults = append(faults, fault{ownReturn, voidsWay, "its return is not known without " + p.String(), false})
		}
	}
	if a.coneMeetsTerrain() {
		faults = append(faults, fault{ownReturn, voidsWay, "near home its return may not climb over the terrain (" + ps.describe(coneRadius) + ")", true})
	}
	if n := a.survey.rally.count; n > 0 {
		faults = append(faults, fault{ownReturn, voidsWay, "its return may end at a rally point, of which it holds " + fmt.Sprint(n), a.settings.WayHome})
	}
	if ps.get(fenceAction) == actionLand && a.hasOtherFence() {
		faults = append(faults, fault{ownReturn, voidsWay, "its return would land where it meets a fence that is not this airspace", true})
	}
	return faults
}

// sumUp makes one check of the faults with a code.
func (a *Autopilot) sumUp(faults []fault, code, passed string) autopilot.Check {
	c := pass(code, passed)
	var fixable, byHand []string
	for _, f := range faults {
		if f.code != code {
			continue
		}
		refuses := f.harm == forbidsFlight || f.harm == voidsWay && a.settings.WayHome
		c.Severity = max(c.Severity, autopilot.Warning)
		if refuses {
			c.Severity = autopilot.Critical
		}
		switch {
		case f.fixable:
			fixable = append(fixable, f.text)
		case refuses:
			byHand = append(byHand, f.text+", which you must change yourself")
		default:
			byHand = append(byHand, f.text)
		}
	}
	if fixable != nil {
		byHand = append(byHand, strings.Join(fixable, "; ")+remedy)
	}
	if byHand != nil {
		c.Text = strings.Join(byHand, "; ")
	}
	return c
}
