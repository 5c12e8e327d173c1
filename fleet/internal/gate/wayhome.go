package gate

import (
	"math"
	"slices"

	"github.com/dbsd-project/dbsd/geo"
	"github.com/dbsd-project/dbsd/internal/wayhome"
)

const (
	// A target within onWayM beside a way, and onLegUpM above or below, is on it. Both are within its margin.
	onWayM   = 2.0
	onLegUpM = 1.0
	// homeMovesM is the least move of a home that counts.
	homeMovesM = 1.0
	// overHomeM is the same for a landing.
	overHomeM = 3.0
	// wayNoiseM is the rounding in a distance that has not changed.
	wayNoiseM = 1e-6
)

// SetReturn says how the vehicle would return by itself. The gate sets the cluster.
func (c *Corridor) SetReturn(r wayhome.Return) {
	r.Cluster = c.home.Cluster
	if c.hasHome && r == c.home {
		return
	}
	if !c.hasHome || r.Home.GroundDistanceM(c.groupedAt) > homeMovesM {
		c.gate.regroup = true
		c.wayFrom, _ = c.Target()
	}
	c.home = r
	c.hasHome = true
	c.wayKnown = false
}

// Return is how the vehicle would return by itself, if that is known.
func (c *Corridor) Return() (r wayhome.Return, known bool) { return c.home, c.hasHome }

// InCluster reports whether the vehicle's home is too near another for their ways to be kept apart.
func (c *Corridor) InCluster() bool { return c.home.Cluster != 0 }

// GroupPads finds the homes that are too near each other for the rule, given the worst error in the fleet.
func (g *Gate) GroupPads(worst Error) {
	if !g.limits.WayHome.On() || !g.regroup && worst == g.groupedFor {
		return
	}
	g.regroup = false
	g.groupedFor = worst
	housed := slices.DeleteFunc(slices.Clone(g.corridors), func(c *Corridor) bool { return !c.hasHome })
	homes := make([]geo.Point, len(housed))
	for i, c := range housed {
		homes[i] = c.home.Home
	}
	for i, cluster := range g.limits.WayHome.Clusters(homes, worst.WayMargin()) {
		housed[i].home.Cluster = cluster
		housed[i].groupedAt = homes[i]
		housed[i].wayKnown = false
	}
}

// Way is the vehicle's way home from anywhere in its corridor. It is empty on the ground, and valid
// until the corridor next changes.
func (c *Corridor) Way() *wayhome.Way {
	if c.wayKnown {
		return &c.way
	}
	c.wayKnown = true
	var buffer [maxTargets + 5]geo.Point
	switch {
	case len(c.targets) > 0 && c.intent == Intent{}:
		c.sweep(&c.way, c.newest().kind, c.points(buffer[:0], c.newest().at))
	case len(c.targets) > 0:
		c.sweepIntent(c.points(buffer[:0], c.newest().at), c.newest().kind == Land)
	case len(c.protection) > 0:
		c.sweepIntent(append(buffer[:0], c.at, c.brakePoint()), false)
	default:
		c.way.Clear()
	}
	return &c.way
}

func (c *Corridor) sweepIntent(points []geo.Point, toldToLand bool) {
	if c.intent.HasTarget {
		points = append(points, c.intent.Target)
	}
	switch {
	case !c.intent.MayLand && !toldToLand:
		c.sweep(&c.way, GoTo, points)
	case c.hasHome:
		c.gate.limits.WayHome.SweepLanding(&c.way, c.home, c.err.WayMargin(), points...)
	default:
		groundUpM, _ := c.gate.limits.Airspace.GroundUpM(c.at)
		c.sweep(&c.way, GoTo, append(points, c.at.AtHeight(min(groundUpM, c.at.UpM))))
	}
}

func (c *Corridor) sweep(w *wayhome.Way, kind Action, points []geo.Point) {
	rule, margin := c.gate.limits.WayHome, c.err.WayMargin()
	switch {
	case !c.hasHome:
		w.Occupy(margin, points...)
	case kind == Land:
		// No return begins during a commanded landing, so the leg is only that from the hover before it.
		rule.SweepLanding(w, c.home, margin, c.landsFrom(), c.at.AtHeight(c.landsFrom().UpM))
	default:
		rule.Sweep(w, c.home, margin, points...)
	}
}

// WayFrom is the place from which the vehicle can always fly in along its own way.
func (c *Corridor) WayFrom() geo.Point { return c.wayFrom }

// landsFrom is the hover in which a landing begins.
func (c *Corridor) landsFrom() geo.Point {
	if c.targets[0].kind == Land {
		return c.at
	}
	return c.targets[0].at
}

