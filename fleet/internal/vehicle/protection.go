package vehicle

import (
	"time"

	"github.com/dbsd-project/dbsd/fleet/internal/alert"
	"github.com/dbsd-project/dbsd/fleet/internal/autopilot"
	"github.com/dbsd-project/dbsd/fleet/internal/envelope"
	"github.com/dbsd-project/dbsd/fleet/internal/gate"
	"github.com/dbsd-project/dbsd/fleet/internal/vehicle/internal/track"
	"github.com/dbsd-project/dbsd/geo"
)

// A protection volume is the space kept free for a vehicle that may go where we did not send it.

const (
	// lookAheadS is how far ahead a vehicle that we do not steer is given room, at its present velocity.
	lookAheadS = 6.0
	// failsafeWaits covers the time that a failsafe hovers before it shows what it will do.
	failsafeWaits = 15 * time.Second
)

// protectionM is the radius held by a vehicle that is not ours: a whole separation more than by one that is.
func protectionM(e *envelope.Envelope) float64 { return gate.MarginM + e.SeparationM }

func (v *Vehicle) protect() {
	volume := v.scratch[:0]
	switch {
	case !v.track.Located:
	case v.phase == Released && v.loss.silent:
		volume = v.silentVolume(volume)
	case v.phase == Released:
		volume = v.releasedVolume(volume)
	case v.phase == Reclaiming && v.reclaiming.afterRestart:
		volume = likelyWays(volume, &v.track, gate.MarginM)
	case v.phase == Reclaiming, v.phase == Flying && v.foreignTarget:
		volume = likelyWays(volume, &v.track, protectionM(v.envelope))
	case v.flight.offCorridor:
		volume = append(volume, ahead(v.track.Position, 2*gate.MarginM))
	}
	v.corridor.Protect(volume)
	v.scratch = volume
}

func (v *Vehicle) releasedVolume(volume []gate.Capsule) []gate.Capsule {
	t := &v.track
	if v.inPhase() > gate.FrameLife {
		v.corridor.Clear() // nothing of ours can reach it any more, and it shows its own target
	}
	radiusM := protectionM(v.envelope)
	if v.loss.cause == alert.PositionJump {
		radiusM += min(t.JumpM, 2*radiusM)
	}
	if v.duplicated() {
		for _, p := range []autopilot.Position{t.Position, t.DuplicatePosition()} {
			if v.abovePad(p.At) || p.Velocity.NormM() > 1 {
				volume = append(volume, ahead(p, radiusM))
			}
		}
	}
	volume = likelyWays(volume, t, radiusM)
	undecided := v.loss.failsafe && t.Heartbeat.Activity == autopilot.Guided && t.Clock-v.loss.failsafeClock < failsafeWaits
	if undecided || t.Heartbeat.Activity == autopilot.Returning {
		volume = v.returnVolume(volume, t.At)
	}
	if undecided || v.positionAge() > silentAfter || !v.Armed() {
		volume = append(volume, gate.Between(t.At, v.groundBelow(t.At), radiusM))
	}
	return volume
}

// silentVolume is everything that a vehicle may be doing unheard: flying on to its target, landing
// there, or returning. The way home is given up once a return would be over, or it would close the
// pads for good; the place where it may still hover, once its battery must be empty.
func (v *Vehicle) silentVolume(volume []gate.Capsule) []gate.Capsule {
	t, radiusM := &v.track, protectionM(v.envelope)
	end, ok := v.corridor.Target()
	if !ok {
		end = ahead(t.Position, 0).Spine.To
	}
	silentS := v.quietFor().Seconds()
	returnOver := silentS > v.slowestReturnS(end)
	emptyInS, chargeKnown := v.battery.EmptyInS(t.Clock)
	if returnOver && (v.loss.wasLanding || t.OnGround || chargeKnown && silentS > 2*emptyInS) {
		v.corridor.Clear()
		return volume
	}
	volume = append(volume, gate.Between(t.At, end, radiusM))
	staysPut := v.autopilot.IgnoresLinkLoss() && t.Heartbeat.Activity == autopilot.Guided && !t.Heartbeat.Failsafe
	if staysPut || returnOver {
		return volume
	}
	volume = append(volume, gate.Between(end, v.groundBelow(end), radiusM))
	if v.loss.wasLanding {
		return volume
	}
	return v.returnVolume(volume, end)
}

// slowestReturnS is how long after its link is lost a vehicle that comes down by itself is surely down.
func (v *Vehicle) slowestReturnS(from geo.Point) float64 {
	const beforeReturnS, slowReturnMPS, slowDescentMPS = 45.0, 4.0, 1.0
	home := v.home()
	if v.loss.wasLanding {
		return beforeReturnS + (v.track.At.UpM-home.UpM)/slowDescentMPS
	}
	return beforeReturnS + from.GroundDistanceM(home)/slowReturnMPS + (v.autopilot.ReturnUpM(from, home)-home.UpM)/slowDescentMPS
}

func (v *Vehicle) returnVolume(volume []gate.Capsule, from geo.Point) []gate.Capsule {
	for _, leg := range v.autopilot.ReturnPath(from, v.home()) {
		volume = append(volume, gate.Capsule{Spine: leg, RadiusM: protectionM(v.envelope)})
	}
	return volume
}

// home is where the autopilot would return to, which can differ from the pad.
func (v *Vehicle) home() geo.Point {
	if v.track.HasHome {
		return v.track.Home
	}
	return v.pad
}

// likelyWays is where a vehicle is heading, by its velocity and by what its autopilot says.
func likelyWays(volume []gate.Capsule, t *track.Track, radiusM float64) []gate.Capsule {
	volume = append(volume, ahead(t.Position, radiusM))
	groundUpM := min(0, t.At.UpM)
	switch b := t.Heartbeat; {
	case !b.Supported:
	case b.Activity == autopilot.Landing:
		volume = append(volume, gate.Between(t.At, t.At.AtHeight(groundUpM), radiusM))
	case b.Automatic && t.HasTarget && t.Clock-t.TargetClock < gate.FrameLife:
		volume = append(volume, gate.Between(t.At, t.Target.AtHeight(max(t.Target.UpM, groundUpM)), radiusM))
	}
	return volume
}

func ahead(p autopilot.Position, radiusM float64) gate.Capsule {
	return gate.Between(p.At, p.At.Add(p.Velocity.Scale(lookAheadS)), radiusM)
}
