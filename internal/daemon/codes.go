package daemon

import (
	"fmt"

	"github.com/dbsd-project/dbsd/fleet"
)

// code names an alert or an event of the daemon's own. The names are promised, and docs/running.md lists each.
type code string

// Alerts. Each is also an event when it begins.
const (
	plannerStalled code = "planner_stalled"
	plannerFailed  code = "planner_failed"
	idealRates     code = "ideal_rates"
	unknownGround  code = "unknown_ground"
	wayHomeOff     code = "way_home_off"
	padsTooClose   code = "pads_too_close"
	clockStep      code = "clock_step"
	storageFailed  code = "storage_failed"
	linkDropping   code = "link_dropping"
	agentLost      code = "agent_lost"
	agentProblem   code = "agent_problem"
	zoneUnfenced   code = "zone_unfenced"
	pinSuspended   code = "pin_suspended"
	pinUncovered   code = "pin_uncovered"
	terminalTooFar code = "terminal_too_far"
	changesLost    code = "changes_lost"
)

// Events only.
const (
	commandTaken   code = "command"
	commandRefused code = "command_refused"
	pinPassed      code = "pin_passed"
	loopStalled    code = "loop_stalled"
	fileSetAside   code = "file_set_aside"
	stopping       code = "stopping"
	leftAirborne   code = "left_airborne"
)

var severities = map[code]fleet.Severity{
	plannerStalled: fleet.Warning, plannerFailed: fleet.Warning, clockStep: fleet.Warning, storageFailed: fleet.Warning,
	idealRates: fleet.Warning, linkDropping: fleet.Warning, agentLost: fleet.Warning, agentProblem: fleet.Warning,
	wayHomeOff: fleet.Warning, padsTooClose: fleet.Warning, unknownGround: fleet.Warning,
	zoneUnfenced: fleet.Warning, pinSuspended: fleet.Warning, pinUncovered: fleet.Warning, terminalTooFar: fleet.Warning,
	changesLost: fleet.Critical, pinPassed: fleet.Info,
	commandTaken: fleet.Info, commandRefused: fleet.Warning, loopStalled: fleet.Warning, fileSetAside: fleet.Warning,
	stopping: fleet.Info, leftAirborne: fleet.Warning,
}

func (c code) notice(format string, args ...any) fleet.Notice {
	return fleet.Notice{Code: string(c), Severity: severities[c], Text: fmt.Sprintf(format, args...)}
}
