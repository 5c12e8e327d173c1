package gate

import (
	"math"

	"github.com/dbsd-project/dbsd/geo"
)

// Edge is the outline of the boundary or of one zone, with the side that is allowed.
type Edge struct {
	geo.Area
	IsZone bool
}

// Edges counts an airspace's outlines.
func Edges(a geo.Airspace) int { return 1 + len(a.Zones) }

// EdgeOf returns the boundary for 0, and then each zone.
func EdgeOf(a geo.Airspace, i int) Edge {
	if i == 0 {
		return Edge{Area: a.Boundary}
	}
	return Edge{Area: a.Zones[i-1], IsZone: true}
}

// ClearanceM is the distance to the outline, negative on the forbidden side.
func (e Edge) ClearanceM(p geo.Point) float64 {
	if e.IsZone {
		return -e.DepthM(p)
	}
	return e.DepthM(p)
}

// PathClearanceM is the least ClearanceM along s, or at most zero if s touches the forbidden side.
func (e Edge) PathClearanceM(s geo.Segment) float64 {
	if e.IsZone {
		return geo.Airspace{Boundary: geo.Area{RadiusM: math.Inf(1)}, Zones: []geo.Area{e.Area}}.PathClearanceM(s)
	}
	return geo.Airspace{Boundary: e.Area}.PathClearanceM(s)
}

// LeftBy reports whether way leads away from the forbidden side until it is clearM clear, and then stays so.
func (e Edge) LeftBy(way geo.Segment, clearM float64) bool {
	way = geo.Segment{From: way.From.AtHeight(0), To: way.To.AtHeight(0)}
	startM, lengthM := e.ClearanceM(way.From), way.From.DistanceM(way.To)
	if soon, gainM := early(way); e.ClearanceM(soon) < min(clearM, startM+gainM) {
		return false
	}
	// Clearance changes no faster than the distance flown, so a stride of the slack misses nothing.
	keepM := startM
	for flownM, hereM := 0.0, startM; flownM < lengthM; {
		flownM = min(lengthM, flownM+max(leaveNoiseM*2, hereM-keepM))
		hereM = e.ClearanceM(way.From.Lerp(way.To, flownM/lengthM))
		if hereM < keepM-leaveNoiseM {
			return false
		}
		keepM = max(keepM, min(clearM, hereM))
	}
	return true
}
