package geo

import "math"

const (
	equatorRadiusM = 6378137.0
	meanRadiusM    = 6371008.8
	eccentricity2  = 6.69437999014e-3
	radPerDeg      = math.Pi / 180
)

// Position is a place on WGS 84, with its altitude above mean sea level.
type Position struct {
	LatDeg  float64 `json:"lat"`
	LonDeg  float64 `json:"lon"`
	AltMSLM float64 `json:"alt_msl_m"`
}

// Site is the origin of a frame. East and north keep the distance and bearing from the origin.
// Up is the difference in altitude, so a ceiling follows the curve of the earth as an altimeter does.
type Site Position

// ToLocal returns p in the site's frame.
func (s Site) ToLocal(p Position) Point {
	sinLat0, cosLat0 := math.Sincos(s.LatDeg * radPerDeg)
	sinLat, cosLat := math.Sincos(p.LatDeg * radPerDeg)
	sinLon, cosLon := math.Sincos((p.LonDeg - s.LonDeg) * radPerDeg)
	radius0, radius := primeRadiusM(sinLat0), primeRadiusM(sinLat)

	// The chord from the site, in earth-centred axes turned to the site's meridian.
	outward := radius*cosLat*cosLon - radius0*cosLat0
	polar := (1 - eccentricity2) * (radius*sinLat - radius0*sinLat0)
	east := radius * cosLat * sinLon
	north := cosLat0*polar - sinLat0*outward
	drop := cosLat0*outward + sinLat0*polar

	// The tangent plane alone would fold the far side of the earth back onto the site.
	flat := math.Hypot(east, north)
	arc := meanRadiusM * math.Atan2(flat, meanRadiusM+drop)
	if flat == 0 {
		return Point{0, arc, p.AltMSLM - s.AltMSLM}
	}
	return Point{east * arc / flat, north * arc / flat, p.AltMSLM - s.AltMSLM}
}

// ToGlobal inverts ToLocal, to under a millimetre within 100 km of a site between 80° S and 80° N.
func (s Site) ToGlobal(p Point) Position {
	at := Position{s.LatDeg, s.LonDeg, s.AltMSLM + p.UpM}
	miss := p
	for range 16 {
		sinLat, cosLat := math.Sincos(at.LatDeg * radPerDeg)
		prime := primeRadiusM(sinLat)
		meridian := prime * (1 - eccentricity2) / (1 - eccentricity2*sinLat*sinLat)
		at.LatDeg += miss.NorthM / meridian / radPerDeg
		at.LonDeg += miss.EastM / (prime * cosLat) / radPerDeg
		miss = p.Sub(s.ToLocal(at)).AtHeight(0)
		if miss.NormM() < 1e-4 {
			break
		}
	}
	at.LonDeg = math.Remainder(at.LonDeg, 360)
	return at
}

func primeRadiusM(sinLat float64) float64 {
	return equatorRadiusM / math.Sqrt(1-eccentricity2*sinLat*sinLat)
}