// judgeWayHome is the second rule. A way that already breaks it, through no move of ours, may only get no worse.
func (g *Gate) judgeWayHome(c *Corridor, kind Action, points []geo.Point, to geo.Point, straight bool) Verdict {
	rule := g.limits.WayHome
	switch {
	case !rule.On():
		return Verdict{}
	case !c.hasHome:
		return Verdict{Fault: NotReady}
	case straight && c.followsWay(kind, to):
		return Verdict{}
	}
	held, wanted, slackM := c.Way(), &g.wanted, c.speedSlackM(kind, to)
	c.sweep(wanted, kind, points)
	if clearM := wanted.InsideM(g.limits.Airspace); kind != Land && clearM < slackM && clearM < held.InsideM(g.limits.Airspace)-wayNoiseM {
		return Verdict{Fault: WayOutsideAirspace}
	}
	if kind == GoTo && !c.wayClearsTerrain(to, straight) {
		return Verdict{Fault: WayTooLow}
	}
	rule.SeparationM += slackM
	for _, other := range g.corridors {
		if other == c {
			continue
		}
		gapM := rule.GapM(wanted, other.Way())
		if gapM >= rule.SeparationM {
			continue
		}
		// Under the floor it can do nothing but climb, so a way that is already too near does not keep it there.
		heldM := rule.GapM(held, other.Way())
		if gapM < heldM-wayNoiseM && (heldM >= g.limits.WayHome.SeparationM || !c.regainsFloor(kind, to)) {
			return Verdict{Fault: WayTooClose, Other: other.systemID}
		}
	}
	return Verdict{}
}

// hasWayFromLanding reports whether a landing vehicle has a way home from wherever a command may stop it.
func (g *Gate) hasWayFromLanding(c *Corridor) bool {
	rule := g.limits.WayHome
	if !rule.On() {
		return true
	}
	if !c.hasHome {
		return false
	}
	c.sweep(&g.wanted, GoTo, []geo.Point{c.at, c.brakePoint().Add(c.velocity.Scale(FrameLife.Seconds()))})
	crosses := func(other *Corridor) bool { return other != c && !rule.Apart(&g.wanted, other.Way()) }
	return g.wanted.ClearanceM(g.limits.Airspace) >= 0 && !slices.ContainsFunc(g.corridors, crosses)
}

// speedSlackM is the further room that a move needs for its speed. On the way the vehicle's heading wanders, and
// with it the point where a return that began then would turn. Near a limit, steps therefore become short and slow.
func (c *Corridor) speedSlackM(kind Action, to geo.Point) float64 {
	const slackS, gatherMPS2 = 0.25, 1.0
	if kind != GoTo {
		return 0
	}
	return slackS * max(c.velocity.NormM(), min(c.gate.limits.CruiseMPS(), math.Sqrt(gatherMPS2*c.at.DistanceM(to))))
}

// followsWay reports whether a move is the next part of the vehicle's own return, and so needs no new space.
// It is measured from the last target that was judged, so that a row of such moves cannot creep aside.
func (c *Corridor) followsWay(kind Action, to geo.Point) bool {
	home, from := c.home.Home, c.wayFrom
	overHome := c.at.GroundDistanceM(home) <= overHomeM
	legUpM := max(from.UpM, c.home.UpM)
	// One that has since come down its column no longer holds the height of from.
	newest, _ := c.Target()
	heldUpM := min(legUpM, max(newest.UpM, c.home.UpM))
	switch {
	case kind != GoTo:
		return kind == Land && overHome
	case overHome && to.GroundDistanceM(home) <= onWayM && to.UpM <= max(c.at.UpM, c.home.UpM):
		return true
	case to.GroundDistanceM(from) <= onWayM && c.at.GroundDistanceM(from) <= overHomeM && to.UpM >= c.at.UpM && to.UpM <= heldUpM:
		return to.UpM >= from.UpM-onLegUpM // one that is stopped on its climb to from gives up that height
	}
	leg := geo.Segment{From: from.AtHeight(to.UpM), To: home.AtHeight(to.UpM)}
	atLegHeight := math.Abs(to.UpM-legUpM) <= onLegUpM && math.Abs(c.at.UpM-legUpM) <= straightM
	return atLegHeight && leg.Nearest(to).DistanceM(to) <= onWayM && to.GroundDistanceM(home) < c.at.GroundDistanceM(home)
}

// WayFault says what is wrong with the way that the vehicle holds now. Other is the vehicle that it is too
// close to, or shares its pads with.
func (c *Corridor) WayFault() Verdict {
	g, way := c.gate, c.Way()
	if !c.hasHome {
		return Verdict{Fault: NotReady}
	}
	if !way.StillInside(g.limits.Airspace) {
		return Verdict{Fault: WayOutsideAirspace}
	}
	if c.wayTooLow() {
		return Verdict{Fault: WayTooLow}
	}
	for _, other := range g.corridors {
		if other != c && !way.SharesPadsWith(other.Way()) && !g.limits.WayHome.StillApart(way, other.Way()) {
			return Verdict{Fault: WayTooClose, Other: other.systemID}
		}
	}
	if nearest := c.nearestInCluster(); nearest != nil {
		return Verdict{Fault: PadTooClose, Other: nearest.systemID}
	}
	return Verdict{}
}

func (c *Corridor) nearestInCluster() (nearest *Corridor) {
	apartM := func(o *Corridor) float64 { return o.home.Home.GroundDistanceM(c.home.Home) }
	for _, other := range c.gate.corridors {
		if other != c && c.home.Cluster != 0 && other.home.Cluster == c.home.Cluster && (nearest == nil || apartM(other) < apartM(nearest)) {
			nearest = other
		}
	}
	return nearest
}
