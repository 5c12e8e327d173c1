package network

import (
	"math"

	"github.com/dbsd-project/dbsd/planner/internal/alloc"
	"github.com/dbsd-project/dbsd/planner/internal/radio"
)

const (
	// fullLoad is the share of a resource above which queues begin to lose packets.
	fullLoad = 0.99
	// A link within brinkDB of its cliff strains a plan, at the very edge as much as brinkOverload does.
	brinkDB       = 3
	brinkOverload = 0.06
)

// Strain says how likely an allocation on these links is to fall short on real radios, whose rates rise
// in steps and end at a cliff. It is the mean, over the served bits, of their squared overload.
func (l *Links) Strain(a alloc.Allocation) float64 {
	n := l.network
	loads := make([]float64, alloc.FirstDrone+len(n.Drones))
	brinks := make([]float64, len(a.Grants))
	stationSNRs := append([]float64(nil), n.DirectSNRs...)
	for _, help := range a.Helps {
		modem := n.Drones[help.Drone].Modem
		snr := l.relaySNRs(help.Drone)[help.Terminal]
		loads[l.Air(help.Drone)] += help.Airtime * modem.overrating(snr)
		stationSNRs[help.Terminal] = l.backhaulSNR[help.Drone] // helpers come weakest last
		brinks[help.Terminal] = max(modem.brink(snr), n.BackhaulModem.brink(l.backhaulSNR[help.Drone]))
	}
	for k, g := range a.Grants {
		loads[alloc.Band] += g.Band * n.BackhaulModem.overrating(stationSNRs[k])
	}
	airLoads := make([]float64, len(a.Grants))
	for _, help := range a.Helps {
		airLoads[help.Terminal] = loads[l.Air(help.Drone)]
	}
	var strain, served float64
	for k, g := range a.Grants {
		overload := max(loads[alloc.Band], airLoads[k], fullLoad) - fullLoad
		strain += g.Rate * (overload*overload + brinks[k]*brinkOverload*brinkOverload)
		served += g.Rate
	}
	return strain / max(served, math.SmallestNonzeroFloat64)
}

// overrating is what is promised of a link over what its step carries. It is 0 where the steps are not known.
func (m *Modem) overrating(snr float64) float64 {
	const most = 4
	if m == nil || m.steps == nil {
		return 0
	}
	promised := m.efficiency(snr) / math.Ln2
	carried := m.steps.StepAt(math.Log(snr) / radio.NepersPerDB)
	if promised >= most*carried {
		return most
	}
	return promised / carried
}

// brink rises from 0, brinkDB above the modem's cliff, to 1 at its edge.
func (m *Modem) brink(snr float64) float64 {
	if m == nil {
		return 0
	}
	return max(0, 1-(math.Log(snr)/radio.NepersPerDB-m.cliffDB)/brinkDB)
}
