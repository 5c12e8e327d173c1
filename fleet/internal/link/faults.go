package link

import (
	"fmt"
	"sync"
	"time"

	"github.com/dbsd-project/dbsd/fleet/internal/alert"
	"github.com/dbsd-project/dbsd/fleet/internal/link/transport"
)

// alertFor is how long a fault is shown after it last happened.
const alertFor = 10 * time.Second

type faultKind int

const (
	damaged faultKind = iota
	refused
	unsent
	unread
	faultKinds
)

var faultAlerts = [faultKinds]struct {
	code alert.Code
	what string
	// after this many in a row the fault is shown; any radio damages a frame now and then.
	after int
}{
	damaged: {"frames_corrupt", "arrived damaged", 10},
	refused: {"frames_refused", "were refused for their signature", 1},
	unsent:  {"frames_unsent", "could not be sent", 1},
	unread:  {"frames_unread", "were dropped unread", 1},
}

// faultCounts counts the frames that were lost on this side of the air.
type faultCounts struct {
	mu     sync.Mutex
	counts [faultKinds]struct {
		inARow int
		lastAt time.Time
		detail string
	}
}

func (f *faultCounts) note(kind faultKind, frames int, detail string) {
	f.mu.Lock()
	defer f.mu.Unlock()
	c := &f.counts[kind]
	if time.Since(c.lastAt) > alertFor {
		c.inARow = 0
	}
	c.inARow += frames
	c.lastAt = time.Now()
	c.detail = detail
}

func (f *faultCounts) damaged(on transport.Endpoint, stretches int) {
	f.note(damaged, stretches, fmt.Sprintf("check the antennas and the baud rate of %s", on))
}

func (f *faultCounts) unsent(on transport.Endpoint) {
	f.note(unsent, 1, fmt.Sprintf("%s is too slow or is failing", on))
}

// Alerts lists the endpoints that are down, and the frames lost lately with their number and cause.
func (l *Link) Alerts() []alert.Notice {
	var alerts []alert.Notice
	for _, port := range l.ports {
		if err := port.Down(); err != nil {
			severity := alert.Critical
			if port.Endpoint.Forward {
				severity = alert.Warning
			}
			alerts = append(alerts, alert.Notice{Code: "endpoint_down", Severity: severity, Text: fmt.Sprintf("%s is down and is being retried: %v", port.Endpoint, err)})
		}
	}
	l.faults.mu.Lock()
	defer l.faults.mu.Unlock()
	for kind, c := range l.faults.counts {
		if a := faultAlerts[kind]; c.inARow >= a.after && time.Since(c.lastAt) <= alertFor {
			alerts = append(alerts, alert.Notice{Code: a.code, Severity: alert.Warning, Text: fmt.Sprintf("%d MAVLink frames %s; %s", c.inARow, a.what, c.detail)})
		}
	}
	return alerts
}
