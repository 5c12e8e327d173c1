package network

import (
	"math"
	"slices"

	"github.com/dbsd-project/dbsd/geo"
	"github.com/dbsd-project/dbsd/planner/internal/alloc"
	"github.com/dbsd-project/dbsd/planner/internal/radio"
)

// Links is the problem at one placement. It belongs to one goroutine.
type Links struct {
	alloc.Problem
	network     *Network
	rough       *radio.Table // nil for exact gains and curves
	blur        Blur
	at          []geo.Point
	backhaulSNR []float64
	relaySNR    []float64 // by drone, then terminal
	column      []float64
	// shades is by drone, and nil on flat ground.
	shades []shade
	blocks map[geo.Point]*block
}

// Links returns links with no drone placed yet. With a table their gains are rough and quick, and the
// modems' curves are blurred.
func (n *Network) Links(rough *radio.Table) *Links {
	drones := len(n.Drones)
	terminals := len(n.Terminals)
	l := &Links{
		Problem: *n.Alone, network: n, rough: rough, blur: Narrow,
		at:          slices.Repeat([]geo.Point{{UpM: math.NaN()}}, drones),
		backhaulSNR: make([]float64, drones), relaySNR: make([]float64, drones*terminals), column: make([]float64, terminals),
	}
	for j := 0; j < drones && len(n.Terrain) > 0; j++ {
		l.shades = append(l.shades, shade{relays: make([]float64, terminals)})
	}
	l.BackhaulNoise = make([]float64, drones)
	l.RelayAirtime = make([]float64, drones*terminals)
	l.Carriers = n.Carriers
	if n.DirectNoise != nil {
		l.DirectNoise = n.DirectNoise
	}
	return l
}

// SetBlur changes how far rough links round the modems' curves.
func (l *Links) SetBlur(blur Blur) {
	if blur == l.blur {
		return
	}
	l.blur = blur
	for j, at := range l.at {
		if !math.IsNaN(at.UpM) {
			l.enter(j, l.backhaulNoise(j), l.relayAirtimes(j))
		}
	}
}

// Place computes the links of the drones that have moved.
func (l *Links) Place(positions []geo.Point) {
	for j, at := range positions {
		if at == l.at[j] {
			continue
		}
		noise, airtimes := l.Probe(j, at)
		l.at[j] = at
		l.enter(j, noise, airtimes)
	}
}

func (l *Links) enter(drone int, backhaulNoise float64, relayAirtime []float64) {
	l.BackhaulNoise[drone] = backhaulNoise
	for k, airtime := range relayAirtime {
		l.RelayAirtime[k*len(l.at)+drone] = airtime
	}
}

// Remove takes a drone out of the problem until the next Place.
func (l *Links) Remove(drone int) {
	l.at[drone].UpM = math.NaN()
	for k := range l.column {
		l.RelayAirtime[k*len(l.at)+drone] = alloc.Unusable
	}
}

// Probe returns the links that a drone would have at a point. The slice lasts until the next call, and
// Gradient needs a Place first.
func (l *Links) Probe(drone int, at geo.Point) (backhaulNoise float64, relayAirtime []float64) {
	l.at[drone].UpM = math.NaN()
	l.measure(drone, at)
	return l.backhaulNoise(drone), l.relayAirtimes(drone)
}

// measure computes the SNRs of a drone's links. Every loss on the way comes in here.
func (l *Links) measure(drone int, at geo.Point) {
	n := l.network
	d := &l.network.Drones[drone]
	snrs := l.relaySNRs(drone)
	for k := range snrs {
		t := &n.Terminals[k]
		snrs[k] = d.RelaySNR * t.Gain * l.gain(at.Sub(t.Position))
	}
	l.backhaulSNR[drone] = d.BackhaulSNR * l.gain(at.Sub(n.Station))
	if n.Correction != nil {
		l.backhaulSNR[drone] *= math.Exp(-radio.NepersPerDB * Bounded(n.Correction.BackhaulDB(drone, at)))
		for k := range snrs {
			snrs[k] *= math.Exp(-radio.NepersPerDB * Bounded(n.Correction.RelayDB(drone, at, k)))
		}
	}
	if l.shades != nil {
		l.darken(drone, at)
	}
}

func (l *Links) relaySNRs(drone int) []float64 {
	return l.relaySNR[drone*len(l.column):][:len(l.column)]
}

func (l *Links) gain(offset geo.Point) float64 {
	if l.rough != nil {
		return l.rough.Gain(offset)
	}
	return l.network.Air.Gain(offset)
}

