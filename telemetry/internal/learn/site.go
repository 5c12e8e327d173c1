package learn

import (
	"math"

	"github.com/dbsd-project/dbsd/geo"
)

const (
	// localDB2 is the variance of a link that no knowledge of the site explains, and blockedDB2 what a blocked one adds.
	localDB2   = 9.0
	blockedDB2 = 16.0
)

// expectation is what the site's knowledge says of a path: a sum of offsets and fields, and for a path
// to a drone either a clear line of sight or a blocked one.
type expectation struct {
	terms []term
	// coverage is how far the trends apply here.
	coverage               float64
	clearDB, clearDB2      float64
	blocked, blockedByDB   float64
	elevation, generalOdds float64
	// modelBlockDB is the part of the model's loss that stands for the chance of a blocked line of sight.
	modelBlockDB float64
	// fittedDB is what the blend with the Gaussian process adds to all that.
	fittedDB float64
}

func (e expectation) mappedDB() float64 { return e.clearDB + e.blocked*e.blockedByDB }

func (e expectation) meanDB() float64 { return e.mappedDB() + e.fittedDB }

func (e expectation) variance() float64 {
	return e.clearDB2 + e.blocked*blockedDB2 + max(0.02*e.blockedByDB*e.blockedByDB, e.blocked*(1-e.blocked)*square(e.blockedByDB))
}

// groundTerms appends the terms that depend on a path's ground end alone.
func (m *Model) groundTerms(terms []term, p path, coverage float64) []term {
	terms = append(terms, bias.term(p.kind, 0, coverage))
	switch p.kind {
	case Direct:
		decades := math.Log10(max(50, p.ground.DistanceM(m.station.Position)) / 500)
		terms = append(terms, terminalOffset.device(p.terminal), directSlope.term(Direct, 0, coverage*decades))
		return directCoarse.around(directFine.around(terms, Direct, p.ground), Direct, p.ground)
	case Relay:
		return groundShadow.around(append(terms, terminalOffset.device(p.terminal)), Relay, p.ground)
	default:
		return terms
	}
}

func (m *Model) coverageAt(kind Kind, ground geo.Point, nowS float64) float64 {
	var buffer [4]term
	share, _ := m.memory.Beliefs.predict(coverage.around(buffer[:0], kind, ground), nowS)
	return min(1, share)
}

// blockedByDB returns what a blocked line of sight costs.
func (m *Model) blockedByDB(kind Kind, coverage, nowS float64) float64 {
	moreDB, _ := m.memory.Beliefs.get(blockedCost.term(kind, 0, 1), nowS)
	return m.sight.blockedDB + coverage*moreDB
}

// devicesDB returns what the offsets of a path's radios add to it.
func (m *Model) devicesDB(p path, nowS float64) (sumDB float64) {
	if p.kind != Backhaul {
		sumDB, _ = m.memory.Beliefs.get(terminalOffset.device(p.terminal), nowS)
	}
	if p.kind != Direct {
		droneDB, _ := m.memory.Beliefs.get(droneOffset.device(p.drone), nowS)
		sumDB += droneDB
	}
	return sumDB
}

// expect returns the site's prediction for a path. Its terms are valid until the next call.
func (m *Model) expect(p path, nowS float64) expectation {
	e := m.expectMapped(p, nowS)
	if f := m.fittings[p.kind].fit; f != nil {
		b := f.blendAt(e.coverage, nowS)
		e.fittedDB = (b.mapped-1)*(e.mappedDB()-m.devicesDB(p, nowS)) + b.kriged*f.krigedDB(m.linkOf(p))
	}
	return e
}

