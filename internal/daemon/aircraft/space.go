package aircraft

import (
	"github.com/dbsd-project/dbsd/fleet"
	"github.com/dbsd-project/dbsd/geo"
	"github.com/dbsd-project/dbsd/internal/daemon/view"
)

// space is where a drone may be within the look-ahead: over a line on the ground, up to a height.
type space struct {
	// name is the drone's, or "the station". The line begins where that is now.
	name   string
	line   geo.Segment
	topUpM float64
}

func (s space) distanceM(p geo.Point) float64 { return s.line.Nearest(p).GroundDistanceM(p) }

// spacesOf reach up to the ceiling, so that an alert does not end because the fleet has ducked under the aircraft.
// The station has one at all times, since a drone may be launched at any.
func spacesOf(state *view.State) []space {
	reachM := state.Safety.MaxSpeedMPS * lookAheadS
	between := func(name string, from, to geo.Point) space {
		topUpM := max(from.UpM, to.UpM)
		if lengthM := from.GroundDistanceM(to); lengthM > reachM {
			to = from.Lerp(to, reachM/lengthM)
		}
		for _, end := range []geo.Point{from, to} {
			_, ceilingUpM := state.Airspace.HeightsUpM(geo.Segment{From: end, To: end}, 0)
			topUpM = max(topUpM, ceilingUpM)
		}
		return space{name, geo.Segment{From: from.AtHeight(0), To: to.AtHeight(0)}, topUpM}
	}
	var spaces []space
	for _, d := range state.Drones {
		if d.Position == nil || !d.Airborne && d.State != fleet.Launching {
			continue
		}
		switch {
		case d.State == fleet.Flying && d.Goal != nil:
			spaces = append(spaces, between(d.ID, *d.Position, *d.Goal))
		case d.State == fleet.Silent && d.Home != nil:
			// Its own return may have taken it any part of the way by now.
			way := between(d.ID, *d.Position, *d.Home)
			way.line.To = d.Home.AtHeight(0)
			spaces = append(spaces, way)
		case (d.State == fleet.Returning || d.State == fleet.Released) && d.Home != nil:
			spaces = append(spaces, between(d.ID, *d.Position, *d.Home))
		default:
			spaces = append(spaces, between(d.ID, *d.Position, *d.Position))
		}
	}
	return append(spaces, between("the station", geo.Point{}, geo.Point{}))
}

// nearestTo returns the space whose drone, or station, is nearest to p now.
func nearestTo(p geo.Point, spaces []space) space {
	best := spaces[0]
	for _, s := range spaces {
		if s.line.From.GroundDistanceM(p) < best.line.From.GroundDistanceM(p) {
			best = s
		}
	}
	return best
}
