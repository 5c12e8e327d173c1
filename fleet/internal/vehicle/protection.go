package vehicle

import (
	"math"
	"time"

	"github.com/dbsd-project/dbsd/fleet/internal/alert"
	"github.com/dbsd-project/dbsd/fleet/internal/autopilot"
	"github.com/dbsd-project/dbsd/fleet/internal/gate"
	"github.com/dbsd-project/dbsd/fleet/internal/vehicle/internal/track"
	"github.com/dbsd-project/dbsd/geo"
)

// A protection volume is the space kept free for a vehicle that may go where we did not send it. Beyond the
// margins of a corridor it is mostly a whole separation wide.

const (
	// lookAheadS is how far ahead a vehicle that we do not steer is given room, at its present velocity.
	lookAheadS = 6.0
	// failsafeShowsIn is how long after its own hover a failsafe has surely shown what it will do.
	failsafeShowsIn = 10 * time.Second
	// blownM is the room added for a vehicle that has left its corridor.
	blownM = 3.0
)

func (v *Vehicle) protect() {
	volume, wideM := v.scratch[:0], v.envelope.SeparationM
	v.corridor.Expect(v.intent())
	switch {
	case !v.track.Located:
	case v.phase == Released && v.loss.silent:
		volume = v.silentVolume(volume)
	case v.phase == Released:
		volume = v.releasedVolume(volume)
	case v.phase == Reclaiming && v.reclaiming.afterRestart:
		volume = likelyWays(volume, v.envelope.Airspace, &v.track, 0)
	case v.phase == Reclaiming, v.phase == Flying && v.foreignTarget:
		volume = likelyWays(volume, v.envelope.Airspace, &v.track, wideM)
	case v.flight.offCorridor:
		volume = append(volume, ahead(v.track.Position, blownM))
	}
	v.corridor.Protect(withMargins(volume, v.corridor.Error()))
	v.scratch = volume
}

// intent is empty for a vehicle that does as we tell it.
func (v *Vehicle) intent() gate.Intent {
	steered := v.phase != Released && v.phase != Reclaiming && (v.phase != Flying || !v.foreignTarget)
	if steered || !v.track.Located {
		return gate.Intent{}
	}
	i := intentOf(&v.track)
	if v.phase == Released && !v.loss.silent {
		i.MayLand = i.MayLand || v.mayComeDown()
	}
	return i
}

// intentOf leaves out the target of a return, which lies on the way home.
func intentOf(t *track.Track) gate.Intent {
	switch b := t.Heartbeat; {
	case !b.Supported, b.Activity == autopilot.Returning:
	case b.Activity == autopilot.Landing:
		return gate.Intent{MayLand: true}
	case hasFreshTarget(t):
		return gate.Intent{Target: t.Target, HasTarget: true}
	}
	return gate.Intent{}
}

func hasFreshTarget(t *track.Track) bool {
	return t.Heartbeat.Automatic && t.HasTarget && t.Clock-t.TargetClock < gate.FrameLife
}

// undecided is true while a failsafe hovers and has not shown what it will do.
func (v *Vehicle) undecided() bool {
	t := &v.track
	return v.loss.failsafe && t.Heartbeat.Activity == autopilot.Guided && t.Clock-v.loss.failsafeClock < v.Timing().FailsafeHovers+failsafeShowsIn
}

// mayComeDown reports whether a released vehicle may sink or fall before any heartbeat says so.
func (v *Vehicle) mayComeDown() bool {
	return v.undecided() || v.positionAge() > silentAfter || !v.Armed()
}

func withMargins(volume []gate.Capsule, e gate.Error) []gate.Capsule {
	for i, c := range volume {
		volume[i] = e.Around(c.Spine, c.RadiusM)
	}
	return volume
}

func (v *Vehicle) releasedVolume(volume []gate.Capsule) []gate.Capsule {
	t := &v.track
	if v.inPhase() > gate.FrameLife {
		v.corridor.Clear() // nothing of ours can reach it any more, and it shows its own target
	}
	radiusM := v.envelope.SeparationM
	if v.loss.cause == alert.PositionJump {
		radiusM += min(t.JumpM, 2*(radiusM+v.corridor.Error().MarginM()))
	}
	if v.duplicated() {
		for _, p := range []autopilot.Position{t.Position, t.DuplicatePosition()} {
			if v.aloft(p.At) || p.Velocity.NormM() > 1 {
				volume = append(volume, ahead(p, radiusM))
			}
		}
	}
	volume = likelyWays(volume, v.envelope.Airspace, t, radiusM)
	if v.undecided() || t.Heartbeat.Activity == autopilot.Returning {
		volume = v.returnVolume(volume, t.At, 0)
	}
	if v.mayComeDown() {
		volume = append(volume, gate.Between(t.At, v.groundBelow(t.At), radiusM))
	}
	return volume
}

