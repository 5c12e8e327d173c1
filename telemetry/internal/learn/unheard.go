package learn

import (
	"math"

	"github.com/dbsd-project/dbsd/planner"
)

const (
	// weakestSNRDB is where a receiver without a modem's curve is taken to lose a signal, as LTE does.
	weakestSNRDB = -5.0
	// deafMarginDB keeps an unheard link clear of the last loss at which it would work.
	deafMarginDB = 3.0
)

// Receiver is what every terminal listens with.
type Receiver struct{ GainDBi, NoiseFigureDB float64 }

// audibleDB returns the highest path loss at which a sample's receiver hears its transmitter.
func (m *Model) audibleDB(s Sample) float64 {
	sender, receiver := m.station.Radio, m.terminal
	switch s.Kind {
	case Backhaul:
		receiver = Receiver{m.drones[s.Drone].AntennaGainDBi, m.drones[s.Drone].NoiseFigureDB}
	case Relay:
		sender = m.drones[s.Drone].Radio
	}
	noiseDBm := m.radio.NoiseDBmPerHz + 10*math.Log10(sender.BandwidthMHz*1e6) + receiver.NoiseFigureDB
	return 10*math.Log10(sender.PowerW*1000) + sender.AntennaGainDBi + receiver.GainDBi - noiseDBm - leastSNRDB(sender.Modem)
}

func leastSNRDB(modem *planner.Modem) float64 {
	if modem == nil {
		return weakestSNRDB
	}
	return modem.Curve[0].SNRDB
}

// observeSilence learns that a path's loss beyond the model's is at least so much. The site learns of it only if
// the silence is sure to be the path's doing.
func (m *Model) observeSilence(p path, atLeastDB float64, sure bool, timeS, nowS float64) {
	site := m.expect(p, nowS)
	likelyDB, surprise := site.beyond(atLeastDB)
	likelyDB = max(likelyDB, atLeastDB+deafMarginDB)

	l := m.memory.Links[p.key()]
	novelty := l.fallSilent(p, timeS, likelyDB, site)
	m.memory.Links[p.key()] = l
	m.forgetLinks(nowS)
	if !sure {
		return
	}
	m.notePlace(p, place{Newest: reading{ExtraDB: likelyDB}, TimeS: timeS, Unheard: true, AtLeastDB: atLeastDB})
	if novelty > 0 {
		m.learnSite(p, site, likelyDB, novelty*surprise, nowS)
	}
}

// beyond returns the mean of a path's loss given that it is above a limit, and the chance that a clear path is below it.
func (e expectation) beyond(limitDB float64) (meanDB, audibleIfClear float64) {
	blocked := max(0.1, min(0.9, e.blocked))
	ifClear, clearDB := tail(e.clearDB, e.clearDB2, limitDB)
	ifBlocked, blockedDB := tail(e.clearDB+e.blockedByDB, e.clearDB2+blockedDB2, limitDB)
	blocked = blocked * ifBlocked / (blocked*ifBlocked + (1-blocked)*ifClear)
	return clearDB + blocked*(blockedDB-clearDB), 1 - ifClear
}

// tail returns the chance that a normal variable is above a limit, and its mean if it is.
func tail(mean, variance, limit float64) (chance, meanAbove float64) {
	const farthestSigmas = 6 // beyond which the quotient below would lose its digits
	sigma := math.Sqrt(variance)
	z := min(farthestSigmas, (limit-mean)/sigma)
	chance = math.Erfc(z/math.Sqrt2) / 2
	return chance, max(limit, mean+sigma*math.Exp(-z*z/2)/math.Sqrt(2*math.Pi)/chance)
}

// fallSilent gives a link that was not heard its likely loss, and returns how much that adds to what it has told of the site.
func (l *link) fallSilent(p path, timeS, likelyDB float64, site expectation) (novelty float64) {
	if l.outranks(timeS) {
		return 0
	}
	novelty = 1
	if l.Unheard {
		novelty = min(1, lessonsPerReach*l.reachesTo(p)+math.Abs(timeS-l.TimeS)/300)
	}
	*l = link{
		Ground: p.ground, Air: p.air, TimeS: timeS, MeanDB: likelyDB, Variance: localDB2, LastDB: likelyDB,
		ModelBlockDB: site.modelBlockDB, Blockage: newBlockage(likelyDB, site), Unheard: true,
	}
	return novelty
}
