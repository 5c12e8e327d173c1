package gate

import (
	"math"

	"github.com/dbsd-project/dbsd/geo"
)

// This file is the part of the corridor rule that keeps floor, ceiling and terrain.

const (
	// overshootM is how much of the tracking margin a vehicle may use above or below its target.
	overshootM = 1.5
	// regainM is how far above the floor a climb back to it may end. Vehicles hover at the height of the least accurate.
	regainM = 8
	// sidestepM is how much longer than the terrain's margin a move away from it may be.
	sidestepM = 15
	// levelOffS is for a turn out of a climb or descent. An autopilot makes all axes arrive together, so on a
	// long level leg it sheds its vertical speed slowly.
	levelOffS = 3.5
)

// SetHomeward says whether the vehicle is on its way to land at its pad. It may then follow its own way home, which is
// level, also where a ceiling that counts from the ground sinks below that.
func (c *Corridor) SetHomeward(homeward bool) { c.homeward = homeward }

// heightsAt are those between which the vehicle's targets lie over a place.
func (c *Corridor) heightsAt(p geo.Point) (lowM, highM float64) {
	l := &c.gate.limits
	return l.Band(c.err.MarginM(), c.err.HeadroomM(l.Airspace)).At(p)
}

// BelowFloor reports whether the vehicle may only climb straight up, step away from the terrain, or land.
func (c *Corridor) BelowFloor() bool {
	lowM, _ := c.heightsAt(c.at)
	return c.at.UpM < lowM-overshootM
}

// regainsFloor reports whether a move takes a vehicle that is BelowFloor up to the floor, and no higher.
func (c *Corridor) regainsFloor(kind Action, to geo.Point) bool {
	lowM, _ := c.heightsAt(to)
	return kind == GoTo && c.BelowFloor() && to.UpM <= lowM+regainM
}

// keepsHeights judges the corridor around the points, of which the new target is the last.
func (c *Corridor) keepsHeights(kind Action, points []geo.Point, space Capsule, straight bool) bool {
	to := points[len(points)-1]
	lowM, highM := c.heightsAt(to)
	hasTerrain := c.gate.limits.Airspace.Terrain != nil
	onOwnWay := hasTerrain && straight && c.hasHome && c.gate.limits.WayHome.On() && c.followsWay(kind, to)
	switch {
	case !straight && !c.canLevelOff(space), kind == TakeOff && hasTerrain && lowM > highM:
		return false
	case c.BelowFloor():
		climbs := c.at.GroundDistanceM(to) <= straightM && to.UpM > c.at.UpM
		return to.UpM <= highM && (climbs || hasTerrain && straight && to.UpM >= lowM && c.maySidestep(to))
	case to.UpM < lowM:
		return false
	case onOwnWay && c.homeward:
		return c.bandOf(space).Floor().Holds(geo.Segment{From: c.at, To: to}, overshootM)
	case to.UpM > highM && to.UpM >= c.at.UpM:
		return false
	case !hasTerrain:
		return true // both ends keep the heights, and so does all between
	case straight:
		return c.bandOf(space).From(c.at).Holds(geo.Segment{From: c.at, To: to}, overshootM)
	}
	return holdsAll(c.bandOf(space).From(c.at), space, points)
}

func (c *Corridor) bandOf(space Capsule) Band {
	l := &c.gate.limits
	return l.Band(space.RadiusM, c.err.HeadroomM(l.Airspace))
}

// holdsAll is for a turn, in which the vehicle may be at the height of any point over the ground of any other.
func holdsAll(b Band, space Capsule, points []geo.Point) bool {
	lowM, highM := b(space.Spine)
	for _, p := range points {
		if p.UpM < lowM-overshootM || p.UpM > highM+overshootM {
			return false
		}
	}
	return true
}

func (c *Corridor) canLevelOff(space Capsule) bool {
	lowM, highM := c.bandOf(space)(space.Spine)
	upM := c.at.UpM + levelOffS*c.velocity.UpM
	return upM >= lowM-overshootM && upM <= highM+overshootM
}

// maySidestep is for a vehicle that is too near terrain which it cannot climb over. On its way to a place that is clear,
// its centre keeps about as much of the terrain's margin as it has now.
func (c *Corridor) maySidestep(to geo.Point) bool {
	narrower := c.gate.limits
	marginM := narrower.Airspace.TerrainMarginM
	if c.at.GroundDistanceM(to) > marginM+sidestepM {
		return false
	}
	for _, share := range [...]float64{1, 0.75, 0.5, 0.25} {
		narrower.Airspace.TerrainMarginM = share * marginM
		if band := narrower.Band(0, 0).Floor(); band.Holds(geo.Segment{From: c.at, To: c.at}, 0) {
			return band.Holds(geo.Segment{From: c.at, To: to}, 0)
		}
	}
	return false
}

// wayClearsTerrain is the terrain's part of the way-home rule. A way that is already too low may get no lower.
func (c *Corridor) wayClearsTerrain(to geo.Point, straight bool) bool {
	a, margin := c.gate.limits.Airspace, c.err.WayMargin()
	if a.Terrain == nil || c.BelowFloor() {
		return true // getting clear of the terrain where it is comes first
	}
	shortM := c.home.ShortM(a, margin, c.at)
	if !straight {
		return c.gate.wanted.AboveTerrainM(a) >= -shortM-wayNoiseM
	}
	band := Band(func(piece geo.Segment) (lowM, highM float64) {
		return c.home.LowestUpM(a, margin, piece, shortM+wayNoiseM), math.Inf(1)
	})
	return band.Holds(geo.Segment{From: to, To: to}, 0) && band.Holds(geo.Segment{From: c.at, To: to}, overshootM)
}

// wayTooLow reports whether a return from where the vehicle is, or from where another is taking it, would be too near the terrain.
func (c *Corridor) wayTooLow() bool {
	a, margin := c.gate.limits.Airspace, c.err.WayMargin()
	if a.Terrain == nil || c.Way().Empty() || len(c.targets) > 0 && c.newest().kind == Land {
		return false
	}
	return !c.home.StillAboveTerrain(a, margin, c.at) || c.intent.HasTarget && !c.home.StillAboveTerrain(a, margin, c.intent.Target)
}
