// Package aircraft follows the aircraft that are not of the fleet, and says when a low one is coming near.
//
// Sky decides, given reports and the time. Watch is the shell that reads the receivers for it.
package aircraft

import (
	"math"
	"strings"

	"github.com/dbsd-project/dbsd/geo"
)

// Limits beyond which a figure is a receiver's mistake.
const (
	minAltitudeM = -1000
	maxAltitudeM = 40000
	maxSpeedMPS  = 1500
	maxClimbMPS  = 200
)

// Report is what one message says of one aircraft. A field is nil if the message does not give it.
type Report struct {
	ID       string
	Callsign string
	// Place has no altitude.
	Place    *geo.Position
	Altitude *Altitude
	// SpeedMPS and CourseDeg are over the ground.
	SpeedMPS, CourseDeg, ClimbMPS *float64
	OnGround                      *bool
}

// Altitude is a pressure altitude, or if Geometric a height above the ellipsoid.
type Altitude struct {
	M         float64
	Geometric bool
}

// placeAt returns nil for 0, 0, which stands for no position, and for what is not on the globe.
func placeAt(latDeg, lonDeg float64) *geo.Position {
	if math.Abs(latDeg) <= 90 && math.Abs(lonDeg) <= 180 && (latDeg != 0 || lonDeg != 0) {
		return &geo.Position{LatDeg: latDeg, LonDeg: lonDeg}
	}
	return nil
}

func altitudeOf(m float64, geometric bool) *Altitude {
	if within(m, minAltitudeM, maxAltitudeM) == nil {
		return nil
	}
	return &Altitude{m, geometric}
}

// within returns nil for a value outside the range, and for NaN.
func within(value, low, high float64) *float64 {
	if value >= low && value <= high {
		return &value
	}
	return nil
}

// callsignOf keeps the first eight of the letters and digits, which are all that a transponder can send.
func callsignOf(text string) string {
	kept := strings.Map(func(r rune) rune {
		if r >= 'A' && r <= 'Z' || r >= '0' && r <= '9' {
			return r
		}
		return -1
	}, strings.ToUpper(text))
	return strings.Clone(kept[:min(len(kept), 8)])
}
