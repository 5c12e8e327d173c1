package geo

import (
	"math"
	"math/bits"
)

const (
	// radioEarthRadiusM allows for the bending of rays in a standard atmosphere.
	radioEarthRadiusM = 6371e3 * 4 / 3
	// lightMPerMicrosecond is rounded as in ITU-R P.1812.
	lightMPerMicrosecond = 299.8
	// harmlessNu is the diffraction parameter below which an edge takes nothing.
	harmlessNu = -0.78
)

// DiffractionDB returns the loss that the ground and obstacles add to free space between two antennas, and whether all
// the ground between them is known. A gap on the way takes nothing, and one under an end makes the loss NaN. It is
// Bullington's construction, as in ITU-R P.1812 section 4.3.1, with a sample for each cell.
// An antenna right on the ground can lose 12 dB to it, so give each its true height.
func (t *Terrain) DiffractionDB(from, to Point, carrierMHz float64) (lossDB float64, known bool) {
	return t.diffractionDB(from, to, carrierMHz, radioEarthRadiusM)
}

func (t *Terrain) diffractionDB(from, to Point, carrierMHz, earthRadiusM float64) (lossDB float64, known bool) {
	_, fromKnown := t.GroundUpM(from)
	_, toKnown := t.GroundUpM(to)
	if !fromKnown || !toKnown {
		return math.NaN(), false
	}
	lengthM := from.GroundDistanceM(to)
	steps := int(math.Ceil(lengthM/t.cellM - 1e-6))
	if steps < 2 {
		return 0, true
	}
	start := t.inCells(from)
	walk := profileWalk{
		terrain: t, start: start, step: t.inCells(to).Sub(start).Scale(1 / float64(steps)), stepShare: 1 / float64(steps),
		edges: newBullington(from.UpM, to.UpM, lengthM, carrierMHz, earthRadiusM),
	}
	known = walk.visit(1, steps-1)
	return walk.edges.lossDB(), known
}

// profileWalk samples a path, and passes over the stretches that are too low to change the result.
type profileWalk struct {
	terrain *Terrain
	// start and step are in cells.
	start, step Point
	stepShare   float64
	edges       bullington
}

// visit takes the samples from first to last, and reports whether they are known.
func (w *profileWalk) visit(first, last int) bool {
	const fewSamples = 12
	t := w.terrain
	a, b := w.start.Add(w.step.Scale(float64(first))), w.start.Add(w.step.Scale(float64(last)))
	// At this level the stretch lies within two blocks each way.
	level := min(bits.Len(uint(last-first)), len(t.levels)-1)
	highestUpM := t.levels[level].highestOf(int(a.EastM)>>level, int(a.NorthM)>>level, int(b.EastM)>>level, int(b.NorthM)>>level)
	switch {
	case !w.edges.mayChange(float64(first)*w.stepShare, float64(last)*w.stepShare, float64(highestUpM)):
		return true
	case last-first >= fewSamples:
		middle := (first + last) / 2
		nearKnown := w.visit(first, middle)
		return w.visit(middle+1, last) && nearKnown
	}
	known := true
	for i := float64(first); i <= float64(last); i++ {
		upM := t.interpolate(t.surfaceUpM, w.start.EastM+i*w.step.EastM, w.start.NorthM+i*w.step.NorthM)
		if math.IsNaN(upM) {
			known = false
			continue
		}
		w.edges.add(i*w.stepShare, upM)
	}
	return known
}

// bullington reduces a profile to one knife edge. Places are shares of the way, and heights count from the direct line.
type bullington struct {
	fromUpM, climbM, lengthM float64
	// bulgeM times share times the share left is the earth's height above its chord.
	bulgeM float64
	// nu2PerM2 turns the products below into the squared diffraction parameter.
	nu2PerM2 float64
	// riseFromM and riseToM are the steepest rays from each end over the profile, if it blocks the line.
	riseFromM, riseToM float64
	// clearanceM2 is the least squared height below the line, divided by share times the share left.
	clearanceM2 float64
}

func newBullington(fromUpM, toUpM, lengthM, carrierMHz, earthRadiusM float64) bullington {
	nu2PerM2 := 2 * carrierMHz / (lightMPerMicrosecond * lengthM)
	return bullington{
		fromUpM: fromUpM, climbM: toUpM - fromUpM, lengthM: lengthM, bulgeM: lengthM * lengthM / (2 * earthRadiusM),
		nu2PerM2: nu2PerM2, clearanceM2: math.Inf(1),
	}
}

func (b *bullington) add(share, upM float64) {
	spread := share * (1 - share)
	aboveM := upM + b.bulgeM*spread - b.fromUpM - b.climbM*share
	if aboveM > b.riseFromM*share {
		b.riseFromM = aboveM / share
	}
	if aboveM > b.riseToM*(1-share) {
		b.riseToM = aboveM / (1 - share)
	}
	if aboveM*aboveM < b.clearanceM2*spread {
		b.clearanceM2 = aboveM * aboveM / spread
	}
}

// mayChange reports whether a stretch that is nowhere higher than upM could change the loss.
func (b *bullington) mayChange(firstShare, lastShare, upM float64) bool {
	spread := min(0.25, lastShare*(1-firstShare))
	aboveM := upM + b.bulgeM*spread - b.fromUpM - min(b.climbM*firstShare, b.climbM*lastShare)
	if b.riseFromM > 0 {
		return aboveM > b.riseFromM*firstShare || aboveM > b.riseToM*(1-lastShare)
	}
	return aboveM > 0 || aboveM*aboveM < b.clearanceM2*spread && aboveM*aboveM*b.nu2PerM2 < harmlessNu*harmlessNu*spread
}

func (b *bullington) lossDB() float64 {
	nu := -math.Sqrt(b.nu2PerM2 * b.clearanceM2)
	if b.riseFromM > 0 {
		nu = math.Sqrt(b.nu2PerM2 * b.riseFromM * b.riseToM)
	}
	if nu <= harmlessNu {
		return 0
	}
	edgeDB := 6.9 + 20*math.Log10(math.Hypot(nu-0.1, 1)+nu-0.1)
	return edgeDB + (1-math.Exp(-edgeDB/6))*(10+0.02*b.lengthM/1000)
}
