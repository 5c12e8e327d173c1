// Package gate is the fleet's two safety rules, and the only source of the permit that a command to move a vehicle needs.
//
// Each vehicle holds a corridor: the space around where it is, where it could brake to, and every
// target that it may still act on. A new target is sent only if the corridor, with that target in
// it, is short, inside the airspace and apart from all other held space; and if the same holds
// for the way by which the vehicle would return by itself from anywhere in that corridor. Nothing here
// assumes that a vehicle is on time, or that it got a command at all.
package gate

import (
	"slices"
	"time"

	"github.com/dbsd-project/dbsd/geo"
	"github.com/dbsd-project/dbsd/internal/wayhome"
)

const (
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
	WayHome     wayhome.Rule
}

// Gate keeps the corridors of all vehicles in one airspace.
type Gate struct {
	limits Limits
	// fenced are the zones that it began with, which the vehicles' own fences may have.
	fenced    []geo.Area
	corridors []*Corridor
	// regroup is set when a home has moved since the pads were grouped, with the error groupedFor.
	regroup    bool
	groupedFor Error
	// wanted is the way that is being judged.
	wanted wayhome.Way
}

// New returns a gate with no vehicles.
func New(l Limits) *Gate { return &Gate{limits: l, fenced: l.Airspace.Zones} }

// SetZones replaces the no-fly zones. Space that is already held stays held.
func (g *Gate) SetZones(zones []geo.Area) { g.limits.Airspace.Zones = zones }

// Add returns a new vehicle's corridor, which holds no space yet.
func (g *Gate) Add(systemID uint8) *Corridor {
	c := &Corridor{gate: g, systemID: systemID}
	g.corridors = append(g.corridors, c)
	return c
}

// Fault is the part of the rules that a move would break.
type Fault int

// The parts of the rules. PadTooClose refuses no move; only WayFault reports it.
const (
	None Fault = iota
	NotReady
	TooFar
	OutsideAirspace
	TooClose
	WayOutsideAirspace
	WayTooLow
	WayTooClose
	PadTooClose
)

// Verdict is the gate's answer. The zero value allows the move.
type Verdict struct {
	Fault Fault
	// Other is the system id of the vehicle in the way, or zero.
	Other uint8
}

// Allowed reports whether the move keeps the rules.
func (v Verdict) Allowed() bool { return v.Fault == None }

// judge is the corridor rule, and then the way-home rule.
func (g *Gate) judge(c *Corridor, kind Action, to geo.Point) Verdict {
	if !to.Finite() || !c.readyFor(kind) {
		return Verdict{Fault: NotReady}
	}
	var buffer [maxTargets + 4]geo.Point
	points := append(c.points(buffer[:0], to), to)
	way := geo.Segment{From: c.at, To: to}
	space := enclose(points, c.err)
	marginM := c.err.MarginM()
	straight := space.RadiusM <= marginM+straightM

	// The vehicle may be at any of the points when the command arrives.
	for _, p := range points {
		if kind != Land && p.DistanceM(to) > g.limits.ReachM(c.err) {
			return Verdict{Fault: TooFar}
		}
	}
	// A landing goes straight down, so it cannot make the place over the ground any worse.
	if kind != Land && (!c.keepsHeights(kind, points, space, straight) || !g.keepsGround(c, space, way, straight && kind == GoTo)) {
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
			if kind != GoTo || !straight || !held.Grown(g.limits.SeparationM+marginM).Taller(space.TallerM).LeftBy(way) {
				return Verdict{Fault: TooClose, Other: other.systemID}
			}
		}
	}
	return g.judgeWayHome(c, kind, points, to, straight)
}

// ReachM is the furthest that a target may lie from the estimate of a vehicle with this error.
func (l Limits) ReachM(e Error) float64 { return max(l.StepM-e.MarginM()-e.TallerM(), l.StepM*2/3) }

func (g *Gate) keepsGround(c *Corridor, space Capsule, way geo.Segment, mayLeave bool) bool {
	a := g.limits.Airspace
	if a.PathClearanceM(space.Spine) >= space.RadiusM {
		return true
	}
	if !mayLeave {
		return false
	}
	for i := range Edges(a) {
		edge := EdgeOf(a, i)
		if edge.PathClearanceM(space.Spine) >= space.RadiusM || edge.LeftBy(way, c.err.MarginM()) {
			continue
		}
		if !edge.IsZone || !c.caughtBy(edge.Area) || !c.followsWay(GoTo, way.To) {
			return false
		}
	}
	return true
}

// Caught reports whether the vehicle is in a zone that was added in flight, and that its own way home leads out of.
// It may follow that way, since the nearest edge can be beyond the boundary or inside another zone.
func (c *Corridor) Caught() bool {
	return slices.ContainsFunc(c.gate.limits.Airspace.Zones, c.caughtBy)
}

func (c *Corridor) caughtBy(zone geo.Area) bool {
	return c.hasHome && zone.DepthM(c.at) > 0 && zone.DepthM(c.home.Home) < 0 && !slices.ContainsFunc(c.gate.fenced, zone.SameShape)
}
