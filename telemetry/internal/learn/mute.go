package learn

import "github.com/dbsd-project/dbsd/geo"

// muteS is for how long a receiver that reports nothing at all is taken to hear nothing, rather than to have stopped.
// It may have stopped, so its silence counts for its own links alone, and is forgotten afterwards.
const muteS = 180.0

// NoteTerminal records that a terminal's position is still coming. One that used to list its transmitters and now
// reports none, while others go on reporting, is taken for a while to hear none.
func (m *Model) NoteTerminal(id string, nowS float64, at geo.Point) {
	key := hashID(id)
	l := m.listeners[key]
	if l == nil || !l.lists {
		return
	}
	if nowS-l.roundS >= roundS {
		m.closeRound(id, l, nowS)
	}
	// Quiet goes by when reports arrive, since some terminals send them late or in batches.
	periodS := max(l.slowestPeriodS(), l.arrivals.periodS)
	switch quietS := nowS - l.arrivals.heardS; {
	case quietS <= periodS+roundS || l.arrivals.turns < provenTurns:
	case quietS > max(muteS, 2*missedPeriods*periodS):
		l.arrivals = cadence{}
		for _, from := range m.transmitters {
			if l.hearing(from).vouchedS <= l.newestS {
				m.forgetSilence(path{kind: from.kind, drone: hashID(from.id), terminal: key})
			}
		}
	case m.listenedS > l.arrivals.heardS+periodS:
		l.roundS = l.newestS + quietS*l.slowestPeriodS()/periodS
		l.at = at
		m.closeRound(id, l, nowS)
	}
}

func (m *Model) forgetSilence(p path) {
	if m.memory.Links[p.key()].Unheard {
		delete(m.memory.Links, p.key())
	}
}

// cadence is how regularly one sender's reports arrive.
type cadence struct {
	heardS, periodS, inferredS float64
	turns                      int
}

func (c *cadence) note(timeS float64) {
	gapS := timeS - c.heardS
	if gapS < roundS {
		return
	}
	c.heardS = timeS
	if gapS < slowestPeriodS {
		c.turns++
		c.periodS = usualPeriodS(c.periodS, gapS)
	}
}

// missBackhaul takes a flying drone whose regular reports stop to have lost the station, since its reports travel that way.
func (m *Model) missBackhaul(d *drone, nowS float64) {
	const patience = 2 * missedPeriods // no other report vouches for the sender, and all of its terminals are at stake
	c := &d.backhaul
	switch quietS := nowS - c.heardS; {
	case c.turns < provenTurns || quietS <= patience*c.periodS || nowS-c.inferredS < c.periodS:
	case quietS > muteS:
		*c = cadence{}
		m.forgetSilence(path{kind: Backhaul, drone: hashID(d.ID)})
	default:
		c.inferredS = nowS
		m.inferSilence(Sample{Kind: Backhaul, Drone: d.ID, TimeS: nowS}, false, nowS)
	}
}
