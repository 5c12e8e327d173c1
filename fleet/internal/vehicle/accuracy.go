package vehicle

import (
	"fmt"
	"math"
	"time"

	"github.com/dbsd-project/dbsd/fleet/internal/alert"
	"github.com/dbsd-project/dbsd/fleet/internal/envelope"
	"github.com/dbsd-project/dbsd/fleet/internal/gate"
)

var (
	// Above poorAccuracy the operator is warned, and above launchAccuracy a launch is refused.
	poorAccuracy   = envelope.Accuracy{LevelM: 2, UpM: 3}
	launchAccuracy = envelope.Accuracy{LevelM: 3, UpM: 5}
	// worstAccuracy caps the margins. Wider ones would keep a vehicle with a failing receiver from getting home.
	worstAccuracy = envelope.Accuracy{LevelM: 5, UpM: 8}
)

const (
	// A worse figure counts at once, and a better one after holdAccuracy.
	holdAccuracy  = time.Minute
	fewSatellites = 8
)

// accuracy is what is known of the error of the vehicle's position.
type accuracy struct {
	// held is the worst that it has reported since sinceClock.
	held       envelope.Accuracy
	sinceClock time.Duration
	// offsetM is how much higher than the ground it stood before its launch, if hasOffset.
	// A slope that the terrain lacks and a wrong altitude look alike, so all of it is taken for error.
	offsetM   float64
	hasOffset bool
}

func exceeds(a, limit envelope.Accuracy) bool { return a.LevelM > limit.LevelM || a.UpM > limit.UpM }

// ReportedAccuracy is the receiver's own figure, if it gives one, and else that of an everyday receiver.
func (v *Vehicle) ReportedAccuracy() (a envelope.Accuracy, reported bool) {
	g := v.track.GNSS
	if g.LevelAccuracyM > 0 && g.UpAccuracyM > 0 {
		return envelope.Accuracy{LevelM: g.LevelAccuracyM, UpM: g.UpAccuracyM}, true
	}
	return envelope.Everyday, false
}

// Error is how far its true position may be from the one that it reports.
func (v *Vehicle) Error() gate.Error { return v.corridor.Error() }

func (v *Vehicle) watchAccuracy() {
	a, t := &v.accuracy, &v.track
	latest, _ := v.ReportedAccuracy()
	onGround := v.phase <= Queued
	if onGround || t.Clock-a.sinceClock > holdAccuracy {
		a.held = latest
		a.sinceClock = t.Clock
	} else if exceeds(latest, a.held) {
		a.held = envelope.Accuracy{LevelM: max(a.held.LevelM, latest.LevelM), UpM: max(a.held.UpM, latest.UpM)}
		a.sinceClock = t.Clock
	}
	// A height that no launch would allow is that of a flying vehicle, which a duplicate's heartbeat has parked.
	if onGround && v.phase != Unseen && t.Located && !t.Doubtful() && math.Abs(v.offsetM(t.At)) <= v.mostOffsetM() {
		a.offsetM = v.offsetM(t.At)
		a.hasOffset = true
	} else if !a.hasOffset {
		a.offsetM = min(math.Abs(v.offsetM(v.pad)), v.mostOffsetM())
	}
	capped := envelope.Accuracy{LevelM: min(a.held.LevelM, worstAccuracy.LevelM), UpM: min(a.held.UpM, worstAccuracy.UpM)}
	v.corridor.SetError(capped.Error(a.offsetM))
	if v.phase != Flying || !exceeds(a.held, launchAccuracy) {
		v.alerts.Clear(alert.PoorAccuracy)
	} else {
		v.alerts.Raise(alert.PoorAccuracy, v.accuracyText()+"; it is given more room, but you should bring it home")
	}
}

func (v *Vehicle) accuracyText() string {
	a, _ := v.ReportedAccuracy()
	text := fmt.Sprintf("its position is good to %.1f m level and %.1f m in height", a.LevelM, a.UpM)
	if n := v.track.GNSS.Satellites; n > 0 {
		text += fmt.Sprintf(", with %d satellites", n)
	}
	return text
}

// ownEnvelope is the envelope that the vehicle would need if it flew alone.
func (v *Vehicle) ownEnvelope() *envelope.Envelope {
	return &envelope.Envelope{Limits: v.envelope.Limits, Error: v.Error()}
}

func (v *Vehicle) checkAccuracy(l *checklist) {
	a, reported := v.ReportedAccuracy()
	e, airspace := v.Error(), v.envelope.Airspace
	upM := e.MarginM() + e.TallerM()
	satellites := v.track.GNSS.Satellites
	margins := fmt.Sprintf("; its margins are %.1f m level and %.1f m in height", e.MarginM(), upM)
	switch {
	case exceeds(a, launchAccuracy):
		l.add("accuracy", alert.Critical, fmt.Sprintf("%s; a launch needs %g m and %g m", v.accuracyText(), launchAccuracy.LevelM, launchAccuracy.UpM))
	case upM > e.HeadroomM(airspace):
		l.add("accuracy", alert.Critical, fmt.Sprintf("it needs a margin of %.1f m from both floor and ceiling, which are only %g m apart", upM, airspace.CeilingM-airspace.FloorM))
	case !reported:
		l.add("accuracy", alert.Warning, "it does not report its accuracy, so an everyday receiver is assumed"+margins)
	case exceeds(a, poorAccuracy) || satellites > 0 && satellites < fewSatellites:
		l.add("accuracy", alert.Warning, v.accuracyText()+margins)
	default:
		l.add("accuracy", alert.Info, v.accuracyText()+margins)
	}
}
