package learn

import (
	"cmp"
	"slices"

	"github.com/dbsd-project/dbsd/geo"
)

const (
	maxListeners = 20_000
	// roundS is the time within which a terminal's reports count as one look at all transmitters.
	roundS = 0.5
	// A transmitter is silent once it has been missed for missedPeriods of the terminal's usual time between reports.
	missedPeriods = 2.25
	// Before that, a report is missing after overduePeriods, and an allocation avoids the link after doubtfulPeriods.
	overduePeriods  = 0.75
	doubtfulPeriods = 1.25
	// slowestPeriodS is the longest time between reports that still counts as regular.
	slowestPeriodS = 120.0
	// provenTurns is how often in a row a transmitter must alternate with another to show that a terminal lists both.
	provenTurns = 3
)

// listener follows which transmitters one terminal reports, to tell silence from a habit of not reporting.
type listener struct {
	// firstS is its first report, and newestS its newest. The last round began at roundS and at a place, and is over if closedS is the same.
	firstS, newestS, roundS, closedS float64
	at                               geo.Point
	// lists says that it reports more than the one that serves it, and listsDrones more than one drone.
	lists, listsDrones bool
	// roams says that it has gone from one drone to another and never reported two together.
	roams bool
	// periodS is its usual time between two reports of the station, and of one drone.
	periodS  [kinds]float64
	heard    []hearing
	arrivals cadence
}

// hearing is one terminal's record of one transmitter.
type hearing struct {
	from *transmitter
	// heardS is its last report of it, vouchedS the last other word on that link, and inferredS the last lesson from its absence.
	heardS, vouchedS, inferredS float64
	// turns counts its reports in a row that had another transmitter's between them, and droneTurns another drone's.
	turns, droneTurns int
}

// transmitter is the station or a drone.
type transmitter struct {
	kind Kind
	id   string
	// onSinceS is its first sign of life, or zero while there is none, and heardS when anybody last heard it.
	onSinceS, heardS float64
}

func (t *transmitter) noteAlive(timeS float64) {
	if t.onSinceS == 0 {
		t.onSinceS = timeS
	}
}

func (l *listener) hearing(from *transmitter) *hearing {
	i := slices.IndexFunc(l.heard, func(h hearing) bool { return h.from == from })
	if i < 0 {
		i = len(l.heard)
		l.heard = append(l.heard, hearing{from: from})
	}
	return &l.heard[i]
}

// note takes a report that a transmitter was heard.
func (l *listener) note(from *transmitter, timeS float64) {
	h := l.hearing(from)
	gapS := timeS - h.heardS
	if gapS < roundS {
		return
	}
	var other, otherDrone bool
	for _, o := range l.heard {
		if o.from != from && o.heardS > 0 && o.heardS >= h.heardS {
			other = true
			otherDrone = otherDrone || o.from.kind == Relay
		}
	}
	regular := gapS < slowestPeriodS
	h.turns = countIf(h.turns, regular && other)
	h.droneTurns = countIf(h.droneTurns, regular && otherDrone && from.kind == Relay)
	h.heardS = timeS
	l.lists = l.lists || h.turns >= provenTurns
	l.listsDrones = l.listsDrones || h.droneTurns >= provenTurns
	l.roams = l.roams || from.kind == Relay && otherDrone && h.droneTurns == 0
	if regular {
		l.periodS[from.kind] = usualPeriodS(l.periodS[from.kind], gapS)
	}
}

// usualPeriodS adds a gap between two reports to their running mean. A true silence must not pass for a slow habit.
func usualPeriodS(periodS, gapS float64) float64 {
	if periodS == 0 {
		return gapS
	}
	return periodS + (min(gapS, 3*periodS)-periodS)/16
}

func countIf(count int, goesOn bool) int {
	if goesOn {
		return count + 1
	}
	return 0
}

func (l *listener) slowestPeriodS() float64 { return max(l.periodS[Direct], l.periodS[Relay]) }

// absence returns for how many of its periods the last round has gone without a transmitter. It is zero if that says nothing new.
func (l *listener) absence(from *transmitter) (periods float64) {
	h, periodS := l.hearing(from), cmp.Or(l.periodS[from.kind], l.slowestPeriodS())
	periods = (l.roundS - max(h.heardS, h.vouchedS, l.firstS, from.onSinceS)) / periodS
	if from.onSinceS == 0 || periods < overduePeriods || l.roundS-h.inferredS < overduePeriods*periodS {
		return 0
	}
	h.inferredS = l.roundS
	return periods
}

// judge reports whether a long absence shows a transmitter to be silent, and whether that is sure to be the path's doing.
func (l *listener) judge(from *transmitter) (silent, sure bool) {
	patienceS := missedPeriods * l.slowestPeriodS()
	// Some terminals have no receiver for the station's band, and some report only the drone that they have joined.
	able := l.hearing(from).heardS > 0
	if from.kind == Relay {
		joined := slices.ContainsFunc(l.heard, func(o hearing) bool { return o.from.kind == Relay && l.roundS-o.heardS <= patienceS })
		able = l.listsDrones || !joined
		if !able && l.roams {
			return false, false
		}
	}
	return true, able && l.roundS-from.heardS <= patienceS
}
