package route

import (
	"math"
	"slices"

	"github.com/dbsd-project/dbsd/fleet/internal/gate"
	"github.com/dbsd-project/dbsd/geo"
)

// A line that the terrain bars is draped over it: the same track over the ground, with the heights of a string pulled
// taut between floor and ceiling.

const (
	// headroomSlackM is what a route keeps from floor and ceiling beyond the gate's margin.
	headroomSlackM = 0.5
	// leaveM of a first line are not held to the terrain, since the vehicle may have swayed into the route's slack.
	leaveM = 3.0
	// shortestSpanM is the finest that the ground is followed.
	shortestSpanM = 8.0
	// A span is not divided while wideShare of the usual heights are free all along it.
	wideShare = 0.7
	// stringSlackM is kept from floor and ceiling where there is room, for a vehicle that cuts a corner.
	stringSlackM = 3.0
)

// span is a part of a track that ends at a share of its length, and the heights that are free all along it.
type span struct{ endShare, lowM, highM float64 }

// band is the heights that routes use.
func (c *Chart) band() gate.Band {
	return c.envelope.Band(c.clearM(), c.envelope.Error.HeadroomM(c.airspace)+headroomSlackM)
}

// AboveTerrain reports whether a vehicle may fly straight from where it is to a point, as far as the heights go.
// Floor, if not nil, raises the lowest height.
func (c *Chart) AboveTerrain(line geo.Segment, floor Floor) bool {
	return c.airspace.Terrain == nil || floor.under(c.band().From(line.From)).Holds(left(line), headroomSlackM)
}

// AboveFloor is AboveTerrain without the ceiling.
func (c *Chart) AboveFloor(line geo.Segment) bool {
	return c.band().Floor().Holds(left(line), headroomSlackM)
}

// Floor is a least height along a piece of a line.
type Floor func(piece geo.Segment) (upM float64)

func (f Floor) under(b gate.Band) gate.Band {
	if f == nil {
		return b
	}
	return func(piece geo.Segment) (lowM, highM float64) {
		lowM, highM = b(piece)
		return max(lowM, f(piece)), highM
	}
}

// left is a first line without its first leaveM.
func left(line geo.Segment) geo.Segment {
	line.From = line.From.Lerp(line.To, leaveM/max(leaveM, line.From.DistanceM(line.To)))
	return line
}

// spans divides a track between two shares of its length. It stops at the first span that is closed.
func (c *Chart) spans(list []span, b gate.Band, track geo.Segment, fromShare, toShare float64) []span {
	piece := geo.Segment{From: track.From.Lerp(track.To, fromShare), To: track.From.Lerp(track.To, toShare)}
	lowM, highM := b(piece)
	usualLowM, usualHighM := c.envelope.Heights()
	if highM-lowM >= wideShare*(usualHighM-usualLowM) || piece.From.GroundDistanceM(piece.To) <= shortestSpanM {
		return append(list, span{endShare: toShare, lowM: lowM, highM: highM})
	}
	middleShare := (fromShare + toShare) / 2
	list = c.spans(list, b, track, fromShare, middleShare)
	if closed(list) {
		return list
	}
	return c.spans(list, b, track, middleShare, toShare)
}

// closed reports whether no height leads into the last span.
func closed(spans []span) bool {
	last, before := spans[len(spans)-1], spans[max(0, len(spans)-2)]
	return max(last.lowM, before.lowM) > min(last.highM, before.highM)
}

// openings are the places between spans, with the heights that lead from one into the next.
func openings(spans []span) []span {
	list := make([]span, len(spans)-1)
	for i := range list {
		lowM, highM := max(spans[i].lowM, spans[i+1].lowM), min(spans[i].highM, spans[i+1].highM)
		slackM := min(stringSlackM, (highM-lowM)/4)
		list[i] = span{endShare: spans[i].endShare, lowM: lowM + slackM, highM: highM - slackM}
	}
	return list
}

// tautString returns the corners of the shortest way along a line's track through open spans, by the funnel algorithm.
// It begins and ends straight above or below the line's ends.
func tautString(line geo.Segment, spans []span) []geo.Point {
	into := func(s span, upM float64) float64 { return min(s.highM, max(s.lowM, upM)) }
	endUpM := into(spans[len(spans)-1], line.To.UpM)
	ahead := append(openings(spans), span{endShare: 1, lowM: endUpM, highM: endUpM})
	share, upM := 0.0, into(spans[0], line.From.UpM)
	corners := []geo.Point{line.From.AtHeight(upM)}
	for len(ahead) > 0 {
		var i int
		i, upM = nextCorner(ahead, share, upM)
		share = ahead[i].endShare
		corners = append(corners, line.From.Lerp(line.To, share).AtHeight(upM))
		ahead = ahead[i+1:]
	}
	return corners
}

// nextCorner returns the opening at which a string from a place first bends, or else the last one.
func nextCorner(ahead []span, share, upM float64) (index int, cornerUpM float64) {
	leastSlope, mostSlope := math.Inf(-1), math.Inf(1)
	var overIndex, underIndex int
	for i, o := range ahead {
		lowSlope, highSlope := (o.lowM-upM)/(o.endShare-share), (o.highM-upM)/(o.endShare-share)
		switch {
		case lowSlope > mostSlope:
			return underIndex, ahead[underIndex].highM
		case highSlope < leastSlope:
			return overIndex, ahead[overIndex].lowM
		}
		if lowSlope >= leastSlope {
			leastSlope = lowSlope
			overIndex = i
		}
		if highSlope <= mostSlope {
			mostSlope = highSlope
			underIndex = i
		}
	}
	return len(ahead) - 1, ahead[len(ahead)-1].lowM
}

// straightened leaves out each corner that the band does not need, and returns those that lie between the line's ends.
func straightened(line geo.Segment, corners []geo.Point, b gate.Band) []geo.Point {
	const sameM = 0.3
	points := slices.Concat(corners, []geo.Point{line.To})
	var kept []geo.Point
	from := line.From
	for i, p := range corners {
		needless := p.DistanceM(from) < sameM || p.DistanceM(line.To) < sameM || b.Holds(geo.Segment{From: from, To: points[i+1]}, 0)
		if !needless {
			kept = append(kept, p)
			from = p
		}
	}
	return kept
}
