package campaign

import (
	"fmt"
	"math"

	"github.com/dbsd-project/dbsd/geo"
)

// landscape is the true ground of a hilly seed, and the error of the file that the fleet is given.
type landscape struct {
	// The ground rises along uphill, a gradient, and levels off about tiltM above and below the site.
	uphill geo.Point
	tiltM  float64
	ridges []ridge
	// siteUpM is taken off, so that the site is on the ground.
	siteUpM   float64
	obstacles []obstacle
	// void is a circle that the file knows nothing of, or has no radius. A crag stands in it.
	void geo.Area

	// The file is off by up to mostErrorM, in two crossing waves, and by little within yardM of the site.
	mostErrorM, yardM float64
	waves             [2]geo.Point
	survey
}

// ridge is a smooth bank along a crest. With a negative height it is a valley.
type ridge struct {
	crest               geo.Segment
	halfWidthM, heightM float64
}

// obstacle is a building, a mast or a crag: a box that reaches half to either side of its centre.
type obstacle struct {
	centre, half geo.Point
	heightM      float64
}

// nearest returns the obstacle's nearest place to p, as seen from above.
func (o *obstacle) nearest(p geo.Point) geo.Point {
	low, high := o.centre.Sub(o.half), o.centre.Add(o.half)
	return geo.Point{EastM: min(high.EastM, max(low.EastM, p.EastM)), NorthM: min(high.NorthM, max(low.NorthM, p.NorthM))}
}

func (l *landscape) groundUpM(p geo.Point) float64 {
	p = p.AtHeight(0)
	along := p.Dot(l.uphill) / l.tiltM
	upM := l.tiltM*along/math.Sqrt(1+along*along) - l.siteUpM
	for _, r := range l.ridges {
		off := r.crest.Nearest(p).Sub(p)
		if share := 1 - off.Dot(off)/(r.halfWidthM*r.halfWidthM); share > 0 {
			upM += r.heightM * share * share
		}
	}
	return upM
}

// obstacleM is the height of the tallest obstacle within withinM of p.
func (l *landscape) obstacleM(p geo.Point, withinM float64) (heightM float64) {
	for i := range l.obstacles {
		o := &l.obstacles[i]
		if math.Abs(p.EastM-o.centre.EastM) <= o.half.EastM+withinM && o.nearest(p).GroundDistanceM(p) <= withinM {
			heightM = max(heightM, o.heightM)
		}
	}
	return heightM
}

// heightsUpM is the simulator's air.Ground.
func (l *landscape) heightsUpM(p geo.Point) (groundUpM, surfaceUpM float64) {
	groundUpM = l.groundUpM(p)
	return groundUpM, groundUpM + l.obstacleM(p, 0)
}

// errorM is how much higher than the truth the file has the ground at p.
func (l *landscape) errorM(p geo.Point) float64 {
	const inYardM, gainPerM = 3, 0.1
	p = p.AtHeight(0)
	sizeM := min(l.mostErrorM, inYardM+gainPerM*max(0, p.NormM()-l.yardM))
	return sizeM * math.Cos(p.Dot(l.waves[0])+1) * math.Cos(p.Dot(l.waves[1])+2)
}

// fileUpM is the ground as the file has it.
func (l *landscape) fileUpM(p geo.Point) float64 { return l.groundUpM(p) + l.errorM(p) }

// topUpM is the file's highest ground or obstacle within radiusM of p. It may miss a little of a summit.
func (l *landscape) topUpM(p geo.Point, radiusM float64) float64 {
	topUpM := l.fileUpM(p)
	for i := range 8 {
		topUpM = max(topUpM, l.fileUpM(p.Add(polar(radiusM, float64(i)*math.Pi/4))))
	}
	for i := range l.obstacles {
		if foot := l.obstacles[i].nearest(p); foot.GroundDistanceM(p) <= radiusM {
			topUpM = max(topUpM, l.fileUpM(foot)+l.obstacles[i].heightM)
		}
	}
	return topUpM
}

func (l *landscape) describe(a geo.Airspace) string {
	text := fmt.Sprintf("%d hills and valleys, %d obstacles, a file of %g m cells that is up to %.1f m off, margin %g m",
		len(l.ridges), len(l.obstacles), l.cellM, l.mostErrorM, a.TerrainMarginM)
	if l.void.RadiusM > 0 {
		text += fmt.Sprintf(", unknown within %.0f m of %s", l.void.RadiusM, place(l.void.Center))
	}
	if a.FromGround {
		text += ", heights from the ground"
	}
	return text
}
