package aircraft

import (
	"cmp"
	"fmt"
	"math"
	"time"

	"github.com/dbsd-project/dbsd/internal/daemon/view"
)

const (
	// downAfter rides out a receiver's restart.
	downAfter = 5 * time.Second
	// A connection counts once it has lasted settledAfter or carried a line, since a tunnel to a dead receiver takes it and then hangs up.
	settledAfter = 3 * time.Second
	// sbsSilentAfter is well over the minute after which dump1090, with nothing to report, sends an empty line.
	sbsSilentAfter = 90 * time.Second
	// mavlinkSilentAfter is ten heartbeats.
	mavlinkSilentAfter = 10 * time.Second
	// maxUnreadInARow lets a torn line pass.
	maxUnreadInARow = 3
)

// receiver is what every source keeps of its signs of life.
type receiver struct {
	source           string
	heardAt          time.Duration
	heard            bool
	messages, unread uint64
}

func (r *receiver) hear(now time.Duration) {
	r.heardAt = max(r.heardAt, now)
	r.heard = true
}

func (r *receiver) describe(now time.Duration, problem string) view.AircraftReceiver {
	v := view.AircraftReceiver{Source: r.source, Problem: problem, Messages: r.messages, Unread: r.unread}
	if r.heard {
		v.AgeS = new(math.Round((now - r.heardAt).Seconds()))
	}
	return v
}

// sbsReceiver tells a dead receiver from an empty sky by its connection, and by the empty lines that it sends.
type sbsReceiver struct {
	receiver
	connected bool
	// connectedAt is when the connection was made, and downAt when the last that counted ended.
	connectedAt, downAt time.Duration
	failure             error
	unreadInARow        int
	unreadCause         error
}

func (r *sbsReceiver) connect(now time.Duration) {
	r.connected = true
	r.connectedAt = now
}

func (r *sbsReceiver) fail(now time.Duration, cause error) {
	if r.up(now) {
		r.downAt = now
	}
	r.connected = false
	r.failure = cause
}

func (r *sbsReceiver) up(now time.Duration) bool {
	return r.connected && (now-r.connectedAt >= settledAfter || r.heard && r.heardAt >= r.connectedAt)
}

// read takes a line, and returns its report if it has one.
func (r *sbsReceiver) read(now time.Duration, line string) (Report, bool) {
	report, err := ParseSBS(line)
	if err != nil {
		r.unread++
		r.unreadInARow++
		r.unreadCause = fmt.Errorf("%w: %.40q", err, line)
		return Report{}, false
	}
	r.hear(now)
	if report.ID != "" {
		r.messages++
		r.unreadInARow = 0
	}
	return report, report.ID != ""
}

func (r *sbsReceiver) status(now time.Duration) view.AircraftReceiver {
	problem := ""
	switch {
	case !r.up(now) && now-r.downAt >= downAfter:
		problem = "cannot be reached: " + cmp.Or(r.failure, errNoAnswer).Error()
	case r.unreadInARow >= maxUnreadInARow:
		problem = fmt.Sprintf("sends lines that are not SBS, which is usually on port 30003: %v", r.unreadCause)
	case r.connected && now-max(r.heardAt, r.connectedAt) > sbsSilentAfter:
		problem = "has sent nothing for over 90 s, not even the empty line by which dump1090 reports an empty sky"
	}
	return r.describe(now, problem)
}

// mavlinkReceiver stands for all receivers on the vehicles' link, so that one may be switched off with its drone while another flies.
type mavlinkReceiver struct {
	receiver
	// expected is set by the config or by a heartbeat. Without either, silence may be an empty sky.
	expected bool
}

func (r *mavlinkReceiver) status(now time.Duration) view.AircraftReceiver {
	if r.expected && now-r.heardAt > mavlinkSilentAfter {
		return r.describe(now, "has sent neither a heartbeat nor an aircraft for over 10 s")
	}
	return r.describe(now, "")
}
