package network

import (
	"math"

	"github.com/dbsd-project/dbsd/geo"
	"github.com/dbsd-project/dbsd/planner/internal/radio"
)

const (
	// shadeStepM is the step by which the slope of a diffraction loss is measured.
	shadeStepM = 2
	// crowd is the number of terminals above which rough links go by edges. The errors of so many even out.
	crowd = 50
	// The relay links of all places in one block of air share their edges.
	blockSideM, blockHeightM = 72, 48
	// mostEdges bounds the memory of the blocks.
	mostEdges = 200_000
)

// shade is the terrain's part in a drone's links, as power ratios.
type shade struct {
	backhaul float64
	relays   []float64
	// block is nil if the ratios are exact.
	block *block
}

// block has the edges toward its centre, by terminal. Each is found on first use.
type block struct {
	centre geo.Point
	edges  []radio.Edges
	found  []bool
}

// blockAt returns the block around a place. Its edges depend on nothing else, so neither does a plan.
func (l *Links) blockAt(at geo.Point) *block {
	const lowestM = 20
	centre := geo.Point{
		EastM: blockSideM * math.Round(at.EastM/blockSideM), NorthM: blockSideM * math.Round(at.NorthM/blockSideM),
		UpM: blockHeightM * math.Round(at.UpM/blockHeightM),
	}
	if b := l.blocks[centre]; b != nil {
		return b
	}
	terminals := len(l.network.Terminals)
	if l.blocks == nil || len(l.blocks)*terminals > mostEdges {
		l.blocks = map[geo.Point]*block{}
	}
	groundUpM, _ := l.network.Terrain.GroundUpM(centre)
	b := &block{centre.AtHeight(max(centre.UpM, groundUpM+lowestM)), make([]radio.Edges, terminals), make([]bool, terminals)}
	l.blocks[centre] = b
	return b
}

// darken takes the terrain's losses off a drone's SNRs. It spares the work for a link that is dead without them.
func (l *Links) darken(drone int, at geo.Point) {
	n := l.network
	s := &l.shades[drone]
	s.backhaul = n.exactShade(n.Station, at, n.StationCarrierMHz)
	l.backhaulSNR[drone] *= s.backhaul
	snrs := l.relaySNRs(drone)
	if l.backhaulSNR[drone] < l.deadSNR(n.BackhaulModem) {
		clear(snrs)
		return
	}
	if l.rough != nil && len(snrs) > crowd {
		s.block = l.blockAt(at)
	}
	deadSNR := l.deadSNR(n.Drones[drone].Modem)
	for k, snr := range snrs {
		s.relays[k] = 1
		if snr > deadSNR {
			s.relays[k] = l.relayShade(drone, at, k)
			snrs[k] *= s.relays[k]
		}
	}
}

func (l *Links) relayShade(drone int, at geo.Point, terminal int) float64 {
	n := l.network
	ground := n.Terminals[terminal].Position
	b := l.shades[drone].block
	if b == nil {
		return n.exactShade(ground, at, n.CarriersMHz[drone])
	}
	if !b.found[terminal] {
		b.edges[terminal] = n.Terrain.Edges(ground, b.centre)
		b.found[terminal] = true
	}
	return b.edges[terminal].Gain(ground, at, n.CarriersMHz[drone])
}

func (n *Network) exactShade(ground, at geo.Point, carrierMHz float64) float64 {
	lossDB, _ := n.Terrain.DiffractionDB(ground, at, carrierMHz)
	return math.Exp(-radio.NepersPerDB * lossDB)
}

// deadSNR is that below which a modem carries nothing, however its curve is blurred.
func (l *Links) deadSNR(m *Modem) float64 {
	switch {
	case m == nil:
		return 0
	case l.rough == nil:
		return math.Exp(radio.NepersPerDB * m.cliffDB)
	}
	return math.Exp(radio.NepersPerDB * (m.cliffDB - blurWidthsDB[Wide]))
}

func (l *Links) backhaulShadeSlope(drone int) geo.Point {
	n := l.network
	return shadeSlope(l.at[drone], l.shades[drone].backhaul, func(p geo.Point) float64 { return n.exactShade(n.Station, p, n.StationCarrierMHz) })
}

func (l *Links) relayShadeSlope(drone, terminal int) geo.Point {
	return shadeSlope(l.at[drone], l.shades[drone].relays[terminal], func(p geo.Point) float64 { return l.relayShade(drone, p, terminal) })
}

// shadeSlope is the gradient of the logarithm of a shade, which is here at the given place.
func shadeSlope(at geo.Point, here float64, shadeAt func(geo.Point) float64) geo.Point {
	if here == 1 {
		return geo.Point{}
	}
	return geo.Point{
		EastM:  math.Log(shadeAt(at.Add(geo.Point{EastM: shadeStepM})) / here),
		NorthM: math.Log(shadeAt(at.Add(geo.Point{NorthM: shadeStepM})) / here),
		UpM:    math.Log(shadeAt(at.Add(geo.Point{UpM: shadeStepM})) / here),
	}.Scale(1.0 / shadeStepM)
}
