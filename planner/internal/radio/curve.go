package radio

import (
	"math"
	"slices"
)

// CurvePoint is what a modem delivers at one SNR.
type CurvePoint struct {
	SNRDB, BitsPerHz float64
}

// Curve is a modem: linear in dB between its points, zero below the first and flat above the last.
// Its SNRs rise, and its efficiencies do not fall.
type Curve []CurvePoint

// At returns the efficiency at an SNR, in bit/s/Hz.
func (c Curve) At(snrDB float64) float64 {
	if !(snrDB >= c[0].SNRDB) {
		return 0
	}
	for i, high := range c[1:] {
		if snrDB < high.SNRDB {
			low := c[i]
			return low.BitsPerHz + (high.BitsPerHz-low.BitsPerHz)*(snrDB-low.SNRDB)/(high.SNRDB-low.SNRDB)
		}
	}
	return c[len(c)-1].BitsPerHz
}

// StepAt reads the curve as a staircase: it returns the efficiency of the last point at or below an SNR.
func (c Curve) StepAt(snrDB float64) (bitsPerHz float64) {
	for _, p := range c {
		if p.SNRDB <= snrDB {
			bitsPerHz = p.BitsPerHz
		}
	}
	return bitsPerHz
}

// CliffDB is the SNR below which the modem delivers nothing.
func (c Curve) CliffDB() float64 {
	alive := slices.IndexFunc(c, func(p CurvePoint) bool { return p.BitsPerHz > 0 })
	return c[max(alive-1, 0)].SNRDB
}

// WithMargin returns a curve that gives nothing within marginDB of the cliff. It rejoins the modem's
// by a slope, since a second cliff would make a place's worth jump with every step of a terminal.
func (c Curve) WithMargin(marginDB float64) Curve {
	if marginDB == 0 {
		return c
	}
	const slopeDB = 1.5
	footDB := c.CliffDB() + marginDB
	kept := Curve{{footDB, 0}, {footDB + slopeDB, c.At(footDB + slopeDB)}}
	for _, p := range c {
		if p.SNRDB > footDB+slopeDB {
			kept = append(kept, p)
		}
	}
	return kept
}

// Above returns a curve that rises from nothing where this one reaches an efficiency, and rejoins it at its next point.
func (c Curve) Above(bitsPerHz float64) Curve {
	i := slices.IndexFunc(c, func(p CurvePoint) bool { return p.BitsPerHz > bitsPerHz })
	if i <= 0 {
		return c
	}
	low, high := c[i-1], c[i]
	footDB := low.SNRDB + (high.SNRDB-low.SNRDB)*(bitsPerHz-low.BitsPerHz)/(high.BitsPerHz-low.BitsPerHz)
	return append(Curve{{footDB, 0}}, c[i:]...)
}

// Blurred is a table of a curve with its corners rounded, so that a climb feels a slope on the flat
// stretches and below the cliff.
type Blurred struct {
	lowest, perNeper float64 // map the logarithm of an SNR to an index
	bits             []float64
}

// Blur averages the curve under a triangle that reaches widthDB to each side.
func (c Curve) Blur(widthDB float64) *Blurred {
	const jumpDB = 0.01
	if c[0].BitsPerHz > 0 {
		c = slices.Insert(slices.Clone(c), 0, CurvePoint{c[0].SNRDB - jumpDB, 0})
	}
	stepDB := widthDB / 4
	lowDB := c[0].SNRDB - widthDB
	steps := int(math.Ceil((c[len(c)-1].SNRDB + widthDB - lowDB) / stepDB))
	b := &Blurred{lowDB * NepersPerDB, 1 / (stepDB * NepersPerDB), make([]float64, steps+1)}
	for i := range b.bits {
		b.bits[i] = c.At(lowDB + float64(i)*stepDB)
	}
	// The curve is a sum of ramps, and the triangle changes each only near its corner.
	before := 0.0
	for n, corner := range c {
		after := 0.0
		if n+1 < len(c) {
			after = (c[n+1].BitsPerHz - corner.BitsPerHz) / (c[n+1].SNRDB - corner.SNRDB)
		}
		at := int((corner.SNRDB - lowDB) / stepDB)
		for i := max(at-4, 0); i <= min(at+4, steps); i++ {
			near := max(widthDB-math.Abs(lowDB+float64(i)*stepDB-corner.SNRDB), 0)
			b.bits[i] += (after - before) * near * near * near / (6 * widthDB * widthDB)
		}
		before = after
	}
	return b
}

// At returns the efficiency at an SNR given as a ratio, and its slope in the SNR's natural logarithm.
func (b *Blurred) At(snr float64) (bitsPerHz, slope float64) {
	at := (roughLog(snr) - b.lowest) * b.perNeper
	last := len(b.bits) - 1
	if at <= 0 {
		return 0, 0
	}
	if at >= float64(last) {
		return b.bits[last], 0
	}
	i := int(at)
	rise := b.bits[i+1] - b.bits[i]
	return b.bits[i] + (at-float64(i))*rise, rise * b.perNeper
}
