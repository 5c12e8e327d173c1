package learn

import (
	"iter"
	"math"

	"github.com/dbsd-project/dbsd/geo"
)

const (
	levels   = 12
	levelM   = 6.0
	maxCells = 60_000
	// handHeightM is taken for every terminal, since a phone's altitude is far less exact than a building's height.
	handHeightM = 1.5
)

const (
	obstacleCellM = 16.0
	maxRayM       = 500.0
	sureOdds      = 0.9
)

// The prior for ground that no line of sight has crossed.
const (
	buildingsPerM  = 0.012
	typicalHeightM = 20.0
)

var unknownCell = func() (c cell) {
	for level := range c.Taller {
		c.Taller[level] = float32(buildingsPerM * obstacleCellM * math.Exp(-float64(level)*levelM/typicalHeightM))
	}
	return c
}()

// obstacles is a map of heights, inferred as in tomography: a clear line of sight shows that every
// cell under it is lower, and a blocked one that some cell is higher.
type obstacles map[uint64]cell

// cell holds, for each level of height, the chance that something in it is taller.
type cell struct {
	Taller [levels]float32
	TimeS  float64
}

// ray is a line of sight that leaves from.UpM above the ground along a level heading.
type ray struct {
	from, heading  geo.Point
	slope, lengthM float64
}

func (m *Model) rayOf(p path) ray {
	along := p.air.Sub(p.ground)
	flat := along.AtHeight(0)
	lengthM := max(1e-3, flat.NormM())
	return ray{m.eyeOf(p.kind, p.ground), flat.Scale(1 / lengthM), max(0, along.UpM/lengthM), lengthM}
}

// eyeOf returns an antenna's place with its height above the ground, from which the obstacles' heights count.
func (m *Model) eyeOf(kind Kind, ground geo.Point) geo.Point {
	if kind == Relay {
		return ground.AtHeight(handHeightM)
	}
	return ground.AtHeight(m.mastM)
}

// steps yields the cell under the ray, and its distance, once for each cell's width.
func (r ray) steps() iter.Seq2[uint64, float64] {
	return func(yield func(uint64, float64) bool) {
		for distanceM := obstacleCellM; distanceM < min(r.lengthM, maxRayM) && r.level(distanceM) < levels; distanceM += obstacleCellM {
			at := r.from.Add(r.heading.Scale(distanceM)).Scale(1 / obstacleCellM)
			if !yield(cellIndex(int(math.Floor(at.EastM)), int(math.Floor(at.NorthM))), distanceM) {
				return
			}
		}
	}
}

func (r ray) level(distanceM float64) int {
	return int(min(levels, (r.from.UpM+r.slope*distanceM)/levelM))
}

// get returns a cell as it stands now, faded toward the prior.
func (o obstacles) get(key uint64, nowS float64) cell {
	c, ok := o[key]
	if !ok {
		return unknownCell
	}
	if kept := float32(fade(nowS-c.TimeS, siteMemoryS)); kept < 0.999 {
		for level, prior := range unknownCell.Taller {
			c.Taller[level] = prior + kept*(c.Taller[level]-prior)
		}
		c.TimeS = nowS
	}
	return c
}

// passage multiplies up the chance that a ray is clear, by the map and by the prior.
type passage struct{ mapped, unknown float64 }

func newPassage() passage { return passage{1, 1} }

func (p *passage) cross(c *cell, level int) {
	p.mapped *= 1 - float64(c.Taller[level])
	p.unknown *= 1 - float64(unknownCell.Taller[level])
}

// blockedOdds scales the hazard of the site at large by how much more or less cluttered than unknown
// ground the ray is. Over unknown ground the general odds are left as they are.
func (p passage) blockedOdds(generalOdds float64) float64 {
	if p.mapped == p.unknown {
		return generalOdds
	}
	const slack = 0.02
	clutter := (slack - math.Log(p.mapped)) / (slack - math.Log(p.unknown))
	// Odds of 0 or 1 could not be moved by any evidence.
	open := max(0.02, min(0.95, generalOdds))
	return max(0, min(1, generalOdds+(1-open)-math.Pow(1-open, clutter)))
}

func (o obstacles) passage(r ray, nowS float64) passage {
	p := newPassage()
	for key, distanceM := range r.steps() {
		c := o.get(key, nowS)
		p.cross(&c, r.level(distanceM))
	}
	return p
}

func (o obstacles) blockedOdds(r ray, generalOdds, nowS float64) float64 {
	return o.passage(r, nowS).blockedOdds(generalOdds)
}

// update applies Bayes' rule to each cell under a ray, given the report's likelihood if the ray is
// clear and if it is blocked. The report counts as a share of an independent one.
func (o obstacles) update(r ray, ifClear, ifBlocked, share, nowS float64) {
	allClear := o.passage(r, nowS).mapped
	for key, distanceM := range r.steps() {
		c, level := o.get(key, nowS), r.level(distanceM)
		taller := float64(c.Taller[level])
		othersClear := min(1, allClear/(1-taller))
		ratio := ifBlocked / (ifBlocked + othersClear*(ifClear-ifBlocked))
		evidence := math.Pow(ratio, share)
		total := 1 + taller*(evidence-1)
		for l, before := range c.Taller {
			after := (float64(before) + min(float64(before), taller)*(evidence-1)) / total
			c.Taller[l] = max(0.01*unknownCell.Taller[l], float32(min(sureOdds, after)))
		}
		if _, known := o[key]; !known {
			c.TimeS = nowS
		}
		o[key] = c
	}
	trim(o, maxCells, func(c cell) float64 { return c.TimeS })
}
