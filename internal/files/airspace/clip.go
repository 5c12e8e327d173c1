package airspace

import (
	"cmp"
	"errors"
	"math"
	"slices"

	"github.com/dbsd-project/dbsd/geo"
)

var errWindsTwice = errors.New("the outline crosses itself, so that its inside is unclear")

// box is a rectangle along the axes.
type box struct{ low, high geo.Point }

func boxOf(a geo.Area) box {
	low, high := geo.Airspace{Boundary: a}.Bounds()
	return box{low, high}
}

func (b box) grown(marginM float64) box {
	margin := geo.Point{EastM: marginM, NorthM: marginM}
	return box{b.low.Sub(margin), b.high.Add(margin)}
}

func (b box) overlaps(c box) bool {
	return b.low.EastM <= c.high.EastM && c.low.EastM <= b.high.EastM && b.low.NorthM <= c.high.NorthM && c.low.NorthM <= b.high.NorthM
}

func (b box) holds(p geo.Point) bool { return b.overlaps(box{p, p}) }

// rimAt returns a point of the rim. Its corners are at whole turns, from the south-west one to the left.
func (b box) rimAt(turn float64) geo.Point {
	corners := geo.Rectangle(b.low, b.high).Ring
	whole, share := math.Modf(turn)
	return corners[int(whole)%4].Lerp(corners[(int(whole)+1)%4], share)
}

// turnAt inverts rimAt.
func (b box) turnAt(p geo.Point) float64 {
	east := (p.EastM - b.low.EastM) / (b.high.EastM - b.low.EastM)
	north := (p.NorthM - b.low.NorthM) / (b.high.NorthM - b.low.NorthM)
	if east >= north {
		return max(0, east+north)
	}
	return 4 - east - north
}

// span returns the shares of the way between which an edge is in the box (Liang and Barsky).
func (b box) span(from, to geo.Point) (enter, leave float64) {
	enter, leave = 0, 1
	for _, axis := range [][4]float64{{from.EastM, to.EastM, b.low.EastM, b.high.EastM}, {from.NorthM, to.NorthM, b.low.NorthM, b.high.NorthM}} {
		start, length, low, high := axis[0], axis[1]-axis[0], axis[2], axis[3]
		switch {
		case length != 0:
			enter = max(enter, min((low-start)/length, (high-start)/length))
			leave = min(leave, max((low-start)/length, (high-start)/length))
		case start < low || start > high:
			return 1, 0
		}
	}
	return enter, leave
}

// chains returns the stretches of a ring that are in the box, each from rim to rim. A corner must lie outside.
func (b box) chains(ring []geo.Point) [][]geo.Point {
	var chains [][]geo.Point
	var chain []geo.Point
	start := slices.IndexFunc(ring, func(p geo.Point) bool { return !b.holds(p) })
	for i := range ring {
		from, to := ring[(start+i)%len(ring)], ring[(start+i+1)%len(ring)]
		enter, leave := b.span(from, to)
		if chain == nil && enter >= leave && !b.holds(to) {
			continue
		}
		if chain == nil {
			chain = append(chain, from.Lerp(to, enter))
		}
		chain = append(chain, from.Lerp(to, leave))
		if !b.holds(to) {
			chains = append(chains, chain)
			chain = nil
		}
	}
	return chains
}

// crossing is where a chain enters or leaves the box.
type crossing struct {
	turn   float64
	chain  int
	enters bool
}

// clip returns the parts of a ring that are in the box, as rings that do not touch (Weiler and Atherton).
// A corner must lie outside. Unlike orb's smartclip it does not go by the way that the whole ring turns,
// so the ring may cross itself elsewhere, as outlines in official data do.
func clip(ring []geo.Point, window box) ([][]geo.Point, error) {
	chains := window.chains(ring)
	if chains == nil {
		if winding(ring, window.low.Lerp(window.high, 0.5)) == 0 {
			return nil, nil
		}
		return [][]geo.Point{geo.Rectangle(window.low, window.high).Ring}, nil
	}
	var crossings []crossing
	for i, chain := range chains {
		crossings = append(crossings, crossing{window.turnAt(chain[0]), i, true}, crossing{window.turnAt(chain[len(chain)-1]), i, false})
	}
	slices.SortFunc(crossings, func(a, b crossing) int { return cmp.Compare(a.turn, b.turn) })
	// gap returns the turns at both ends of the rim between crossing i and the next.
	gap := func(i int) (from, to float64) {
		if i+1 == len(crossings) {
			return crossings[i].turn, crossings[0].turn + 4
		}
		return crossings[i].turn, crossings[i+1].turn
	}
	widest, widestTurn := 0, 0.0
	for i, c := range crossings {
		if c.enters == crossings[(i+1)%len(crossings)].enters {
			return nil, errWindsTwice
		}
		if from, to := gap(i); to-from > widestTurn {
			widest = i
			widestTurn = to - from
		}
	}
	// Gaps are inside and outside by turns, so one test tells them all.
	wound := winding(ring, window.rimAt(crossings[widest].turn+widestTurn/2))
	turnsLeft := (wound != 0) != crossings[widest].enters
	if wound < -1 || wound > 1 || wound != 0 && wound > 0 != turnsLeft {
		return nil, errWindsTwice
	}
	if !turnsLeft {
		for _, chain := range chains {
			slices.Reverse(chain)
		}
	}
	// Every part now turns left: from where a chain leaves, it follows the rim to where the next one enters.
	leaves := make([]int, len(chains))
	for i, c := range crossings {
		if c.enters != turnsLeft {
			leaves[c.chain] = i
		}
	}
	var parts [][]geo.Point
	for first := range chains {
		var part []geo.Point
		for i := first; chains[i] != nil; i = crossings[(leaves[i]+1)%len(crossings)].chain {
			part = append(part, chains[i]...)
			chains[i] = nil
			from, to := gap(leaves[i])
			for corner := math.Floor(from) + 1; corner < to; corner++ {
				part = append(part, window.rimAt(corner))
			}
		}
		if part != nil {
			parts = append(parts, part)
		}
	}
	return parts, nil
}

// winding counts how often the ring goes round p to the left.
func winding(ring []geo.Point, p geo.Point) int {
	count := 0
	for i, from := range ring {
		to := ring[(i+1)%len(ring)]
		left := cross(to.Sub(from), p.Sub(from))
		switch {
		case from.NorthM <= p.NorthM && to.NorthM > p.NorthM && left > 0:
			count++
		case from.NorthM > p.NorthM && to.NorthM <= p.NorthM && left < 0:
			count--
		}
	}
	return count
}
