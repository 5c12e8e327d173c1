// Package gate is the fleet's safety rule, and the only source of the permit that a command to move a vehicle needs.
//
// Each vehicle holds a corridor: the space around where it is, where it could brake to, and every
// target that it may still act on. A new target is sent only if the corridor, with that target in
// it, is short, inside the airspace and apart from all other held space. Nothing here assumes that
// a vehicle is on time, or that it got a command at all.
package gate

import (
	"time"

	"github.com/dbsd-project/dbsd/geo"
)

const (
	// MarginM widens every corridor: 2.3 m for PX4's tracking, and the rest for its position error.
	MarginM = 3.0
	// FrameLife is the longest round trip allowed for. A replaced target stays reserved for so long.
	FrameLife = 5 * time.Second
	// straightM is how far a corridor's points may lie off one line for the move to count as straight.
	straightM = 2.5
)

// Limits are what the gate enforces.
type Limits struct {
	Site        geo.Site
	Airspace    geo.Airspace
	SeparationM float64
	StepM       float64
	SpeedMPS    float64
}

// Gate keeps the corridors of all vehicles in one airspace.
type Gate struct {
	limits    Limits
	corridors []*Corridor
}

// New returns a gate with no vehicles.
func New(l Limits) *Gate { return &Gate{limits: l} }

// Add returns a new vehicle's corridor, which holds no space yet.
func (g *Gate) Add(systemID uint8) *Corridor {
	c := &Corridor{gate: g, systemID: systemID}
	g.corridors = append(g.corridors, c)
	return c
}

// Fault is the part of the rule that a move would break.
type Fault int

// The parts of the rule.
const (
	None Fault = iota
	NotReady
	TooFar
	OutsideAirspace
	TooClose
)

// Verdict is the gate's answer. The zero value allows the move.
type Verdict struct {
	Fault Fault
	// Other is the system id of the vehicle in the way, with TooClose, and otherwise zero.
	Other uint8
}

// Allowed reports whether the move keeps the rule.
func (v Verdict) Allowed() bool { return v.Fault == None }

// judge is the rule.
func (g *Gate) judge(c *Corridor, kind Action, to geo.Point) Verdict {
	if !to.Finite() || !c.readyFor(kind) {
		return Verdict{Fault: NotReady}
	}
	var buffer [maxTargets + 4]geo.Point
	points := append(c.points(buffer[:0], to), to)
	way := geo.Segment{From: c.at, To: to}
	space := enclose(points)
	straight := space.RadiusM <= MarginM+straightM

	// The vehicle may be at any of the points when the command arrives.
	for _, p := range points {
		if kind != Land && p.DistanceM(to) > g.limits.StepM-MarginM {
			return Verdict{Fault: TooFar}
		}
	}
	// A landing goes straight down, so it cannot make the place over the ground any worse.
	if kind != Land && (!g.keepsHeight(way) || !straight && !g.canLevelOff(c) || !g.keepsGround(space, way, straight && kind == GoTo)) {
		return Verdict{Fault: OutsideAirspace}
	}
	for _, other := range g.corridors {
		if other == c {
			continue
		}
		for _, held := range other.space {
			if !space.Within(g.limits.SeparationM, held) {
				continue
			}
			// A vehicle that is already too close may only move straight away.
			if kind != GoTo || !straight || !held.Grown(g.limits.SeparationM+MarginM).LeftBy(way) {
				return Verdict{Fault: TooClose, Other: other.systemID}
			}
		}
	}
	return Verdict{}
}

// BelowFloor reports whether a vehicle at p may only climb straight up, or land.
func BelowFloor(a geo.Airspace, p geo.Point) bool { return p.UpM < a.FloorM+MarginM/2 }

func (g *Gate) keepsHeight(way geo.Segment) bool {
	a, from, to := g.limits.Airspace, way.From, way.To
	if BelowFloor(a, from) {
		return from.GroundDistanceM(to) <= straightM && to.UpM > from.UpM && to.UpM <= a.CeilingM-MarginM
	}
	return to.UpM >= a.FloorM+MarginM && (to.UpM <= a.CeilingM-MarginM || to.UpM < from.UpM)
}

// canLevelOff is for a turn out of a climb or descent. PX4 makes all axes arrive together, so on a
// long level leg it sheds its vertical speed slowly.
func (g *Gate) canLevelOff(c *Corridor) bool {
	const levelOffS = 3.5
	upM := c.at.UpM + levelOffS*c.velocity.UpM
	return upM >= g.limits.Airspace.FloorM+MarginM/2 && upM <= g.limits.Airspace.CeilingM-MarginM/2
}

func (g *Gate) keepsGround(space Capsule, way geo.Segment, mayLeave bool) bool {
	a := g.limits.Airspace
	if a.PathClearanceM(space.Spine) >= space.RadiusM {
		return true
	}
	if !mayLeave {
		return false
	}
	for i := range Edges(a) {
		if edge := EdgeOf(a, i); edge.PathClearanceM(space.Spine) < space.RadiusM && !edge.LeftBy(way, MarginM) {
			return false
		}
	}
	return true
}
