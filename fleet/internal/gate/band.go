package gate

import (
	"math"

	"github.com/dbsd-project/dbsd/geo"
)

// Band gives the heights that are allowed everywhere along a piece of a line. Where there are none, low is above high.
type Band func(piece geo.Segment) (lowM, highM float64)

// Band is that of targets which keep headroomM from floor and ceiling, with the terrain within radiusM counted.
func (l *Limits) Band(radiusM, headroomM float64) Band {
	return func(piece geo.Segment) (lowM, highM float64) {
		floorUpM, ceilingUpM := l.Airspace.HeightsUpM(piece, radiusM)
		return floorUpM + headroomM, ceilingUpM - headroomM
	}
}

// At is the band over one place.
func (b Band) At(p geo.Point) (lowM, highM float64) { return b(geo.Segment{From: p, To: p}) }

// From is the band for a vehicle at p. One that is too high may stay so, but neither climb nor get further above the ceiling.
func (b Band) From(p geo.Point) Band {
	_, highM := b.At(p)
	overM := p.UpM - highM
	if overM <= 0 || math.IsInf(overM, 0) {
		return b
	}
	return func(piece geo.Segment) (lowM, highM float64) {
		lowM, highM = b(piece)
		return lowM, max(highM, min(highM+overM, p.UpM))
	}
}

// Floor is the band without its ceiling.
func (b Band) Floor() Band {
	return func(piece geo.Segment) (lowM, highM float64) {
		lowM, _ = b(piece)
		return lowM, math.Inf(1)
	}
}

// Holds reports whether a line is nowhere more than toleranceM outside the band. It may refuse one that is barely inside.
func (b Band) Holds(line geo.Segment, toleranceM float64) bool {
	const shortestM, uprightM = 1.5, 0.1
	lowM, highM := b(line)
	lowM -= toleranceM
	highM += toleranceM
	if min(line.From.UpM, line.To.UpM) >= lowM && max(line.From.UpM, line.To.UpM) <= highM {
		return true
	}
	if line.From.DistanceM(line.To) <= shortestM || line.From.GroundDistanceM(line.To) <= uprightM {
		return false
	}
	middle := line.From.Lerp(line.To, 0.5)
	return b.Holds(geo.Segment{From: line.From, To: middle}, toleranceM) && b.Holds(geo.Segment{From: middle, To: line.To}, toleranceM)
}