// expectMapped is expect without the Gaussian process.
func (m *Model) expectMapped(p path, nowS float64) expectation {
	e := expectation{coverage: m.coverageAt(p.kind, p.ground, nowS)}
	e.terms = m.groundTerms(m.scratch[:0], p, e.coverage)
	if p.kind != Direct {
		e.terms = airShadow.around(append(e.terms, droneOffset.device(p.drone)), p.kind, p.air)
	}
	m.scratch = e.terms
	e.clearDB, e.clearDB2 = m.memory.Beliefs.predict(e.terms, nowS)
	e.clearDB2 += localDB2
	if p.kind == Direct {
		return e
	}
	e.elevation = elevationOf(p.air.Sub(p.ground))
	modelOdds := m.sight.blockedOdds(e.elevation)
	e.modelBlockDB = modelOdds * m.sight.blockedDB
	e.clearDB -= e.modelBlockDB
	e.blockedByDB = m.blockedByDB(p.kind, e.coverage, nowS)
	e.generalOdds = m.generalOdds(p.kind, e.elevation, modelOdds, e.coverage, nowS)
	e.blocked = m.memory.Obstacles.blockedOdds(m.rayOf(p), e.generalOdds, nowS)
	return e
}

// generalOdds returns the chance of a blocked line of sight at an elevation, anywhere on the site.
func (m *Model) generalOdds(kind Kind, elevation, modelOdds, coverage, nowS float64) float64 {
	terms := elevationTerms(kind, elevation, coverage)
	more, _ := m.memory.Beliefs.predict(terms[:], nowS)
	return max(0, min(1, modelOdds+more))
}

func elevationTerms(kind Kind, elevation, coverage float64) [2]term {
	const knots = 8
	knot, rest := split(elevation * knots)
	return [2]term{blockedShare.term(kind, uint64(knot), coverage*(1-rest)), blockedShare.term(kind, uint64(knot+1), coverage*rest)}
}

// learnSite draws the lessons of one report, which counts as a share of an independent one.
func (m *Model) learnSite(p path, e expectation, extraDB, share, nowS float64) {
	beliefs, noise := m.memory.Beliefs, m.memory.Stats[p.kind].noiseDB2()
	var buffer [4]term
	covered := coverage.around(buffer[:0], p.kind, p.ground)
	_, unsure := beliefs.predict(covered, nowS)
	beliefs.update(covered, 1-e.coverage, unsure+1, share, nowS)

	miss, variance := extraDB-e.clearDB, e.clearDB2+noise
	if p.kind == Direct {
		beliefs.update(e.terms, clip(miss, 3*math.Sqrt(variance)), variance, share, nowS)
		return
	}

	ifClear, ifBlocked := likelihoods(miss, variance, e.blockedByDB)
	prior := max(0.1, min(0.9, e.blocked))
	blocked := prior * ifBlocked / (prior*ifBlocked + (1-prior)*ifClear)
	m.memory.Obstacles.update(m.rayOf(p), ifClear, ifBlocked, share, nowS)

	curve := elevationTerms(p.kind, e.elevation, e.coverage)
	_, unsure = beliefs.predict(curve[:], nowS)
	// At the ends of its range the curve is cut off, and must not be wound up beyond them.
	if surprise := blocked - e.blocked; (e.generalOdds < 1 || surprise < 0) && (e.generalOdds > 0 || surprise > 0) {
		beliefs.update(curve[:], surprise, unsure+0.25, share, nowS)
	}

	miss -= blocked * e.blockedByDB
	variance += blocked*blockedDB2 + blocked*(1-blocked)*square(e.blockedByDB)
	terms := append(e.terms, blockedCost.term(p.kind, 0, blocked*e.coverage))
	beliefs.update(terms, clip(miss, 3*math.Sqrt(variance)), variance, share, nowS)
}

// likelihoods returns the chance of a report's excess over a clear path if the path is clear, and if
// it is blocked. They sum to 1, and neither is ever certain.
func likelihoods(excessDB, variance, blockedByDB float64) (ifClear, ifBlocked float64) {
	const doubt = 0.02
	logOdds := blockedByDB * (excessDB - blockedByDB/2) / (variance + blockedDB2/2)
	ifBlocked = doubt + (1-2*doubt)/(1+math.Exp(-logOdds))
	return 1 - ifBlocked, ifBlocked
}
