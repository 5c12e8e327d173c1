// Package room keeps placements legal: inside the airspace with a clearance, apart, and within reach.
package room

import (
	"math"
	"math/rand/v2"
	"slices"
	"sync"

	"github.com/dbsd-project/dbsd/geo"
	"github.com/dbsd-project/dbsd/internal/wayhome"
)

// marginM is added to every distance that is aimed for, so that rounding never makes a result illegal.
const marginM = 1e-4

// touchM is how near a limit a drone is held by it.
const touchM = 0.05

// nearZoneM is how far beyond its clearance a zone may still affect a search.
const nearZoneM = 20

// Rules say where drones may hover.
type Rules struct {
	Airspace    geo.Airspace
	ClearanceM  float64
	SeparationM float64
	// Pinned marks the drones that stay put, legally or not.
	Pinned []bool
	// Confined keeps each drone to the part of the airspace that it can fly to with its clearance.
	Confined bool
	// Ways, if not nil, holds placements to the way-home rule.
	Ways *Ways
	// Ranges, if not nil, are the drones' own limits. They are kept exactly only with Ways.
	Ranges []wayhome.Range
}

// Room applies rules to one fleet. It is safe for concurrent use.
type Room struct {
	Rules
	low, high geo.Point
	start     []geo.Point
	roads     *roadmap // nil if every legal point is within reach

	// Stranded marks the drones for which no place with a way home was found. They are pinned too.
	Stranded []bool
	// shadowed says that some legal points may have no way home.
	shadowed bool
	spare    *sync.Pool
}

// New returns the room of drones that are now at from, or false if they do not fit.
func New(rules Rules, from []geo.Point) (*Room, bool) {
	r := &Room{Rules: rules, start: slices.Clone(from), Stranded: make([]bool, len(from))}
	r.Pinned = slices.Clone(rules.Pinned)
	if rules.Ways != nil {
		r.ClearanceM = max(r.ClearanceM, rules.Ways.ClearanceM()+marginM)
	}
	r.low, r.high = rules.Airspace.Bounds()
	r.Airspace.Zones = zonesNear(rules.Airspace, r.ClearanceM+nearZoneM)
	for j, p := range from {
		if rules.Pinned[j] {
			continue
		}
		var found bool
		r.start[j], found = r.searchAround(r.intoRange(j, p))
		if !found {
			return nil, false
		}
	}
	bent := len(r.Airspace.Zones) > 0 || !convex(rules.Airspace.Boundary.Ring)
	if rules.Ways != nil {
		r.shadowed = bent || rules.Ranges != nil
		r.settle(from)
		return r, true
	}
	if rules.Confined && (bent || r.HasTerrain()) {
		r.roads = &roadmap{room: r, anchors: slices.Clone(r.start)}
	}
	rng := rand.New(rand.NewPCG(1, 1))
	for range 30 {
		if r.Separate(r.start) {
			return r, true
		}
		for j, p := range r.start {
			if !r.Apart(r.start, j) {
				r.start[j] = r.Step(j, p, r.Random(rng))
			}
		}
	}
	return nil, false
}

// zonesNear returns the zones whose box comes within reachM of the boundary's. A file of zones may cover a country.
func zonesNear(a geo.Airspace, reachM float64) []geo.Area {
	low, high := a.Bounds()
	return slices.DeleteFunc(slices.Clone(a.Zones), func(zone geo.Area) bool {
		zoneLow, zoneHigh := geo.Airspace{Boundary: zone}.Bounds()
		return max(zoneLow.EastM-high.EastM, low.EastM-zoneHigh.EastM, zoneLow.NorthM-high.NorthM, low.NorthM-zoneHigh.NorthM) > reachM
	})
}

// Start returns a legal placement near the one that New was given, and equal to it if that was legal.
func (r *Room) Start() []geo.Point { return slices.Clone(r.start) }

// Random returns a uniform point of the box around the airspace.
func (r *Room) Random(rng *rand.Rand) geo.Point {
	size := r.Size()
	return r.low.Add(geo.Point{EastM: size.EastM * rng.Float64(), NorthM: size.NorthM * rng.Float64(), UpM: size.UpM * rng.Float64()})
}

// Size returns the sides of the box around the airspace.
func (r *Room) Size() geo.Point { return r.high.Sub(r.low) }

// Step returns the legal point near to, for a drone at the legal point from. If there is none within
// reach, the drone stays.
func (r *Room) Step(drone int, from, to geo.Point) geo.Point {
	if r.Pinned[drone] || to == from || !to.Finite() {
		return from
	}
	to, found := r.project(r.intoRange(drone, to))
	if !found {
		return from
	}
	if r.shadowed && !r.inSight(drone, to) {
		to = r.stepInSight(drone, from, to)
	}
	to, open := r.fit(drone, to)
	switch {
	case !open:
		return r.stepToEdge(drone, from, to)
	case !r.reaches(drone, from, to):
		return from
	}
	return to
}

// reaches reports whether a drone that can get to one legal point can get to another.
func (r *Room) reaches(drone int, from, to geo.Point) bool {
	return r.roads == nil || r.flyable(from, to) || r.roads.reaches(drone, to)
}

// Together reports whether two drones can reach the same points.
func (r *Room) Together(a, b int) bool {
	return r.SameRange(a, b) && r.reaches(a, r.start[a], r.start[b])
}

// Separate pushes the drones of an otherwise legal placement apart, and reports whether that succeeded.
func (r *Room) Separate(positions []geo.Point) bool {
	if r.Ways != nil {
		return r.untangle(positions)
	}
	if r.SeparationM == 0 {
		return true
	}
	for round := range 100 {
		apart := true
		for i := range positions {
			for j := range i {
				if r.tooClose(positions, i, j) {
					r.pushApart(positions, i, j, round)
					apart = false
				}
			}
		}
		if apart {
			return true
		}
	}
	return false
}

func (r *Room) tooClose(positions []geo.Point, i, j int) bool {
	return positions[i].DistanceM(positions[j]) < r.SeparationM && (!r.Pinned[i] || !r.Pinned[j])
}

// Apart reports whether a drone keeps its separation from all others, and its way from theirs.
func (r *Room) Apart(positions []geo.Point, drone int) bool {
	if r.Ways != nil {
		return r.waysFit(positions, drone)
	}
	for j := range positions {
		if j != drone && r.tooClose(positions, drone, j) {
			return false
		}
	}
	return true
}

// pushApart overshoots and turns more with each round, which frees pairs that a wall or each other holds in line.
func (r *Room) pushApart(positions []geo.Point, i, j, round int) {
	offset := positions[i].Sub(positions[j])
	turn := bearing(goldenAngle * float64(i+7*j+round)).AtHeight(math.Sin(float64(i + round)))
	along := offset.Add(turn.Scale(marginM + r.SeparationM*0.002*float64(round)))
	push := along.Scale((r.SeparationM*(1+2e-4*float64(round)) + 10*marginM - offset.NormM()) / along.NormM())
	before := positions[i]
	positions[i] = r.Step(i, before, before.Add(push.Scale(0.5)))
	positions[j] = r.Step(j, positions[j], positions[j].Sub(push).Add(positions[i].Sub(before)))
	if r.Pinned[j] {
		positions[i] = r.Step(i, positions[i], before.Add(push))
	}
}
