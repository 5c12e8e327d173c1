package fleet

import (
	"fmt"
	"sync"
	"time"

	"github.com/dbsd-project/dbsd/fleet/internal/transport"
)

// linkAlertFor is how long a fault is shown after it last happened.
const linkAlertFor = 10 * time.Second

type linkFault int

const (
	linkDamaged linkFault = iota
	linkRefused
	linkUnsent
	linkUnread
	linkFaultKinds
)

var linkFaultAlerts = [linkFaultKinds]struct {
	code, what string
	// after this many in a row the fault is shown; any radio damages a frame now and then.
	after int
}{
	linkDamaged: {"frames_corrupt", "arrived damaged", 10},
	linkRefused: {"frames_refused", "were refused for their signature", 1},
	linkUnsent:  {"frames_unsent", "could not be sent", 1},
	linkUnread:  {"frames_unread", "were dropped unread", 1},
}

// linkFaults counts the frames that were lost on this side of the air.
type linkFaults struct {
	mu     sync.Mutex
	counts [linkFaultKinds]struct {
		inARow int
		lastAt time.Time
		detail string
	}
}

func (f *linkFaults) note(kind linkFault, frames int, detail string) {
	f.mu.Lock()
	defer f.mu.Unlock()
	c := &f.counts[kind]
	if time.Since(c.lastAt) > linkAlertFor {
		c.inARow = 0
	}
	c.inARow, c.lastAt, c.detail = c.inARow+frames, time.Now(), detail
}

func (f *linkFaults) damaged(on transport.Endpoint, stretches int) {
	f.note(linkDamaged, stretches, fmt.Sprintf("check the antennas and the baud rate of %s", on))
}

func (f *linkFaults) unsent(on transport.Endpoint) {
	f.note(linkUnsent, 1, fmt.Sprintf("%s is too slow or is failing", on))
}

// Alerts lists the endpoints that are down, and the frames lost lately with their number and cause.
func (l *Link) Alerts() []Notice {
	var alerts []Notice
	for _, port := range l.ports {
		if err := port.Down(); err != nil {
			severity := Critical
			if port.Endpoint.Forward {
				severity = Warning
			}
			alerts = append(alerts, Notice{Code: "endpoint_down", Severity: severity, Text: fmt.Sprintf("%s is down and is being retried: %v", port.Endpoint, err)})
		}
	}
	l.faults.mu.Lock()
	defer l.faults.mu.Unlock()
	for kind, c := range l.faults.counts {
		if a := linkFaultAlerts[kind]; c.inARow >= a.after && time.Since(c.lastAt) <= linkAlertFor {
			alerts = append(alerts, Notice{Code: a.code, Severity: Warning, Text: fmt.Sprintf("%d MAVLink frames %s; %s", c.inARow, a.what, c.detail)})
		}
	}
	return alerts
}