func (l *Links) backhaulNoise(drone int) float64 {
	modem := l.network.BackhaulModem
	snr := l.backhaulSNR[drone]
	factor := l.network.Drones[drone].BackhaulFactor
	if modem == nil || l.rough == nil {
		return StationNoise(modem, snr, factor)
	}
	bits, _ := modem.blurred(l.blur).At(snr)
	return inverse(factor * modem.natsPerBit * bits)
}

func (l *Links) relayAirtimes(drone int) []float64 {
	d := &l.network.Drones[drone]
	snrs := l.relaySNRs(drone)
	switch {
	case d.Modem == nil:
		for k, snr := range snrs {
			l.column[k] = alloc.Unusable
			if rate := d.Capacity * radio.Log1p(snr); rate > 1e-14 {
				l.column[k] = 1 / rate
			}
		}
	case l.rough == nil:
		for k, snr := range snrs {
			l.column[k] = inverse(d.Capacity * d.Modem.efficiency(snr))
		}
	default:
		curve := d.Modem.blurred(l.blur)
		capacity := d.Capacity * d.Modem.natsPerBit
		for k, snr := range snrs {
			bits, _ := curve.At(snr)
			l.column[k] = inverse(capacity * bits)
		}
	}
	if factors := l.network.RelayFactors; factors != nil {
		for k, factor := range factors[drone] {
			l.column[k] = inverse(factor / l.column[k])
		}
	}
	return l.column
}

// Gradient fills in the slope of a solved objective in each drone's position. By the envelope theorem
// the prices may be held still, so only the links in use count. The links must be rough ones.
func (l *Links) Gradient(s *alloc.Smooth, gradient []geo.Point) {
	n := l.network
	for j, pull := range s.BackhaulPulls {
		if n.BackhaulModem != nil {
			pull *= n.BackhaulModem.elasticity(l.backhaulSNR[j], l.blur)
		}
		slope := l.rough.Slope(l.at[j].Sub(n.Station))
		if n.Correction != nil && pull != 0 {
			slope = slope.Add(lossSlope(l.at[j], func(p geo.Point) float64 { return n.Correction.BackhaulDB(j, p) }))
		}
		if l.shades != nil && pull != 0 {
			slope = slope.Add(l.backhaulShadeSlope(j))
		}
		gradient[j] = slope.Scale(pull)
	}
	for _, pull := range s.RelayPulls {
		j := int(pull.Drone)
		k := int(pull.Terminal)
		elasticity := l.relayElasticity(j, k)
		if elasticity == 0 {
			continue
		}
		slope := l.rough.Slope(l.at[j].Sub(n.Terminals[k].Position))
		if n.Correction != nil {
			slope = slope.Add(lossSlope(l.at[j], func(p geo.Point) float64 { return n.Correction.RelayDB(j, p, k) }))
		}
		if l.shades != nil {
			slope = slope.Add(l.relayShadeSlope(j, k))
		}
		gradient[j] = gradient[j].Add(slope.Scale(pull.Worth * elasticity))
	}
}

// relayElasticity is the relative rise in a relay link's rate for a relative rise in its SNR.
func (l *Links) relayElasticity(drone, terminal int) float64 {
	d := &l.network.Drones[drone]
	snr := l.relaySNR[drone*len(l.column)+terminal]
	if d.Modem != nil {
		return d.Modem.elasticity(snr, l.blur)
	}
	elasticity := snr / (1 + snr) * d.Capacity * l.RelayAirtime[terminal*len(l.at)+drone]
	if factors := l.network.RelayFactors; factors != nil {
		elasticity *= factors[drone][terminal]
	}
	return elasticity
}

// lossSlope is the gradient of the logarithm of the gain that a loss leaves, by differences over a metre.
func lossSlope(at geo.Point, lossDB func(geo.Point) float64) geo.Point {
	here := Bounded(lossDB(at))
	return geo.Point{
		EastM:  here - Bounded(lossDB(at.Add(geo.Point{EastM: 1}))),
		NorthM: here - Bounded(lossDB(at.Add(geo.Point{NorthM: 1}))),
		UpM:    here - Bounded(lossDB(at.Add(geo.Point{UpM: 1}))),
	}.Scale(radio.NepersPerDB)
}

// BestRate is what a terminal's best route would carry with all of the station and of that drone to itself.
func (l *Links) BestRate(terminal int) float64 {
	stationRate := func(noise float64) float64 {
		if l.Linear {
			return 1 / noise
		}
		return math.Log1p(1 / noise)
	}
	best := stationRate(l.DirectNoise[terminal])
	for j, noise := range l.BackhaulNoise {
		best = max(best, min(stationRate(noise), 1/l.RelayAirtime[terminal*len(l.at)+j]))
	}
	return best
}
