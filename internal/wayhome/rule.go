package wayhome

import (
	"math"

	"github.com/dbsd-project/dbsd/geo"
)

const (
	// A return keeps within levelTrackingM of its straight line, and upTrackingM of its height.
	levelTrackingM = 2.3
	upTrackingM    = 1.0
	// padRoomM is what pads need beyond the separation of corridors, or a drone at one could bar the next.
	padRoomM = 6.0
	// A way takes about wayWidthM and wayHeightM beyond the separation, with everyday errors.
	wayWidthM  = 12.0
	wayHeightM = 12.0
	// headroomM is about what a drone keeps from the ceiling.
	headroomM = 10.0
)

// MarginFor is the margin of a way whose drone's position and altitude may be off by so much.
func MarginFor(positionErrorM, altitudeErrorM float64) Margin {
	return Margin{LevelM: levelTrackingM + positionErrorM, UpM: upTrackingM + altitudeErrorM}
}

// Each step of planning adds more slack than the next, so that what it proposes still fits as drones sway.
var (
	routeSlack       = Margin{LevelM: 1, UpM: 0.5}
	destinationSlack = Margin{LevelM: 1.5, UpM: 0.75}
	goalSlack        = Margin{LevelM: 1.75, UpM: 0.9}
)

// ForRoute is the margin with the slack of a way that is only passed through.
func (m Margin) ForRoute() Margin { return m.plus(routeSlack) }

// ForDestination is the margin with the slack of a place to hover.
func (m Margin) ForDestination() Margin { return m.plus(destinationSlack) }

func (m Margin) plus(n Margin) Margin { return Margin{LevelM: m.LevelM + n.LevelM, UpM: m.UpM + n.UpM} }

// Rule says how far apart ways are kept. The zero value is off.
type Rule struct {
	SeparationM float64
	// SharedRadiusM is the distance from their pads within which the ways of one cluster are not kept apart.
	SharedRadiusM float64

	corridorSeparationM float64
	// overHomeM is how high above its home a drone may hover, if the ceiling counts from the ground. Otherwise it is zero.
	overHomeM float64
}

// NewRule returns the rule for a fleet of some size, whose corridors are kept corridorSeparationM apart.
func NewRule(separationM, corridorSeparationM float64, vehicles int, a geo.Airspace) Rule {
	if separationM == 0 {
		return Rule{}
	}
	// Half of the shared circle has room for all ways, side by side and one above the other.
	layers := max(1, math.Floor((a.CeilingM-a.FloorM)/(separationM+wayHeightM)))
	widthM := separationM + wayWidthM
	r := Rule{
		SeparationM:         separationM,
		SharedRadiusM:       max(2*max(widthM, corridorSeparationM+padRoomM), float64(vehicles)*widthM/(math.Pi*layers)),
		corridorSeparationM: corridorSeparationM,
	}
	if a.FromGround {
		r.overHomeM = max(a.CeilingM-headroomM, (a.FloorM+a.CeilingM)/2)
	}
	return r
}

// On reports whether the rule is in force.
func (r Rule) On() bool { return r.SeparationM > 0 }

// GapM is the distance between two ways less both margins, or SeparationM if that is less.
// The ways keep the rule if it is SeparationM.
func (r Rule) GapM(a, b *Way) float64 { return r.gapM(a, b, a.margin.plus(b.margin)) }

func (r Rule) gapM(a, b *Way, margin Margin) float64 {
	partsOfA, partsOfB, reliefM := &a.whole, &b.whole, 0.0
	if a.SharesPadsWith(b) {
		partsOfA, partsOfB, reliefM = &a.outer, &b.outer, max(a.reliefM, b.reliefM)
	}
	limitM := r.SeparationM - reliefM
	leastM := limitM
	for i := range partsOfA {
		for k := range partsOfB {
			leastM = gapM(&partsOfA[i], &partsOfB[k], margin, leastM)
		}
	}
	return r.SeparationM - (limitM - leastM)
}

// Apart reports whether two ways keep the rule.
func (r Rule) Apart(a, b *Way) bool { return r.GapM(a, b) >= r.SeparationM }

// StillApart is Apart for ways that hold where their drones really are, and so have used up their tracking margins.
func (r Rule) StillApart(a, b *Way) bool {
	used := Margin{LevelM: -2 * levelTrackingM, UpM: -2 * upTrackingM}
	return r.gapM(a, b, a.margin.plus(b.margin).plus(used)) >= r.SeparationM
}

// StillInside is the same for the boundary and the zones.
func (w *Way) StillInside(a geo.Airspace) bool { return w.InsideM(a) >= -levelTrackingM }

// PadSpacingM is the least distance between pads whose ways can be kept apart all the way down.
func (r Rule) PadSpacingM(m Margin) float64 {
	return max(r.corridorSeparationM+padRoomM, r.SeparationM+2*m.plus(goalSlack).LevelM)
}

// Clusters returns each home's Return.Cluster: homes that are nearer than PadSpacingM, directly or
// by way of others, get one number.
func (r Rule) Clusters(homes []geo.Point, m Margin) []int {
	clusters := make([]int, len(homes))
	spacingM := r.PadSpacingM(m)
	var join func(i, number int)
	join = func(i, number int) {
		for k, home := range homes {
			if k != i && clusters[k] == 0 && home.GroundDistanceM(homes[i]) < spacingM {
				clusters[k] = number
				join(k, number)
			}
		}
	}
	for i := range homes {
		if clusters[i] == 0 {
			join(i, i+1)
		}
	}
	return clusters
}
