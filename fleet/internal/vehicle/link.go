package vehicle

import (
	"fmt"
	"time"

	"github.com/dbsd-project/dbsd/fleet/internal/alert"
	"github.com/dbsd-project/dbsd/fleet/internal/autopilot"
)

const (
	// slowAlertAfter lets the peak of a radio's queue pass with no more than a pause in the commands.
	slowAlertAfter = 5 * time.Second
	// slowAlertLasts keeps the alert up on a link that hovers about the limit.
	slowAlertLasts = 30 * time.Second
)

// LinkDelay is the time that a frame takes there and back, if that has been measured.
func (v *Vehicle) LinkDelay() (delay time.Duration, measured bool) {
	link := v.autopilot.Link(v.now())
	return link.Delay, link.Measured
}

func (v *Vehicle) linkSlow() bool { return v.autopilot.Link(v.now()).Slow }

func (v *Vehicle) slowText() string {
	delay, _ := v.LinkDelay()
	return fmt.Sprintf("its link has taken over %g s there and back (now %.1f s)", autopilot.MaxDelay.Seconds(), delay.Seconds())
}

func (v *Vehicle) watchLink() {
	if v.linkSlow() && v.phase.Ours() {
		v.slowAt = v.now()
	} else {
		v.promptAt = v.now()
	}
	switch {
	case v.now()-v.slowAt > slowAlertLasts:
		v.alerts.Clear(alert.LinkSlow)
	case v.now()-v.promptAt > slowAlertAfter && !v.alerts.Has(alert.LinkSlow):
		v.alerts.Raise(alert.LinkSlow, v.slowText()+"; it gets no command while that lasts")
	}
}

// passOnMessages makes the autopilot's own warnings events.
func (v *Vehicle) passOnMessages() {
	for _, m := range v.autopilot.TakeMessages() {
		if m.Severity >= autopilot.Warning {
			v.alerts.Event(alert.AutopilotMessage, v.autopilot.Terms().Name+" says: "+m.Text)
		}
	}
}

func (v *Vehicle) checkRoundTrip(l *checklist) {
	switch link := v.autopilot.Link(v.now()); {
	case link.OneWay:
		l.add("round_trip", alert.Critical, "is heard but answers nothing, so its link is one-way; check the radio, and any program that forwards it")
	case link.Slow:
		l.add("round_trip", alert.Critical, v.slowText()+"; try mavlink.low_bandwidth, or fewer drones on one radio")
	case !link.Measured:
		l.add("round_trip", alert.Warning, "the delay of its link has not been measured")
	default:
		l.add("round_trip", alert.Info, "its link is prompt both ways")
	}
}

// Timing is what its own settings say of how long things take.
func (v *Vehicle) Timing() autopilot.Timing { return v.autopilot.Timing() }

// ModeName is the autopilot's own name for its mode, or empty if that is not known.
func (v *Vehicle) ModeName() string {
	if !v.track.Heartbeat.Supported {
		return ""
	}
	return v.track.Heartbeat.ModeName
}

// GNSS is the last report of its satellite receiver, if there is one.
func (v *Vehicle) GNSS() (report autopilot.GNSS, known bool) { return v.track.GNSS, v.track.HasGNSS }
