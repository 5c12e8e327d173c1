package room

import (
	"math"

	"github.com/dbsd-project/dbsd/geo"
)

// Over a terrain, each place has its own floor and ceiling. It is closed where they cross, or its ground is unknown.

// slopeProbeM is the step by which the slope of those heights is measured. They rise in steps, a cell at a time.
const slopeProbeM = 8

// HasTerrain reports whether the legal heights differ from place to place.
func (r *Room) HasTerrain() bool { return r.Airspace.Terrain != nil }

// heights returns those between which a drone may hover at a place, with a way home if the room has that rule.
// What that way needs is left out if it is over depthM below the legal height nearest to p, which spares most of the work.
func (r *Room) heights(drone int, p geo.Point, depthM float64) (lowUpM, highUpM float64) {
	lowUpM, highUpM = r.Airspace.HeightsUpM(geo.Segment{From: p, To: p}, r.ClearanceM)
	if r.Ways == nil || lowUpM > highUpM {
		return lowUpM, highUpM
	}
	if r.Ranges != nil && r.Ranges[drone].UpM != 0 {
		highUpM = min(highUpM, r.Ranges[drone].UpM)
	}
	home := r.Ways.Homes[drone]
	home.UpM = max(home.UpM, min(max(p.UpM, lowUpM), highUpM)-depthM)
	return max(lowUpM, r.Ways.LowestGoalUpM(home, p)), highUpM
}

// fit moves p up or down to a legal height, and reports whether there is one.
func (r *Room) fit(drone int, p geo.Point) (geo.Point, bool) {
	if !r.HasTerrain() {
		return p, true
	}
	lowUpM, highUpM := r.heights(drone, p, touchM)
	return between(p, lowUpM, highUpM)
}

func between(p geo.Point, lowUpM, highUpM float64) (geo.Point, bool) {
	if !(lowUpM <= highUpM) {
		return p, false
	}
	return p.AtHeight(min(max(p.UpM, lowUpM), highUpM)), true
}

// Admit returns the legal point straight above or below p, if there is one. Unlike Step it looks nowhere else.
func (r *Room) Admit(drone int, from, p geo.Point) (geo.Point, bool) {
	if r.Airspace.ClearanceM(p) < r.ClearanceM || r.intoRange(drone, p).GroundDistanceM(p) > 0 {
		return p, false
	}
	p.UpM = min(max(p.UpM, r.low.UpM), r.high.UpM)
	p, open := r.fit(drone, r.intoRange(drone, p))
	return p, open && r.reaches(drone, from, p) && (!r.shadowed || r.inSight(drone, p))
}

// stepToEdge is Step toward a place that the terrain closes. It ends near the last open place on the way.
func (r *Room) stepToEdge(drone int, from, to geo.Point) geo.Point {
	const halvings = 5
	last := from
	open, closed := 0.0, 1.0
	for range halvings {
		share := (open + closed) / 2
		if p, admitted := r.Admit(drone, from, from.Lerp(to, share)); admitted {
			open = share
			last = p
		} else {
			closed = share
		}
	}
	return last
}

// groundHolds is Blocked for the heights over a terrain.
func (r *Room) groundHolds(drone int, p, push geo.Point) (h Hold) {
	const pinchedM, depthM = 3, 20
	lowUpM, highUpM := r.heights(drone, p, depthM)
	atTop := push.UpM > 0 && p.UpM > highUpM-touchM
	h.Level = atTop || push.UpM < 0 && p.UpM < lowUpM+touchM
	if !h.Level && highUpM-lowUpM > pinchedM {
		return h
	}
	eastLowUpM, eastHighUpM := r.heights(drone, p.Add(geo.Point{EastM: slopeProbeM}), depthM)
	northLowUpM, northHighUpM := r.heights(drone, p.Add(geo.Point{NorthM: slopeProbeM}), depthM)
	floor := geo.Point{EastM: eastLowUpM - lowUpM, NorthM: northLowUpM - lowUpM}.Scale(1.0 / slopeProbeM)
	ceiling := geo.Point{EastM: eastHighUpM - highUpM, NorthM: northHighUpM - highUpM}.Scale(1.0 / slopeProbeM)
	if !floor.Finite() || !ceiling.Finite() {
		return h
	}
	if h.Level {
		h.Slope = floor
	}
	if atTop {
		h.Slope = ceiling
	}
	if pinch := floor.Sub(ceiling); highUpM-lowUpM <= pinchedM && pinch.Dot(push.Add(h.Slope.Scale(push.UpM))) > 0 {
		h.Wall = pinch.Scale(1 / pinch.NormM())
	}
	return h
}

// passable reports whether the terrain leaves room all along a line, for a drone that rises and sinks with it.
func (r *Room) passable(from, to geo.Point) bool {
	const strideM = 12
	a := r.Airspace
	ends := []geo.Point{from, to}
	if !a.FromGround || a.Terrain == nil {
		return a.TerrainFloorUpM(ends, r.ClearanceM, a.CeilingM) <= a.CeilingM
	}
	if math.IsInf(a.TerrainFloorUpM(ends, r.ClearanceM, math.MaxFloat32/2), 1) {
		return false
	}
	// Under a ceiling that follows known ground, only a cliff or a tower can close the way.
	strides := math.Ceil(from.GroundDistanceM(to) / strideM)
	lastUpM, _ := a.Terrain.SurfaceUpM(from)
	for i := 1.0; i <= strides; i++ {
		p := from.Lerp(to, i/strides)
		upM, _ := a.Terrain.SurfaceUpM(p)
		if math.Abs(upM-lastUpM) > (a.CeilingM-a.FloorM)/4 && !r.open(p) {
			return false
		}
		lastUpM = upM
	}
	return true
}

func (r *Room) open(p geo.Point) bool {
	lowUpM, highUpM := r.Airspace.HeightsUpM(geo.Segment{From: p, To: p}, r.ClearanceM)
	return lowUpM <= highUpM
}

// BehindHighGround reports whether a drone could hover at p, but for the terrain under its way home.
func (r *Room) BehindHighGround(drone int, p geo.Point) bool {
	return r.Ways != nil && !r.Pinned[drone] && r.Ways.LowestGoalUpM(r.Ways.Homes[drone], p) > p.UpM
}
