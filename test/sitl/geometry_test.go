package sitl

import (
	"fmt"
	"math"

	"github.com/dbsd-project/dbsd/geo"
)

// The observer has its own geometry, so that a fault in dbsd's cannot hide itself. A flat earth
// with the local length of a degree is right to 0.2 m within the boundary.
const (
	siteLatDeg, siteLonDeg, siteAltM = 47.397742, 8.545594, 488.0
	metresPerDegLat, metresPerDegLon = 111178.6, 75489.7
)

// The limits of every flight.
const (
	boundaryM, floorM, ceilingM = 1000, 30, 120
	separationM, stepM          = 20, 60
	speedMPS                    = 8
)

type point struct{ east, north, up float64 }

func fromWire(latE7, lonE7 int32, altM float64) point {
	return point{(float64(lonE7)/1e7 - siteLonDeg) * metresPerDegLon, (float64(latE7)/1e7 - siteLatDeg) * metresPerDegLat, altM - siteAltM}
}

func (p point) degrees() (latDeg, lonDeg float64) {
	return siteLatDeg + p.north/metresPerDegLat, siteLonDeg + p.east/metresPerDegLon
}

func (p point) groundTo(q point) float64 { return math.Hypot(p.east-q.east, p.north-q.north) }

func (p point) to(q point) float64 { return math.Hypot(p.groundTo(q), p.up-q.up) }

func (p point) geo() geo.Point { return geo.Point{EastM: p.east, NorthM: p.north, UpM: p.up} }

func (p point) String() string { return fmt.Sprintf("[%.1f, %.1f, %.1f]", p.east, p.north, p.up) }

// zone is a no-fly rectangle.
type zone struct{ west, south, east, north float64 }

// clearanceM is zero inside the zone.
func (z zone) clearanceM(p point) float64 {
	return math.Hypot(max(z.west-p.east, 0, p.east-z.east), max(z.south-p.north, 0, p.north-z.north))
}

func (z zone) blocks(from, to point) bool {
	for share := 0.0; share <= 1; share += 0.001 {
		if z.clearanceM(point{east: from.east + share*(to.east-from.east), north: from.north + share*(to.north-from.north)}) == 0 {
			return true
		}
	}
	return false
}
