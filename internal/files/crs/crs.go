// Package crs converts between WGS 84 and the coordinate reference systems of GIS files.
//
// It knows only systems whose datum lies within about 2 m of WGS 84, and takes that datum for WGS 84.
package crs

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/wroge/wgs84"

	"github.com/dbsd-project/dbsd/geo"
	"github.com/dbsd-project/dbsd/internal/files/document"
)

// System is a map projection. The zero value is longitude and latitude in degrees.
type System struct{ projection wgs84.Projection }

var earth = wgs84.WGS84()

// geographic holds the EPSG codes of WGS 84, ETRS89, NAD83, GDA, SIRGAS and their like, in degrees.
var geographic = []int{
	4326, 4979, 4258, 4937, 4171, 4619, 4151, 6706, 4269, 4152, 4759, 6318, 4617,
	4283, 7844, 4167, 4612, 6668, 4674, 4490, 4737, 4148,
}

// utmSeries gives, for each datum and hemisphere, the code that a zone's number is added to.
var utmSeries = []struct {
	base, firstZone, lastZone int
	south                     bool
}{
	{32600, 1, 60, false}, {32700, 1, 60, true}, // WGS 84
	{25800, 28, 37, false}, {3012, 26, 37, false}, // ETRS89
	{26900, 1, 23, false}, {6329, 1, 19, false}, // NAD83
	{28300, 48, 58, true}, {7800, 46, 59, true}, // GDA94, GDA2020
	{31954, 11, 22, false}, {31960, 17, 25, true}, // SIRGAS 2000
}

var national = map[int]wgs84.Projection{
	3857: earth.WebMercator().Projection, 900913: earth.WebMercator().Projection,
	3035: earth.LambertAzimuthalEqualArea(10, 52, 4321000, 3210000).Projection,        // Europe
	2154: earth.LambertConformalConic2SP(3, 46.5, 49, 44, 700000, 6600000).Projection, // France
	2157: newTransverseMercator(-8, 53.5, 0.99982, 600000, 750000),                    // Ireland
	2180: newTransverseMercator(19, 0, 0.9993, 500000, -5300000),                      // Poland
	2193: newTransverseMercator(173, 0, 0.9996, 1600000, 10000000),                    // New Zealand
	3006: newTransverseMercator(15, 0, 0.9996, 500000, 0),                             // Sweden
	3067: newTransverseMercator(27, 0, 0.9996, 500000, 0),                             // Finland
}

// FromEPSG returns the system with that code.
func FromEPSG(code int) (System, error) {
	if slices.Contains(geographic, code) {
		return System{}, nil
	}
	if known, ok := national[code]; ok {
		return System{known}, nil
	}
	for _, series := range utmSeries {
		if zone := code - series.base; zone >= series.firstZone && zone <= series.lastZone {
			return System{utm(zone, series.south)}, nil
		}
	}
	return System{}, unknown("EPSG:" + strconv.Itoa(code))
}

// FromName reads a name such as EPSG:4258, urn:ogc:def:crs:EPSG::25832 or CRS84. No name means WGS 84.
func FromName(name string) (System, error) {
	last := strings.ToLower(name[strings.LastIndexAny(name, ":/")+1:])
	if name == "" || slices.Contains([]string{"crs84", "crs84h", "crs83"}, last) {
		return System{}, nil
	}
	code, err := strconv.Atoi(last)
	if err != nil {
		return System{}, unknown(document.Quote(name))
	}
	return FromEPSG(code)
}

func unknown(name string) error {
	return fmt.Errorf("%s is not a projection or datum that dbsd knows; export the layer in WGS 84 (EPSG:4326)", name)
}

// InDegrees reports whether x and y are longitude and latitude.
func (s System) InDegrees() bool { return s.projection == nil }

// FromPosition returns the coordinates of p. Far from a projection's area they mean nothing.
func (s System) FromPosition(p geo.Position) (x, y float64) {
	if s.InDegrees() {
		return p.LonDeg, p.LatDeg
	}
	return s.projection.FromLonLat(p.LonDeg, p.LatDeg, earth)
}

// ToPosition returns the place at x and y, or an error if there is none.
func (s System) ToPosition(x, y float64) (geo.Position, error) {
	lonDeg, latDeg := x, y
	if !s.InDegrees() {
		lonDeg, latDeg = s.projection.ToLonLat(x, y, earth)
	}
	// Web maps let longitude run on past 180 when they are dragged round the earth.
	if !(math.Abs(latDeg) <= 90 && math.Abs(lonDeg) <= 540) {
		return geo.Position{}, fmt.Errorf("latitude %.10g, longitude %.10g is not on earth: the two are swapped, "+
			"or the file is not in WGS 84 (EPSG:4326)", latDeg, lonDeg)
	}
	return geo.Position{LatDeg: latDeg, LonDeg: lonDeg}, nil
}