// silentVolume is everything that a vehicle may be doing unheard: flying on to its target, landing there, or
// returning. One that still hears us hovers until its battery sends it home, so it keeps its place and its way
// home until it must be down. Only the pads are opened again once a prompt return would be over.
func (v *Vehicle) silentVolume(volume []gate.Capsule) []gate.Capsule {
	t, wideM := &v.track, v.envelope.SeparationM
	end, ok := v.corridor.Target()
	if !ok {
		end = ahead(t.Position, 0).Spine.To
	}
	silentS := v.quietFor().Seconds()
	returnOver := silentS > v.slowestReturnS(end)
	emptyInS, chargeKnown := v.battery.EmptyInS(t.Clock)
	staysPut := v.autopilot.IgnoresLinkLoss() && t.Heartbeat.Activity == autopilot.Guided && !t.Heartbeat.Failsafe
	stoodDisarmed := t.OnGround && !v.Armed() // an armed one may have taken off since
	switch {
	case v.loss.cleared, returnOver && (v.loss.wasLanding || stoodDisarmed || chargeKnown && silentS > 2*emptyInS):
		v.corridor.Clear()
		return volume
	case returnOver && v.envelope.WayHome.On():
		return append(volume, gate.Between(t.At, end, 0)) // the gate holds its way
	case returnOver, staysPut:
		return v.returnVolume(append(volume, gate.Between(t.At, end, wideM)), end, 2*v.envelope.PassingM()+wideM)
	}
	volume = append(volume, gate.Between(t.At, end, wideM), gate.Between(end, v.groundBelow(end), wideM))
	if v.loss.wasLanding {
		return volume
	}
	return v.returnVolume(volume, end, 0)
}

// slowestReturnS is how long after its link is lost a vehicle that comes down for that cause is surely down.
func (v *Vehicle) slowestReturnS(from geo.Point) float64 {
	const beforeReturnS, slowReturnMPS, slowDescentMPS = 45.0, 4.0, 1.0
	home := v.home()
	if v.loss.wasLanding {
		return beforeReturnS + v.HeightM(v.track.At)/slowDescentMPS
	}
	return beforeReturnS + v.Timing().LateBy.Seconds() + from.GroundDistanceM(home)/slowReturnMPS + (v.returnUpM(from)-home.UpM)/slowDescentMPS
}

func (v *Vehicle) returnUpM(from geo.Point) float64 {
	return max(from.UpM, v.autopilot.Return(v.home()).UpM)
}

// returnVolume adds the autopilot's own return from a place, as far as shortOfM from home.
func (v *Vehicle) returnVolume(volume []gate.Capsule, from geo.Point, shortOfM float64) []gate.Capsule {
	const overHomeM = 3.0
	home, wideM := v.home(), v.envelope.SeparationM
	top := from.AtHeight(v.returnUpM(from))
	over, legM := home.AtHeight(top.UpM), from.GroundDistanceM(home)
	switch {
	case legM < shortOfM:
		return volume
	case shortOfM > 0:
		return append(volume, gate.Between(from, top, wideM), gate.Between(top, over.Lerp(top, shortOfM/legM), wideM))
	case legM < overHomeM:
		return append(volume, gate.Between(from, home, wideM))
	}
	return append(volume, gate.Between(from, top, wideM), gate.Between(top, over, wideM), gate.Between(over, home, wideM))
}

// likelyWays is where a vehicle is heading, by its velocity and by what its autopilot says.
func likelyWays(volume []gate.Capsule, a geo.Airspace, t *track.Track, radiusM float64) []gate.Capsule {
	volume = append(volume, ahead(t.Position, radiusM))
	end := t.Target
	switch {
	case intentOf(t).MayLand:
		end = t.At.AtHeight(math.Inf(-1))
	case !t.Heartbeat.Supported || !hasFreshTarget(t):
		return volume
	}
	end.UpM = max(end.UpM, min(groundUpM(a, end), t.At.UpM))
	return append(volume, gate.Between(t.At, end, radiusM))
}

func ahead(p autopilot.Position, radiusM float64) gate.Capsule {
	return gate.Between(p.At, p.At.Add(p.Velocity.Scale(lookAheadS)), radiusM)
}
