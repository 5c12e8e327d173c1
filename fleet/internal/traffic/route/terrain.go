package route

import (
	"slices"

	"github.com/dbsd-project/dbsd/fleet/internal/gate"
	"github.com/dbsd-project/dbsd/geo"
)

const (
	// bandUnits is what one look at the terrain takes from a search's budget.
	bandUnits = 400
	// A search tries to go round mostBarriers places at most, and two within sameBarrierM are one.
	mostBarriers = 6
	sameBarrierM = 60
	// mostTracks ends a search that has draped so many different tracks.
	mostTracks = 250
)

// terrainSearch is what a search has learned of the terrain.
type terrainSearch struct {
	// band is the heights of the whole route.
	band gate.Band
	// tracks has the spans of each track over the ground, since many lines differ only in height.
	tracks   map[geo.Segment][]span
	barriers []geo.Point
}

// watchTerrain holds the search to the terrain, and to a floor that may be nil.
func (s *Search) watchTerrain(floor Floor) {
	if s.chart.airspace.Terrain == nil {
		return
	}
	band := floor.under(s.chart.band().From(s.nodes[0].at))
	s.terrain = &terrainSearch{tracks: map[geo.Segment][]span{}}
	s.terrain.band = func(piece geo.Segment) (lowM, highM float64) {
		s.extraUnits += bandUnits
		return band(piece)
	}
}

// drape returns the corners by which a line follows the terrain, if it can.
func (s *Search) drape(line geo.Segment, first bool) (via []geo.Point, ok bool) {
	t := s.terrain
	if t == nil {
		return nil, true
	}
	held := line
	if first {
		held = left(line)
	}
	track := geo.Segment{From: line.From.AtHeight(0), To: line.To.AtHeight(0)}
	spans, known := t.tracks[track]
	if t.band.Holds(held, headroomSlackM) {
		return nil, true
	}
	if !known && len(t.tracks) >= mostTracks {
		return nil, false
	}
	if !known {
		fromShare := 0.0
		if lengthM := track.From.DistanceM(track.To); first && lengthM > 2*leaveM {
			fromShare = leaveM / lengthM
		}
		spans = s.chart.spans(nil, t.band, track, fromShare, 1)
		t.tracks[track] = spans
	}
	if closed(spans) {
		s.circleBarrier(line, spans[len(spans)-1].endShare)
		return nil, false
	}
	if !t.band.Holds(geo.Segment{From: line.To, To: line.To}, headroomSlackM) {
		return nil, false
	}
	return straightened(line, tautString(line, spans), t.band), true
}

// circleBarrier adds the nearest open places on both sides of where a line is closed.
func (s *Search) circleBarrier(line geo.Segment, share float64) {
	const nearestM, farthestM, perSide = 30.0, 1000.0, 2
	t, at := s.terrain, line.From.Lerp(line.To, share)
	if len(t.barriers) >= mostBarriers || slices.ContainsFunc(t.barriers, func(p geo.Point) bool { return p.GroundDistanceM(at) < sameBarrierM }) {
		return
	}
	t.barriers = append(t.barriers, at)
	along := heading(bearing(line.To.Sub(line.From)))
	for _, side := range []geo.Point{{EastM: -along.NorthM, NorthM: along.EastM}, {EastM: along.NorthM, NorthM: -along.EastM}} {
		// The barrier is where closed ground begins, so its widest part lies further on.
		for _, direction := range []geo.Point{side, side.Add(along)} {
			before := len(s.nodes)
			for awayM := nearestM; awayM < farthestM && len(s.nodes) < before+perSide; awayM *= 1.6 {
				s.addIfFree(s.chart.Level(at.Add(direction.Scale(awayM))))
			}
		}
	}
}

// settled returns p moved up or down into the route's heights, if there are any there.
func (s *Search) settled(p geo.Point) (at geo.Point, ok bool) {
	if s.terrain == nil {
		return p, true
	}
	lowM, highM := s.terrain.band.At(p)
	slackM := min(headroomSlackM, (highM-lowM)/2)
	at = p.AtHeight(min(highM-slackM, max(lowM+slackM, p.UpM)))
	return at, lowM <= highM && !slices.ContainsFunc(s.nodes, func(n node) bool { return n.at == at })
}
