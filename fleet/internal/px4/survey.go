package px4

import (
	"time"

	"github.com/bluenviron/gomavlib/v3/pkg/dialects/common"
	"github.com/bluenviron/gomavlib/v3/pkg/message"
)

// surveyEvery so often, a list is looked at again on the ground, unless the vehicle has shown that it is unchanged.
const surveyEvery = 30 * time.Second

// list is what is known of the vehicle's fence or rally points.
type list struct {
	// fresh is false until it has been read, and again from a reboot or a change until it is read anew.
	known, fresh bool
	count        int
	// id changes with the contents, and is zero where the firmware has none.
	id uint32
	// same is true if it holds what provisioning would write.
	same   bool
	seenAt time.Duration
}

// survey keeps track of both lists. PX4 serves one transfer at a time, so provisioning uses this one too.
type survey struct {
	wanted       []common.MessageMissionItemInt
	rally, fence list
	announced    common.MessageMissionCurrent
	transfer     *transfer
	// nextAt puts off the next try after one that failed.
	nextAt time.Duration
}

func (s *survey) reread() {
	s.rally.fresh = false
	s.fence.fresh = false
}

// takeIDs learns of a change at once, in flight too, where the firmware announces its lists.
func (a *Autopilot) takeIDs(now time.Duration, m *common.MessageMissionCurrent) {
	s := &a.survey
	s.rally.takeID(now, m.RallyPointsId, s.announced.RallyPointsId)
	s.fence.takeID(now, m.FenceId, s.announced.FenceId)
	s.announced = *m
	a.findings.stale = a.findings.stale || !s.rally.fresh
}

func (l *list) takeID(now time.Duration, id, before uint32) {
	switch {
	case id != l.id && id != before:
		l.fresh = false
	case id == l.id && id != 0:
		l.seenAt = now
	}
}

func (l *list) due(now time.Duration) bool { return !l.fresh || now-l.seenAt >= surveyEvery }

// surveyLists reads what is due. In flight that is only the rally points, and only if they may have changed.
func (a *Autopilot) surveyLists(now time.Duration, send []message.Message) []message.Message {
	s := &a.survey
	switch {
	case s.transfer != nil:
	case now < s.nextAt || a.link.oneWay(now):
		return send
	case !s.rally.fresh || !a.armed && s.rally.due(now):
		s.transfer = a.newTransfer(rallyType, nil)
	case !a.armed && s.fence.due(now):
		s.transfer = a.newTransfer(fenceType, s.wanted)
		s.transfer.before = s.fence
	default:
		return send
	}
	send, _, err := a.runTransfer(now, send)
	if err != nil {
		s.nextAt = now + stallAfter
	}
	return send
}

// runTransfer moves the transfer on, and notes what the vehicle holds once it is over.
func (a *Autopilot) runTransfer(now time.Duration, send []message.Message) (_ []message.Message, over bool, err error) {
	s := &a.survey
	t := s.transfer
	send, err = t.tick(now, send)
	if err == nil && t.step != finished {
		return send, false, nil
	}
	s.transfer = nil
	l := &s.fence
	if t.kind == rallyType {
		l = &s.rally
	}
	if err == nil {
		*l = t.held
		l.seenAt = now
	} else {
		l.fresh = l.fresh && !t.writes
	}
	a.findings.stale = true
	return send, true, err
}
