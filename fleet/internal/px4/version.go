package px4

import (
	"fmt"
	"time"

	"github.com/bluenviron/gomavlib/v3/pkg/dialects/common"
	"github.com/bluenviron/gomavlib/v3/pkg/message"

	"github.com/dbsd-project/dbsd/fleet/internal/autopilot"
)

const (
	// oldestMinor is the first v1 whose heartbeat tells a failsafe from a mere warning.
	oldestMinor = 15
	// newestMinor is the last whose return is known to be a straight line.
	newestMinor = 17
)

// version is the firmware's.
type version struct {
	question
	// number is major, minor and patch in three bytes. It is zero if not known, and in a build that has no tag.
	number uint32
}

func (v *version) String() string {
	return fmt.Sprintf("PX4 v%d.%d.%d", v.number>>16, uint8(v.number>>8), uint8(v.number))
}

// before reports whether it is known to be older than v1.minor.
func (v *version) before(minor int) bool { return v.number != 0 && int(v.number>>8) < 1<<8|minor }

func (v *version) tooNew() bool { return v.number != 0 && !v.before(newestMinor+1) }

func (v *version) receive(m *common.MessageAutopilotVersion) {
	v.number = m.FlightSwVersion >> 8
	v.settled = true
}

func (a *Autopilot) askVersion(now time.Duration, send []message.Message) []message.Message {
	v := &a.version
	if v.settled || v.pending(now, &a.link) {
		return send
	}
	worthAsking := v.ask(now, &a.link)
	if !worthAsking {
		a.findings.stale = true
		return send
	}
	return append(send, &common.MessageCommandLong{
		TargetSystem: a.settings.SystemID, TargetComponent: Component,
		Command: common.MAV_CMD_REQUEST_MESSAGE, Param1: float32((*common.MessageAutopilotVersion)(nil).GetID()),
	})
}

// tooOld says why the firmware cannot be flown, or is empty.
func (a *Autopilot) tooOld() string {
	const why = ", whose warnings cannot be told from failsafes; dbsd needs v1.15 or later"
	newer := a.parameters.readings[throwLaunch]
	switch {
	case a.version.before(oldestMinor):
		return "runs " + a.version.String() + why
	case a.version.number == 0 && newer.settled && !newer.known:
		return "runs a PX4 from before v1.15" + why
	}
	return ""
}

func (a *Autopilot) checkFirmware() autopilot.Check {
	const code = "firmware"
	switch v := &a.version; {
	case a.tooOld() != "":
		return refuse(code, a.tooOld())
	case v.number == 0:
		return warn(code, "has not said which version of PX4 it runs")
	case v.tooNew():
		return warn(code, fmt.Sprintf("runs %s, and its own return is known only up to v1.%d", v, newestMinor))
	}
	return pass(code, "runs "+a.version.String())
}
