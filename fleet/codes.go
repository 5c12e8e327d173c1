package fleet

import "slices"

// code names an alert or an event. The names are promised, and docs/safety.md lists each.
type code string

// Alerts. Each is also an event when it begins.
const (
	pilotTakeover   code = "pilot_takeover"
	failsafe        code = "failsafe"
	otherStation    code = "other_station"
	linkLost        code = "link_lost"
	linkBack        code = "link_back"
	uplinkLost      code = "uplink_lost"
	rebooted        code = "rebooted"
	disarmed        code = "disarmed_in_flight"
	positionLost    code = "position_lost"
	positionJump    code = "position_jump"
	offCorridor     code = "off_corridor"
	tooClose        code = "too_close"
	inTheWay        code = "in_the_way"
	outsideAirspace code = "outside_airspace"
	duplicateID     code = "duplicate_id"
	unlistedVehicle code = "unlisted_vehicle"
	foundAirborne   code = "found_airborne"
	vehicleMissing  code = "vehicle_missing"
	takeBackFailed  code = "resume_failed"
	takeOffStalled  code = "takeoff_stalled"
	goalUnreachable code = "goal_unreachable"
	goalBlocked     code = "goal_blocked"
	padBlocked      code = "pad_blocked"
	batteryReturn   code = "battery_return"
	batteryHeld     code = "battery_held"
	batteryCritical code = "battery_critical"
	batteryUnknown  code = "battery_unknown"
	noSpare         code = "no_spare"
)

// Events only.
const (
	launched        code = "launched"
	launchFailed    code = "launch_failed"
	launchCancelled code = "launch_cancelled"
	landed          code = "landed"
	takenBack       code = "resumed"
	restarted       code = "restarted"
	reliefLaunched  code = "relief_launched"
	relieved        code = "relieved"
	provisioned     code = "provisioned"
	provisionFailed code = "provision_failed"
)

var severities = map[code]Severity{
	pilotTakeover: Warning, failsafe: Critical, otherStation: Warning, linkLost: Critical, linkBack: Warning,
	uplinkLost: Critical, rebooted: Critical, disarmed: Critical, positionLost: Critical, positionJump: Critical,
	offCorridor: Warning, tooClose: Critical, inTheWay: Critical, outsideAirspace: Critical, duplicateID: Critical, unlistedVehicle: Warning,
	foundAirborne: Warning, vehicleMissing: Critical, takeBackFailed: Warning, takeOffStalled: Critical,
	goalUnreachable: Warning, goalBlocked: Warning, padBlocked: Warning,
	batteryReturn: Info, batteryHeld: Critical, batteryCritical: Critical, batteryUnknown: Warning, noSpare: Warning,
	launched: Info, launchFailed: Warning, launchCancelled: Info, landed: Info, takenBack: Info, restarted: Info,
	reliefLaunched: Info, relieved: Info, provisioned: Info, provisionFailed: Warning,
}

func (k code) notice(drone, text string) Notice {
	return Notice{Code: string(k), Severity: severities[k], Drone: drone, Text: text}
}

// maxEvents bounds the events kept between two ticks.
const maxEvents = 1024

func (f *Fleet) event(c *craft, k code, text string) {
	if len(f.events) < maxEvents {
		f.events = append(f.events, k.notice(c.ID, text))
	}
}

// flag raises or clears an alert.
func (f *Fleet) flag(c *craft, k code, on bool, text string) {
	switch i := c.alertIndex(k); {
	case on && i < 0:
		c.alerts = append(c.alerts, k.notice(c.ID, text))
		f.event(c, k, text)
	case !on && i >= 0:
		c.alerts = slices.Delete(c.alerts, i, i+1)
	}
}

// clearAlerts ends the alerts of a phase. Those that explain a landing last until it is over.
func (c *craft) clearAlerts() {
	c.alerts = slices.DeleteFunc(c.alerts, func(n Notice) bool {
		return c.phase != landing || code(n.Code) != batteryReturn && code(n.Code) != batteryCritical
	})
}

func (c *craft) alertIndex(k code) int {
	for i := range c.alerts {
		if c.alerts[i].Code == string(k) {
			return i
		}
	}
	return -1
}

func (c *craft) hasAlert(k code) bool { return c.alertIndex(k) >= 0 }

func (c *craft) alertText(k code) string {
	if i := c.alertIndex(k); i >= 0 {
		return c.alerts[i].Text
	}
	return ""
}
