package fleet

import (
	"fmt"
	"slices"
	"time"

	"github.com/bluenviron/gomavlib/v3/pkg/dialects/common"

	"github.com/dbsd-project/dbsd/fleet/internal/gate"
	"github.com/dbsd-project/dbsd/fleet/internal/track"
	"github.com/dbsd-project/dbsd/geo"
)

const (
	// lookAheadS is how far ahead a vehicle that we do not steer is given room, at its present velocity.
	lookAheadS = 6.0
	// failsafeWaits covers the time that a failsafe sits in Hold before it shows what it will do.
	failsafeWaits = 15 * time.Second
	// forgetAfter ends the berth of an unlisted vehicle that has gone quiet.
	forgetAfter = 30 * time.Second
)

// berthM is the radius held by a vehicle that is not ours: a whole separation more than by one that is.
func (f *Fleet) berthM() float64 { return gate.MarginM + f.settings.MinSeparationM }

func (f *Fleet) setBerth(c *craft) {
	berth := f.capsules[:0]
	switch {
	case !c.Located:
	case c.phase == released:
		berth = f.releasedBerth(berth, c)
	case c.phase == adopting && c.takeUp.restart:
		berth = f.likelyWays(berth, c.Track, gate.MarginM)
	case c.phase == adopting, c.phase == flying && c.foreign:
		berth = f.likelyWays(berth, c.Track, f.berthM())
	case c.nav.drift.off:
		berth = append(berth, f.ahead(c.Sample, 2*gate.MarginM))
	}
	c.corridor.SetBerth(berth)
	f.capsules = berth
}

func (f *Fleet) releasedBerth(berth []gate.Capsule, c *craft) []gate.Capsule {
	if c.loss.silent {
		return f.silentBerth(berth, c)
	}
	if c.inPhase() > gate.FrameLife {
		c.corridor.Clear() // nothing of ours can reach it any more, and it shows its own target
	}
	radiusM := f.berthM()
	blind := f.now-c.PositionAt > silentAfter
	if c.loss.cause == positionJump {
		radiusM += min(c.JumpM, 2*radiusM)
	}
	if c.Twin(f.now) {
		for _, s := range []track.Sample{c.Sample, c.TwinSample()} {
			if s.At.UpM > c.pad.UpM+gate.MarginM || s.Velocity.NormM() > 1 {
				berth = append(berth, f.ahead(s, radiusM))
			}
		}
	}
	berth = f.likelyWays(berth, c.Track, radiusM)
	undecided := c.loss.failsafe && c.Beat.Mode == track.Hold && c.Clock-c.loss.failsafeClock < failsafeWaits
	if undecided || c.Beat.Mode == track.Return {
		berth = f.returnWay(berth, c, c.At)
	}
	if undecided || blind || !c.Beat.Armed {
		berth = append(berth, gate.Between(c.At, c.ground(c.At), radiusM))
	}
	return berth
}

// silentBerth is everything that a vehicle may be doing unheard: flying on to its target, landing
// there, or returning. The way home is given up once a return would be over, or it would close the
// pads for good; the place where it may still hover, once its battery must be empty.
func (f *Fleet) silentBerth(berth []gate.Capsule, c *craft) []gate.Capsule {
	const beforeReturnS, slowReturnMPS, slowDescentMPS = 45.0, 4.0, 1.0
	end, ok := c.corridor.Target()
	if !ok {
		end = f.ahead(c.Sample, 0).Spine.To
	}
	silentS := f.quietFor(c).Seconds()
	returnS := beforeReturnS + end.GroundDistanceM(c.home())/slowReturnMPS + (c.returnUpM(end)-c.home().UpM)/slowDescentMPS
	if c.loss.wasLanding {
		returnS = beforeReturnS + (c.At.UpM-c.home().UpM)/slowDescentMPS
	}
	if silentS > returnS && (c.loss.wasLanding || c.OnGround || c.Battery.Known && silentS > 2*c.SecondsTo(0)) {
		c.corridor.Clear()
		return berth
	}
	berth = append(berth, gate.Between(c.At, end, f.berthM()))
	check := c.setup.LinkLoss()
	if staysPut := check.Known && !check.Passed && c.Beat.Mode == track.Hold && !c.Beat.Failsafe; !staysPut && silentS <= returnS {
		berth = append(berth, gate.Between(end, c.ground(end), f.berthM()))
		if !c.loss.wasLanding {
			berth = f.returnWay(berth, c, end)
		}
	}
	return berth
}

