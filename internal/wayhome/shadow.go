package wayhome

import (
	"cmp"
	"math"
	"slices"

	"github.com/dbsd-project/dbsd/geo"
)

// Shadow is a part of the airspace that has no straight way to the site, and so is closed under the rule.
type Shadow struct {
	// Zone is the index of the zone that casts it, or -1 for a bend of the boundary.
	Zone int
	// It reaches clockwise from one bearing to the other, and begins NearestM from the site.
	FromDeg, ToDeg, NearestM float64
	// Share is its part of the airspace's area.
	Share float64
	// Patches are its outlines.
	Patches []geo.Area
}

const (
	rays    = 1440
	rayRad  = 2 * math.Pi / rays
	noZone  = -1
	noShade = -2
)

// span is a stretch of a ray, in metres from the site.
type span struct{ nearM, farM float64 }

func (s span) areaM2() float64 { return (s.farM*s.farM - s.nearM*s.nearM) * rayRad / 2 }

// sight is what lies along one bearing.
type sight struct {
	// edges are the unit vectors between which it is taken to hold.
	edges [2]geo.Point
	openM float64
	// hidden is the airspace beyond openM, and behind is what ends the open part, or noShade.
	hidden []span
	behind int
}

// Shadows returns the closed parts of an airspace, largest first, to a quarter of a degree and without margins.
// The site must be inside the airspace.
func Shadows(a geo.Airspace) []Shadow {
	sights := make([]sight, rays)
	totalM2 := 0.0
	for i := range sights {
		sights[i] = look(a, (float64(i)+0.5)*rayRad)
		totalM2 += span{farM: sights[i].openM}.areaM2()
		for _, s := range sights[i].hidden {
			totalM2 += s.areaM2()
		}
	}
	// Begin at a change, so that north cuts no shadow in two.
	first := max(0, slices.IndexFunc(sights, func(s sight) bool { return s.behind != sights[rays-1].behind }))
	sights = slices.Concat(sights[first:], sights[:first])
	var shadows []Shadow
	at := first
	for _, run := range runs(sights, func(s sight) int { return s.behind }) {
		if run[0].behind != noShade {
			shadows = append(shadows, shadowOf(run, at, totalM2))
		}
		at += len(run)
	}
	slices.SortStableFunc(shadows, func(a, b Shadow) int { return cmp.Compare(b.Share, a.Share) })
	return shadows
}

// runs cuts the sights wherever a key changes.
func runs(sights []sight, key func(sight) int) (all [][]sight) {
	from := 0
	for i := range sights {
		if i+1 == len(sights) || key(sights[i+1]) != key(sights[i]) {
			all = append(all, sights[from:i+1])
			from = i + 1
		}
	}
	return all
}

func shadowOf(run []sight, firstRay int, totalM2 float64) Shadow {
	degrees := func(ray int) float64 { return float64(ray%rays) * 360 / rays }
	shadow := Shadow{Zone: run[0].behind, FromDeg: degrees(firstRay), ToDeg: degrees(firstRay + len(run)), NearestM: math.Inf(1)}
	for _, alike := range runs(run, func(s sight) int { return len(s.hidden) }) {
		for k := range alike[0].hidden {
			var near, far []geo.Point
			for _, s := range alike {
				for _, edge := range s.edges {
					near = append(near, edge.Scale(s.hidden[k].nearM))
					far = append(far, edge.Scale(s.hidden[k].farM))
				}
				shadow.Share += s.hidden[k].areaM2() / totalM2
				shadow.NearestM = min(shadow.NearestM, s.hidden[k].nearM)
			}
			slices.Reverse(far)
			shadow.Patches = append(shadow.Patches, geo.Area{Ring: append(near, far...)})
		}
	}
	return shadow
}

// look follows a ray from the site through every outline that it crosses.
func look(a geo.Airspace, bearingRad float64) sight {
	type crossing struct {
		atM          float64
		zone, blocks int
	}
	toward := func(rad float64) geo.Point { return geo.Point{EastM: math.Sin(rad), NorthM: math.Cos(rad)} }
	s := sight{edges: [2]geo.Point{toward(bearingRad - rayRad/2), toward(bearingRad + rayRad/2)}, behind: noShade}
	var crossings []crossing
	add := func(zone int, area geo.Area) {
		for i, atM := range crossingsM(area, flat(toward(bearingRad))) {
			crossings = append(crossings, crossing{atM: atM, zone: zone, blocks: 1 - 2*(i%2)})
		}
	}
	add(noZone, a.Boundary)
	for i, zone := range a.Zones {
		add(i, zone)
	}
	slices.SortStableFunc(crossings, func(a, b crossing) int { return cmp.Compare(a.atM, b.atM) })
	blocking := 0
	for i, c := range crossings {
		switch {
		case i == 0:
			s.openM = c.atM
		case blocking == 0:
			s.hidden = append(s.hidden, span{nearM: crossings[i-1].atM, farM: c.atM})
			s.behind = crossings[0].zone
		}
		blocking += c.blocks
	}
	return s
}

// crossingsM returns the rising distances at which a ray from the site crosses an area's outline.
func crossingsM(area geo.Area, direction vertex) (all []float64) {
	aside := func(p geo.Point) float64 { return turn(vertex{}, direction, flat(p)) }
	if offM := aside(area.Center); len(area.Ring) == 0 && math.Abs(offM) < area.RadiusM {
		middleM := direction.dot(flat(area.Center))
		halfM := math.Sqrt(area.RadiusM*area.RadiusM - offM*offM)
		all = []float64{middleM - halfM, middleM + halfM}
	}
	for i, from := range area.Ring {
		to := area.Ring[(i+1)%len(area.Ring)]
		if before, after := aside(from), aside(to); (before > 0) != (after > 0) {
			all = append(all, direction.dot(flat(from.Lerp(to, before/(before-after)))))
		}
	}
	slices.Sort(all)
	return slices.DeleteFunc(all, func(atM float64) bool { return atM <= 0 })
}
