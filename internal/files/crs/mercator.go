package crs

import (
	"math"
	"math/cmplx"

	"github.com/wroge/wgs84"
)

const radPerDeg = math.Pi / 180

// transverseMercator is Krüger's series to the third order, good to a millimetre within 3,000 km of
// the meridian. The library's own is 0.3 m off at the edge of a UTM zone, and its inverse by metres.
type transverseMercator struct {
	lonDeg, metresPerRad, eastM, northM float64
}

// n is the third flattening of WGS 84.
const n = 1 / (2*298.257223563 - 1)

var (
	fromSphere = [3]float64{n/2 - 2*n*n/3 + 5*n*n*n/16, 13*n*n/48 - 3*n*n*n/5, 61 * n * n * n / 240}
	toSphere   = [3]float64{-(n/2 - 2*n*n/3 + 37*n*n*n/96), -(n*n/48 + n*n*n/15), -17 * n * n * n / 480}
	toLatitude = [3]float64{2*n - 2*n*n/3 - 2*n*n*n, 7*n*n/3 - 8*n*n*n/5, 56 * n * n * n / 15}
)

func newTransverseMercator(lonDeg, latDeg, scale, eastM, northM float64) transverseMercator {
	p := transverseMercator{lonDeg: lonDeg, metresPerRad: scale * earth.A() / (1 + n) * (1 + n*n/4), eastM: eastM}
	_, originM := p.FromLonLat(lonDeg, latDeg, earth)
	p.northM = northM - originM
	return p
}

func utm(zone int, south bool) transverseMercator {
	northM := 0.0
	if south {
		northM = 10000e3
	}
	return newTransverseMercator(float64(6*zone-183), 0, 0.9996, 500e3, northM)
}

func series(z complex128, terms [3]float64) complex128 {
	sum := z
	for j, term := range terms {
		sum += complex(term, 0) * cmplx.Sin(complex(float64(2*j+2), 0)*z)
	}
	return sum
}

// FromLonLat implements wgs84.Projection.
func (p transverseMercator) FromLonLat(lonDeg, latDeg float64, _ wgs84.Spheroid) (eastM, northM float64) {
	eccentricity := 2 * math.Sqrt(n) / (1 + n)
	sinLat := math.Sin(latDeg * radPerDeg)
	tanConformal := math.Sinh(math.Atanh(sinLat) - eccentricity*math.Atanh(eccentricity*sinLat))
	sinLon, cosLon := math.Sincos((lonDeg - p.lonDeg) * radPerDeg)
	z := series(complex(math.Atan2(tanConformal, cosLon), math.Atanh(sinLon/math.Hypot(1, tanConformal))), fromSphere)
	return p.eastM + p.metresPerRad*imag(z), p.northM + p.metresPerRad*real(z)
}

// ToLonLat implements wgs84.Projection.
func (p transverseMercator) ToLonLat(eastM, northM float64, _ wgs84.Spheroid) (lonDeg, latDeg float64) {
	z := series(complex((northM-p.northM)/p.metresPerRad, (eastM-p.eastM)/p.metresPerRad), toSphere)
	conformal := math.Asin(math.Sin(real(z)) / math.Cosh(imag(z)))
	return p.lonDeg + math.Atan2(math.Sinh(imag(z)), math.Cos(real(z)))/radPerDeg, real(series(complex(conformal, 0), toLatitude)) / radPerDeg
}
