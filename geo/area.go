package geo

import (
	"math"
	"slices"
)

// Area is a patch of ground: the simple polygon Ring, or with no ring the circle about Center.
// The ring may turn either way and does not repeat its first vertex. Heights are ignored.
type Area struct {
	Name    string  `json:"name,omitempty"`
	Ring    []Point `json:"ring,omitempty"`
	Center  Point   `json:"center,omitzero"`
	RadiusM float64 `json:"radius_m,omitempty"`
}

// Rectangle returns the area between two opposite corners.
func Rectangle(low, high Point) Area {
	return Area{Ring: []Point{
		{low.EastM, low.NorthM, 0}, {high.EastM, low.NorthM, 0}, {high.EastM, high.NorthM, 0}, {low.EastM, high.NorthM, 0},
	}}
}

// DepthM returns how far inside the area p lies; it is negative outside.
func (a Area) DepthM(p Point) float64 {
	if len(a.Ring) == 0 {
		return a.RadiusM - a.Center.GroundDistanceM(p)
	}
	depth := math.Sqrt(a.ringGap2(p))
	if a.ringHolds(p) {
		return depth
	}
	return -depth
}

// ringGap2 is the squared distance over the ground from p to the ring. Every check of a move spends most of its time here.
func (a Area) ringGap2(p Point) float64 {
	least2 := math.Inf(1)
	from := a.Ring[len(a.Ring)-1]
	for _, to := range a.Ring {
		alongE, alongN := to.EastM-from.EastM, to.NorthM-from.NorthM
		offE, offN := p.EastM-from.EastM, p.NorthM-from.NorthM
		if ahead := offE*alongE + offN*alongN; ahead > 0 {
			share := min(1, ahead/(alongE*alongE+alongN*alongN))
			offE -= share * alongE
			offN -= share * alongN
		}
		least2 = min(least2, offE*offE+offN*offN)
		from = to
	}
	return least2
}

func (a Area) edge(i int) Segment { return Segment{a.Ring[i], a.Ring[(i+1)%len(a.Ring)]}.flat() }

func (a Area) ringHolds(p Point) bool {
	inside := false
	from := a.Ring[len(a.Ring)-1]
	for _, to := range a.Ring {
		if (from.NorthM > p.NorthM) != (to.NorthM > p.NorthM) {
			share := (p.NorthM - from.NorthM) / (to.NorthM - from.NorthM)
			inside = inside != (p.EastM < from.Lerp(to, share).EastM)
		}
		from = to
	}
	return inside
}

// keepsInsideM returns how far the flat segment s stays inside the outline.
func (a Area) keepsInsideM(s Segment) float64 {
	ends := min(a.DepthM(s.From), a.DepthM(s.To))
	if len(a.Ring) == 0 || ends <= 0 {
		return ends
	}
	return a.ringGapM(s)
}

// keepsOutsideM returns how far the flat segment s stays outside the outline.
func (a Area) keepsOutsideM(s Segment) float64 {
	if len(a.Ring) == 0 {
		return s.gapM(a.Center.AtHeight(0)) - a.RadiusM
	}
	if a.ringHolds(s.From) || a.ringHolds(s.To) {
		return -max(a.DepthM(s.From), a.DepthM(s.To))
	}
	return a.ringGapM(s)
}

func (a Area) ringGapM(s Segment) float64 {
	const touchingM = 1e-6 // a crossing computes as rounding noise, not as zero
	gap := math.Inf(1)
	for i := range a.Ring {
		gap = min(gap, a.edge(i).DistanceM(s))
	}
	if gap < touchingM {
		return 0
	}
	return gap
}

// SameShape reports whether two areas have the same circle or the same corners, whatever their names.
func (a Area) SameShape(b Area) bool {
	return a.Center == b.Center && a.RadiusM == b.RadiusM && slices.Equal(a.Ring, b.Ring)
}
