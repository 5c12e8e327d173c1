package wayhome

import (
	"math"
	"slices"

	"github.com/dbsd-project/dbsd/geo"
)

// Everyday is the margin of a drone whose receiver has no corrections.
var Everyday = MarginFor(2.5, 4.5)

// Layout is all that a planner must know of the rule: the room, and the drones that have a right to some of it.
type Layout struct {
	Room
	// Members are all drones with a known home, also those that are not being placed.
	Members []Member
}

// Member is one drone of a layout.
type Member struct {
	ID string
	Return
	// HeldAt is where it hovers if it keeps its present way. Otherwise one that is not placed needs only its pad.
	HeldAt *geo.Point
	// MaxDistanceM from home and MaxUpM are its autopilot's own limits on a goal. Zero is none.
	MaxDistanceM, MaxUpM float64
}

// Range is where one drone may hover by its own limits. Zero is no limit.
type Range struct {
	From           geo.Point
	DistanceM, UpM float64
}

// Holds reports whether p is in the range.
func (r Range) Holds(p geo.Point) bool {
	return (r.DistanceM == 0 || p.GroundDistanceM(r.From) <= r.DistanceM) && (r.UpM == 0 || p.UpM <= r.UpM)
}

// Ranges returns those of the members with these ids, or nil if none has a limit.
func (l *Layout) Ranges(ids []string) []Range {
	var ranges []Range
	for _, m := range l.Members {
		j := slices.Index(ids, m.ID)
		if j < 0 || m.MaxDistanceM == 0 && m.MaxUpM == 0 {
			continue
		}
		if ranges == nil {
			ranges = make([]Range, len(ids))
		}
		ranges[j] = Range{From: m.Home, DistanceM: m.MaxDistanceM, UpM: m.MaxUpM}
	}
	return ranges
}

// NewLayout groups the members' pads into clusters as the fleet does.
func NewLayout(room Room, members []Member) *Layout {
	l := &Layout{Room: room, Members: slices.Clone(members)}
	homes := make([]geo.Point, len(members))
	for i, m := range members {
		homes[i] = m.Home
	}
	for i, cluster := range room.Clusters(homes, room.Margin) {
		l.Members[i].Cluster = cluster
	}
	return l
}

// Split returns the returns of the drones that are to be placed, and the stands of all the others.
// Missing is the first id that is no member.
func (l *Layout) Split(ids []string) (homes []Return, others []Stand, missing string) {
	for _, id := range ids {
		i := slices.IndexFunc(l.Members, func(m Member) bool { return m.ID == id })
		if i < 0 {
			return nil, nil, id
		}
		homes = append(homes, l.Members[i].Return)
	}
	for _, m := range l.Others(ids) {
		var s Stand
		if m.HeldAt != nil {
			l.SetGoal(&s, m.Return, *m.HeldAt)
		} else {
			l.SetPad(&s, m.Return)
		}
		others = append(others, s)
	}
	return homes, others, ""
}

// Others returns the members without these ids.
func (l *Layout) Others(ids []string) []Member {
	return slices.DeleteFunc(slices.Clone(l.Members), func(m Member) bool { return slices.Contains(ids, m.ID) })
}

// RingRadiusM is that of a ring of pads whose neighbours are spacingM apart.
func RingRadiusM(pads int, spacingM float64) float64 {
	return spacingM / 2 / math.Sin(math.Pi/float64(max(pads, 2)))
}

// Ring returns pads around the site, anticlockwise from the east. From a ring the ways fan out to every side.
func Ring(pads int, radiusM float64) []geo.Point {
	ring := make([]geo.Point, pads)
	for j := range ring {
		north, east := math.Sincos(2 * math.Pi * float64(j) / float64(pads))
		ring[j] = geo.Point{EastM: radiusM * east, NorthM: radiusM * north}
	}
	return ring
}
