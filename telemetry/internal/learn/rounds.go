package learn

import "math"

// listen takes a terminal's report of a transmitter, and draws the lessons of the round that it closes.
func (m *Model) listen(s Sample, from *transmitter, nowS float64) {
	key := hashID(s.Terminal)
	l := m.listeners[key]
	if l == nil || math.Abs(s.TimeS-l.newestS) > linkMemoryS {
		l = &listener{firstS: s.TimeS, newestS: s.TimeS}
		m.listeners[key] = l
		trim(m.listeners, maxListeners, func(l *listener) float64 { return l.newestS })
	}
	if s.TimeS-l.roundS >= roundS {
		m.closeRound(s.Terminal, l, nowS)
		l.roundS, l.at = s.TimeS, s.At
	}
	l.newestS = max(l.newestS, s.TimeS)
	l.arrivals.note(nowS)
	m.listenedS = nowS
	l.note(from, s.TimeS)
}

// closeRound learns what a terminal did not hear. Unless it spoke in that round, it may just have stopped reporting.
func (m *Model) closeRound(terminal string, l *listener, nowS float64) {
	if !l.lists || l.closedS == l.roundS {
		return
	}
	l.closedS = l.roundS
	spoke := l.roundS <= l.newestS
	for _, from := range m.transmitters {
		s := Sample{Kind: from.kind, Drone: from.id, Terminal: terminal, At: l.at, TimeS: l.roundS}
		switch periods := l.absence(from); {
		case periods > missedPeriods:
			if silent, sure := l.judge(from); silent {
				m.inferSilence(s, sure && spoke, nowS)
			}
		case periods > 0:
			m.missReport(s, spoke && from.kind == Relay && periods > doubtfulPeriods)
		}
	}
}

// missReport takes one report that did not come. A link at the edge of hearing is reported only when noise flatters
// it, so the gaps must weigh against it. One in doubt is marked if its ends have moved; at rest a lost report is far likelier.
func (m *Model) missReport(s Sample, inDoubt bool) {
	const lostShare = 0.2 // of all reports, for other causes; a high guess makes a gap weak evidence
	p, modelDB, ok := m.locate(s)
	l, measured := m.memory.Links[p.key()]
	if !ok || !measured || l.Unheard {
		return
	}
	variance := l.Variance + m.memory.Stats[p.kind].noiseDB2()
	tooWeak, ifTooWeakDB := tail(l.MeanDB, variance, m.audibleDB(s)-modelDB)
	odds := (1 - lostShare) * tooWeak / (lostShare + (1-lostShare)*tooWeak)
	l.MeanDB += odds * l.Variance / variance * (ifTooWeakDB - l.MeanDB)
	l.Missed = inDoubt && l.reachesTo(p) > 2*restReaches
	m.memory.Links[p.key()] = l
}

// inferSilence learns nothing of a drone that is not in the air.
func (m *Model) inferSilence(s Sample, sure bool, nowS float64) {
	if p, modelDB, ok := m.locate(s); ok {
		m.observeSilence(p, m.audibleDB(s)-modelDB, sure, s.TimeS, nowS)
	}
}

// transmitterOf returns the one that a sample measures.
func (m *Model) transmitterOf(s Sample) *transmitter {
	if s.Kind == Relay {
		return &m.drones[s.Drone].transmitter
	}
	return m.transmitters[0]
}

// onAir reports whether anybody has lately heard a sample's transmitter, so that silence is not just a radio that is off.
func (m *Model) onAir(s Sample) bool {
	const latelyS = 60
	return s.TimeS-m.transmitterOf(s).heardS < latelyS
}

func (m *Model) noteHeard(s Sample, nowS float64) {
	from := m.transmitterOf(s)
	from.noteAlive(s.TimeS)
	from.heardS = s.TimeS
	switch {
	case s.Kind == Backhaul:
		m.drones[s.Drone].transmitter.noteAlive(s.TimeS)
		m.drones[s.Drone].backhaul.note(nowS)
	case !s.Serving:
		m.listen(s, from, nowS)
	default:
		m.vouch(s)
	}
}

// vouch keeps a link that has been reported on, if not as heard by its terminal, from being judged by its absence.
func (m *Model) vouch(s Sample) {
	if s.Kind == Backhaul {
		m.drones[s.Drone].backhaul.inferredS = s.TimeS
	} else if l := m.listeners[hashID(s.Terminal)]; l != nil {
		l.hearing(m.transmitterOf(s)).vouchedS = s.TimeS
	}
}
