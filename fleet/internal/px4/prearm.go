package px4

import (
	"slices"
	"strings"
	"time"

	"github.com/bluenviron/gomavlib/v3/pkg/dialects/common"
	"github.com/bluenviron/gomavlib/v3/pkg/message"
)

const (
	// PX4 reports its checks unasked only when they change. They are asked for every askWhyEvery, and every
	// confirmWhyEvery once a reason is known, since a ground station on the same link reads each report aloud.
	askWhyEvery     = 2 * time.Second
	confirmWhyEvery = 10 * time.Second
	// firstAskAfter leaves alone a vehicle that is only starting.
	firstAskAfter = 8 * time.Second
	// reasonLasts lets a few reports be lost.
	reasonLasts = 35 * time.Second
	maxReasons  = 6
)

// noPositionEvents are the failed checks that have no text.
var noPositionEvents = []uint32{eventID("check_modes_global_pos"), eventID("check_modes_local_pos")}

// prearm finds out why a vehicle on the ground fails its own checks.
type prearm struct {
	failing           bool
	failedAt, askedAt time.Duration
	reasons           []reason
}

type reason struct {
	text string
	at   time.Duration
}

// WhyNotArmable returns the failed checks in PX4's words, or nothing if it has not named any.
func (a *Autopilot) WhyNotArmable() string {
	var texts []string
	for _, r := range a.prearm.reasons {
		texts = append(texts, r.text)
	}
	slices.Sort(texts)
	return strings.Join(texts, ", ")
}

func (p *prearm) takeHealth(now time.Duration, m *common.MessageSysStatus, armed bool) {
	if !p.failing {
		p.failedAt = now
	}
	p.failing = !armed && m.OnboardControlSensorsHealth&common.MAV_SYS_STATUS_PREARM_CHECK == 0
	if !p.failing {
		p.reasons = nil
	}
}

func (p *prearm) takeEvent(now time.Duration, m *common.MessageEvent) {
	if slices.Contains(noPositionEvents, m.Id) {
		p.takeText(now, "no position estimate")
	}
}

// takeText takes any warning for a reason, since not every check begins its text alike.
func (p *prearm) takeText(now time.Duration, text string) {
	if !p.failing || strings.HasPrefix(text, "Arming denied") {
		return
	}
	text = strings.TrimPrefix(strings.TrimPrefix(text, "Preflight Fail: "), "Preflight: ")
	p.reasons = slices.DeleteFunc(p.reasons, func(r reason) bool { return r.text == text })
	p.reasons = append(p.reasons[max(0, len(p.reasons)+1-maxReasons):], reason{text, now})
}

func (p *prearm) tick(now time.Duration, systemID uint8, send []message.Message) []message.Message {
	if !p.failing || now-p.failedAt < firstAskAfter {
		return send
	}
	p.reasons = slices.DeleteFunc(p.reasons, func(r reason) bool { return now-r.at > reasonLasts })
	if since := now - p.askedAt; since < askWhyEvery || len(p.reasons) > 0 && since < confirmWhyEvery {
		return send
	}
	p.askedAt = now
	return append(send, &common.MessageCommandLong{TargetSystem: systemID, TargetComponent: Component, Command: common.MAV_CMD_RUN_PREARM_CHECKS})
}
