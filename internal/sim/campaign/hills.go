package campaign

import (
	"math"
	"slices"

	"github.com/dbsd-project/dbsd/geo"
)

// How a seed draws its landscape.

// addLandscape puts hills under a scenario, and its pads on them.
func (s *scenario) addLandscape(d dice) {
	const leastBandM = 50
	a := &s.fleet.Airspace
	a.FromGround = d.oneIn(2)
	a.TerrainMarginM = pick(d, 10.0, 15, 15, 20)
	a.CeilingM = max(a.CeilingM, a.FloorM+leastBandM, 80)
	l := &landscape{
		uphill: d.heading(pick(d, 0.02, 0.1, 0.2)), tiltM: d.between(5, 12), mostErrorM: d.between(0.2, 0.9) * a.TerrainMarginM,
		yardM: s.world.Vehicles[0].Pad.NormM() + 25,
	}
	if a.FromGround {
		l.tiltM = d.between(10, 50)
	}
	for i := range l.waves {
		l.waves[i] = d.heading(2 * math.Pi / d.between(300, 800))
	}
	s.land = l
	s.drawRidges(d)
	s.drawObstacles(d)
	l.survey = l.surveyed(*a, pick(d, 4.0, 6, 10))
	s.world.Ground = l.heightsUpM
	for i := range s.world.Vehicles {
		pad := &s.world.Vehicles[i].Pad
		pad.UpM = l.groundUpM(*pad)
	}
}

// drawRidges adds hills and valleys that leave the pads fit to fly from.
func (s *scenario) drawRidges(d dice) {
	l, a := s.land, s.fleet.Airspace
	for wanted, tries := 2+d.IntN(4), 0; len(l.ridges) < wanted && tries < 200; tries++ {
		r, fits := drawRidge(d, a)
		if len(l.ridges) == 0 && tries < 150 {
			r, fits = l.drawRidgeInTheWay(d, a)
		}
		with := *l
		with.ridges = append(slices.Clone(l.ridges), r)
		with.siteUpM += with.groundUpM(geo.Point{})
		if fits && s.padsSuit(&with) {
			*l = with
		}
	}
}

// drawRidge returns a round hill, a ridge or a valley. Some leave no room under the ceiling.
func drawRidge(d dice, a geo.Airspace) (r ridge, fits bool) {
	middle, half := d.anywhere(a).AtHeight(0), d.heading(pick(d, 1, d.between(50, 250)))
	r = ridge{crest: geo.Segment{From: middle.Sub(half), To: middle.Add(half)}, heightM: d.between(15, 0.75*a.CeilingM)}
	r.halfWidthM = max(50, r.heightM*d.between(1.5, 5))
	if d.oneIn(2) {
		r.heightM *= -0.7
	}
	return r, a.Boundary.DepthM(middle) > 0
}

// drawRidgeInTheWay returns one that can be flown over, across the straight way to some open part of the airspace.
func (l *landscape) drawRidgeInTheWay(d dice, a geo.Airspace) (r ridge, fits bool) {
	const roomAboveM, leastBeyondYardM = 30, 120
	behind := d.anywhere(a).AtHeight(0)
	middle := behind.Scale((1 + l.yardM/behind.NormM()) / 2)
	half := polar(d.between(20, 150), math.Atan2(behind.NorthM, behind.EastM)+d.between(1, math.Pi-1))
	r.crest = geo.Segment{From: middle.Sub(half), To: middle.Add(half)}
	r.heightM = d.between(0.7, 1) * (a.CeilingM - a.TerrainMarginM - roomAboveM)
	r.halfWidthM = r.heightM * d.between(1.5, 3)
	return r, behind.NormM() > l.yardM+leastBeyondYardM && a.PathClearanceM(geo.Segment{To: behind}) > 20
}

func (s *scenario) padsSuit(l *landscape) bool {
	const steepest, aroundM = 0.3, 15
	mostUpM := 12.0
	if s.fleet.Airspace.FromGround {
		mostUpM = 50
	}
	for _, v := range s.world.Vehicles {
		upM := l.groundUpM(v.Pad)
		for i := range 8 {
			riseM := l.groundUpM(v.Pad.Add(polar(aroundM, float64(i)*math.Pi/4))) - upM
			if math.Abs(upM) > mostUpM || math.Abs(riseM) > steepest*aroundM {
				return false
			}
		}
	}
	return true
}

// drawObstacles adds buildings, masts and, in half of the seeds, the void. None is near the pads.
func (s *scenario) drawObstacles(d dice) {
	const fromYardM, passageM = 30, 80
	l, a := s.land, s.fleet.Airspace
	for wanted, tries := d.IntN(9), 0; len(l.obstacles) < wanted && tries < 200; tries++ {
		centre := d.anywhere(a).AtHeight(0)
		o := obstacle{centre: centre, half: geo.Point{EastM: 1, NorthM: 1}, heightM: d.between(25, 100)}
		if d.oneIn(2) {
			o.half = geo.Point{EastM: d.between(5, 25), NorthM: d.between(5, 25)}
			o.heightM = d.between(8, 45)
		}
		if a.Boundary.DepthM(centre) > 0 && centre.NormM() > l.yardM+fromYardM+a.TerrainMarginM+o.half.NormM() {
			l.obstacles = append(l.obstacles, o)
		}
	}
	for wanted, tries := d.oneIn(2), 0; wanted && l.void.RadiusM == 0 && tries < 200; tries++ {
		centre, radiusM := d.anywhere(a).AtHeight(0), d.between(10, 40)
		if a.ClearanceM(centre) > radiusM+passageM && centre.NormM() > l.yardM+passageM+radiusM {
			l.void = geo.Area{Center: centre, RadiusM: radiusM}
			l.obstacles = append(l.obstacles, obstacle{centre: centre, half: polar(radiusM/2, math.Pi/4), heightM: 200})
		}
	}
}