// likelyWays is where a vehicle is heading, by its velocity and by what its autopilot says.
func (f *Fleet) likelyWays(berth []gate.Capsule, t *track.Track, radiusM float64) []gate.Capsule {
	berth = append(berth, f.ahead(t.Sample, radiusM))
	switch mode := t.Beat.Mode; {
	case !t.Beat.Supported():
	case mode == track.Land:
		berth = append(berth, gate.Between(t.At, t.At.AtHeight(min(0, t.At.UpM)), radiusM))
	case mode.Automatic() && t.HasTarget && t.Clock-t.TargetClock < gate.FrameLife:
		berth = append(berth, gate.Between(t.At, t.Target.AtHeight(max(t.Target.UpM, min(0, t.At.UpM))), radiusM))
	}
	return berth
}

func (f *Fleet) ahead(s track.Sample, radiusM float64) gate.Capsule {
	return gate.Between(s.At, s.At.Add(s.Velocity.Scale(lookAheadS)), radiusM)
}

// returnWay is PX4's own return from a point: up, across and down.
func (f *Fleet) returnWay(berth []gate.Capsule, c *craft, from geo.Point) []gate.Capsule {
	home, upM, radiusM := c.home(), c.returnUpM(from), f.berthM()
	if from.GroundDistanceM(home) < gate.MarginM {
		return append(berth, gate.Between(from, home, radiusM))
	}
	return append(berth, gate.Between(from, from.AtHeight(upM), radiusM),
		gate.Between(from.AtHeight(upM), home.AtHeight(upM), radiusM), gate.Between(home.AtHeight(upM), home, radiusM))
}

// home is where PX4 would return to, which can differ from the pad.
func (c *craft) home() geo.Point {
	if c.HasHome {
		return c.Home
	}
	return c.pad
}

func (c *craft) returnUpM(from geo.Point) float64 {
	upM, known := c.setup.ReturnUpM()
	if !known {
		const defaultReturnM = 60 // the highest of PX4's defaults
		upM = c.home().UpM + defaultReturnM
	}
	return max(upM, from.UpM)
}

// ground is the point below p, taking the ground to be no higher than the pad or the site.
func (c *craft) ground(p geo.Point) geo.Point { return p.AtHeight(min(p.UpM, c.pad.UpM, 0)) }

// stranger is a vehicle that the settings do not list.
type stranger struct {
	*track.Track
	corridor *gate.Corridor
	near     bool
}

func (f *Fleet) receiveStranger(frame Frame, isBeat bool) {
	i := slices.IndexFunc(f.strangers, func(s *stranger) bool { return s.corridor.SystemID == frame.SystemID })
	if i < 0 {
		if !isBeat {
			return
		}
		i, f.strangers = len(f.strangers), append(f.strangers, &stranger{Track: track.New(f.settings.Site), corridor: f.gate.Add(frame.SystemID)})
	}
	switch frame.Message.(type) {
	case *common.MessageHeartbeat, *common.MessageGlobalPositionInt, *common.MessagePositionTargetGlobalInt:
		f.strangers[i].Receive(f.now, frame.Message)
	}
}

func (f *Fleet) watchStrangers() {
	const nearM = 200
	for _, s := range f.strangers {
		near := s.Beat.Armed && f.now-s.HeardAt < forgetAfter && (!s.Located || f.settings.Airspace.Boundary.DepthM(s.At) > -nearM)
		if near && !s.near {
			f.events = append(f.events, s.notice())
		}
		berth := f.capsules[:0]
		if s.near = near; near && s.Located {
			berth = f.likelyWays(berth, s.Track, f.berthM())
		}
		s.corridor.SetBerth(berth)
		f.capsules = berth
	}
}

func (s *stranger) notice() Notice {
	keep := "the fleet keeps away from it"
	if !s.Located {
		keep = "it reports no position, so the fleet cannot avoid it"
	}
	return unlistedVehicle.notice("", fmt.Sprintf("an unlisted %s with system id %d is armed nearby; %s", s.Beat.Kind(), s.corridor.SystemID, keep))
}
