package planner

import (
	"slices"

	"github.com/dbsd-project/dbsd/planner/internal/radio"
)

// Modem is what a real radio delivers, as a curve over the SNR: linear in dB between its points, zero
// below the first and flat above the last. The SNRs must rise, and the efficiencies must not fall.
type Modem struct {
	Curve []CurvePoint
}

// CurvePoint is a modem's payload, in bit/s for each hertz of its band, at one SNR.
type CurvePoint struct {
	SNRDB, BitsPerHz float64
}

// Each curve is UDP payload on one saturated link of ns-3 3.37, for 20 MHz and one stream.
var modems = map[string][]CurvePoint{
	"lte": {
		{-5, 0}, {-4.75, 0.099}, {-2.5, 0.215}, {0, 0.353}, {2.5, 0.689}, {5, 0.774}, {7.5, 1.244},
		{10, 1.494}, {12.5, 1.606}, {15, 2.292}, {17.5, 2.691}, {20, 3.681}, {22.5, 3.685}, {25, 3.685},
	},
	"wifi4": {
		{4, 0}, {4.25, 0.296}, {5, 0.593}, {7.5, 0.889}, {10, 0.891}, {12.5, 1.191}, {15, 1.786},
		{17.5, 1.786}, {20, 2.675}, {22.5, 2.977}, {25, 2.977}, {27.5, 2.977}, {30, 2.977},
	},
	"wifi6": {
		{4, 0}, {4.25, 0.385}, {5, 0.778}, {7.5, 1.168}, {10, 1.171}, {12.5, 1.567}, {15, 2.355},
		{17.5, 2.355}, {20, 3.527}, {22.5, 3.925}, {25, 4.67}, {27.5, 5.193}, {30, 5.193}, {32.5, 5.193},
		{35, 5.814}, {37.5, 6.434}, {40, 6.434},
	},
}

// steps are where each modem changes its modulation and coding in ns-3, to 0.1 dB, with its efficiency from there on.
// Between two points of its curve a link can be a step lower than the line. Only placement looks at them.
var steps = map[string][]CurvePoint{
	"lte": {
		{-4.75, 0.099}, {-3.9, 0.215}, {-2.1, 0.352}, {0.1, 0.502}, {1.6, 0.688}, {3.9, 0.773}, {5.6, 0.97},
		{7.3, 1.245}, {9.8, 1.494}, {11.1, 1.606}, {13.2, 1.917}, {15, 2.292}, {16.5, 2.692}, {18.5, 3.015},
		{19.5, 3.479}, {19.7, 3.685},
	},
	"wifi4": {
		{4.5, 0.591}, {7.1, 0.889}, {10.4, 1.187}, {13.5, 1.779}, {17.9, 2.377}, {19.2, 2.677}, {20.8, 2.977},
	},
	"wifi6": {
		{4.5, 0.773}, {7.1, 1.169}, {10.4, 1.561}, {13.5, 2.345}, {17.9, 3.123}, {19.2, 3.526}, {20.8, 3.918},
		{24.6, 4.738}, {26, 5.156}, {33.4, 5.779}, {35.3, 6.406},
	},
}

// ModemNamed returns the modem "lte", "wifi4" or "wifi6", or nil for any other name.
func ModemNamed(name string) *Modem {
	curve, known := modems[name]
	if !known {
		return nil
	}
	return &Modem{Curve: slices.Clone(curve)}
}

func (m *Modem) curve() radio.Curve { return curveOf(m.Curve) }

// steps is nil for a curve of the user's own.
func (m *Modem) steps() radio.Curve {
	for name, curve := range modems {
		if slices.Equal(curve, m.Curve) {
			return curveOf(steps[name])
		}
	}
	return nil
}

func curveOf(points []CurvePoint) radio.Curve {
	curve := make(radio.Curve, len(points))
	for i, p := range points {
		curve[i] = radio.CurvePoint(p)
	}
	return curve
}
