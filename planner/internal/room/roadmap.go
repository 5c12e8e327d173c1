package room

import (
	"math"
	"slices"
	"sync"

	"github.com/dbsd-project/dbsd/geo"
)

const (
	gridSide     = 6
	maxCorners   = 240
	maxEdgeTests = 2_000_000 // bounds the time that a very detailed outline can take
	arcStep      = math.Pi / 8
)

// roadmap is a visibility graph that tells which points a drone can fly to. It is built on first use.
// It errs only on the safe side: a gap that barely fits may count as closed.
type roadmap struct {
	room    *Room
	anchors []geo.Point // by drone

	once    sync.Once
	regions [][]geo.Point // by drone: the waypoints that it can reach
}

func (r *Room) flyable(from, to geo.Point) bool {
	clearance := r.Airspace.PathClearanceM(geo.Segment{From: from, To: to})
	return clearance > 0 && clearance >= r.ClearanceM-marginM && r.passable(from, to)
}

func (m *roadmap) reaches(drone int, p geo.Point) bool {
	m.once.Do(m.build)
	return slices.ContainsFunc(m.regions[drone], func(waypoint geo.Point) bool { return m.room.flyable(waypoint, p) })
}

func (m *roadmap) build() {
	edges := 1 + len(m.room.Airspace.Boundary.Ring)
	for _, zone := range m.room.Airspace.Zones {
		edges += 1 + len(zone.Ring)
	}
	unseen, tests := m.waypoints(), maxEdgeTests/edges
	m.regions = make([][]geo.Point, len(m.anchors))
	for j, anchor := range m.anchors {
		if m.room.Pinned[j] {
			continue
		}
		anchor = m.room.offWall(anchor)
		sees := func(p geo.Point) bool { return m.room.flyable(anchor, p) }
		if known := slices.IndexFunc(m.regions[:j], func(r []geo.Point) bool { return slices.ContainsFunc(r, sees) }); known >= 0 {
			m.regions[j] = m.regions[known]
			continue
		}
		region := []geo.Point{anchor}
		for i := 0; i < len(region) && (tests > 0 || i == 0); i++ {
			tests -= len(unseen)
			unseen = slices.DeleteFunc(unseen, func(p geo.Point) bool {
				seen := m.room.flyable(region[i], p)
				if seen {
					region = append(region, p)
				}
				return seen
			})
		}
		m.regions[j] = region
	}
}

// offWall moves a point that lies right on an outline a little inside, since no path from it counts as clear.
func (r *Room) offWall(p geo.Point) geo.Point {
	for range 2 {
		if r.Airspace.ClearanceM(p) < marginM/2 {
			edge, away := r.nearestWall(p)
			p = edge.Add(away.Scale(marginM))
		}
	}
	return p
}

// waypoints returns the legal points of a coarse grid, and of arcs around every corner and round zone.
func (m *roadmap) waypoints() []geo.Point {
	r := m.room
	var corners []geo.Point
	arc := func(centre geo.Point, radiusM, from, sweep float64) {
		steps := math.Ceil(math.Abs(sweep) / arcStep)
		for i := range int(steps) {
			reach := (radiusM + r.ClearanceM + 0.01) / math.Cos(sweep/steps/2)
			corners = append(corners, centre.Add(bearing(from+sweep*(float64(i)+0.5)/steps).Scale(reach)))
		}
	}
	for i, area := range append([]geo.Area{r.Airspace.Boundary}, r.Airspace.Zones...) {
		if len(area.Ring) == 0 && i > 0 {
			arc(area.Center, area.RadiusM, 0, 2*math.Pi)
		}
		ring := slices.Compact(slices.Clone(area.Ring))
		for c, corner := range ring {
			heading, angle := turn(ring, c)
			arc(corner, 0, heading-math.Copysign(math.Pi/2, angle), angle)
		}
	}
	// The far corners of a large zone must not crowd out the near ones.
	corners = slices.DeleteFunc(corners, func(p geo.Point) bool {
		return p.EastM < r.low.EastM || p.EastM > r.high.EastM || p.NorthM < r.low.NorthM || p.NorthM > r.high.NorthM
	})
	var points []geo.Point
	side := gridSide
	if r.HasTerrain() {
		side *= 2 // no corner shows the way round a hill
	}
	size := r.Size().Scale(1 / float64(side))
	for i := range side * side {
		column, row := float64(i%side)+0.5, float64(i/side)+0.5
		points = append(points, r.low.Add(geo.Point{EastM: column * size.EastM, NorthM: row * size.NorthM}))
	}
	for i := 0; i < len(corners); i += 1 + len(corners)/(2*maxCorners) {
		points = append(points, corners[i])
	}
	return slices.DeleteFunc(points, func(p geo.Point) bool { return r.Airspace.ClearanceM(p) < r.ClearanceM || !r.open(p) })
}
