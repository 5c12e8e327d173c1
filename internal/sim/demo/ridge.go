package demo

import (
	"fmt"
	"math"

	"github.com/dbsd-project/dbsd/config"
	"github.com/dbsd-project/dbsd/geo"
)

const (
	// ridgeFile names the demo's terrain in its config. It is never written.
	ridgeFile = "generated-ridge.asc"
	// A drone's level way home clears the crest from all of the lower ground, if the drone is near the ceiling.
	crestM = 50
	// The ridge falls to a third of its height so far to each side, and so far along.
	ridgeWidthM, ridgeLengthM = 95, 620
	// The file reaches beyond the farthest place to which the crowd can be sent.
	landReachM, landPixelM = 2400, 20
)

// ridge lies across the line from the station to a place.
type ridge struct {
	outward   geo.Point
	distanceM float64
	// padsM is how far out the ground stays level.
	padsM float64
}

func newRidge(hidden geo.Point, padsM float64) ridge {
	return ridge{hidden.Scale(1 / hidden.NormM()), max(0.6*hidden.NormM(), padsM+3*ridgeWidthM), padsM}
}

func (r ridge) upM(p geo.Point) float64 {
	const bendRadiusM, swellM = 1800, 3
	alongM := p.NorthM*r.outward.EastM - p.EastM*r.outward.NorthM
	acrossM := p.Dot(r.outward) - r.distanceM + alongM*alongM/(2*bendRadiusM) - 25*math.Sin(alongM/140)
	crest := (0.9 + 0.1*math.Cos(alongM/75)) * math.Exp(-math.Pow(alongM/ridgeLengthM, 4))
	swell := math.Sin(p.EastM/230+1) * math.Sin(p.NorthM/290+2) * min(1, max(0, p.NormM()-r.padsM-100)/500)
	return crestM*crest*math.Exp(-acrossM*acrossM/(ridgeWidthM*ridgeWidthM)) + swellM*swell
}

// asciiGrid returns the ground as an ESRI ASCII file in degrees.
func (r ridge) asciiGrid(site geo.Site) []byte {
	const side = 2*landReachM/landPixelM + 1
	southWest := site.ToGlobal(geo.Point{EastM: -landReachM, NorthM: -landReachM})
	pixelLonDeg := (site.LonDeg - southWest.LonDeg) * landPixelM / landReachM
	pixelLatDeg := (site.LatDeg - southWest.LatDeg) * landPixelM / landReachM
	text := fmt.Appendf(nil, "ncols %d\nnrows %d\nxllcenter %.9f\nyllcenter %.9f\ndx %.12f\ndy %.12f\n",
		side, side, southWest.LonDeg, southWest.LatDeg, pixelLonDeg, pixelLatDeg)
	for row := range side {
		for column := range side {
			p := geo.Point{EastM: float64(column*landPixelM - landReachM), NorthM: float64(landReachM - row*landPixelM)}
			text = fmt.Appendf(text, "%.2f ", site.AltMSLM+r.upM(p))
		}
		text = append(text, '\n')
	}
	return text
}

// addTo gives a config the ridge as its terrain, which the station then reads as it would any file.
func (r ridge) addTo(cfg *config.Config) error {
	cfg.Terrain.Ground = []string{ridgeFile}
	cfg.Airspace.Heights = new("ground")
	return cfg.ReadTerrainWith(map[string][]byte{ridgeFile: r.asciiGrid(geo.Site(cfg.Site))})
}
