package network

import (
	"math"
	"sync"

	"github.com/dbsd-project/dbsd/planner/internal/alloc"
	"github.com/dbsd-project/dbsd/planner/internal/radio"
)

// Blur says how far a search rounds the corners of the modems' curves.
type Blur int

// A wide blur bridges the flat stretches, and a sharp one is all but the curve itself.
const (
	Wide Blur = iota
	Narrow
	Sharp
)

var blurWidthsDB = [...]float64{Wide: 3, Narrow: 0.6, Sharp: 0.08}

// leastRate is what a link must carry to count at all.
const leastRate = 1e-9

// Modem is a curve in the solvers' units. It is safe for concurrent use.
type Modem struct {
	curve      radio.Curve
	steps      radio.Curve
	cliffDB    float64
	leastBits  float64
	natsPerBit float64 // less the headroom
	blurs      [len(blurWidthsDB)]func() *radio.Blurred
}

// NewModem returns a modem that counts on a share of its curve, and on nothing within marginDB of its cliff.
// Nor does it count on a link that carries less than the curve does footDB above the cliff: a bit costs without
// limit there, so one terminal's floor could take the whole band. Steps, if not nil, is the staircase that the curve samples.
func NewModem(curve, steps radio.Curve, share, marginDB, footDB float64) *Modem {
	m := &Modem{curve: curve.WithMargin(marginDB), steps: steps, cliffDB: curve.CliffDB(), natsPerBit: share * math.Ln2}
	m.leastBits = curve.At(m.cliffDB + footDB)
	// A drone with air to spare would otherwise climb to where a link is too weak to be counted.
	climbed := m.curve
	if marginDB > 0 {
		climbed = m.curve.Above(m.leastBits)
	}
	for blur, widthDB := range blurWidthsDB {
		m.blurs[blur] = sync.OnceValue(func() *radio.Blurred { return climbed.Blur(widthDB) })
	}
	return m
}

func (m *Modem) blurred(blur Blur) *radio.Blurred { return m.blurs[blur]() }

func (m *Modem) efficiency(snr float64) float64 {
	bits := m.curve.At(math.Log(snr) / radio.NepersPerDB)
	if bits < m.leastBits {
		return 0
	}
	return m.natsPerBit * bits
}

// elasticity is the relative rise in the efficiency for a relative rise in the SNR.
func (m *Modem) elasticity(snr float64, blur Blur) float64 {
	bits, slope := m.blurred(blur).At(snr)
	if bits <= 0 {
		return 0
	}
	return slope / bits
}

// StationNoise returns a link from the station as package alloc takes it, with its rate multiplied by a
// factor. Without a modem, the factor holds at an even spread of the power.
func StationNoise(modem *Modem, snr, factor float64) float64 {
	switch {
	case modem != nil:
		return inverse(factor * modem.efficiency(snr))
	case factor < leastRate:
		return alloc.Unusable
	case factor != 1:
		return Noise(math.Expm1(factor * math.Log1p(snr)))
	}
	return Noise(snr)
}

// inverse returns the share of a resource that a unit of rate takes, given the rate that all of it carries.
func inverse(rate float64) float64 {
	if rate > leastRate {
		return 1 / rate
	}
	return alloc.Unusable
}
